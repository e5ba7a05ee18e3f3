"""One table of faults, through every entry point and every back end."""

import contextlib
import multiprocessing
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from helpers import CUBE, assert_same_indices, case, linear

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.running.model_file import load_model

SIZE = {"n": 8, "rng": 0}
DESIGN = gsa.sample(CUBE, **SIZE)
# What a run does, which run does it, and what is said of it. Run 0 is also the first trial.
FAULTS = {
    "raises": ("raise RuntimeError('too hot')", 0, "too hot"),
    "gives NaN": ("return float('nan')", 7, "NaN"),
    "exits": ("sys.exit('gave up')", 8, "gave up"),
    "returns nothing": ("return None", 13, "no outputs"),
    "gives other outputs": ("return [1, 2]", 14, "outputs were 1 .* but 2"),
    "crashes": ("os._exit(9)", 21, "exit status 9"),
    "hangs": ("time.sleep(1000)", 34, "timeout of 2 s"),
}
MODEL = """
import os, sys, time

def one(run):
{faults}
    return float(run[0]) + 2 * run[1]

def table(x):
    outputs = [one(run) for run in x[:, :]]
    return outputs if all(outputs) else None
"""
# The command always has a process of its own, and cannot be handed an executor.
WAYS = [
    ("analyze", "this process"),
    ("Study.run", "this process"),
    ("analyze", "workers"),
    case("Study.run", "workers", is_repeat=True),
    case("command", "workers", is_repeat=True),
    ("command", "one worker"),
    case("analyze", "one worker", is_repeat=True),
    case("Study.run", "one worker", is_repeat=True),
    case("analyze", "spawn", is_repeat=True),
    ("Study.run", "spawn"),
    case("analyze", "dask", is_repeat=True),
    case("Study.run", "dask", is_repeat=True),
    ("command", "dask"),
]


