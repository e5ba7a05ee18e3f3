import dataclasses
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, ISHIGAMI, LINEAR_INDICES, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.running import progress
from gsa_explore.support import memory


def never(x):
    raise AssertionError("The model must not run before the arguments are checked.")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one of n"),
        ({"n": 8, "budget": 100}, "exactly one of n"),
        ({"n": 0}, "n must be a whole number"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"n": True}, "n must be a whole number"),
        ({"budget": float("inf")}, "budget must be"),
        ({"n": 8, "replicates": 0}, "replicates must be"),
        ({"n": 8, "replicates": 10**30}, "limit is"),
        ({"n": 8, "rng": -1}, "rng"),
        ({"n": 8, "method": "Satelli"}, "Did you mean 'saltelli'"),
        ({"n": 8, "sampler": "halton"}, "Unknown sampler"),
        ({"n": 8, "second_order": "no"}, "True or False"),
        ({"n": 8, "on_failure": "ignore"}, "Unknown on_failure"),
        ({"n": 2**40}, "Sobol' sequences stop"),
        ({"n": 10**13, "sampler": "random"}, "MB"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(arguments, message):
    with pytest.raises(ValueError, match=message):
        gsa.analyze(never, CUBE, **arguments)


def test_too_many_pairs_for_memory_are_refused_before_any_run(monkeypatch):
    monkeypatch.setattr(memory, "machine_memory", lambda: 2**30)
    with pytest.raises(gsa.SizeError, match=r"499,500 pairs .* MB.*Group some inputs"):
        gsa.analyze(never, gsa.models.bratley(1000).problem, n=64, second_order=True)


def test_things_in_the_wrong_place():
    with pytest.raises(ValueError, match="Only a benchmark"):
        gsa.analyze(linear, n=8)
    with pytest.raises(ValueError, match="Expected a Problem"):
        gsa.sample({"a": (0, 1)}, n=8)
    with pytest.raises(ValueError, match="must be a function"):
        gsa.analyze(np.ones(40), CUBE, n=8)
    with pytest.raises(ValueError, match=r"belongs to sample\(\)"):
        gsa.estimate(gsa.sample(CUBE, n=8), np.arange(40), sampler="lhs")


@pytest.mark.parametrize("y", [["a"] * 40, np.ones(40) * 1j, np.ones((40, 2, 2)), None, {}])
def test_outputs_that_are_not_real_arrays(y):
    with pytest.raises(gsa.OutputError):
        gsa.estimate(gsa.sample(CUBE, n=8), y)


def test_masked_outputs_count_as_failed():
    with pytest.raises(gsa.OutputError, match="run 3 "):
        gsa.estimate(gsa.sample(CUBE, n=8), np.ma.masked_equal(np.arange(40), 3))


def test_row_by_row_models():
    whole = gsa.analyze(lambda x: x[:, :2] ** 2, CUBE, n=32, rng=0)
    by_row = gsa.analyze(lambda row: list(row[:2] ** 2), CUBE, n=32, rng=0, vectorized=False)
    assert_same_indices(whole, by_row, 0)
    with pytest.raises(gsa.OutputError, match="vectorized=False"):
        gsa.analyze(lambda row: row[0] + row[1], CUBE, n=32)


def test_a_model_that_changes_its_input_spoils_nothing():
    def in_place(x):
        x *= [1, 2, 0]
        return x.sum(axis=1)

    settings = {"n": 2**15, "rng": 0}
    assert_same_indices(
        gsa.analyze(in_place, CUBE, **settings), gsa.analyze(linear, CUBE, **settings)
    )


def test_failed_analysis_keeps_the_runs():
    with pytest.raises(gsa.OutputError) as caught:
        gsa.analyze(lambda x: np.where(x[:, 2] > 0.99, np.nan, linear(x)), CUBE, n=1024, rng=0)
    with pytest.warns(gsa.GsaWarning, match="Dropped"):
        result = gsa.estimate(caught.value.design, caught.value.y, on_failure="drop")
    np.testing.assert_allclose(result.total_order, LINEAR_INDICES, atol=0.02)


def test_designs_and_results_are_immutable():
    design = gsa.sample(CUBE, n=64, rng=0)
    y = linear(design.x)
    result = gsa.estimate(design, y)
    y[:] = 0
    assert result.to_frame().equals(gsa.analyze(linear, CUBE, n=64, rng=0).to_frame())
    for array in design.x, result.first_order, result.interval().total_order.low:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    for thing, name in (design, "runs"), (result, "first_order"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(thing, name, 1)


def test_analyze_never_holds_the_whole_of_x():
    model, sizes = gsa.models.g_function([1] * 30), []
    gsa.analyze(model, n=64, rng=0)  # imports
    tracemalloc.start()
    result = gsa.analyze(lambda x: sizes.append(len(x)) or model(x), model.problem, n=2**14, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sum(sizes) == result.runs + result.extra_runs
    assert peak < result.runs * 30 * 8 / 3


def test_progress_appears_only_on_long_work(capsys, monkeypatch):
    gsa.analyze(linear, CUBE, n=64)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "SECONDS_BEFORE_BAR", -1)
    gsa.analyze(linear, CUBE, n=2**15, progress=False)
    assert capsys.readouterr().err == ""
    gsa.analyze(linear, CUBE, n=2**15)
    assert "runs" in capsys.readouterr().err


def test_output_names_come_from_a_table():
    result = gsa.analyze(lambda x: pd.DataFrame({"cost": x[:, 0], "time": x[:, 1]}), CUBE, n=64)
    assert result.outputs == ("cost", "time")


def test_global_random_state_is_untouched():
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    gsa.analyze(ISHIGAMI, n=64).interval(kind="bootstrap")
    np.testing.assert_array_equal(np.random.get_state()[1], before)  # noqa: NPY002
