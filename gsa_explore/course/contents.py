"""The table of contents that the book and the app share, read from the saved notebooks."""

import base64
import html
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
import numpy as np
from PIL import Image

from gsa_explore.course.editions import for_students
from gsa_explore.course.folder import originals

# Each part, by the number of its first lesson.
PARTS = {
    0: "Foundations",
    3: "Better formulas, harder models",
    6: "Reusing runs",
    10: "Inputs as waves",
    12: "In practice",
    15: "Beyond Sobol' indices",
    19: "Decisions, data and other tools",
}
CASE_STUDIES, REFERENCE = "Case studies", "Reference"
LOOK = Path(__file__).with_name("look.css")
SCRIPT = LOOK.with_suffix(".js")
# For look.css, which shows it only on a narrow screen.
TAP = '<span class="gsa-on-a-phone">Tap a picture to enlarge it.</span>'
CARD_PIXELS = (720, 400)


@dataclass(frozen=True)
class Page:
    name: str  # of its notebook
    part: str
    title: str
    question: str
    minutes: int | None
    picture: bytes | None  # a small PNG

    @property
    def stem(self) -> str:
        return Path(self.name).stem


def part_of(name: str) -> str:
    if number := re.match(r"\d+", name):
        return PARTS[max(first for first in PARTS if first <= int(number[0]))]
    return REFERENCE if name == "glossary.ipynb" else CASE_STUDIES


def pages(folder: Path | None = None) -> list[Page]:
    """Every notebook, in reading order: the lessons, the case studies and the glossary."""
    order = [*PARTS.values(), CASE_STUDIES, REFERENCE]
    found = map(_page, sorted((folder or originals()).glob("*.ipynb"), key=lambda path: path.name))
    return sorted(found, key=lambda page: order.index(page.part))


def published(name: str) -> Any:
    """A notebook as students may read it. A case study is set as work, so it has no solutions."""
    notebook = nbformat.read(originals() / name, 4)
    return for_students(notebook) if part_of(name) == CASE_STUDIES else notebook


def live_address(notebook: str, figure: str | None = None) -> str:
    """From the book's folder."""
    address = f"live/notebooks/index.html?path={quote(notebook)}"
    return f"{address}#cell-id={figure}" if figure else address


def by_part(listed: list[Page]) -> dict[str, list[Page]]:
    return {page.part: [each for each in listed if each.part == page.part] for page in listed}


def cards(listed: list[Page], link: Callable[[Page], str], picture: Callable[[Page], str]) -> str:
    """HTML for look.css to lay out. The two functions give a page's address and its picture's."""

    def card(page: Page) -> str:
        # The words beside it say where the link goes, so the picture needs no description.
        image = f'<img src="{html.escape(picture(page))}" alt="">' if page.picture else ""
        time = f'<span class="gsa-card-time">{page.minutes} minutes</span>' if page.minutes else ""
        return (
            f'<li><a class="gsa-card" href="{html.escape(link(page))}">{image}'
            f'<span class="gsa-card-title">{html.escape(page.title)}</span>'
            f'<span class="gsa-card-question">{html.escape(page.question)}</span>{time}</a></li>'
        )

    return f'<ul class="gsa-cards">{"".join(map(card, listed))}</ul>'


def _page(path: Path) -> Page:
    notebook = nbformat.read(path, 4)
    opening = notebook.cells[0].source
    question = re.search(r"\*\*(.+?)\*\*", opening)
    minutes = re.search(r"[Aa]bout (\d+) minutes", opening)
    return Page(
        name=path.name,
        part=part_of(path.name),
        title=opening.splitlines()[0].removeprefix("# "),
        question=question[1] if question else "",
        minutes=int(minutes[1]) if minutes else None,
        picture=_telling_picture(notebook),
    )


def _telling_picture(notebook: Any) -> bytes | None:
    """That of a cell tagged `cover`; or else the most colourful, of the explorers' if any."""
    drawn = [
        (cell, output.data["image/png"])
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "image/png" in output.get("data", {})
    ]
    candidates = (
        [png for cell, png in drawn if "cover" in cell.metadata.get("tags", ())]
        or [png for cell, png in drawn if cell.source.startswith("explorers.")]
        or [png for _, png in drawn]
    )
    if not candidates:
        return None
    images = (Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB") for png in candidates)
    best = max(images, key=_colourfulness)
    best.thumbnail(CARD_PIXELS)
    best.save(stream := io.BytesIO(), "png")
    return stream.getvalue()


def _colourfulness(image: Image.Image) -> float:
    return float(np.ptp(np.asarray(image.reduce(8)), axis=2).mean())
