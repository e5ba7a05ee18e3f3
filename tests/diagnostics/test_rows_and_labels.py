"""Assumed: that given rows are independent draws of the stated inputs, and pair up by position."""

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, FALSE_ALARM, LINEAR_INDICES, assert_same_indices, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.files.sheets import Source

X = np.random.default_rng(0).random((400, 3))
TABLE = pd.DataFrame(X, columns=CUBE.names)
COPIES = {
    "a chain": lambda rng: np.repeat(X, rng.geometric(0.3, len(X)), axis=0),
    "two files joined": lambda rng: np.vstack([X, X[:300]]),
    "a bootstrap sample": lambda rng: X[rng.integers(400, size=1200)],
    "scenarios": lambda rng: np.c_[rng.random(1600), np.repeat(X[:, 1:], 4, axis=0)],
}


@pytest.mark.parametrize(
    ("method", "name", "exact"),
    [
        ("shapley", "shapley", LINEAR_INDICES),
        ("kucherenko", "first", LINEAR_INDICES),
        ("delta", "delta", [np.nan, np.nan, 0]),
    ],
)
@pytest.mark.parametrize("copies", COPIES.values(), ids=COPIES)
def test_every_method_counts_a_draw_once(copies, method, name, exact):
    x = copies(np.random.default_rng(1))
    with pytest.warns(gsa.DataWarning, match="counted once"):
        result = gsa.estimate_from_data(x, linear(x), method)
    (found,), (low,), (high,) = result.with_bounds(name, result.interval(1 - FALSE_ALARM))
    assert not ((low > exact) | (high < exact)).any()
    assert np.nanmax(abs(found - exact)) < 0.15  # with the copies, it would be over 0.3


GRID = np.indices((3, 3, 3)).reshape(3, -1).T / 2
GAPS = {
    "a grid": GRID,
    "a third of the range": X * [1 / 3, 1, 1],
    "a hole": X[abs(X[:, 0] - 0.5) > 0.15],
    "no top": X[X[:, 0] < 0.85],
}


@pytest.mark.parametrize("method", ["rank", "pce", "regression"])
@pytest.mark.parametrize("x", GAPS.values(), ids=GAPS)
def test_runs_that_leave_part_of_a_stated_range_empty(x, method):
    with pytest.warns(gsa.DataWarning, match="No run lies in .* of the distribution of 'x[123]'"):
        result = gsa.estimate_from_data(x, linear(x), method, problem=CUBE)
    assert not result.interval().reliable
    assert result.warnings[0].inputs == ("x1",)


