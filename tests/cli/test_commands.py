import pandas as pd
import pytest
from matplotlib.image import imread

from gsa_explore import papers
from gsa_explore.cli import main
from gsa_explore.course import folder as course_folder


@pytest.mark.parametrize("kept", [3, pytest.param(None, id="all", marks=pytest.mark.exhaustive)])
def test_figures_writes_every_picture_with_its_numbers(tmp_path, monkeypatch, kept):
    names = papers.names()[:kept]
    monkeypatch.setattr(papers, "names", lambda: names)  # the lessons draw them all
    assert main(["figures", "--out", str(tmp_path / "new")]) == 0
    assert len(list((tmp_path / "new").iterdir())) == 2 * len(names)
    for name in names:
        assert imread(tmp_path / "new" / f"{name}.png").std() > 0.05
        assert len(pd.read_csv(tmp_path / "new" / f"{name}.csv").select_dtypes("number")) > 2


def test_figures_at_the_papers_scale(tmp_path):
    assert main(["figures", "azzini-fig4", "--out", str(tmp_path), "--scale", "paper"]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"azzini-fig4.png", "azzini-fig4.csv"}
    table = pd.read_csv(tmp_path / "azzini-fig4.csv")
    assert set(table.runs) == {22 * 2**20, 12 * 2**21}
    assert table["repeat"].nunique() == 100


def test_a_wrong_name_writes_nothing(tmp_path, capsys):
    assert main(["figures", "azzini-fig1", "azzini-fig99", "--out", str(tmp_path)]) == 1
    assert "Unknown figure 'azzini-fig99'" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_an_unwritable_folder_is_one_message(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["figures", "azzini-fig1", "--out", str(tmp_path / "file")]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_no_command_shows_the_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        main([])
    assert "usage" in capsys.readouterr().err


def test_a_students_notebook_is_never_overwritten(tmp_path):
    course_folder.working_folder(tmp_path)
    (tmp_path / course_folder.START).write_text("my work")
    (tmp_path / "03_ishigami_shift.ipynb").unlink()
    course_folder.working_folder(tmp_path)
    assert (tmp_path / course_folder.START).read_text() == "my work"
    assert (tmp_path / "03_ishigami_shift.ipynb").exists()
