"""The app's pages: the frame that they share, the landing page, and a lesson's navigation."""

import base64
import functools
import html
from pathlib import Path
from urllib.parse import quote

from gsa_explore.course import contents
from gsa_explore.course.app.lesson import Lesson
from gsa_explore.course.contents import Page

HERE = Path(__file__).parent
ICON = HERE.parent / "book" / "static" / "icon.svg"
START = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · gsa-explore</title><link rel="icon" href="{icon}"><style>{style}</style></head>
<body data-base="{base}"><a class="gsa-skip" href="#content">Skip to main content</a>
<div class="gsa-frame"><header><a class="gsa-brand" href="{base}"><img src="{icon}" alt="">
gsa-explore</a>{menu}</header><main id="content" tabindex="-1">{content}</main></div>
<script>{script}</script>
"""
END = "</body></html>\n"  # a lesson's explorers are sent between the two
WELCOME = """<h1>Which inputs make your model uncertain?</h1>
<p class="gsa-lead">A course on <b>sensitivity analysis</b> and Sobol' indices, in live pictures.
Predict what a control will do, move it, and then read why. There is no code to write.</p>
<p><a class="gsa-button" href="{start}">Start with lesson 0</a></p>"""
TOKEN = """<h1>This course needs a token</h1>
<p>Open the whole link that your teacher gave you, or enter what follows <code>token=</code> in it.
</p><form class="gsa-question" action="{base}"><div><label>Token: <input name="token" required
autocomplete="off" autocapitalize="off"></label><button>Open the course</button></div>{fault}</form>
"""
AS_A_NOTEBOOK = """<h1>{title}, as a notebook</h1>
<p>A notebook is the same lesson with code that you can change and run, in the program JupyterLab.
</p><ol><li><a href="{base}download/{name}">Download {name}</a>, and put it in a new folder,
such as <code>my-course</code>.</li>
<li>In a terminal, type <code>gsa-explore lab my-course</code>, which opens JupyterLab.</li>
<li>In its list of files, open <code>{name}</code>.</li></ol>
<p>If the terminal does not know <code>gsa-explore</code>, the course is not installed on your
computer. With Python 3.11 or later, get the course's folder from your teacher, and type
<code>python -m pip install .</code> in it. If your class has a JupyterHub or a Binder link, you can
upload the notebook there instead.</p>
<p><a href="{back}">Back to the lesson</a></p>"""
WRONG_TOKEN = '<p role="alert">That token is not right. It may be from an earlier class.</p>'
STOPPED = """<p class="gsa-stopped" role="alert" hidden>The controls have stopped.
<a href="">Reload the page</a> to start them again.</p>"""


class Site:
    def __init__(self, base: str, book: str = ""):
        """`book` is the address of a published book with the live edition, if there is one."""
        self.base, self._book = base, book.removesuffix("index.html").rstrip("/")
        self.pages = {page.name: page for page in contents.pages()}
        self._parts = contents.by_part(list(self.pages.values()))
        self.lesson = functools.cache(self._lesson)

    @functools.cached_property
    def landing(self) -> str:
        blocks = [WELCOME.format(start=self._address(next(iter(self.pages.values()))))]
        for part, pages in self._parts.items():
            cards = contents.cards(pages, self._address, lambda p: _inline("png", p.picture or b""))
            blocks += [f"<h2>{html.escape(part)}</h2>", cards]
        return self._framed("A course on sensitivity analysis", "\n".join(blocks))

    def page_of(self, name: str) -> str:
        page, article = self.pages[name], self.lesson(name).html
        part = f'<p class="gsa-part">{html.escape(page.part)}</p>'
        content = f"{part}<article>{article}</article>{self._neighbours(page)}{STOPPED}"
        return self._framed(page.title, content, self._menu(page))

    def way_to_notebook(self, name: str) -> str:
        page = self.pages[name]
        words = AS_A_NOTEBOOK.format(
            title=html.escape(page.title), name=name, base=self.base, back=self._address(page)
        )
        return self._framed(f"{page.title}, as a notebook", words)

    def missing(self) -> str:
        text = f'<h1>There is no such page</h1><p><a href="{self.base}">See all lessons</a></p>'
        return self._framed("No such page", text)

    def ask_for_token(self, was_wrong: bool) -> str:
        return self._framed("Token", TOKEN.format(base=self.base, fault=WRONG_TOKEN * was_wrong))

    def _lesson(self, name: str) -> Lesson:
        way = f"{self.base}notebook/{quote(name)}"
        if self._book:
            way = f"{self._book}/{contents.live_address(name)}"
        return Lesson(contents.published(name), self.pages, way)

    def _address(self, page: Page) -> str:
        return f"{self.base}voila/render/{quote(page.name)}"

    def _menu(self, current: Page) -> str:
        def entry(page: Page) -> str:
            link = f'href="{self._address(page)}">{html.escape(page.title)}</a>'
            if page != current:
                return f"<li><a {link}</li>"
            sections = self.lesson(page.name).sections
            within = "".join(f'<li><a href="#{name}">{text}</a></li>' for name, text in sections)
            return f'<li><a aria-current="page" {link}<ul>{within}</ul></li>'

        lists = "".join(
            f"<p>{html.escape(part)}</p><ul>{''.join(map(entry, pages))}</ul>"
            for part, pages in self._parts.items()
        )
        return (
            '<details class="gsa-menu"><summary>Lessons</summary>'
            f'<nav aria-label="Lessons">{lists}</nav></details>'
        )

    def _neighbours(self, page: Page) -> str:
        pages = list(self.pages.values())
        k = pages.index(page)
        links = "".join(
            f'<a rel="{rel}" href="{self._address(pages[at])}"><span>{word}</span> '
            f"{html.escape(pages[at].title)}</a>"
            for rel, word, at in [("prev", "Previous", k - 1), ("next", "Next", k + 1)]
            if 0 <= at < len(pages)
        )
        return f'<nav class="gsa-neighbours" aria-label="Previous and next">{links}</nav>'

    def _framed(self, title: str, content: str, menu: str = "") -> str:
        return START.format(
            title=html.escape(title),
            base=self.base,
            icon=_inline("svg+xml", ICON.read_bytes()),
            style="".join(path.read_text("utf-8") for path in [contents.LOOK, *_parts("*.css")]),
            script="".join(path.read_text("utf-8") for path in [contents.SCRIPT, *_parts("*.js")]),
            menu=menu,
            content=content,
        )


def _parts(pattern: str) -> list[Path]:
    return sorted((HERE / "static").glob(pattern))


def _inline(kind: str, image: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
