"""docs/ as the book's manual. Its links into the repository are made to lead into the book."""

import re
import shutil
from pathlib import Path

from gsa_explore.course.contents import live_address
from gsa_explore.course.folder import PACKAGE, originals, shipped

# Any other page comes between these.
FIRST = ["installing", "teaching", "publishing", "which-method", "own-model", "api", "methods"]
LAST = ["speed", "developing"]
LINK_OUT = re.compile(r"\[([^\[\]]+)\]\(\.\./([^)#]+)(#[^)]*)?\)")
FIGURE_LINK = re.compile(r"\[Open it live, (in [^]]+)\]\(\.\./notebooks/(.+?)#cell-id=([\w-]+)\)")
API_HEADING = re.compile(r"(?m)^#{3,4} `([\w.]+)`$")
LISTED = {".py": "python", ".toml": "toml", ".csv": "text", ".template": "text"}


def write_manual(source: Path, live: bool) -> list[str]:
    """Returns the pages' names, in reading order."""
    shutil.copytree(shipped("docs"), source / "docs")
    pages = sorted((source / "docs").glob("*.md"))
    for page in pages:
        text = FIGURE_LINK.sub(lambda link: _to_figure(link, live), page.read_text("utf-8"))
        text = API_HEADING.sub(lambda found: f"{search_entry(found[1])}\n\n{found[0]}", text)
        page.write_text(LINK_OUT.sub(lambda link: _relinked(source, link), text), "utf-8")
    names = [page.stem for page in pages]
    order = [*FIRST, *(name for name in names if name not in FIRST + LAST), *LAST]
    return [f"docs/{name}" for name in order if name in names]


def search_entry(name: str) -> str:
    """Makes the heading that follows the first result of a search for `name`."""
    names = dict.fromkeys([name, name.removeprefix("gsa.")])
    return "\n".join(["```{index} " + ", ".join(f"! {each}" for each in names), "```"])


def _to_figure(link: re.Match[str], live: bool) -> str:
    where, notebook, figure = link.groups()
    if live:
        return f'<a href="../{live_address(notebook, figure)}">Open it live, {where}</a>'
    return f'<a href="../{Path(notebook).stem}.html#{figure}">See it {where}</a>'


def _relinked(source: Path, link: re.Match[str]) -> str:
    words, target, anchor = link.groups("")
    top, _, rest = target.partition("/")
    if top == "notebooks" and (source / rest).is_file():
        return f"[{words}](../{rest}{anchor.lower()})"
    home = {"notebooks": originals(), PACKAGE.name: PACKAGE}.get(top)
    if home is None:  # an installed package lacks the rest of the repository
        return words
    name = f"source/{re.sub(r'[/.]', '-', target)}.md"
    (source / name).parent.mkdir(exist_ok=True)
    (source / name).write_text(_listing(target, home / rest), encoding="utf-8")
    return f"[{words}](../{name})"


def _listing(title: str, path: Path) -> str:
    """A page that shows a file, or the files of a folder."""
    blocks = ["---\norphan: true\nnosearch: true\n---", f"# `{title}`"]
    files = sorted(p for p in path.iterdir() if p.suffix in LISTED) if path.is_dir() else [path]
    for file in files:
        if path.is_dir():
            blocks.append(f"## `{file.name}`")
        blocks.append(f"````{LISTED.get(file.suffix, '')}\n{file.read_text(encoding='utf-8')}````")
    return "\n\n".join(blocks)
