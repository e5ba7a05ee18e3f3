"""Intervals hold, or say that they do not; and forecasts follow the real error."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, LINEAR_INDICES, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.core.estimator import Bias, StandardErrors
from gsa_explore.methods.pick_freeze.correlated_columns import polynomial_stand_in, product_stand_in
from gsa_explore.reports.reading import reading
from gsa_explore.results.forecast import forecast

pytestmark = pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
FLOOD = gsa.models.flood()
SORTING = pytest.mark.parametrize("method", ["rank", "rbd"])


def crossed(first, second):
    return np.hstack([np.repeat(first, len(second), axis=0), np.tile(second, (len(first), 1))])


TABLES = {
    "independent": lambda u: u,
    "ties": lambda u: np.floor(4 * u),
    "repeats": lambda u: np.repeat(u, 3, axis=0),
    "scenarios": lambda u: crossed(u[:, :2], np.arange(3.0)[:, None]),
    "pick-freeze": lambda u: gsa.sample(CUBE, n=len(u), sampler="random", rng=int(1e6 * u[0, 0])).x,
}


@SORTING
@pytest.mark.parametrize("kind", TABLES)
def test_given_tables_are_covered_without_waste(kind, method):
    tables = map(TABLES[kind], np.random.default_rng(0).random((40, 200, 3)))
    results = [gsa.estimate_from_data(x, linear(x), method) for x in tables]
    assert np.mean([result.interval().reliable for result in results]) > 0.9
    found = np.array([r.with_bounds("first", r.interval()) for r in results])[:, :, 0]
    estimate, low, high = found.swapaxes(0, 1)
    # 120 intervals at 95% cover 0.87 or less once in 10,000 times.
    assert np.mean((low <= LINEAR_INDICES + 1e-9) & (high >= LINEAR_INDICES - 1e-9)) > 0.87
    assert np.mean(high - low) < 2.5 * 3.92 * np.sqrt(np.mean((estimate - LINEAR_INDICES) ** 2))


@SORTING
def test_the_index_of_a_scenario_is_as_uncertain_as_the_draws_under_it(method):
    def model(x):
        return 3 * x[:, 0] * x[:, 2] + x[:, 1]

    tables = map(TABLES["scenarios"], np.random.default_rng(0).random((40, 150, 3)))
    results = [gsa.estimate_from_data(x, model(x), method) for x in tables]
    widths = [r.interval().first_order.high[2] - r.interval().first_order.low[2] for r in results]
    real = 3.92 * np.std([result.first_order[2] for result in results])
    assert np.mean(widths) == pytest.approx(real, rel=0.4)  # 3.6 standard errors of `real`


@SORTING
def test_given_rows_that_are_no_sample_are_unreliable(method):
    u = np.random.default_rng(0).random((90, 3))
    one_at_a_time = np.where(np.arange(90)[:, None] % 3 == np.arange(3), u, 0.5)
    sobol = gsa.sample(CUBE, "pce", n=256, rng=0).x
    for x in one_at_a_time, sobol, u[:8].repeat(10, axis=0), u[:25].repeat(10, axis=0):
        assert not gsa.estimate_from_data(x, linear(x), method).interval().reliable


@SORTING
def test_a_grid_is_said_to_be_one(method):
    x = functools.reduce(crossed, [np.arange(4.0)[:, None]] * 3)
    assert "grid" in gsa.estimate_from_data(x, linear(x), method).interval().note


def test_the_error_of_rank_is_the_real_one():
    design = gsa.sample(ISHIGAMI.problem, "rank", n=1000, replicates=400, rng=0)
    estimator = gsa.estimate(design, ISHIGAMI(design.x)).estimator
    real = estimator.estimates()["first"].std(axis=1)
    errors = estimator.standard_errors("asymptotic").values
    np.testing.assert_allclose(errors["first"].mean(axis=1), real, rtol=0.15)


def step(x):
    return (x[:, 0] > 0.3) + 0.1 * x[:, 1]


@pytest.mark.parametrize("options", [{}, {"replicates": 8}, {"correct_bias": False}], ids=str)
def test_rbd_allows_for_the_harmonics_of_a_jump(options):
    exact = np.array([0.21, 0.01 / 12, 0]) / (0.21 + 0.01 / 12)
    found = gsa.compare(step, [("rbd", options)], problem=CUBE, budgets=[8000], repeats=40, rng=0)
    trial = found.trials[0]
    assert (trial.estimates["first"][..., 0] < exact[0] - 0.01).all()
    covered = (trial.low["first"] <= exact) & (exact <= trial.high["first"])
    assert covered.mean(axis=0).min() > 0.8


def test_no_runs_are_promised_where_truncation_is_the_error():
    result = gsa.analyze(step, CUBE, "rbd", n=4001, harmonics=2, rng=0)
    with pytest.raises(ValueError, match="raise harmonics="):
        result.runs_needed(0.05)
    assert reading(result)[-1].startswith("More runs alone will not help")


@pytest.mark.parametrize("method", ["fast", "efast", "rbd-fast"])
def test_replicates_of_a_truncated_spectrum_are_unreliable(method):
    result = gsa.analyze(ISHIGAMI, method=method, n=2001, replicates=4, rng=0)
    for each in result, result.convergence([2])[0]:
        assert not each.interval().reliable
        assert "harmonics" in each.interval().note


def test_correlated_columns_widen_the_interval():
    model = gsa.models.g_function([0, 1, 4.5, 9, 99, 99, 99, 99])
    result = gsa.analyze(model, n=64, replicates=200, rng=0)
    errors = result.by_replicate["first"][1] - model.exact.first_order[1]
    assert np.mean(abs(errors) < 1.96 * result.estimator.delta_method()["first"][1]) < 0.85
    for kind in "asymptotic", "bootstrap":
        found = gsa.compare(model, ["saltelli"], budgets=[640], repeats=200, kind=kind, rng=0)
        assert found.summary().coverage[1] > 0.9


@pytest.mark.parametrize("model", [FLOOD, ISHIGAMI], ids=["flood", "Ishigami"])
def test_sound_designs_are_seldom_widened_or_distrusted(model):
    results = [gsa.analyze(model, n=256, rng=seed) for seed in range(30)]
    assert all(result.interval().reliable for result in results)
    biases = [result.estimator.bias("walsh") for result in results]  # the columns' part alone
    added = [[*side.values()] for bias in biases for side in (bias.below, bias.above)]
    assert np.mean(np.array(added) > 0) < 0.02
    for result, columns in zip(results, biases, strict=True):
        row = result.estimator.bias("asymptotic").above["total"] - columns.above["total"]
        assert row.max() < result.estimator.delta_method()["total"].max() / 2


@pytest.mark.parametrize(
    ("stand_in", "model"),
    [
        (product_stand_in, gsa.models.g_function([0, 0.5, 1, 3])),
        (polynomial_stand_in, lambda x: x.prod(axis=1)),
    ],
)
def test_a_stand_in_has_the_indices_that_it_claims(stand_in, model):
    problem = gsa.Problem(dict.fromkeys("abcd", (0, 1)), groups={"ac": ["a", "c"]})
    design = gsa.sample(problem, n=2**14, second_order=True, rng=0)
    y = stats.zscore(model(design.x)).reshape(1, design.n, -1, 1)
    values, exact, variance = stand_in(design.plan, y, np.ones((1, design.n)))
    found = gsa.estimate(design, values.ravel())
    assert found.variance == pytest.approx(variance.item(), rel=0.01)
    assert exact["second"].max() > 0.03
    for order in exact:
        np.testing.assert_allclose(found.listed(order), exact[order].ravel(), atol=0.005)


@pytest.mark.parametrize("n", [64, 128, 256])
def test_bratleys_third_total_is_covered_on_the_default_points(n):
    model = gsa.models.bratley()
    ends = [gsa.analyze(model, n=n, rng=seed).interval().total_order for seed in range(30)]
    misses = sum(not each.low[2] <= model.exact.total_order[2] <= each.high[2] for each in ends)
    assert misses <= stats.binom.isf(FALSE_ALARM, 30, 0.05)


@pytest.mark.parametrize("n", [64, 128])
def test_the_all_zeros_g_function_is_unreliable(n):
    model = gsa.models.g_function([0] * 10)
    reliable = [gsa.analyze(model, n=n, rng=seed).interval().reliable for seed in range(40)]
    assert np.mean(reliable) <= 0.1


def test_the_flood_is_not_told_to_add_runs_that_it_does_not_need():
    results = [gsa.analyze(FLOOD, n=512, rng=seed) for seed in range(40)]
    real = 3.92 * np.std([result.first_order for result in results], axis=0).max()
    said = [forecast(result, result.interval(), ["first"]).width for result in results]
    assert 0.6 < np.median(said) / real < 1.6
    assert np.mean([reading(result)[-1].startswith("No more") for result in results]) > 0.75


@pytest.mark.parametrize("sampler", ["sobol", "sobol-shuffled"])
def test_the_runs_that_are_forecast_give_about_that_error(sampler):
    results = [gsa.analyze(FLOOD, n=512, sampler=sampler, rng=seed) for seed in range(21)]
    budget = int(np.median([result.runs_needed(0.02) for result in results]))
    found = gsa.compare(FLOOD, ["saltelli"], budgets=[budget], sampler=sampler, level=None, rng=0)
    assert found.trials[0].runs == budget
    assert 0.02 / 4 < 3.92 * found.summary().rmse.max() < 0.02 * 1.5


def test_a_surrogate_is_forecast_at_its_own_rate():
    result = gsa.analyze(ISHIGAMI, method="rank", n=1024, rng=0)

    class Fitted(type(result.estimator)):
        def diagnostics(self):
            return {"cv_error": np.zeros(1)}

        def standard_errors(self, kind):
            return StandardErrors({"first": np.full((3, 1, 1), 1 / self.n)})

        def bias(self, kind):
            return Bias()

    own = result.estimator
    fitted = replace(
        result, estimator=Fitted(own.statistic, own.spread, own.plan, own.outputs, own.n)
    )
    assert fitted.runs_needed(3.92 / 10_240) == pytest.approx(10_240, rel=0.001)
    assert fitted.runs_needed(0.5) == 1024
