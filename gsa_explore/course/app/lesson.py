"""A notebook as an article. Its code is folded away, and only its explorers are run."""

import ast
import html
import re
from collections.abc import Collection
from typing import Any

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from gsa_explore.course import questions
from gsa_explore.course.contents import TAP
from gsa_explore.course.editions import figure_in, for_a_page, is_tagged
from gsa_explore.explorers.base import WIDGET_VIEW

RUN_FOR_YOU = """<p class="gsa-aside">The code on this page has been run for you. To change a cell
or run it again, <a href="{way}">open this lesson as a notebook</a>. {tap}</p>"""
NEEDS_CODE = """<p class="gsa-aside">This exercise needs code.
<a href="{way}">Do it in the lesson's notebook</a>{then}.</p>"""


class Lesson:
    """`html` is the article, and `code` the cells that a kernel must run to make it live.

    `way` is the address that leads to the lesson as a notebook.
    """

    def __init__(self, notebook: Any, pages: Collection[str], way: str = ""):
        self._way = html.escape(way)
        self._markdown = MarkdownWithMath(renderer=_Renderer(pages))
        cells = for_a_page(notebook).cells
        self.html = "\n".join(self._cell(cells, k) for k in range(len(cells)))
        self.code = _code_to_run(cells)

    @property
    def sections(self) -> list[tuple[str, str]]:
        """The id and the HTML of each main heading."""
        return re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', self.html)

    def _cell(self, cells: list[Any], k: int) -> str:
        cell = cells[k]
        if cell.cell_type == "markdown":
            text = str(self._markdown.render(cell.source))
            return re.sub(r"(?s)<table>.*?</table>", lambda table: _scrolling(table[0]), text)
        if cell.cell_type != "code":
            return ""
        if is_tagged(cell, "exercise"):
            form, is_typed = questions.form_in(cells, k), is_tagged(cell, "typed")
            if form and not is_typed:
                return form
            then = ", and check your answer there or here" if form else ""
            needs = NEEDS_CODE.format(way=f"{self._way}#cell-id={cell.id}", then=then)
            return needs + _folded(cell.source, "Show how it starts") + form
        outputs = "".join(map(_output, cell.outputs))
        if _is_explorer(cell):
            later = f' data-figure="{name}"' if (name := figure_in(cell)) else ""
            return (
                f'<div class="gsa-explorer"{later}><div class="gsa-saved"><p role="status">'
                f"Starting the controls…</p>{outputs}</div></div>"
            )
        if not any(each.cell_type == "code" for each in cells[:k]):
            imports = _folded(cell.source, "Show the imports")
            return RUN_FOR_YOU.format(way=self._way, tap=TAP) + imports + outputs
        return _folded(cell.source, "Show the code") + outputs


def widget_ids(cells: list[Any]) -> list[str]:
    """One for each explorer, from the cells of a lesson's `code` once they have run."""
    outputs = (output for cell in filter(_is_explorer, cells) for output in cell.outputs)
    views = (output.get("data", {}).get(WIDGET_VIEW) for output in outputs)
    return [view["model_id"] for view in views if view]


class _Renderer(IPythonRenderer):
    def __init__(self, pages: Collection[str]):
        super().__init__(escape=False, exclude_anchor_links=True)
        self._pages = pages

    def block_math(self, body: str) -> str:
        return _scrolling(rf"\[{html.escape(body)}\]", "gsa-math gsa-formula")

    def inline_math(self, body: str) -> str:
        return rf'<span class="gsa-math">\({html.escape(body)}\)</span>'

    def block_code(self, code: str, info: str | None = None) -> str:
        return _code(code) if info == "python" else _text(code)

    def heading(self, text: str, level: int, **_: Any) -> str:
        name = html.unescape(re.sub("<.*?>", "", text)).replace(" ", "-")  # as in JupyterLab
        return f'<h{level} id="{html.escape(name)}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """The app serves no other files of the repository, so a link to one is left as words."""
        is_served = url.partition("#")[0] in ("", *self._pages) or "://" in url
        return str(super().link(text, url, title)) if is_served else text


def _is_explorer(cell: Any) -> bool:
    return bool(cell.cell_type == "code" and re.search(r"(?m)^explorers\.\w+\(", cell.source))


def _code_to_run(cells: list[Any]) -> list[str]:
    """The explorers; and all that comes before one, if it uses a name that the lesson defines.

    The papers' figures are many, so the page asks for each only when the reader comes to it.
    """
    if not any(map(_is_explorer, cells)):
        return []
    code = [cell for cell in cells if cell.cell_type == "code" and not is_tagged(cell, "exercise")]
    code = [cell for cell in code if not figure_in(cell)]
    uses_more = [k for k, cell in enumerate(code) if _is_explorer(cell) and _uses_more(cell.source)]
    last = max(uses_more, default=-1)
    chosen = [cell.source for k, cell in enumerate(code) if k <= last or _is_explorer(cell)]
    return ["from gsa_explore import explorers", *chosen]


def _uses_more(source: str) -> bool:
    names = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    return names != {"explorers"}


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        shown = output.metadata.get("image/png", {})
        size = "".join(f' {key}="{shown[key]}"' for key in ("width", "height") if key in shown)
        source = f"data:image/png;base64,{data['image/png'].strip()}"
        return f'<img alt="{html.escape(shown.get("alt", ""))}" src="{source}"{size}>'
    if "text/html" in data:
        return _scrolling(data["text/html"])
    return _text(output.get("text") or data.get("text/plain", ""))


def _folded(source: str, summary: str) -> str:
    return f'<details class="gsa-code"><summary>{summary}</summary>{_code(source)}</details>'


def _code(source: str) -> str:
    return _scrolling(IPythonRenderer().block_code(source, "python"), "gsa-source")


def _text(text: str) -> str:
    return _scrolling(f"<pre>{html.escape(text)}</pre>", "gsa-printed")


def _scrolling(markup: str, kind: str = "") -> str:
    return f'<div class="gsa-scrolling {kind}">{markup}</div>'
