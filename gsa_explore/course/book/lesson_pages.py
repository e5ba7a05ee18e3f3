"""A notebook as a page to read: its saved outputs, and the way to its live copy."""

import base64
import copy
import functools
import html
from typing import Any

from nbformat.v4 import new_markdown_cell, new_notebook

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


def for_reading(page: Page, notebook: Any, live: bool) -> Any:
    opening, *rest = copy.deepcopy(for_a_page(notebook).cells)
    heading, _, text = opening.source.partition("\n")
    has_code = any(cell.cell_type == "code" for cell in rest)
    opening.source = "\n\n".join([heading, _invitation(page, live) * has_code, text])
    cells = [opening]
    for cell in rest:
        if figure := figure_in(cell):
            cells.append(new_markdown_cell(f'<div id="{figure}"></div>'))
        cells.append(cell)
        tags = cell.metadata.setdefault("tags", [])
        if "exercise" in tags:
            tags.append("remove-output")  # it says only that there is no answer yet
        if pictures := saved_pictures(cell):
            cell.metadata["mystnb"] = {"image": {"alt": pictures[0][1]}}
        if pictures and cell.source.startswith("explorers."):
            tags.append("remove-input")
            cells.append(new_markdown_cell(_still(page, live, figure)))
    for cell in cells:
        if cell.cell_type == "markdown":  # in the book, docs/ is beside the lessons
            cell.source = cell.source.replace("](../docs/", "](docs/")
    return new_notebook(cells=cells, metadata=notebook.metadata)


def _invitation(page: Page, live: bool) -> str:
    if live:
        return (
            f'<p class="gsa-invitation"><a class="gsa-button" href="{live_address(page.name)}">Run '
            "this lesson live</a> <span>Move the controls and check your answers, in your browser. "
            "There is nothing to install.</span></p>"
        )
    return (
        '<p class="gsa-invitation"><span>This is a copy to read. To move the controls and check '
        'your answers, <a href="docs/installing.html">open the lesson in JupyterLab</a>.</span></p>'
    )


def _still(page: Page, live: bool, figure: str | None) -> str:
    link = f'<a href="{live_address(page.name, figure)}">the live lesson</a>'
    where = f"<p>A saved picture. Its controls are in {link if live else 'JupyterLab'}.</p>"
    return f'<div class="gsa-still">{claim_and_finding(figure) if figure else ""}{where}{TAP}</div>'
