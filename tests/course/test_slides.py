import re
import subprocess
import sys

import nbformat
import pytest
from helpers import LESSONS
from nbformat.v4 import new_markdown_cell

from gsa_explore.course import contents
from gsa_explore.course.slides.decks import weeks, write_slides
from gsa_explore.course.slides.outline import LEFT_OUT, Outline


def pictures(cell):
    return ["<img>" for output in cell.outputs if "image/png" in output.get("data", {})]


def test_the_weeks_are_those_of_the_teaching_plan():
    plan = (LESSONS[0].parent.parent / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert [page.name for pages in weeks().values() for page in pages] == [p.name for p in LESSONS]
    for week, pages in weeks().items():
        first, last = (page.title.partition(".")[0] for page in (pages[0], pages[-1]))
        assert f"| {week} | {first}-{last} |" in plan


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lessons_slides(path):
    notebook = contents.published(path.name)
    slides = Outline(notebook, pictures, lambda cell: "").slides
    shown = ["\n\n".join(slide.steps) for slide in slides]
    text = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    taught = re.split(f"## (?:{'|'.join(LEFT_OUT)})", text)[0]
    assert re.search(r"\*\*.+?\*\*", text)[0] in shown[0]
    for formula in re.findall(
        r"(?m)^\$\$.+\$\$$", re.sub("(?s)<details>.*?</details>", "", taught)
    ):
        assert any(formula in each for each in shown)
    questions = [k for k, each in enumerate(shown) if each.startswith("**Predict.**")]
    assert len(questions) == taught.count("**Predict.**")
    assert all("<img>" in shown[k] and slides[k + 1].title == "The answer" for k in questions)
    assert "Solution" not in "".join(shown)
    assert sum(bool(slide.notes) for slide in slides) > len(slides) / 2


def test_an_edited_deck_is_rebuilt_by_the_documented_command(tmp_path):
    write_slides(folder := tmp_path / "slides", only=(6,))
    page = (folder / "week6.html").read_text(encoding="utf-8")
    assert all((folder / name).is_file() for name in re.findall(r'(?:src|href)="([^"#]+)"', page))
    deck = nbformat.read(folder / "week6.ipynb", 4)
    deck.cells.append(new_markdown_cell("Mine", metadata={"slideshow": {"slide_type": "slide"}}))
    nbformat.write(deck, folder / "week6.ipynb")
    command = ["nbconvert", "week6.ipynb", "--to", "html", "--template-file", "deck.html.j2"]
    subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True)
    rebuilt = (folder / "week6.html").read_text(encoding="utf-8")
    assert rebuilt.count("<section>") == page.count("<section>") + 1
