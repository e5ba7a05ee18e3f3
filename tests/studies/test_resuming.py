"""What may happen to a study, its model or its disk between one call and the next."""

import errno
import functools
import signal
import subprocess
import sys
import time
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, FALSE_ALARM, assert_same_indices, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.files import sheets, tables
from gsa_explore.running.agreement import is_another_model
from gsa_explore.running.fingerprint import fingerprint
from gsa_explore.studies.journal import Journal
from gsa_explore.support import memory

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")


@pytest.fixture
def study(tmp_path):
    return gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=16, rng=0))


def noisy(a, b, rng, sd=0.05):
    return lambda x: a * x[0] + b * x[1] + rng.normal(0, sd)


@pytest.mark.filterwarnings("ignore:The model gave different outputs")
@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_model_resumes_unless_it_changes(study, seed):
    rng = np.random.default_rng(seed)
    study.run(noisy(1, 0.2, rng))
    study = study.extend(budget=160)
    with pytest.raises(ValueError, match="model has changed"):
        study.run(noisy(0.2, 1, rng))
    with pytest.warns(gsa.ModelWarning, match="different outputs for the same inputs"):
        assert study.run(noisy(1, 0.2, rng)).reused == 80


@pytest.mark.parametrize("law", [stats.norm(), stats.cauchy(), stats.bernoulli(0.3)])
@pytest.mark.parametrize("outputs", [1, 50])
def test_noise_of_any_law_is_seldom_taken_for_a_change(law, outputs):
    draws = law.rvs((1000, 60, 3, outputs), random_state=0) * 1.0
    alarms = sum(is_another_model(each, is_suspected=True) for each in draws)
    assert alarms <= stats.binom.isf(FALSE_ALARM, 1000, 1e-3)


def test_a_change_of_five_times_the_noise_is_seldom_missed():
    rng = np.random.default_rng(0)
    draws = rng.normal(0, 0.05, (1000, 60, 3, 1))
    draws[:, :, 0] += 0.8 * np.subtract(*rng.random((2, 1000, 60, 1)))
    missed = sum(not is_another_model(each, is_suspected=True) for each in draws)
    assert missed <= stats.binom.isf(FALSE_ALARM, 1000, 0.01)


SOURCE = """
import numpy as np
K, TABLE, WEIGHTS = 2, {"k": 1}, np.array([1.5, 2])
def helper(v): return v + 1
def f(x, power=3): return helper(K * x) ** power * TABLE["k"] * WEIGHTS[0] + (x in {"a", "b"})
"""


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ("def f", "\n\n# a remark\ndef f", set()),
        ("** power", "* power", {"model()"}),
        ("v + 1", "v + 2", {"helper()"}),
        ("= 2,", "= 2.001,", {"K"}),
        ('"k": 1', '"k": 4', {"TABLE"}),
        ("1.5", "2.5", {"WEIGHTS"}),
        ("power=3", "power=4", {"defaults"}),
    ],
)
def test_an_edit_shows_without_a_run(old, new, parts):
    def digests(source):
        exec(source, space := {"__name__": "__main__"})
        return set(fingerprint(space["f"]).items())

    assert {name for name, _ in digests(SOURCE) ^ digests(SOURCE.replace(old, new))} == parts


class Bed:
    def __init__(self, k):
        self.k = k

    def __call__(self, x):
        return self.k * x[:, 0]


@pytest.mark.parametrize(
    "make",
    [
        Bed,
        lambda k: Bed(k).__call__,
        lambda k: functools.partial(np.multiply, k),
        lambda k: gsa.formula(f"{k} * x1", ["x1"]),
        lambda k: gsa.Program(["solve", f"{k}", "{{x1}}"]),
        lambda k: gsa.models.ishigami(a=k),
    ],
)
def test_every_kind_of_model_has_a_fingerprint(make):
    assert fingerprint(make(2)) == fingerprint(make(2)) != fingerprint(make(3))


def test_an_edit_to_a_programs_script_is_warned_of(tmp_path):
    study = gsa.Study.create(tmp_path / "s", gsa.sample(gsa.Problem({"a": (0, 1)}), n=1))
    for text, count in ("print(1)", 0), ("print(1)", 0), ("print(2)", 1):
        (tmp_path / "m.py").write_text(text)
        with warnings.catch_warnings(record=True, action="always") as said:
            study.run(gsa.Program(["{{python}}", "-S", "m.py", "{{a}}"], base=tmp_path))
        assert sum("has changed" in str(each.message) for each in said) == count


