"""The method "gp", its points, and its part in "auto"."""

from dataclasses import replace

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, linear
from scipy import optimize, stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

import gsa_explore as gsa
from gsa_explore.methods.assisted import tuning
from gsa_explore.models.collection.table import benchmark
from gsa_explore.surrogates import gaussian_process

FLOOD = gsa.models.flood()
PLACES = [
    [5, 4, 2, 8, 7, 1, 9, 0, 6, 3],
    [0, 4, 1, 2, 7, 8, 6, 3, 5, 9],
    [1, 0, 8, 6, 9, 7, 2, 3, 5, 4],
]


def bumpy(x):
    return np.sin(5 * x[:, 0]) * (1 + x[:, 1]) + abs(x[:, 2] - 0.4)


@pytest.fixture(scope="module")
def result():
    return gsa.analyze(bumpy, CUBE, "gp", budget=60, rng=0)


@pytest.fixture(scope="module")
def fit(result):
    return result.surrogate.fits[0]


def in_scikit_learn(fit, runs=slice(None)):
    kernel = kernels.ConstantKernel(1) + kernels.RBF(fit.lengths)
    regressor = GaussianProcessRegressor(kernel, alpha=fit.nugget, optimizer=None)
    return regressor.fit(fit.x[runs], fit.y[runs])


def test_predictions_and_their_errors_equal_scikit_learns(result, fit):
    x, y = np.random.default_rng(0).random((50, 3)), bumpy(fit.x)
    mean, sd = in_scikit_learn(fit).predict(x, return_std=True)
    predicted, error = result.surrogate(x, error=True)
    np.testing.assert_allclose(predicted, y.mean() + y.std() * mean, atol=1e-7)
    expected = y.std() * np.sqrt(fit.calibrated_scale * sd**2 + fit.noise)
    np.testing.assert_allclose(error, expected, rtol=1e-4)


def test_left_out_residuals_equal_those_of_fits_without_the_run(fit):
    for k in 0, 17:
        without = in_scikit_learn(fit, np.arange(60) != k).predict(fit.x[[k]])
        assert fit.left_out[0][k] == pytest.approx(fit.y[k] - without[0], abs=1e-6)


def test_the_gradient_is_that_of_the_objective(fit):
    gaps = (fit.x.T[:, :, None] - fit.x.T[:, None]) ** 2

    def objective(logs):
        return gaussian_process._negative_log_posterior(logs, gaps, fit.y)

    at = np.array([-1, 0.2, -0.5, -5])
    numerical = optimize.approx_fprime(at, lambda logs: objective(logs)[0], 1e-6)
    np.testing.assert_allclose(objective(at)[1], numerical, rtol=1e-3)


def test_the_indices_equal_openturns_of_the_same_function(result):
    """By projection on Legendre polynomials, with Gauss's rule."""
    cube = ot.JointDistribution([ot.Uniform(0, 1)] * 3)
    u, weights = ot.GaussProductExperiment(cube, [16] * 3).generateWithWeights()
    basis = ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * 3)
    y = ot.Sample(result.surrogate(np.array(u))[:, None])
    projection = ot.IntegrationExpansion(u, weights, y, cube, basis, 560)
    projection.run()
    theirs = ot.FunctionalChaosSobolIndices(projection.getResult())
    expected = [
        *map(theirs.getSobolIndex, range(3)),
        *map(theirs.getSobolIndex, ([0, 1], [0, 2], [1, 2])),
        *map(theirs.getSobolTotalIndex, range(3)),
    ]
    np.testing.assert_allclose(result.to_frame().estimate, expected, atol=1e-5)


@pytest.mark.parametrize("method", ["gp", "auto"])
def test_intervals_hold_and_are_not_far_too_wide(method):
    model = benchmark("circuit")
    race = gsa.compare(model, [method], budgets=[40], repeats=30, rng=0)
    (trial,), exact = race.trials, model.exact.total_order
    misses = (trial.low["total"] > exact) | (trial.high["total"] < exact)
    assert misses.sum(axis=0).max() <= stats.binom.isf(FALSE_ALARM / 6, 30, 0.05)
    needed = 3.92 * np.sqrt(((trial.estimates["total"] - exact) ** 2).mean(axis=0)).mean()
    assert (trial.high["total"] - trial.low["total"]).mean() < 4 * needed


@pytest.mark.parametrize("name", ["waiting time", "Rosenbrock"])
def test_rounding_spoils_neither_the_indices_nor_the_intervals(name):
    """On these, the likeliest process has amplitudes of 1e8, which nearly cancel."""
    model = benchmark(name)
    result = gsa.analyze(model, method="gp", budget=300, rng=0)
    (fit,), order = result.surrogate.fits, np.random.default_rng(0).permutation(300)
    shuffled = replace(result.surrogate, fits=[replace(fit, x=fit.x[order], y=fit.y[order])])
    np.testing.assert_allclose(shuffled.indices().total_order, result.total_order, atol=3e-5)
    assert (result.to_frame().eval("high - low") < 0.1).all()


