import pandas as pd
import pytest
from matplotlib.image import imread

from gsa_explore import papers
from gsa_explore.cli import main
from gsa_explore.course import editions
from gsa_explore.course import folder as course_folder


@pytest.mark.parametrize("kept", [3, pytest.param(None, id="all", marks=pytest.mark.exhaustive)])
def test_figures_writes_every_picture_with_its_numbers(tmp_path, monkeypatch, kept):
    names = papers.names()[:kept]
    monkeypatch.setattr(papers, "names", lambda: names)  # the lessons draw them all
    assert main(["figures", "--out", str(tmp_path / "new")]) == 0
    assert len(list((tmp_path / "new").iterdir())) == 3 * len(names)
    for name in names:
        assert imread(tmp_path / "new" / f"{name}.png").std() > 0.05
        assert len(pd.read_csv(tmp_path / "new" / f"{name}.csv").select_dtypes("number")) > 2


def test_figures_at_the_papers_scale(tmp_path):
    assert main(["figures", "azzini-fig4", "--out", str(tmp_path), "--scale", "paper"]) == 0
    assert {path.suffix for path in tmp_path.glob("azzini-fig4.*")} == {".png", ".csv", ".json"}
    table = pd.read_csv(tmp_path / "azzini-fig4.csv")
    assert set(table.runs) == {22 * 2**20, 12 * 2**21}
    assert table["repeat"].nunique() == 100


def test_set_changes_a_figure_as_the_library_does(tmp_path, capsys):
    options = "--set", "n=256", "--set", "sampler=sobol", "--set", "f0=-2.5"
    assert main(["figures", "azzini-fig1", *options, "--out", str(tmp_path)]) == 0
    expected = papers.figure("azzini-fig1", n=256, sampler="sobol", f0=-2.5)
    assert expected.finding in capsys.readouterr().out
    for name, content in expected.files().items():
        assert (tmp_path / name).read_bytes() == content
    assert main(["figures", "tissot-fig1", "--set=frequencies=1,2,3", "--out", str(tmp_path)]) == 0
    assert '"frequencies": [' in (tmp_path / "tissot-fig1.json").read_text()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--set", "n"], "SETTING=VALUE"),
        (["--set", "n="], "whole number"),
        (["--set", "n=8", "--set", "n=9"], "n twice"),
        (["--set", "n=2.5"], "whole number"),
        (["--set", "kappa=1"], "model, f0, n"),
        (["--set", "n=4000000"], "raise --most-seconds"),
        (["tissot-fig3", "--set", "f0=1"], "setting of tissot-fig3"),
    ],
)
def test_a_bad_setting_is_one_message_and_writes_nothing(options, said, tmp_path, capsys):
    assert main(["figures", "azzini-fig1", *options, "--out", str(tmp_path / "new")]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert said in message
    assert not list(tmp_path.iterdir())


def test_the_help_lists_a_figures_settings(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["figures", "tissot-fig3", "--help"])
    said = " ".join(capsys.readouterr().out.split())
    assert "harmonics=10" in said
    assert all(each.help in said for each in papers.settings("tissot-fig3").values())
    assert "kappa" not in said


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
    editions.working_folder(tmp_path)
    (tmp_path / course_folder.START).write_text("my work")
    (tmp_path / "03_ishigami_shift.ipynb").unlink()
    editions.working_folder(tmp_path)
    assert (tmp_path / course_folder.START).read_text() == "my work"
    assert (tmp_path / "03_ishigami_shift.ipynb").exists()
