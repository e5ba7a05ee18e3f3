"""Assumed: that what is usually true of a result is true of this one; and that no run is lost."""

import dataclasses
import os
import re
import sys

import numpy as np
import pytest
from distributed import Client, LocalCluster
from helpers import CUBE, ISHIGAMI, linear

import gsa_explore as gsa
from gsa_explore import analysis
from gsa_explore.reports.reading import reading
from gsa_explore.running.workers import Pool

X = np.random.default_rng(0).random((1000, 3))


@pytest.mark.parametrize(
    "y", [np.minimum(linear(X), 1.7), 1.0 * (X[:, 1] > 0.5), np.floor(3 * X[:, 1])]
)
def test_an_outcome_that_is_no_tenth_says_its_share(y):
    said = gsa.estimate_from_data(X, y, "regional").account
    assert f"({np.mean(y == y.max()):.0%} of the runs)" in said
    assert "about the top tenth" in gsa.estimate_from_data(X, linear(X), "regional").account


@pytest.mark.parametrize(
    "how", [{"method": "auto", "precision": 0.01}, {"method": "pce"}, {}, {"method": "rank"}]
)
def test_no_precision_is_claimed_after_runs_were_dropped(how):
    def model(x):
        return np.where(x[:, 1] > 0.8, np.nan, linear(x))

    with pytest.warns(gsa.OutputWarning, match="Dropped"):
        result = gsa.analyze(model, CUBE, budget=2000, on_failure="drop", rng=0, **how)
    assert "within ±" not in result.account
    assert result.interval().note.kind == "dropped-rows"
    assert result.runs <= (128 if "precision" in how else 2000)


def test_first_order_indices_that_add_up_to_too_much_are_called_rough():
    result = gsa.analyze(ISHIGAMI, n=256, rng=0)
    said = " ".join(reading(dataclasses.replace(result, first_order=np.array([0.8, 0.7, 0.05]))))
    assert "add up to 1.55" in said
    assert "100%" not in said


@pytest.mark.parametrize("n", [380, 400, 420, 440, 460])
def test_advice_for_more_runs_asks_for_more(n):
    result = gsa.analyze(lambda x: x.sum(axis=1), CUBE, "rank", n=2 * n, rng=0)
    for more in re.findall(r"About ([\d,]+) runs in all", " ".join(reading(result))):
        assert int(more.replace(",", "")) > 1.05 * result.runs
    assert "runs" in reading(result)[-1]


def test_each_output_of_a_measure_is_printed_and_each_note_names_its_own():
    def model(x):
        return {"u": x[:, 0], "v": 7 * x[:, 1]}

    printed = repr(gsa.analyze(model, CUBE, "morris", n=30, rng=0))
    assert re.search(r"(?s)input, for u.*x1 +1 .*input, for v.*x2 +7 ", printed)
    result = gsa.analyze(model, CUBE, "rank", n=200, rng=0)
    (note,) = [note for note in result.notes if note.kind == "negative"]
    assert note.outputs == tuple(np.array(["u", "v"])[(result.first_order < 0).any(axis=1)])
    assert f"(output '{note.outputs[0]}'" in note


@pytest.mark.parametrize("stop", [SystemExit, KeyboardInterrupt, GeneratorExit])
def test_any_way_to_stop_keeps_the_finished_runs(stop, monkeypatch):
    calls = iter(range(100))

    def model(x):
        if next(calls) == 50:
            raise stop
        return x[0]

    with pytest.raises(stop) as caught:
        gsa.analyze(model, CUBE, n=16, vectorized=False, check_model=False)
    assert np.isfinite(caught.value.y).sum() == 50

    def fit(*_, **__):
        raise stop

    monkeypatch.setattr(analysis, "make_result", fit)
    with pytest.raises(stop) as caught:
        gsa.analyze(linear, CUBE, "auto", budget=100)
    np.testing.assert_array_equal(caught.value.y, linear(caught.value.design.x))


@pytest.mark.parametrize("good_runs", [20, 100])
@pytest.mark.parametrize("outage", [lambda: 1 / 0, lambda: np.nan, lambda: sys.exit(1)])
def test_an_outage_adds_no_stage(outage, good_runs, tmp_path):
    def wavy(x):
        return np.sin(9 * x[0]) * x[1] + x[2]

    design, calls = gsa.sample(CUBE, "auto", budget=5000, precision=0.01, rng=1), []

    def model(x):
        return outage() if calls.append(0) or good_runs < len(calls) < 10**6 else wavy(x)

    study = gsa.Study.create(tmp_path / "s", design)
    with pytest.warns(gsa.ModelWarning, match="no further stage"):
        assert study.run(model, vectorized=False).runs == design.runs
    calls += [0] * 10**6
    undisturbed = gsa.analyze(
        wavy, CUBE, "auto", budget=5000, precision=0.01, rng=1, vectorized=False
    )
    assert study.run(model, vectorized=False).runs == undisturbed.runs


def test_dask_makes_equal_runs_each_in_its_own_right():
    problem = gsa.Problem({"a": (False, True)})
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, protocol="tcp", **local) as cluster,
        Client(cluster, set_as_default=False) as client,
        pytest.warns(gsa.ModelWarning, match="different outputs"),
    ):
        # Enough for three repeated runs: one alone misses this unseeded noise once in 100.
        how = {"n": 64, "vectorized": False, "executor": client.get_executor()}
        result = gsa.analyze(lambda x: x[0] + np.random.default_rng().random(), problem, **how)
        draws = Pool(executor=how["executor"]).completed(os.urandom, [[16]] * 4)
        assert len({drawn for _, drawn in draws}) == 4
    assert len(np.unique(result.checked_outputs.y)) == 192
