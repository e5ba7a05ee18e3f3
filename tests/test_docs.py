import re
import runpy

import matplotlib as mpl
import pytest
from helpers import ROOT

import gsa_explore as gsa
from gsa_explore.methods import METHODS

mpl.use("Agg")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def with_other_measures(name):
    pages = name, "other-measures.md"
    return "".join((ROOT / "docs" / each).read_text(encoding="utf-8") for each in pages)


def test_the_readme_example_prints_what_the_readme_shows(capsys):
    example = examples(PAGES[0])[0]
    assert len([line for line in example.splitlines() if line]) == 5
    exec(example, {})
    printed = capsys.readouterr().out.splitlines()
    shown = re.search(r"```text\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), re.DOTALL)[1]

    def numbers(text):
        return [float(number) for number in re.findall(r"-?\d\.\d{3}", text)]

    assert printed[0] == shown.splitlines()[0]
    assert numbers("\n".join(printed)) == pytest.approx(numbers(shown), abs=0.01)


@pytest.mark.parametrize(
    "page", [page for page in PAGES[1:] if examples(page)], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    namespace, methods = {}, set(METHODS)
    for example in examples(page):
        exec(example, namespace)
    for added in METHODS.keys() - methods:
        del METHODS[added]
    plt.close("all")
    assert "gsa" in namespace


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8")


def test_the_pages_on_the_figures_are_up_to_date():
    for path, text in runpy.run_path(ROOT / "tools" / "write_figure_docs.py")["pages"]().items():
        assert path.read_text(encoding="utf-8") == text
        assert [name for name in gsa.papers.names() if f"`{name}`" not in text] == []


def test_every_method_is_documented_with_its_cost():
    page = with_other_measures("methods.md")
    for method in METHODS.values():
        assert f"| `{method.name}` | {method.cost.split(';')[0]}" in page
