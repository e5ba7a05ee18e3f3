"""The interval from one Sobol' design."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import linalg

import gsa_explore as gsa
from gsa_explore.core import samplers, walsh
from gsa_explore.methods import METHODS

ISHIGAMI = gsa.models.ishigami()
SHUFFLED = {"sampler": "sobol-shuffled", "rng": 0}


def standard_error(values):
    """Of the mean over the last axis, whose rows are in the order of the sequence."""
    n, centred = values.shape[-1], values - values.mean(axis=-1, keepdims=True)
    return walsh.floor_height(walsh.folded(centred, 0, n)) / n


def widths(result, **settings):
    table = result.to_frame(result.interval(**settings))
    return (table.high - table.low).to_numpy()


@pytest.mark.parametrize("n", [100, 256, 3000])
def test_independent_rows_give_the_usual_standard_error(n):
    values = 7 + 3 * np.random.default_rng(n).standard_normal((200, n))
    assert standard_error(values).mean() == pytest.approx(3 / n**0.5, rel=0.04)


@pytest.mark.parametrize("n", [96, 128, 2048])
def test_sobol_rows_give_less_than_the_usual_error_and_no_less_than_the_real(n):
    rng = np.random.default_rng(n)
    x = np.array([samplers.sobol_shuffled(n, 6, rng) for _ in range(100)])
    values = np.prod(0.5 + x, axis=-1)
    real = np.sqrt(np.mean((values.mean(axis=1) - 1) ** 2))
    assert real < standard_error(values).mean() < 0.9 * values.std() / n**0.5


def test_folding_in_any_blocks_picks_coefficients_of_the_whole_transform():
    values = np.random.default_rng(0).random(1024)
    cuts = [0, 3, 250, 256, 900, 1024]
    laps = sum(walsh.folded(values[a:b], a, 1024) for a, b in pairwise(cuts))
    np.testing.assert_allclose(
        laps @ linalg.hadamard(256), (values @ linalg.hadamard(1024))[768:], atol=1e-10
    )


def test_a_single_square_wave_has_no_floor_and_is_not_called_exact():
    assert standard_error(np.tile([1.0, -1], 32)) == pytest.approx(63**-0.5)


@pytest.mark.parametrize("method", [m.name for m in METHODS.values() if m.family == "Pick-freeze"])
def test_it_is_the_default_of_every_formula_and_covers(method):
    found = gsa.compare(ISHIGAMI, [(method, {"n": 128})], budgets=[2000], repeats=100, **SHUFFLED)
    summary = found.summary()
    assert set(summary.interval) == {"95% Walsh interval"}
    assert summary.coverage.mean() > 0.9
    assert summary.coverage.min() > 0.8


def test_it_follows_the_real_error_where_row_by_row_is_far_too_wide():
    flood = gsa.models.flood()
    result = gsa.analyze(flood, n=8192, **SHUFFLED)
    assert widths(result).max() < widths(result, kind="asymptotic").max() / 2


def test_first_rows_and_other_outputs_change_nothing():
    design = gsa.sample(ISHIGAMI.problem, n=1024, second_order=True, **SHUFFLED)
    y = ISHIGAMI(design.x)
    many = gsa.estimate(design, np.column_stack([y, *(np.sin(k * y) for k in range(1, 40))]))
    alone = gsa.analyze(ISHIGAMI, n=512, second_order=True, **SHUFFLED)
    np.testing.assert_allclose(widths(many.convergence([512])[0])[:9], widths(alone))


def test_dropped_rows_spoil_the_balance_and_widen_the_interval():
    design = gsa.sample(ISHIGAMI.problem, n=2048, **SHUFFLED)
    y = ISHIGAMI(design.x)
    whole = widths(gsa.estimate(design, y))
    y[np.random.default_rng(0).random(len(y)) < 0.1] = np.nan
    with pytest.warns(gsa.GsaWarning, match="Dropped"):
        result = gsa.estimate(design, y, on_failure="drop")
    assert whole.sum() < widths(result).sum() < widths(result, kind="asymptotic").sum()


def test_an_input_that_never_acted_gets_a_small_interval_that_is_not_a_point():
    result = gsa.analyze(lambda x: x[:, 0] + x[:, 1] ** 2, ISHIGAMI.problem, n=1024, **SHUFFLED)
    assert 0 == result.total_order[2] < result.interval().total_order.high[2] < 0.005


@pytest.mark.parametrize("n", [128, 1024])
def test_a_formula_of_your_own_gets_it_by_the_jackknife(n, monkeypatch):
    def own(a, b, ab):
        variance = ((a - b) ** 2).mean() / 2
        return (b * (ab - a)).mean(axis=1) / variance, ((ab - a) ** 2).mean(axis=1) / 2 / variance

    monkeypatch.setitem(METHODS, "own", None)
    gsa.register_estimator("own", own)
    design = gsa.sample(ISHIGAMI.problem, n=n, **SHUFFLED)
    y = ISHIGAMI(design.x)
    found, known = (widths(gsa.estimate(design, y, method=m)) for m in ("own", "sobol-saltelli"))
    np.testing.assert_allclose(found, known, rtol=0.15)
