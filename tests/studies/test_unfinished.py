"""Models that crash, hang, change or are noisy, and studies that are cut short."""

import errno
import itertools
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import helpers
import numpy as np
import pytest
from distributed import LocalCluster
from helpers import CUBE, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.running import pickled, workers
from gsa_explore.support import memory

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
FACTOR = 2


@pytest.fixture
def study(tmp_path):
    return gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=128, rng=0))


@pytest.fixture
def small(tmp_path):
    return gsa.Study.create(tmp_path / "small", gsa.sample(CUBE, n=4, rng=0))


def run(study, model, *flags):
    return main(["run", str(study.folder), "--model", f"{model}:model", *flags])


def saved(study):
    return gsa.read_outputs(study.design, study.folder / "outputs.csv").to_numpy()


def test_dask_says_that_it_waits_and_never_runs_old_code(small, tmp_path, capsys, monkeypatch):
    (tmp_path / "m.py").write_text("from edited import K\nmodel = lambda x: K * x[:, 0]")
    has_waited, check = threading.Event(), workers._has_no_workers
    monkeypatch.setattr(workers, "SECONDS_BEFORE_ASKING", 0.05)
    monkeypatch.setattr(workers, "_has_no_workers", lambda e: (check(e), has_waited.set())[0])
    with LocalCluster(n_workers=0, threads_per_worker=1, protocol="tcp", **LOCAL) as cluster:
        threading.Thread(target=lambda: has_waited.wait() and cluster.scale(1), daemon=True).start()
        for k in 2, 3:
            (tmp_path / "edited.py").write_text(f"K = {k}")
            flags = "--restart", "--scheduler", cluster.scheduler_address
            assert run(small, tmp_path / "m.py", *flags) == 0
            np.testing.assert_array_equal(saved(small), k * small.design.x[:, 0])
    assert capsys.readouterr().err.count("has no workers") == 1


def test_a_worker_with_another_copy_of_a_module_refuses(tmp_path, monkeypatch):
    (tmp_path / "copied.py").write_text("def model(x): return 1")
    monkeypatch.syspath_prepend(tmp_path)
    packed = pickled.PickledFunction.of(__import__("copied").model, "", leaves_machine=True)
    assert packed.opened()(0) == 1
    (tmp_path / "copied.py").write_text("def model(x): return 2")
    with pytest.raises(ValueError, match=r"'copied'.*differs"):
        packed.opened()


def test_a_changed_global_is_noticed(study, monkeypatch):
    def model(x):
        return x[:, 0] + FACTOR * x[:, 1]

    study.run(model)
    monkeypatch.setitem(globals(), "FACTOR", 2.001)
    with pytest.raises(ValueError, match="model has changed"):
        study.extend(budget=1280).run(model)


def test_a_typo_stops_the_study_with_its_traceback(study):
    calls = []

    def model(x):
        calls.append(x)
        return lineer(x)  # noqa: F821

    with pytest.raises(ValueError, match=r"(?s)8 runs failed.*Traceback.*return lineer\(x\)"):
        study.run(model)
    assert len(calls) <= 24
    assert not study.run(linear).failures


@pytest.mark.parametrize("limit", [0.3, 0.9])
def test_a_table_model_that_often_fails_still_finishes(study, limit):
    summary = study.run(lambda x: np.where(x[:, 2] > limit, np.nan, linear(x)))
    assert list(summary.failures) == np.flatnonzero(study.design.x[:, 2] > limit).tolist()


@pytest.mark.parametrize("is_extended", [False, True])
def test_an_interrupted_study_is_analysed_from_its_journal(study, is_extended):
    stops = []

    def model(x):
        if stops and (x[0] == stops[0]).all():
            raise KeyboardInterrupt
        return linear(x)

    if is_extended:
        study.run(model)
        study = study.extend(budget=1280)
    last = study.design.runs - 140
    stops.append(study.design.x[last])
    with pytest.raises(KeyboardInterrupt):
        study.run(model)
    with pytest.raises(gsa.OutputError, match=f"interrupted with {last:,} of"):
        study.analyze()
    y = np.where(np.arange(study.design.runs) < last, linear(study.design.x), np.nan)
    with pytest.warns(gsa.GsaWarning, match="Dropped 28"):
        found = study.analyze(on_failure="drop"), gsa.estimate(study.design, y, on_failure="drop")
    assert_same_indices(*found)


def test_a_worker_ends_in_good_order(small, tmp_path):
    (tmp_path / "m.py").write_text(
        "import atexit\nlog = open(__file__ + '.log', 'a')\natexit.register(log.close)\n"
        "def model(x1, x2, x3): return log.write('.') * x1"
    )
    assert run(small, tmp_path / "m.py", "--no-vectorized") == 0
    assert len((tmp_path / "m.py.log").read_text()) == 20 + 1  # one is made twice


