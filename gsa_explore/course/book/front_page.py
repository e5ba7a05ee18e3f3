"""What this is, where to start, and the table of contents."""

import html
import re
from typing import Any

from gsa_explore.course.book.lesson_pages import saved_pictures
from gsa_explore.course.contents import REFERENCE, Page, by_part, cards, live_address

OPENING = """\
---
html_theme.sidebar_secondary.remove: true
---

# Which inputs make your model uncertain?

<div class="gsa-front">
<p class="gsa-lead">A course on <b>sensitivity analysis</b> and Sobol' indices, with a Python
library to use on your own model. You need only mean, variance and a little NumPy.</p>
<p class="gsa-actions"><a class="gsa-button" href="{start}.html">Start with lesson 0</a>
{live}<a href="docs/own-model.html">Analyse your own model</a>
<a href="docs/teaching.html">Teach the course</a></p>
<figure><img src="pictures/front.png" alt="{description}">
<figcaption>{question} The course answers that, one method at a time.</figcaption></figure>
</div>
"""


def front_page(
    notebooks: dict[Page, Any], manual: list[str], live: bool
) -> tuple[str, dict[str, bytes]]:
    """Its Markdown, and its pictures by address."""
    start = next(iter(notebooks))
    picture, description = next(p for cell in notebooks[start].cells for p in saved_pictures(cell))
    button = f'<a class="gsa-button" href="{live_address(start.name)}">Run it live</a>\n'
    blocks = [
        OPENING.format(
            start=start.stem,
            live=button * live,
            description=html.escape(description),
            question=html.escape(start.question),
        )
    ]
    blocks += ["## Three ways in", _routes(notebooks)]
    parts = by_part(list(notebooks))
    reference = [page.stem for page in parts.pop(REFERENCE)]
    for part, pages in parts.items():
        blocks += [f"## {part}", cards(pages, lambda page: f"{page.stem}.html", _picture_address)]
    sidebar = {part: [page.stem for page in pages] for part, pages in parts.items()}
    sidebar |= {REFERENCE: [*reference, "gallery"], "Manual": manual}
    for caption, names in sidebar.items():
        blocks.append(
            "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *names, "```"])
        )
    pictures = {_picture_address(page): page.picture for page in notebooks if page.picture}
    return "\n\n".join(blocks), pictures | {"pictures/front.png": picture}


def _routes(notebooks: dict[Page, Any]) -> str:
    """The table of lesson 0, with a link for each lesson."""
    stems = {page.title.partition(".")[0]: page.stem for page in notebooks}
    text = "\n\n".join(cell.source for cell in next(iter(notebooks.values())).cells)
    (table,) = re.findall(r"(?ms)^\| Route .*?\n\n", text)
    return re.sub(
        r"\b\d+[a-z]?\b", lambda lesson: f"[{lesson[0]}]({stems[lesson[0]]}.ipynb)", table
    )


def _picture_address(page: Page) -> str:
    return f"pictures/{page.stem}.png"
