import ast
import pickle
import warnings

import numpy as np
import pytest
from helpers import ROOT

import gsa_explore as gsa
from gsa_explore.methods import METHODS

PROBLEM = gsa.Problem({"a{0}": (0, 1), "b": (0, 1), "c": (0, 1)})  # braces stay text
SOURCES = [ast.parse(p.read_text("utf-8")) for p in (ROOT / "gsa_explore").rglob("*.py")]


def calls(*names):
    nodes = (node for tree in SOURCES for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [node for node in nodes if ast.unparse(node.func) in names]


def caught(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as found:
        return function(*arguments, **options), found


def troubled(method):
    design = gsa.sample(PROBLEM, method, budget=3000 if "fast" in method else 400, rng=1)
    y = np.tile(np.sin(9 * design.x[:, 0]) + design.x[:, 1], (4, 1)).T
    y[7, 1], y[[3, 9], 2], y[:, 3] = 1e6, -999, 0
    return caught(gsa.estimate, design, y, output_names=["sound", "{far}", "coded", "flat"])


@pytest.mark.parametrize("method", METHODS)
def test_every_note_is_a_string_with_data_and_is_warned_in_its_class(method):
    result, found = troubled(method)
    assert all(isinstance(note, gsa.Note) and note.kind for note in result.notes)
    assert [(str(w.message), w.category) for w in found] == [
        (n, n.category) for n in result.warnings
    ]
    assert gsa.GsaWarning not in [each.category for each in found]
    notes = {note.kind: note for note in pickle.loads(pickle.dumps(result.warnings))}
    assert notes["constant-output"].outputs == ("flat",)
    assert notes["failure-code"].outputs == ("coded",)
    assert notes["failure-code"].numbers == {"code": -999, "runs": 2}
    assert notes["far-out-runs"].outputs == ("{far}", "coded")
    assert "of '{far}' comes from run 7 " in notes["far-out-runs"]
    reads_ranks = method in ("delta", "pawn", "regional")
    assert ("do not sway it" in notes["far-out-runs"]) == reads_ranks


@pytest.mark.parametrize("method", ["rank", "pce", "hsic"])
def test_dependent_inputs_are_named(method):
    x = np.random.default_rng(0).random((500, 3))
    x[:, 2] += x[:, 0]
    result, _ = caught(gsa.estimate_from_data, x, x.sum(axis=1), method, names=PROBLEM.names)
    (note,) = result.warnings
    assert (note.kind, note.inputs) == ("dependent-inputs", ("a{0}", "c"))
    assert note.category is gsa.DataWarning


def test_one_class_is_filtered_and_the_others_are_still_heard():
    with warnings.catch_warnings(record=True, action="always") as found:
        warnings.simplefilter("ignore", gsa.DesignWarning)
        gsa.analyze(gsa.models.ishigami(f0=100), method="sobol-saltelli", n=100, rng=1)
    assert [each.category for each in found] == [gsa.MethodWarning]
    assert found[0].message.args[0].numbers["distance"] == pytest.approx(103.5 / 3.72, rel=0.2)


def test_every_kind_is_documented():
    page = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8")
    firsts = [call.args[0] for call in calls("Note.of", "as_note", "_about", "note")]
    kinds = {each.value for each in firsts if isinstance(each, ast.Constant)}
    assert len(kinds) > 25
    assert [kind for kind in kinds if f"`{kind}`" not in page] == []


def test_no_sentence_is_warned_without_a_class():
    bare = [ast.unparse(call) for call in calls("warn") if len(call.args) == 1]
    assert sorted(bare) == ["warn(note)", "warn(notes[0])"]