def test_after_the_caller_was_killed_the_model_gets_a_worker(small):
    (small.folder / "journal.jsonl").write_text('{"settings": {"in_caller": true}}\n')
    small.run(lambda x: x[0] + os.getpid())
    assert (saved(small) // 1 != os.getpid()).all()


CRASHES = """
import os, sys, threading
import gsa_explore as gsa

LOCK = threading.Lock()  # cannot be pickled

def model(a, b, c):
    with LOCK:
        return os._exit(9) if c > 0.8 else a + 2 * b

print(sorted(gsa.Study.open(sys.argv[1]).run(model, vectorized=False).failures))
"""


@POSIX
def test_a_model_kills_its_caller_once_at_most(tmp_path):
    design = gsa.sample(gsa.Problem(dict.fromkeys("abc", (0, 1))), n=8, rng=0)
    study = gsa.Study.create(tmp_path / "s", design)
    command = [sys.executable, "-c", CRASHES, study.folder]
    killers = np.flatnonzero(design.x[:, 2] > 0.8).tolist()
    ends = [subprocess.run(command, capture_output=True, text=True) for _ in range(3)]
    assert [each.returncode for each in ends] == [9, 0, 0]
    assert ends[1].stdout == ends[2].stdout == f"{killers}\n"
    np.testing.assert_array_equal(
        saved(study), np.where(design.x[:, 2] > 0.8, np.nan, linear(design.x))
    )


def reads_a_module(x):
    return x[:, 0] + helpers.factor * x[:, 1]


@POSIX
@pytest.mark.parametrize("restart", [False, True])
def test_after_a_kill_the_model_keeps_values_assigned_to_modules(small, restart, monkeypatch):
    monkeypatch.setattr(helpers, "factor", 2, raising=False)
    small.run(reads_a_module)
    larger = small.extend(budget=40)
    with (small.folder / "journal.jsonl").open("a") as journal:
        journal.write('{"settings": {"in_caller": true}}\n')
    assert not larger.run(reads_a_module, restart=restart).failures
    np.testing.assert_array_equal(saved(larger), linear(larger.design.x))


@POSIX
def test_a_study_outlives_the_callers_process_pool(small):
    def model(a):
        return os._exit(9) if a[2] > 0.8 else a[0] * float(os.environ["GSA_TEST_FACTOR"])

    prepare = {"initializer": lambda: os.environ.update(GSA_TEST_FACTOR="3")}
    x, context = small.design.x, multiprocessing.get_context("fork")
    with (
        ProcessPoolExecutor(2, context, **prepare) as executor,
        pytest.warns(gsa.GsaWarning, match="goes on in a new one"),
    ):
        failures = small.run(model, executor=executor, vectorized=False).failures
    assert list(failures) == np.flatnonzero(x[:, 2] > 0.8).tolist()
    np.testing.assert_array_equal(saved(small), np.where(x[:, 2] > 0.8, np.nan, 3 * x[:, 0]))


@POSIX
def test_a_file_system_without_locks_is_warned_of(small, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.warns(gsa.GsaWarning, match="cannot lock"):
        assert not small.run(linear).failures


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("0::/job/step", "job/memory.max"),
        ("4:memory:/job/step", "memory/job/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_job_is_found(tmp_path, line, file):
    (tmp_path / "own").write_text(f"3:cpu:/other\n{line}\n")
    path = tmp_path / file
    (path.parent / "step").mkdir(parents=True)
    (path.parent / "step" / path.name).write_text("max\n")
    path.write_text("1000\n")
    assert list(memory.cgroup_limits(tmp_path / "own", tmp_path)) == [1000]


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_ulimit_is_refused_before_any_run():
    code = (
        "import resource, gsa_explore as gsa; problem = gsa.Problem({'a': (0, 1)}); "
        "resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)); "
        "gsa.analyze(lambda x: 1 / 0, problem, n=2**25, sampler='random')"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert "SizeError" in said


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "1"])
def test_bad_timeouts(small, timeout):
    with pytest.raises(ValueError, match="timeout must be"):
        small.run(linear, timeout=timeout)


def test_an_outputs_file_that_is_passed_over_is_warned_of(tmp_path):
    calls = itertools.count()

    def stopped(x):
        if next(calls) > 20:
            raise KeyboardInterrupt
        return x.sum()

    study = gsa.Study.create(tmp_path / "study", gsa.sample(CUBE, n=32, rng=1))
    with pytest.raises(KeyboardInterrupt):
        study.run(stopped, vectorized=False)
    lines = (f"{run},{y}\n" for run, y in enumerate(study.design.x.sum(axis=1)))
    (study.folder / "outputs.csv").write_text("run,y\n" + "".join(lines))
    with (
        pytest.warns(gsa.FileWarning, match="copy it under another name"),
        pytest.raises(gsa.OutputError, match="interrupted"),
    ):
        study.analyze()