@contextlib.contextmanager
def back_end(name, entry):
    """Its settings, and the faults that it cannot survive."""
    if name == "this process":
        yield {}, {"crashes", "hangs"}
    elif name == "spawn":  # with a timeout, it would only start workers of ours
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
            yield {"executor": executor}, {"hangs"}
    elif name == "dask":
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
        with (
            LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            if entry == "command":
                yield {"scheduler": cluster.scheduler_address, "timeout": 2}, set()
            else:
                yield {"executor": client.get_executor(), "timeout": 2}, set()
    else:
        yield {"workers": 2 if name == "workers" else 1, "timeout": 2}, set()


def model_with(faults, folder, function="one"):
    lines = [f"    if list(run) == {DESIGN.x[run].tolist()}: {action}" for action, run, _ in faults]
    (folder / "m.py").write_text(MODEL.format(faults="\n".join(lines)))
    return f"{folder / 'm.py'}:{function}"


def through(entry, reference, settings, folder, vectorized=False):
    """The result, and what is known of each failed run."""
    if entry == "analyze":
        model = load_model(reference)
        found = gsa.analyze(
            model, CUBE, **SIZE, **settings, vectorized=vectorized, on_failure="drop"
        )
        return found, None
    study = gsa.Study.create(folder / "s", DESIGN)
    if entry == "command":
        flags = [f"--{name}={value}" for name, value in settings.items()]
        assert main(["run", str(study.folder), "--model", reference, *flags]) == 1
    else:
        study.run(load_model(reference), **settings)
    failures = pd.read_csv(study.folder / "failures.csv", index_col="run").message
    return study.analyze(on_failure="drop"), failures


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize("function", ["one", case("table", is_repeat=True)])
@pytest.mark.parametrize(("entry", "where"), WAYS)
def test_a_fault_costs_its_own_run_and_no_other(entry, where, function, tmp_path):
    with back_end(where, entry) as (settings, fatal):
        faults = [fault for name, fault in FAULTS.items() if name not in fatal]
        reference = model_with(faults, tmp_path, function)
        result, failures = through(entry, reference, settings, tmp_path, function == "table")
    y, failed = linear(DESIGN.x), [run for _, run, _ in faults]
    y[failed] = np.nan
    assert_same_indices(result, gsa.estimate(DESIGN, y, on_failure="drop"))
    notes = {note.kind: note for note in result.notes}
    assert notes["dropped-rows"].numbers["failed"] == len(failed)
    if failures is None:
        assert "Run 0: RuntimeError: too hot" in notes["failed-runs"]
    else:
        assert list(failures.index) == failed
        for _, run, said in faults:
            assert failures.str.contains(said)[run]


@pytest.mark.parametrize(
    ("fault", "kind"),
    [("raises", RuntimeError), ("crashes", ChildProcessError), ("hangs", TimeoutError)],
)
def test_unless_asked_to_drop_analyze_stops_and_keeps_the_rest(fault, kind, tmp_path):
    action, _, said = FAULTS[fault]
    model = load_model(model_with([(action, 30, said)], tmp_path))
    with pytest.raises(kind, match=said) as caught:
        gsa.analyze(model, CUBE, **SIZE, vectorized=False, timeout=2)
    assert "run 30" in caught.value.__notes__[0]
    np.testing.assert_array_equal(caught.value.y[:30], linear(DESIGN.x[:30]))


STATES = {
    "counts its calls": "n = []\ndef f(x1, x2): return n.append(0) or float(x1) + len(n)",
    "starts from the last run": (
        "last = [0]\ndef f(x1, x2): last.append(float(x1)); return x2 + last[-2]"
    ),
}


@pytest.mark.parametrize("source", STATES.values(), ids=STATES)
@pytest.mark.parametrize("entry", ["analyze", "Study.run", "compare"])
def test_a_model_that_keeps_state_is_noticed(entry, source, tmp_path):
    (tmp_path / "m.py").write_text(source)
    model = load_model(f"{tmp_path / 'm.py'}:f")
    with warnings.catch_warnings(record=True, action="always") as said:
        if entry == "analyze":
            gsa.analyze(model, CUBE, **SIZE, vectorized=False)
        elif entry == "compare":
            size = {"budgets": [64], "repeats": 2, "rng": SIZE["rng"]}
            gsa.compare(model, ["ia"], problem=CUBE, **size, vectorized=False)
        else:
            gsa.Study.create(tmp_path / "s", DESIGN).run(model, vectorized=False)
    assert sum("keeps state" in str(each.message) for each in said) == 1


def test_a_model_that_always_raises_is_not_tried_on_every_run():
    calls = []
    with pytest.raises(gsa.OutputError, match=r"(?s)8 runs failed.*ZeroDivisionError"):
        gsa.analyze(
            lambda run: calls.append(0) or 1 / 0, CUBE, n=64, vectorized=False, on_failure="drop"
        )
    assert len(calls) == 8


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")
def test_a_worker_that_dies_between_tasks_is_replaced(tmp_path):
    (tmp_path / "m.py").write_text(
        "import os\nfrom gsa_explore.running import sandbox\nsend, calls = sandbox._send, []\n"
        "def dying(stream, value):\n"  # on its next task, before it has said that it begins
        "    if value is None and len(calls) == 3 and calls.count(0) == 2: os._exit(9)\n"
        "    send(stream, value)\n"
        "    if value is None and calls == [0, 0]: calls.append(1)\n"
        "if os.environ.get('GSA_EXPLORE_SCRATCH'): sandbox._send = dying\n"
        "def f(x1, x2):\n"
        "    with open(__file__ + '.log', 'a') as log: print(os.getpid(), file=log)\n"
        "    return calls.append(0) or x1 + 2 * x2\n"
    )
    study = gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=1, rng=0))
    flags = "--no-vectorized", "--no-check-model"
    assert main(["run", str(study.folder), "--model", f"{tmp_path / 'm.py'}:f", *flags]) == 0
    makers = (tmp_path / "m.py.log").read_text().split()
    assert (len(makers), len(set(makers))) == (5, 3)
