"""The book's files. tests/browser has what needs a browser."""

import io
import json
import re
import subprocess
import sys
import tarfile
import zipfile
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from helpers import LESSONS, ROOT, experiment

from gsa_explore import papers
from gsa_explore.cli import main
from gsa_explore.course import contents
from gsa_explore.course.contents import published
from gsa_explore.course.live import packages
from gsa_explore.running import script_in_browser

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    (folder / "mine.txt").write_text("kept")
    command = [sys.executable, "-m", "gsa_explore", "export", "--live", "--out", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")  # Sphinx warns of every broken link
    assert (folder / "mine.txt").read_text() == "kept"
    return folder


@pytest.fixture(scope="module")
def pages(book):
    paths = [*book.glob("*.html"), *book.glob("docs/*.html"), *book.glob("source/*.html")]
    return {
        path.relative_to(book).with_suffix("").as_posix(): BeautifulSoup(
            path.read_bytes(), "html.parser"
        )
        for path in paths
    }


def test_next_leads_through_every_lesson_in_order_and_then_the_whole_manual(pages):
    visited = ["index"]
    while link := pages[visited[-1]].select_one("a.right-next"):
        here = ROOT / visited[-1]
        visited.append((here.parent / link["href"]).relative_to(ROOT).with_suffix("").as_posix())
    assert visited[1 : 1 + len(LESSONS)] == [path.stem for path in LESSONS]
    manual = {f"docs/{path.stem}" for path in (ROOT / "docs").glob("*.md")}
    assert set(visited) == {"index", "gallery", *manual, *(path.stem for path in NOTEBOOKS)}


def test_every_link_leads_somewhere_and_nothing_is_fetched_from_elsewhere(book, pages):
    for name, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = urlsplit(tag.get("href", tag.get("src")))
            if address.scheme or address.netloc:
                assert tag.name == "a", (name, tag)
            elif address.path:
                assert ((book / name).parent / unquote(address.path)).is_file(), (name, tag)
    assert (book / "examples" / "flood" / "inputs.csv").is_file()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_page_has_its_notebooks_pictures_formulas_and_folds(book, pages, path):
    cells, article = published(path.name).cells, pages[path.stem].article
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    saved = [o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})]
    assert [image["alt"] for image in article("img")] == saved
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert len(article.select(".math")) == len(re.findall(r"\$\$[^$]+\$\$|\$[^$]+\$", prose))
    assert len(article("details")) == prose.count("<details")
    assert "Shift+Enter three times" not in article.text
    opened = [button["href"].partition("?path=")[2] for button in article.select("a.gsa-button")]
    code = [f"{path.name}#cell-id={cell.id}" for cell in cells if cell.cell_type == "code"]
    assert opened[:1] == [path.name] * bool(code)
    assert set(opened[1:]) <= set(code)
    assert nbformat.read(book / "live" / "files" / path.name, 4).cells == cells


def test_the_front_page_has_a_card_for_each_lesson_and_the_gallery_every_figure(pages):
    cards = [card["href"] for card in pages["index"].select("a.gsa-card")]
    assert cards == [f"{p.stem}.html" for p in contents.pages() if p.part != contents.REFERENCE]
    shown = [name.text for name in pages["gallery"].select("figcaption > b")]
    assert sorted(shown) == sorted([*papers.names(), "level-e-constants"])


@pytest.mark.parametrize("name", papers.names())
def test_a_figure_has_its_claim_its_finding_and_a_link_that_opens_it_live(pages, name):
    made = experiment(name)
    caption = pages["gallery"].find("b", string=name).parent
    live, lesson = (link["href"] for link in caption("a"))
    stem = lesson.removesuffix(f".html#{name}")
    assert live == f"live/notebooks/index.html?path={stem}.ipynb#cell-id={name}"
    assert pages["docs/figures"].find("a", href=f"../{live}")
    for text in caption.text, pages[stem].find(id=name).find_next(class_="gsa-still").text:
        assert made.claim in text
        assert made.finding in text


