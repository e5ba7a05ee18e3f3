import re
import subprocess
import sys

import nbformat
import pytest
from helpers import LESSONS, lessons_with_usual

from gsa_explore.cli import main


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")
    assert main(["kit", "--out", str(folder)]) == 0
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


@pytest.mark.parametrize("copy", ["student", "solved"])
@pytest.mark.parametrize("path", lessons_with_usual(2))
def test_nbval_runs_both_copies(kit, copy, path):
    options = ["--nbval-lax", "--nbval-current-env", "--nbval-cell-timeout=120", "-q", path.name]
    command = [sys.executable, "-m", "pytest", *options]
    finished = subprocess.run(command, cwd=kit / copy, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout[-3000:]


def test_static_pages_have_pictures_formulas_and_working_links_and_need_no_network(tmp_path):
    assert main(["export", "--out", str(tmp_path)]) == 0
    for name in "index", *(path.stem for path in LESSONS):
        page = (tmp_path / f"{name}.html").read_text(encoding="utf-8")
        assert re.search(r'<img alt="[^"]+" src="data:image/png', page)
        assert not re.search(r'alt=""|<script|<link|src="http|\$|\\[a-z]{3}|&lt;details', page)
        assert "<math" in page or name == "12_your_own_model"
        for link in re.findall(r'href="([^"#]+)"', page):
            assert (tmp_path / link).exists()
