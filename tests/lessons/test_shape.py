"""The shape of each committed lesson. nbval runs them."""

import base64
import re

import nbformat
import pytest
from helpers import CASES, LESSONS, ROOT, experiment

from gsa_explore.course.editions import explorer_in, figure_in, lessons
from gsa_explore.papers.experiment import EXPERIMENTS


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.mark.parametrize("path", LESSONS + CASES, ids=lambda path: path.stem)
def test_saved_pictures_and_nothing_that_needs_a_kernel(path):
    text, notebook = path.read_text(encoding="utf-8"), nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert "widget-view+json" not in text
    assert "widgets" not in notebook.metadata
    assert not re.search(
        r"/tmp/|/home/|site-packages|ipykernel_", re.sub(r'"image/png": ".*"', "", text)
    )
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert cell.execution_count
            assert all(output.output_type != "error" for output in cell.outputs)
            if re.search(r"explorers\.|plots\.", cell.source):
                assert any("image/png" in output.get("data", {}) for output in cell.outputs)


def test_it_has_the_parts_of_a_lesson(path):
    cells = nbformat.read(path, 4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for part in " minutes", "**Predict.**", "## Exercises", "## What to remember", "## References":
        assert part in prose
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert [bool(re.search(r"(?m)^(import|from) ", source)) for source in code].count(True) == 1
    assert not re.search(r"filterwarnings|pip install", "\n".join(code))
    for link in re.findall(r"\]\(([^)]+)\)", prose):
        assert (path.parent / link.partition("#")[0]).exists()
    following = LESSONS[LESSONS.index(path) + 1 :] or LESSONS
    assert following[0].name in cells[-1].source


def test_a_prediction_is_answered_by_moving_a_control_and_explained_in_a_fold(path):
    cells = nbformat.read(path, 4).cells
    for k, cell in enumerate(cells):
        if "**Predict.**" in cell.source:
            assert re.fullmatch(r"explorers\.\w+\(.*\)", cells[k + 1].source, re.DOTALL)
            assert cells[k + 2].source.startswith("<details>")


def test_it_has_three_or_four_exercises_and_sharp_pictures(path):
    cells = nbformat.read(path, 4).cells
    assert 3 <= sum("exercise" in cell.metadata.get("tags", ()) for cell in cells) <= 4
    for output in (output for cell in cells for output in cell.get("outputs", ())):
        if "image/png" in output.get("data", {}):
            shown = output.metadata["image/png"]
            pixels = int.from_bytes(base64.b64decode(output.data["image/png"])[16:20])
            assert pixels >= 2 * shown["width"] - 1
            assert shown["alt"]


def test_the_map_lists_every_lesson():
    start = LESSONS[0].read_text(encoding="utf-8")
    assert [path.name for path in LESSONS[1:] if path.name not in start] == []


def test_the_book_records_and_the_live_edition_starts_every_explorer():
    script = (ROOT / "gsa_explore/course/live/static/start.js").read_text(encoding="utf-8")
    started = "|".join(re.findall(r"const (?:EXPLORER|FIGURE) = /(.*)/;", script))
    cells = [cell for each in lessons().values() for cell in each.cells if cell.cell_type == "code"]
    shown = [cell for cell in cells if re.search(r"(?m)^explorers\.[A-Z]", cell.source)]
    assert len(shown) > len(EXPERIMENTS)
    for cell in shown:
        assert explorer_in(cell) and re.match(started, cell.source), cell.source


def test_each_figure_is_live_in_one_lesson_with_a_question_and_its_saved_finding():
    shown = []
    for notebook in lessons().values():
        for k, cell in enumerate(notebook.cells):
            assert "papers.figure(" not in cell.source
            if name := figure_in(cell):
                shown.append(name)
                before, after = notebook.cells[k - 1].source, notebook.cells[k + 1].source
                assert "**Predict.**" in before or "**Try it.**" in after, name
                assert cell.id == name  # links lead to it
                assert experiment(name).finding in cell.outputs[0].metadata["image/png"]["alt"]
    assert sorted(shown) == sorted(EXPERIMENTS)
