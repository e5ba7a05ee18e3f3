"""The papers' figures as the lessons saved them, grouped as docs/figures.md lists them."""

import html
import re
from typing import Any

from gsa_explore.course.book.lesson_pages import claim_and_finding, saved_pictures
from gsa_explore.course.contents import Page, live_address
from gsa_explore.course.editions import figure_in
from gsa_explore.course.folder import shipped
from gsa_explore.papers.catalogue import experiment_named

OPENING = """\
# Gallery of the papers' figures

Each figure is recomputed by the library at its printed setting, with a finding on whether its claim
holds. Choose a picture to see it at full size. [Figures](docs/figures.md) says how the findings are
made, and where we differ from the papers."""


def gallery(notebooks: dict[Page, Any], live: bool) -> tuple[str, dict[str, bytes]]:
    """Its Markdown, and its pictures by address."""
    pictures, figures = {}, {}
    for page, notebook in notebooks.items():
        for cell in notebook.cells:
            if name := figure_in(cell):
                address = f"pictures/{name}.png"
                for picture, _ in saved_pictures(cell):
                    pictures[address] = picture
                    figures[name] = _figure(name, address, page, live)
    blocks = [OPENING]
    for section in (shipped("docs") / "figures.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        names = re.findall(r"(?m)^\*\*`([\w-]+)`", section)
        if shown := "".join(figures.get(name, "") for name in names):
            blocks += [f"## {section.splitlines()[0]}", f'<div class="gsa-gallery">{shown}</div>']
    return "\n\n".join(blocks), pictures


def _figure(name: str, address: str, page: Page, live: bool) -> str:
    links = [f'<a href="{page.stem}.html#{name}">{html.escape(page.title)}</a>']
    if live:
        links.insert(0, f'<a href="{live_address(page.name, name)}">Open it live</a>')
    return (
        f'<figure><a href="{address}"><img src="{address}" alt="{name}, at full size">'
        f"</a><figcaption><b>{name}</b> "
        f"{html.escape(experiment_named(name).caption())}{claim_and_finding(name)}"
        f"<p>{' · '.join(links)}</p></figcaption></figure>"
    )