def test_an_outage_is_not_taken_for_a_change(study, tmp_path):
    def model(x):
        if (tmp_path / "down").exists():
            raise ConnectionError("no licence server")
        return linear(x)

    study.run(model)
    study = study.extend(budget=160)
    (tmp_path / "down").touch()
    with pytest.raises(ValueError, match=r"(?s)again to resume.*no licence server") as caught:
        study.run(model)
    assert "changed" not in str(caught.value)
    (tmp_path / "down").unlink()
    assert study.run(model).reused == 80


@POSIX
@pytest.mark.parametrize("file", ["journal.jsonl", "outputs.csv"])
def test_a_full_disk_names_the_file_and_loses_nothing(study, file, monkeypatch):
    import resource

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with monkeypatch.context() as patch, pytest.raises(OSError, match=f"write .*{file}: .*resume"):
        if file == "outputs.csv":
            patch.setattr("gsa_explore.support.paths.os.fsync", full)
            patch.setattr("gsa_explore.studies.journal.time.monotonic", lambda: 0)
        else:
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, usual[1]))
        try:
            study.run(linear, progress=False)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert study.run(linear).reused > 20
    assert_same_indices(study.analyze(), gsa.analyze(linear, CUBE, n=16, rng=0))


def test_a_cell_filled_in_by_hand_is_kept(study):
    bad = study.design.x[7]

    def model(x):
        return np.where((x == bad).all(axis=1), np.nan, linear(x))

    study.run(model)
    path = study.folder / "outputs.csv"
    path.write_text(path.read_text().replace("\n7,\n", "\n7,99.5\n"))
    study = study.extend(budget=160)
    assert not study.run(model).failures
    study = study.extend(budget=320)
    study.run(model)  # its check must not take the largest output for the model's
    assert pd.read_csv(path).y[7] == 99.5


@pytest.mark.parametrize("edit", [("\n7,", "\n7,1"), ("run,y", "run,y,remark"), ("run,y", "mine")])
def test_any_other_edit_is_kept_in_a_copy(study, edit):
    study.run(linear)
    path = study.folder / "outputs.csv"
    path.write_text(edited := path.read_text().replace(*edit))
    study.run(linear)
    assert path.read_text() == edited
    with pytest.warns(gsa.FileWarning, match="outputs-edited-1.csv"):
        study.extend(budget=160).run(linear)
    assert (study.folder / "outputs-edited-1.csv").read_text() == edited


def wide(x):
    return x[:, :1] * np.arange(1, 101) + x[:, 1:2]


@pytest.mark.parametrize("has_file", [True, False])
def test_a_study_reads_its_own_outputs_past_the_limits_on_files(study, has_file, monkeypatch):
    monkeypatch.setattr(tables, "MOST_CELLS", 1000)
    monkeypatch.setattr(sheets, "MOST_BYTES", 1000)
    study.run(wide)
    if not has_file:
        (study.folder / "outputs.csv").unlink()
    assert_same_indices(study.analyze(), gsa.analyze(wide, CUBE, n=16, rng=0), 0)


def test_outputs_that_could_not_be_read_back_are_refused_after_one_run(study, monkeypatch):
    calls = []
    monkeypatch.setattr(memory, "machine_memory", lambda: 8 * 80 * 100 * 5)
    with pytest.raises(gsa.SizeError, match="fewer outputs"):
        study.run(lambda x: calls.extend(x) or wide(x))
    assert len(calls) == 1


SUDDENLY_SLOW = """
import time
from pathlib import Path

def model(run):
    log = Path(__file__).with_name("log")
    is_slow = log.exists() and log.stat().st_size > 400 and run[0] > 0.5
    time.sleep(0.3 * is_slow)
    with log.open("a") as stream:
        stream.write("s" if is_slow else ".")
    return float(run[0])
"""


@POSIX
def test_ctrl_c_loses_a_second_at_most_however_run_times_vary(tmp_path):
    study = gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=4096, rng=0))
    (tmp_path / "m.py").write_text(SUDDENLY_SLOW)
    command = "-m", "gsa_explore", "run", study.folder, "--model", f"{tmp_path / 'm.py'}:model"
    log = tmp_path / "log"
    with subprocess.Popen(
        [sys.executable, *command, "--no-vectorized", "--no-check-model"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and (not log.exists() or log.read_text().count("s") < 9):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    saved = Journal(study.folder / "journal.jsonl", study.design.runs).finished.sum()
    assert saved > 400
    assert log.read_text()[saved:].count("s") * 0.3 <= 1
