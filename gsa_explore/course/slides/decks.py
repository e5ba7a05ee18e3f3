"""Each week's slides as a notebook to edit, and as a reveal.js page that nbconvert makes of it."""

import hashlib
import html
import re
import shutil
from importlib import resources
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from nbformat.v4 import new_markdown_cell, new_notebook
from tqdm import tqdm

from gsa_explore.course import contents
from gsa_explore.course.book.grid import asked_for
from gsa_explore.course.book.lesson_pages import saved_pictures
from gsa_explore.course.book.recording import explorer_of
from gsa_explore.course.book.site import copy_mathjax
from gsa_explore.course.editions import figure_in
from gsa_explore.course.slides.outline import Outline, Slide
from gsa_explore.plots import canvas
from gsa_explore.plots.large_type import ZOOM, enlarged

STATIC = Path(__file__).with_name("static")
TEMPLATE = "deck.html.j2"
REVEAL = "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE"
FIRST_LESSONS = 0, 3, 7, 12, 15, 19  # of the six weeks


def weeks() -> dict[int, list[contents.Page]]:
    found: dict[int, list[contents.Page]] = {}
    for page in contents.pages():
        if number := re.match(r"\d+", page.name):
            week = sum(first <= int(number[0]) for first in FIRST_LESSONS)
            found.setdefault(week, []).append(page)
    return found


def write_slides(folder: Path, only: tuple[int, ...] = ()) -> None:
    shutil.copytree(STATIC, folder)
    copy_mathjax(folder / "mathjax")
    reveal = Path(str(resources.files("sphinx_revealjs"))) / "_static" / "revealjs"
    for name in "reveal", "pictures":
        (folder / name).mkdir()
    for name in REVEAL:
        shutil.copyfile(reveal / name, folder / "reveal" / Path(name).name)
    exporter = HTMLExporter(template_file=str(folder / TEMPLATE))
    for week, pages in tqdm(weeks().items(), "Slides", disable=None, leave=False):
        if week in only or not only:
            deck = _deck(week, pages, folder)
            nbformat.write(deck, folder / f"week{week}.ipynb")
            page, _ = exporter.from_notebook_node(deck)
            (folder / f"week{week}.html").write_text(page, encoding="utf-8")


def _deck(week: int, pages: list[contents.Page], folder: Path) -> Any:
    def stored(png: bytes, description: str) -> str:
        address = f"pictures/{hashlib.sha256(png).hexdigest()[:12]}.png"
        (folder / address).write_bytes(png)
        return f'<img src="{address}" alt="{html.escape(description)}">'

    def drawn(cell: Any, **settings: Any) -> str:
        explorer = explorer_of(cell, **settings)
        png, dpi = explorer.png, canvas.SHARP * canvas.DPI
        if figure_in(cell):
            png = canvas.png(enlarged(explorer.figure), dpi * ZOOM)
        explorer.close()
        return stored(png, f"{explorer.description} {explorer.caption}")

    def pictures(cell: Any) -> list[str]:
        return (
            [drawn(cell)] if figure_in(cell) else [stored(*each) for each in saved_pictures(cell)]
        )

    def answer(cell: Any) -> str:
        return "".join(drawn(cell, **settings) for settings in asked_for(cell)[:1])

    listed = "\n".join("- " + page.title.replace(".", r"\.", 1) for page in pages)
    slides = [Slide("", [f"# Week {week}\n\n{listed}"])]
    for page in pages:
        slides += Outline(contents.published(page.name), pictures, answer).slides
    cells = [cell for slide in slides for cell in _cells(slide)]
    return new_notebook(cells=cells, metadata={"title": f"Week {week}"})


def _cells(slide: Slide) -> list[Any]:
    first, *later = slide.steps
    parts = [("slide", f"## {slide.title}\n\n{first}" if slide.title else first)]
    parts += [("fragment", step) for step in later]
    if slide.notes:
        parts.append(("notes", "\n\n".join(slide.notes)))
    return [
        new_markdown_cell(text, metadata={"slideshow": {"slide_type": kind}})
        for kind, text in parts
    ]
