"""Nothing that a model starts outlives it, however it has detached itself."""

import contextlib
import multiprocessing
import shutil
import subprocess
import sys
import tempfile
import time

import psutil
import pytest
from helpers import CUBE, case

import gsa_explore as gsa

pytestmark = pytest.mark.skipif(not shutil.which("setsid"), reason="needs Linux's tools")
SOLVER = "sh -c 'echo $$ >> {log}; exec sleep 1000'"
WRAPPERS = ["{} &", "timeout 999 {} &", "setsid {} &", "(setsid {} &)"]


@pytest.fixture
def log(tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    (tmp_path / "pids").touch()
    yield tmp_path / "pids"
    for process in living(tmp_path / "pids"):
        process.kill()


def living(log):
    found = []
    for pid in log.read_text().split():
        with contextlib.suppress(psutil.NoSuchProcess):
            if (process := psutil.Process(int(pid))).status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def script(log, ending, wrappers=WRAPPERS):
    starts = "\n".join(each.format(SOLVER.format(log=log)) for each in wrappers)
    waits = f"until [ $(wc -l < {log}) -ge $((before + {len(wrappers)})) ]; do sleep 0.01; done"
    return ["sh", "-c", f"before=$(wc -l < {log})\n{starts}\n{waits}\n{ending} # {{{{x1}}}}"]


def assert_all_is_gone(log, started):
    assert len(log.read_text().split()) == started
    assert not living(log)
    assert not list(log.with_name("tmp").iterdir())


def test_a_program_leaves_no_children(log):
    program = gsa.Program(script(log, "echo {{x1}}"))
    result = gsa.analyze(program, gsa.Problem({"x1": (0, 1)}), n=2, rng=0, check_model=False)
    assert_all_is_gone(log, 4 * result.runs)


def test_a_timeout_ends_the_whole_tree_and_its_folder(log):
    program = gsa.Program(script(log, "wait", [*WRAPPERS, "env -i setsid {} &"]))
    with pytest.raises(TimeoutError):
        gsa.analyze(program, gsa.Problem({"x1": (0, 1)}), n=2, timeout=1)
    assert_all_is_gone(log, 5)


@pytest.mark.parametrize("signal", [case(2, is_repeat=True), 9])
def test_so_does_the_end_of_the_caller(log, signal):
    code = (
        "import signal, gsa_explore as gsa; signal.signal(2, signal.default_int_handler); "
        f"gsa.analyze(gsa.Program({script(log, 'wait')}), gsa.Problem({{'x1': (0, 1)}}), n=2, "
        "timeout=99)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as caller:
        while caller.poll() is None and len(log.read_text().split()) < 4:
            time.sleep(0.01)
        caller.send_signal(signal)
        caller.communicate(timeout=60)  # returns once the worker has closed its end too
    assert_all_is_gone(log, 4)


def test_a_models_own_pool_does_not_hold_the_study(tmp_path):
    with contextlib.ExitStack() as stack:
        pools = []

        def model(x):
            if not pools:
                pools.append(stack.enter_context(multiprocessing.get_context("fork").Pool(1)))
            return pools[0].map(abs, x[:, 0])

        study = gsa.Study.create(tmp_path, gsa.sample(CUBE, n=4, rng=0))
        study.run(model)
        assert study.extend(budget=40).run(model).reused == 20
