import re
import subprocess
import sys

import nbformat
import pytest
from helpers import LESSONS, lessons_with_usual, with_repeats

from gsa_explore.cli import main
from gsa_explore.course import editions
from gsa_explore.course.slides import decks


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decks, "weeks", dict)  # the decks have tests of their own
        assert main(["kit", "--out", str(folder)]) == 0
    assert (folder / "slides" / decks.TEMPLATE).exists()
    return folder


def test_the_student_copy_has_no_solutions_and_the_solved_copy_no_blanks(kit, capsys):
    for path in LESSONS:
        assert "<summary>Solution" not in (kit / "student" / path.name).read_text(encoding="utf-8")
        code = [
            c.source
            for c in nbformat.read(kit / "solved" / path.name, 4).cells
            if c.cell_type == "code"
        ]
        assert not re.search(r"(=|return) \.\.\.", "\n".join(code))
    assert main(["kit", "--out", str(kit)]) == 1
    assert "exists already" in capsys.readouterr().err


@pytest.mark.parametrize("copy", with_repeats(["student", "solved"], ["student"]))
@pytest.mark.parametrize("path", lessons_with_usual(2))
def test_nbval_runs_both_copies(kit, copy, path):
    options = ["--nbval-lax", "--nbval-current-env", "--nbval-cell-timeout=120", "-q", path.name]
    command = [sys.executable, "-m", "pytest", *options]
    finished = subprocess.run(command, cwd=kit / copy, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout[-3000:]


@pytest.mark.parametrize("kept", ["0[1-9]*", "glossary*"])
def test_a_students_folder_never_gains_an_answer(tmp_path, kept):
    editions.write_kit(tmp_path)
    folder = tmp_path / "student"
    for path in set(folder.glob("*.ipynb")) - set(folder.glob(kept)):
        path.unlink()
    editions.working_folder(folder)
    assert (folder / "case_runoff.ipynb").exists()
    assert not any('"solution"' in path.read_text("utf-8") for path in folder.glob("*.ipynb"))


def test_an_ordinary_folder_gets_a_removed_lesson_back_whole(tmp_path):
    lesson = editions.working_folder(tmp_path) / "00_start_here.ipynb"
    whole = lesson.read_bytes()
    lesson.unlink()
    editions.working_folder(tmp_path)
    assert lesson.read_bytes() == whole
    assert b'"solution"' in whole