def test_the_live_editions_wheels_hold_the_library_and_its_data_but_no_lessons(book):
    (wheel,) = (book / "live" / "wheels").glob("gsa_explore-*")
    names = zipfile.ZipFile(wheel).namelist()
    assert {"gsa_explore/analysis.py", "gsa_explore/papers/data/gilquin-level-e.npz"} < set(names)
    assert not [name for name in names if name.endswith((".ipynb", ".pyc"))]
    settings = (book / "live" / "jupyter-lite.json").read_text(encoding="utf-8")
    assert all(path.name in settings for path in wheel.parent.iterdir())


def write_archive(path, version=packages.PYODIDE_VERSION, without=""):
    """A mock release, in which every package that we load needs one more, and none `unused`."""
    needs = dict.fromkeys(packages.FROM_PYODIDE, ("Base_Name",)) | {"base-name": (), "unused": ()}
    listed = {name: {"file_name": f"{name}.whl", "depends": each} for name, each in needs.items()}
    files = dict.fromkeys([*packages.RUNTIME, *(f"{name}.whl" for name in needs)], b"")
    files[packages.LOCK] = json.dumps({"info": {"version": version}, "packages": listed}).encode()
    with tarfile.open(path, "w:bz2") as archive:
        for name in files.keys() - {without}:
            member = tarfile.TarInfo(f"pyodide/{name}")
            member.size = len(files[name])
            archive.addfile(member, io.BytesIO(files[name]))


def test_only_the_packages_in_use_are_taken_from_an_archive(tmp_path):
    write_archive(tmp_path / "archive")
    packages.unpack_pyodide(tmp_path / "archive", tmp_path / "kept")
    kept = {*packages.FROM_PYODIDE, "base-name"}
    assert {path.stem for path in (tmp_path / "kept").glob("*.whl")} == kept
    assert set(json.loads((tmp_path / "kept" / packages.LOCK).read_text())["packages"]) == kept


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (lambda path: None, "There is no file"),
        (lambda path: path.write_text("<html>Not found</html>"), "is not an archive of Pyodide"),
        (lambda path: write_archive(path, without=packages.LOCK), "is not an archive of Pyodide"),
        (lambda path: write_archive(path, version="0.26.0"), "holds Pyodide 0.26.0"),
        (lambda path: write_archive(path, without="scipy.whl"), "lacks scipy.whl"),
    ],
)
def test_a_wrong_archive_is_refused_and_nothing_is_written(tmp_path, capsys, write, said):
    write(tmp_path / "archive")
    options = ["--out", str(tmp_path / "site"), "--pyodide", str(tmp_path / "archive")]
    assert main(["export", "--live", *options]) == 1
    assert said in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_options_that_cannot_work_are_refused(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["export", "--out", str(tmp_path / "file")]) == 1
    assert "takes a folder" in capsys.readouterr().err
    assert main(["export", "--out", str(tmp_path), "--pyodide", "archive"]) == 1
    assert "add --live" in capsys.readouterr().err


@pytest.mark.parametrize(
    "script",
    [
        "import sys; print(sys.argv[1:], open('given').read())",
        "import sys; print('so far'); sys.exit(3)",
        "import sys; sys.exit('uphill')",
        "1 / 0",
    ],
)
def test_a_script_in_a_browser_ends_as_it_does_in_a_process(tmp_path, script):
    (tmp_path / "given").write_text("flow = 1")
    (tmp_path / "script.py").write_text(script)
    command, ends = [sys.executable, "-S", "script.py", "-S"], []
    for call in subprocess.call, script_in_browser.call:
        with (tmp_path / "out").open("wb") as out, (tmp_path / "err").open("wb") as err:
            status = call(command, cwd=tmp_path, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        printed, errors = ((tmp_path / name).read_text() for name in ("out", "err"))
        ends.append((status, printed, errors.strip().splitlines()[-1:]))
    assert ends[0] == ends[1]
    with pytest.raises(OSError, match="only be a Python script"):
        script_in_browser.call(["./solver"], cwd=tmp_path, stdin=None, stdout=out, stderr=err)


def test_the_library_imports_without_the_process_pool_that_a_browser_lacks():
    code = (
        "import sys; sys.modules['concurrent.futures.process'] = None; "
        "from gsa_explore import *; print(Study.__name__)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "Study"
