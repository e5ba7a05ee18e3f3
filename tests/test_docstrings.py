"""help() teaches: every public name has a whole docstring, whose examples run."""

import dataclasses
import doctest
import inspect
import re
import runpy

import matplotlib as mpl
import pytest
from helpers import ROOT, case

import gsa_explore as gsa
from gsa_explore.methods import METHODS

mpl.use("Agg")
TOOL = runpy.run_path(ROOT / "tools" / "write_api_docs.py")
sections, items = TOOL["sections"], TOOL["items"]
PUBLIC = TOOL["public"]()
MEMBERS = {
    f"{name}.{key}": member
    for name, each in PUBLIC.items()
    if inspect.isclass(each)
    for key, member in TOOL["members"](each).items()
}
EVERYTHING = PUBLIC | MEMBERS
PICTURES = [name for name, each in PUBLIC.items() if "explorers.lesson_" in each.__module__]


def described(each, heading):
    entries = items(sections(each).get(heading))
    return [name.lstrip("*") for names, _, _ in entries for name in names.split(", ")]


@pytest.mark.parametrize("name", EVERYTHING)
def test_a_docstring_has_every_part_that_applies(name):
    each = EVERYTHING[name]
    parts = sections(each)
    assert parts[""].splitlines()[0].endswith((".", ","))
    if name in PUBLIC and gsa.GsaWarning not in getattr(each, "__bases__", ()):
        assert ">>> " in parts["Examples"]
    if callable(each) and not inspect.isclass(each):
        signature = inspect.signature(each)
        assert described(each, "Parameters") == [p for p in signature.parameters if p != "self"]
        assert ("Returns" in parts) == (signature.return_annotation is not None)
    elif dataclasses.is_dataclass(each):
        known = {
            n for c in each.__mro__ for h in ("Parameters", "Attributes") for n in described(c, h)
        }
        known |= {*TOOL["INTERNAL"].get(each.__name__, "").split()}
        assert {field.name for field in dataclasses.fields(each) if field.name[0] != "_"} <= known


@pytest.mark.parametrize("name", [*PICTURES, "gsa.explorers.OwnTable"])
def test_an_explorers_docstring_lists_its_controls(name, monkeypatch):
    monkeypatch.setattr(cls := PUBLIC[name], "refresh", lambda self: None)
    explorer = cls()
    own = {*inspect.signature(cls).parameters} - {"settings"}
    assert {*described(cls, "Parameters")} == {*explorer.controls} | own
    explorer.close()


@pytest.mark.parametrize(
    "name",
    [
        case(name, is_repeat=name in PICTURES[2:])
        for name, each in EVERYTHING.items()
        if "Examples" in sections(each)
    ],
)
def test_the_examples_print_what_they_show(name, tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    methods, report = dict(METHODS), []
    example = doctest.DocTestParser().get_doctest(EVERYTHING[name].__doc__, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    plt.close("all")
    for added in METHODS.keys() - methods:
        del METHODS[added]
    assert tried > 1
    assert not failed, "".join(report)


def test_the_reference_and_the_editors_list_are_up_to_date():
    for path, text in TOOL["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "Run tools/write_api_docs.py."


def test_every_public_name_is_in_the_reference():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    modules = gsa, gsa.models, gsa.plots, gsa.explorers, gsa.exercises, gsa.papers
    names = [*(n for m in modules for n in m.__all__), *(n.split(".")[-1] for n in MEMBERS)]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


def test_a_type_checker_sees_the_lazy_names(tmp_path):
    from mypy import api

    assert (ROOT / "gsa_explore" / "py.typed").exists()
    names = "gsa.Study", "gsa.write_report", "gsa.explorers.Arena", "gsa.no_such_name"
    program = "import gsa_explore as gsa\n" + "\n".join(f"reveal_type({n})" for n in names)
    cache = ROOT / ".mypy_cache"
    said = api.run(
        ["--config-file=", "--follow-imports=silent", f"--cache-dir={cache}", "-c", program]
    )[0]
    assert re.findall(r"<string>:(\d): error", said) == ["5"]
    assert said.count('Revealed type is "def (') == 3