def test_runs_in_other_proportions_mislead_all_but_a_surrogate():
    x = X ** [1, 2.5, 1]
    with pytest.warns(gsa.DataWarning, match="'x2' do not follow.*'pce'"):
        assert not gsa.estimate_from_data(x, linear(x), problem=CUBE).interval().reliable
    result = gsa.estimate_from_data(x, linear(x), "pce", problem=CUBE)
    np.testing.assert_allclose(result.first_order, LINEAR_INDICES, atol=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_a_true_sample_passes(seed):
    problem = gsa.Problem(
        {"a": stats.norm(), "b": stats.poisson(3), "c": gsa.Categorical([0.1, 7])}
    )
    x = gsa.sample(problem, "rank", n=30 * (seed + 1), rng=seed).x
    assert gsa.estimate_from_data(x.round(6), linear(x), problem=problem).warnings == ()


@pytest.mark.parametrize(("d", "n"), [(30, 64), (20, 32), (60, 256)])
def test_a_sobol_sample_is_not_called_dependent_unless_it_is(d, n):
    problem = gsa.Problem({f"x{k}": (0, 1) for k in range(d)})
    x = gsa.sample(problem, "pce", n=n, rng=1).x.copy()
    assert gsa.estimate_from_data(x, linear(x), "pce", problem=problem).warnings == ()
    x[:, 5] = 1 - x[:, 4]
    with pytest.warns(gsa.DataWarning, match="'x4' and 'x5'. A surrogate gives .* independent"):
        gsa.estimate_from_data(x, linear(x), "pce", problem=problem)


@pytest.mark.parametrize("x", [X, TABLE], ids=["array", "table"])
def test_an_input_that_is_held_fixed_must_not_vary(x):
    problem = gsa.Problem({"x1": (0, 1), "x2": 0.5, "x3": (0, 1)})
    with pytest.raises(ValueError, match="holds 'x2' fixed, but it varies"):
        gsa.estimate_from_data(x, linear(X), problem=problem)


LABELS = {
    "words": [f"r{k}" for k in range(400)],
    "numbers": list(range(1000, 1400)),
    "dates": pd.date_range("2020-01-01", periods=400),
}


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_rows_are_joined_on_their_labels(labels):
    x, y = TABLE.set_axis(labels), pd.Series(linear(X), labels)
    with pytest.warns(gsa.DataWarning, match="joined on their rows' labels"):
        found = gsa.estimate_from_data(x.iloc[1:], y.iloc[:-1].sample(frac=1, random_state=0))
    assert_same_indices(found, gsa.estimate_from_data(X[1:-1], linear(X[1:-1])))


def test_labels_that_were_read_as_text_still_match():
    x, y = TABLE.set_axis(range(1, 401)), pd.Series(linear(X), map(str, range(1, 401)))[::-1]
    assert_same_indices(gsa.estimate_from_data(x, y), gsa.estimate_from_data(X, linear(X)))


def test_a_sorted_table_beside_rows_numbered_from_zero_is_warned_of_and_both_remedies_work():
    x = TABLE.sort_values("x3")
    made_before, made_after = pd.Series(linear(X)), pd.Series(linear(x.to_numpy()))
    right = gsa.estimate_from_data(x, linear(x.to_numpy()))
    with pytest.warns(gsa.DataWarning, match="same numbers in another order"):
        assert_same_indices(gsa.estimate_from_data(x, made_before), right)
    with pytest.warns(gsa.DataWarning, match="same numbers in another order"):
        gsa.estimate_from_data(x, made_after)
    assert_same_indices(gsa.estimate_from_data(x, made_after.to_numpy()), right)
    assert_same_indices(gsa.estimate_from_data(x.sort_index(), made_before.sort_index()), right)


def test_outputs_with_no_labels_of_their_own_go_by_position():
    x = TABLE[TABLE.x3 > 0.1]
    found = gsa.estimate_from_data(x, pd.Series(linear(x.to_numpy())))
    assert_same_indices(found, gsa.estimate_from_data(x, linear(x.to_numpy())))


def test_labels_that_cannot_be_joined_are_refused():
    y = pd.Series(linear(X), np.arange(400) // 2)
    with pytest.raises(ValueError, match="different labels"):
        gsa.estimate_from_data(TABLE.set_axis(np.arange(400) % 200), y)


def test_names_in_another_order_than_the_columns_are_refused():
    with pytest.raises(ValueError, match="another order"):
        gsa.estimate_from_data(TABLE.set_axis(["X2", "X1", "c"], axis=1), linear(X), problem=CUBE)
    with pytest.raises(ValueError, match="another order"):
        gsa.analyze(lambda x1, x2: {"u": x1, "v": x2}, CUBE, n=8, output_names=["v", "u"])
    assert gsa.estimate_from_data(TABLE, linear(X), names=["x0", "x1", "x2"]).names[0] == "x0"


SERIES = {
    "a table": lambda times, level: pd.DataFrame({"level": level}, times),
    "a dict": lambda times, level: {"level": pd.Series(level, times), "peak": level.max()},
    "dates": lambda times, level: pd.DataFrame({"level": level}, pd.to_timedelta(times, "D")),
}


@pytest.mark.parametrize("on_failure", ["raise", "drop"])
@pytest.mark.parametrize("series", SERIES.values(), ids=SERIES)
def test_times_must_be_the_same_in_every_run(series, on_failure):
    calls = []

    def model(x, stretch):
        calls.append(0)
        times = np.arange(1.0, 4) * (1 + stretch * x[2])
        return series(times, times * (x[0] + 2 * x[1]))

    how = {"n": 16, "rng": 0, "vectorized": False, "on_failure": on_failure}
    with pytest.raises(gsa.OutputError, match="mix different times"):
        gsa.analyze(lambda x: model(x, 3), CUBE, **how)
    assert len(calls) < 15
    found = gsa.analyze(lambda x: model(x, 0), CUBE, **how).total_order
    np.testing.assert_allclose(found[0], gsa.analyze(linear, CUBE, n=16, rng=0).total_order)


@pytest.mark.parametrize("slip", ["clay.", "clay,", "Clay"])
def test_a_label_with_a_slip_is_pointed_out(slip):
    table = TABLE.assign(soil=[slip, *np.where(X[1:, 2] > 0.5, "clay", "sand")]).drop(columns="x3")
    with pytest.warns(gsa.DataWarning, match="taken for two categories"):
        gsa.estimate_from_data(table, linear(X))
    with pytest.warns(gsa.GsaWarning, match="taken for two categories|were read as 2"):
        gsa.read_data(Source("f", table.to_csv(index=False).encode()), "x1")


@pytest.mark.parametrize("seed", range(8))
def test_delta_of_a_switch_that_decides_all(seed):
    """Its allowance for bias is then exactly 0."""
    x = np.random.default_rng(seed).integers(2, size=(400, 1))
    delta = gsa.estimate_from_data(x, x[:, 0], "delta").measures["delta"]
    assert delta == pytest.approx([0.5], abs=0.02)