def test_given_runs_with_words_and_noise():
    rng = np.random.default_rng(0)
    effects = {"clay": 1, "loam": -1, "sand": 1.0, "silt": -1.0}  # in no order
    x = pd.DataFrame({"soil": rng.choice([*effects], 300), "rain": rng.normal(size=300)})
    exact = x.soil.map(effects) + 2 * x.rain
    result = gsa.estimate_from_data(x, exact + rng.normal(0, 0.4, 300), "gp")
    _, low, high = result.with_bounds("first", result.interval(1 - FALSE_ALARM))
    assert (low < [0.2, 0.8]).all() and (high > [0.2, 0.8]).all()
    shares = np.array([x.soil.map(effects).var(), 4 * x.rain.var()])
    np.testing.assert_allclose(result.first_order, shares / shares.sum(), atol=0.03)
    # A variance from 300 residuals has a relative standard error of 0.08.
    assert result.diagnostics["noise"] == pytest.approx(0.16 / result.variance, rel=0.35)
    assert np.std(result.surrogate(x) - exact) < 0.15
    assert result.surrogate({"soil": "silt", "rain": 0}) == pytest.approx(-1, abs=0.2)


def test_repeated_rows_do_not_flatter_it():
    x = np.random.default_rng(0).random((60, 3))
    once = gsa.estimate_from_data(x, bumpy(x), "gp", problem=CUBE)
    with pytest.warns(gsa.DataWarning):
        twice = gsa.estimate_from_data(np.tile(x, (2, 1)), np.tile(bumpy(x), 2), "gp", problem=CUBE)
    assert twice.diagnostics["cv_error"] == pytest.approx(once.diagnostics["cv_error"], rel=0.2)


def test_it_states_its_limits():
    x = np.random.default_rng(0).random((1001, 3))
    for ask in (
        lambda: gsa.sample(CUBE, "gp", budget=1001),
        lambda: gsa.sample(gsa.models.bratley(51).problem, "gp", budget=100),
        lambda: gsa.estimate_from_data(x, linear(x), "gp"),
    ):
        with pytest.raises(gsa.SizeError, match="stops at 1,000 runs and 50 inputs"):
            ask()


def test_optimised_points_are_a_latin_hypercube_with_unrelated_columns():
    problem = gsa.models.bratley(8).problem
    for seed in range(10):
        x = gsa.sample(problem, "gp", n=32, rng=seed).x
        assert (np.sort((32 * x).astype(int), axis=0) == np.arange(32)[:, None]).all()
        assert abs(np.corrcoef(x.T) - np.eye(8)).max() < 0.18  # one standard error of chance


def test_optimised_points_stay_the_same_for_a_seed():
    x = gsa.sample(CUBE, "gp", n=10, rng=1).x
    assert (10 * x).astype(int).T.tolist() == PLACES


def test_auto_takes_the_better_fit_for_each_output(monkeypatch):
    def two(x):
        return np.column_stack(
            [np.sin(2 * x[:, 0] * x[:, 1] + x[:, 2] ** 2 * x[:, 1]), x[:, 0] ** 9]
        )

    result = gsa.analyze(two, CUBE, "auto", budget=90, rng=0)
    assert "A Gaussian process was fitted to 90 space-filling runs for 1 of" in result.account
    assert [type(fit).__name__ for fit in result.surrogate.fits] == ["GaussianProcess", "KeptChaos"]
    monkeypatch.setattr(tuning, "AUTO_PROCESS_RUNS", 0)
    without = gsa.analyze(two, CUBE, "auto", budget=90, rng=0)
    assert result.diagnostics["cv_error"][0] < without.diagnostics["cv_error"][0] / 3
    np.testing.assert_array_equal(result.total_order[1], without.total_order[1])
    np.testing.assert_array_equal(result.plan.rows(0, 90), without.plan.rows(0, 90))


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_auto_covers_a_pole_that_a_process_would_smooth_over():
    def pole(x):
        return x[:, 0] ** -0.3 * (1 + x[:, 1]) + x[:, 2]

    spread = 1 / 0.4 - 1 / 0.7**2  # of x^-0.3
    exact = 1.5**2 * spread / (1.5**2 * spread + 1 / 0.4 / 12 + 1 / 12)
    intervals = [gsa.analyze(pole, CUBE, "auto", budget=300, rng=k).interval() for k in range(10)]
    covered = sum(
        each.first_order.low[0] <= exact <= each.first_order.high[0] for each in intervals
    )
    assert covered >= stats.binom.ppf(0.005, 10, 0.9)


def test_auto_can_take_the_optimised_points(tmp_path):
    design = gsa.sample(FLOOD.problem, "auto", budget=40, optimise=True, rng=3)
    np.testing.assert_array_equal(design.x, gsa.sample(FLOOD.problem, "gp", n=40, rng=3).x)
    gsa.Study.create(tmp_path / "s", design).run(FLOOD)
    result = gsa.Study.open(tmp_path / "s").analyze()
    assert "Gaussian process" in result.account
    np.testing.assert_allclose(result.total_order, FLOOD.exact.total_order, atol=0.03)


@pytest.mark.parametrize("options", [{"budget": 1001}, {"budget": 99, "precision": 0.1}])
def test_what_optimised_points_cannot_do_is_refused(options):
    with pytest.raises(gsa.SizeError, match="optimise=True places up to 1,000"):
        gsa.sample(ISHIGAMI.problem, "auto", optimise=True, **options)
