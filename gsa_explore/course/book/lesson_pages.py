"""A notebook as a page to read: its saved outputs, and the way to its live copy."""

import base64
import copy
import functools
import html
import re
from typing import Any

from nbformat.v4 import new_markdown_cell, new_notebook

from gsa_explore.course.book import answering, recording
from gsa_explore.course.book.manual import search_entry
from gsa_explore.course.contents import TAP, Page, live_address
from gsa_explore.course.editions import figure_in, for_a_page
from gsa_explore.papers.catalogue import experiment_named


@functools.cache
def claim_and_finding(figure: str) -> str:
    """As HTML, at the printed setting."""
    experiment = experiment_named(figure)("paper")
    experiment.progress = False
    parts = {"Claim": experiment.claim, "Finding": experiment.finding}
    return "".join(f"<p><b>{k}.</b> {html.escape(text)}</p>" for k, text in parts.items() if text)


def saved_pictures(cell: Any) -> list[tuple[bytes, str]]:
    """Each PNG that a cell shows, with its description."""
    return [
        (base64.b64decode(png), output.metadata.get("image/png", {}).get("alt", ""))
        for output in cell.get("outputs", ())
        if (png := output.get("data", {}).get("image/png"))
    ]


def for_reading(page: Page, notebook: Any, live: bool, is_recorded: bool = False) -> Any:
    originals = copy.deepcopy(for_a_page(notebook).cells)
    opening, *rest = originals
    heading, _, text = opening.source.partition("\n")
    has_code = any(cell.cell_type == "code" for cell in rest)
    number = re.match(r"# (\d+[a-z]?)\.", heading)
    found_by = search_entry(f"lesson {number[1]}") if number else ""
    invitation = _invitation(page, live) if has_code else ""
    opening.source = "\n\n".join([found_by, heading, invitation, text])
    cells = [opening]
    for k, cell in enumerate(rest, 1):
        if figure := figure_in(cell):
            cells.append(new_markdown_cell(f'<div id="{figure}"></div>'))
        cells.append(cell)
        tags = cell.metadata.setdefault("tags", [])
        if "exercise" in tags:
            tags.append("remove-output")  # it says only that there is no answer yet
            form = answering.form(originals, k)
            if form and "typed" not in tags:
                tags.append("remove-input")
            else:
                way = _way_to(page, cell, live, "Do this exercise")
                form = f'<p class="gsa-still">{way}</p>{form}'
            cells.append(new_markdown_cell(f"<div>{form}</div>"))
        if pictures := saved_pictures(cell):
            cell.metadata["mystnb"] = {"image": {"alt": pictures[0][1]}}
        if pictures and cell.source.startswith("explorers."):
            tags.append("remove-input")
            cells.append(new_markdown_cell(_under_picture(page, cell, live, is_recorded)))
    for cell in cells:
        if cell.cell_type == "markdown":  # in the book, docs/ is beside the lessons
            cell.source = cell.source.replace("](../docs/", "](docs/")
    return new_notebook(cells=cells, metadata=notebook.metadata)


def _invitation(page: Page, live: bool) -> str:
    if live:
        return (
            f'<p class="gsa-invitation"><a class="gsa-button" href="{live_address(page.name)}">Run '
            "this lesson live</a> <span>Run its code and write your own, in your browser. "
            "There is nothing to install.</span></p>"
        )
    return (
        '<p class="gsa-invitation"><span>To run the code on this page, and write your own, '
        '<a href="docs/installing.html">open the lesson in JupyterLab</a>.</span></p>'
    )


def _way_to(page: Page, cell: Any, live: bool, action: str) -> str:
    if live:
        return f'<a class="gsa-button" href="{live_address(page.name, cell.id)}">{action} live</a>'
    return f'<a href="docs/installing.html">{action} in JupyterLab</a>.'


def _under_picture(page: Page, cell: Any, live: bool, is_recorded: bool) -> str:
    figure, ((_, description), *_) = figure_in(cell), saved_pictures(cell)
    caption = claim_and_finding(figure) if figure else html.escape(description)
    still = f"A saved picture. {_way_to(page, cell, live, 'Use its controls')}"
    recorded = ""
    if is_recorded and recording.is_recordable(cell):
        recorded = (
            '<p class="gsa-if-recorded" hidden>These pictures are recorded. '
            f"{_way_to(page, cell, live, 'Try any other setting')}</p>"
            f'<script async src="{recording.address_of(page, cell)}/{recording.INDEX}"></script>'
        )
    return (
        f'<div class="gsa-still"><div class="gsa-caption">{caption}</div>{TAP}'
        f'<p class="gsa-if-still">{still}</p>{recorded}</div>'
    )
