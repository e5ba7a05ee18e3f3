"""Gather the book's sources in one folder, and have Sphinx build them."""

import copy
import re
import shutil
import sys
import tempfile
from collections.abc import Collection
from importlib import resources
from pathlib import Path
from typing import Any

import nbformat
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

from gsa_explore import __version__
from gsa_explore.course import contents
from gsa_explore.course.book.front_page import front_page
from gsa_explore.course.book.gallery import gallery
from gsa_explore.course.book.lesson_pages import for_reading
from gsa_explore.course.book.manual import write_manual
from gsa_explore.course.book.recording import record_book
from gsa_explore.course.editions import copy_examples
from gsa_explore.course.folder import copy_into

HERE = Path(__file__).parent
MATHJAX, MATHJAX_FONTS = "tex-chtml-full.js", "output/chtml/fonts/woff-v2"
SEARCH_SCRIPTS = r'<script src="(_static/)?(searchtools|language_data|searchindex)\.js"></script>'
SETTINGS: dict[str, Any] = {
    "project": "gsa-explore",
    "release": __version__,
    "extensions": ["myst_nb"],
    "exclude_patterns": ["examples"],
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 4,
    "smartquotes": False,  # it would turn --out into a dash
    "highlight_language": "text",
    "mathjax_path": f"mathjax/{MATHJAX}",
    "mathjax3_config": {"options": {"enableMenu": False}},  # or Tab stops at every symbol
    "html_title": "gsa-explore",
    "html_theme": "sphinx_book_theme",
    "html_theme_options": {
        "navbar_persistent": [],
        "use_download_button": False,
        "use_fullscreen_button": False,
        "footer_content_items": ["extra-footer.html"],
        "extra_footer": f"gsa-explore {__version__}. MIT licence.",
        "search_bar_text": "Search the book",
        "toc_title": "On this page",
    },
    "html_context": {"default_mode": "auto"},
    "html_static_path": [str(contents.LOOK), str(contents.SCRIPT), str(HERE / "static")],
    "html_favicon": str(HERE / "static" / "icon.svg"),
    "html_css_files": ["look.css", "book.css"],
    "html_js_files": ["look.js", "book.js", "recorded.js", "answers.js"],
    "html_copy_source": False,
    "html_use_index": False,
    "html_scaled_image_link": False,
}


def write_book(folder: Path, live: bool = False, recorded: Collection[contents.Page] = ()) -> Path:
    """With `live`, the lessons link to the live edition. Returns the front page."""
    folder.mkdir(parents=True, exist_ok=True)
    record_book(folder, recorded)
    with tempfile.TemporaryDirectory() as scratch:
        source, site, cache = (Path(scratch) / name for name in ("source", "site", "cache"))
        _write_sources(source, site, live, recorded)
        settings = copy.deepcopy(SETTINGS)  # extensions change it
        with patch_docutils(), docutils_namespace():
            Sphinx(source, None, site, cache, "html", settings, None, sys.stderr).build()
        copy_mathjax(site / "_static" / "mathjax")
        _lighten(site)
        copy_examples(site)
        (site / ".nojekyll").touch()  # or GitHub Pages may drop _static and _images
        copy_into(site, folder)
    return folder / "index.html"


def _lighten(site: Path) -> None:
    """A picture waits until the reader is near it, and the search index until a search."""

    def waiting(tag: re.Match[str]) -> str:
        if not tag[2].startswith("_images"):
            return f'<img loading="lazy"{tag[1]}'
        with Image.open(site / tag[2]) as picture:  # its room is kept, or the page would jump
            shape = f"aspect-ratio: auto {picture.width} / {picture.height}"
        return f'<img loading="lazy" style="{shape}"{tag[1]}'

    for path in site.glob("*.html"):
        text = path.read_text(encoding="utf-8")
        if path.name != "search.html":
            text = re.sub(SEARCH_SCRIPTS, "", text)
        path.write_text(re.sub(r'<img( [^>]*?src="([^"]+)")', waiting, text), encoding="utf-8")
    (site / "_static" / "scripts" / "fontawesome.js").write_text("")  # the icons have a font


def copy_mathjax(folder: Path) -> None:
    """A copy of its own, so that formulas need no network."""
    installed = Path(str(resources.files("sphinx-mathjax-offline"))) / "static" / "mathjax"
    shutil.copytree(installed / MATHJAX_FONTS, folder / MATHJAX_FONTS)
    shutil.copyfile(installed / MATHJAX, folder / MATHJAX)


def _write_sources(
    source: Path, site: Path, live: bool, recorded: Collection[contents.Page]
) -> None:
    pages = contents.pages()
    notebooks = {page: contents.published(page.name) for page in pages}
    copy_examples(source)  # a lesson may link to one
    for page, notebook in notebooks.items():
        nbformat.write(for_reading(page, notebook, live, page in recorded), source / page.name)
    manual = write_manual(source, live)
    (site / "pictures").mkdir(parents=True)
    for name, (text, pictures) in {
        "index.md": front_page(notebooks, manual, live),
        "gallery.md": gallery(notebooks, live),
    }.items():
        (source / name).write_text(text, encoding="utf-8")
        for address, picture in pictures.items():
            (site / address).write_bytes(picture)
