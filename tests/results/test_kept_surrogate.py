"""`result.surrogate`: predictions, what-if indices and main effects; and a narrower problem."""

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, assert_same_indices, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.models.collection.table import benchmark
from gsa_explore.reports import runs

PROBLEM = gsa.Problem(
    {"a": (0, 2), "held": 3, "b": stats.norm(5, 1), "soil": gsa.Categorical(["clay", "sand"])}
)


def model(a, held, b, soil):
    return 100 + held * a + a * (b - 5) + soil


def fitted(method, function=model, problem=PROBLEM, **options):
    return gsa.analyze(function, problem, method, **{"budget": 128, "rng": 0, **options})


@pytest.fixture(scope="module", params=["auto", "gp", "pce"])
def result(request):
    return fitted(request.param)


def test_it_predicts_in_the_inputs_own_units_however_they_are_given(result):
    x = PROBLEM.transform(np.random.default_rng(0).random((2000, 4)))
    predicted, error = result.surrogate(x, error=True)
    residuals = abs(predicted - model(*x.T))
    assert error.shape == (2000,) and (residuals <= np.maximum(1e-6, 4 * error)).all()
    # The model is a polynomial, which a process only approaches.
    most = 0.05 * predicted.std() if result.method == "gp" else 0.01
    assert max(residuals.max(), error.max()) < most
    table = pd.DataFrame({"soil": ["sand", "clay"], "b": 6, "a": [1, 0.5]})
    np.testing.assert_allclose(result.surrogate(table), [105, 102], atol=0.01)
    assert result.surrogate([1, 3, 6, 1]) == pytest.approx(105, abs=0.01)
    assert result.surrogate(table.iloc[0]) == pytest.approx(105, abs=0.01)


def test_its_own_indices_are_the_results(result):
    own = result.surrogate.indices()
    for order in result.orders:
        np.testing.assert_allclose(own.listed(order), result.listed(order), atol=1e-6)
    assert own.variance == pytest.approx(3 + 4 / 3 + 1 / 4, rel=1e-3)


def test_what_if_an_input_were_known_better(result):
    # With a on (0.5, 1.5): a gives 9/12, b gives 1, the two together 1/12, and soil 0.16.
    soil = gsa.Categorical(["sand", "clay"], [0.8, 0.2])
    found, variance = result.surrogate.indices({"a": (0.5, 1.5), "soil": soil}), 11 / 6 + 0.16
    assert (found.names, found.variance) == (("a", "b", "soil"), pytest.approx(variance, rel=1e-3))
    np.testing.assert_allclose(found.first_order * variance, [0.75, 1, 0.16], atol=1e-3)
    np.testing.assert_allclose(found.listed("second") * variance, [1 / 12, 0, 0], atol=1e-3)
    known = result.surrogate.indices({"b": 6, "soil": "sand"})
    assert (known.names, known.variance) == (("a",), pytest.approx(16 / 3, rel=1e-3))
    turned = gsa.Problem(dict(reversed(PROBLEM.inputs.items())), groups={"both": ["a", "b"]})
    grouped = result.surrogate.indices(turned)
    assert grouped.names == ("soil", "both")
    np.testing.assert_allclose(grouped.total_order, [3 / 55, 52 / 55], atol=1e-3)


@pytest.mark.parametrize(
    "ask",
    [
        lambda s: s([2.2, 3, 5, 0]),
        lambda s: s([1, 4, 5, 0]),
        lambda s: s([1, 3, 12, 0]),
        lambda s: s([1, 3, 5, 0.5]),
        lambda s: s.indices({"a": (1, 2.2)}),
        lambda s: s.indices({"held": 4}),
    ],
)
def test_outside_the_fitted_ranges_it_warns(result, ask):
    with pytest.warns(gsa.DataWarning, match="outside the range"):
        ask(result.surrogate)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda s: s([[1, 2]]), "a column for each of a, held, b, soil"),
        (lambda s: s({"a": 1}), "lacks 'b', 'soil'"),
        (lambda s: s([1, 3, np.nan, 0]), "NaN"),
        (lambda s: s({"a": 1, "b": 5, "soil": "peat"}), "no category 'peat'"),
        (lambda s: s.indices({"c": 1}), "Unknown input 'c'"),
        (lambda s: s.indices({"held": (2, 4)}), "held 'held' fixed"),
        (lambda s: s.indices({"soil": (0, 1)}), "labels"),
        (lambda s: s.indices(CUBE), "The surrogate's inputs are"),
        (
            lambda s: s.indices(gsa.Problem(PROBLEM.inputs, correlation={("a", "b"): 0.5})),
            "independent",
        ),
        (lambda s: s.main_effect("held"), "Unknown input"),
    ],
)
def test_mistakes_are_named(result, ask, cause):
    with pytest.raises(ValueError, match=cause):
        ask(result.surrogate)


def test_it_says_when_too_little_variance_is_left_for_its_error():
    surrogate = gsa.analyze(gsa.models.flood(), method="gp", budget=20, rng=0).surrogate
    with pytest.warns(gsa.MethodWarning, match="so its indices are rough"):
        surrogate.indices({"flow": 1000, "smoothness": 30, "bed": 50})


@pytest.mark.parametrize("name", ["cosine of a sum", "Gaussian peak"])
def test_low_rank_parts_are_kept_exactly(name):
    result = gsa.analyze(benchmark(name), method="auto", budget=500, rng=0)
    (fit,), chaos = result.surrogate.fits, result.estimator.chosen.chaos
    assert fit.mixtures.size
    x = result.plan.rows(0, 50)
    expected = chaos._fits[0][0].fit(np.array([b(c) for b, c in zip(fit.bases, x.T, strict=True)]))
    outputs = result.checked_outputs
    np.testing.assert_allclose(
        result.surrogate(x), outputs.mean + outputs.sd * expected[0], atol=1e-7
    )
    np.testing.assert_allclose(
        result.surrogate.indices().total_order, result.total_order, atol=1e-6
    )


def test_after_pick_freeze_with_replicates_and_with_a_constant_output():
    after = gsa.analyze(benchmark("half-space"), method="auto", budget=3000, rng=0)
    assert "pick-freeze" in after.account
    x = np.random.default_rng(0).random((2000, 6))
    predicted, error = after.surrogate(x, error=True)
    residuals = predicted - benchmark("half-space")(x)
    assert 0.5 < np.mean((residuals / error) ** 2) < 1.5
    assert after.surrogate([0.97] * 6, error=True)[1] > 2 * np.median(error)
    pooled = fitted("gp", linear, CUBE, budget=40, replicates=4).surrogate
    assert len(pooled.fits[0].y) == 40
    with pytest.warns(gsa.OutputWarning):
        both = fitted("pce", lambda x: {"y": linear(x), "flat": 0 * x[:, 0] + 7}, CUBE)
    np.testing.assert_allclose(both.surrogate([[0.5, 1, 0]]), [[2.5, 7]], atol=1e-6)


def test_other_methods_say_that_they_have_none():
    result = gsa.analyze(ISHIGAMI, n=64, rng=0)
    assert not hasattr(result, "surrogate")
    with pytest.raises(ValueError, match="Use method='auto', 'gp' or 'pce'"):
        result.surrogate([0, 0, 0])


def test_it_can_be_analysed_like_any_model():
    surrogate = fitted("gp", linear, CUBE, budget=20).surrogate
    assert_same_indices(*(gsa.analyze(f, CUBE, n=64, rng=0) for f in (surrogate, linear)), 1e-4)


@pytest.mark.parametrize("method", ["gp", "pce"])
def test_given_runs_may_reach_beyond_the_problem(method):
    x = np.random.default_rng(0).random((60, 3))
    narrow = gsa.Problem({**CUBE.inputs, "x2": (0.45, 0.55)})
    result = gsa.estimate_from_data(x, linear(x) + x[:, 0] * x[:, 1], method, problem=narrow)
    parts = np.array([1.5**2 / 12, 2.5**2 / 1200, 0, 1 / 14400])
    _, low, high = result.with_bounds("first", result.interval())
    exact = parts[:3] / parts.sum()
    np.testing.assert_allclose(result.first_order, exact, atol=1e-3)
    assert ((low <= exact) & (exact <= high)).all() and result.interval().reliable
    assert "narrower-problem" in [note.kind for note in result.notes]
    assert result.surrogate([0.5, 0.1, 0.5]) == pytest.approx(0.75, abs=1e-3)
    with pytest.raises(ValueError, match=r"outside its distribution.*'gp' or 'pce'"):
        gsa.estimate_from_data(x, linear(x), "rank", problem=narrow)


@pytest.mark.parametrize("method", ["gp", "pce"])
def test_a_problem_too_narrow_for_the_fit_is_flagged(method):
    x = ISHIGAMI.problem.transform(np.random.default_rng(0).random((300, 3)))
    y = ISHIGAMI(x) + np.random.default_rng(1).normal(0, 0.2, 300)
    tiny = gsa.Problem(dict.fromkeys(ISHIGAMI.problem.names, (0, 0.1)))
    with pytest.warns(gsa.GsaWarning) as caught:
        gsa.estimate_from_data(x, y, method, problem=tiny)
    assert "poor-fit" in [each.message.args[0].kind for each in caught]


@pytest.mark.filterwarnings("ignore::gsa_explore.MethodWarning")
@pytest.mark.parametrize(
    ("method", "budget"), [("gp", 30), ("pce", 64), ("saltelli", 700), ("rank", 100)]
)
def test_the_reports_bands_hold_the_main_effect(method, budget):
    def curved(x):
        return np.exp(x[:, 0]) * (1 + x[:, 1]) + np.sin(4 * x[:, 2] * x[:, 1])

    grid = (np.arange(400) + 0.5) / 400
    rest, misses = np.sin(4 * grid[:, None] * grid).mean(), []
    for seed in range(30):
        result = gsa.analyze(curved, CUBE, method, budget=budget, sampler="random", rng=seed)
        if runs.has_curves(result, 0):
            x, _, low, high = result.surrogate.main_effect("x1").to_numpy().T
        else:
            points = runs.some_runs(result)
            x, _, low, high = runs._slice_means(points.x[:, 0], points.y[:, 0], points.base_rows)
        exact = 1.5 * np.exp(x) + rest
        misses.append(((exact < low) | (exact > high))[[0, len(x) // 2, -1]])
        assert np.median(high - low) < np.ptp(exact)
    assert np.sum(misses, axis=0).max() <= stats.binom.isf(FALSE_ALARM / 3, 30, 0.05)
    figure = runs.scatter_plots(runs.some_runs(result), result, 0, CUBE)
    assert [len(ax.collections) for ax in figure.axes] == [1, 1, 1]


def test_a_label_that_looks_like_a_number_is_a_label():
    problem = gsa.Problem({"rooms": gsa.Categorical(["1", "2", "many"]), "a": (0, 1)})
    surrogate = fitted("pce", lambda rooms, a: 10 * rooms + a, problem).surrogate
    assert surrogate({"rooms": "1", "a": 0}) == pytest.approx(0, abs=1e-6)
    assert surrogate({"rooms": 1, "a": 0}) == pytest.approx(10)


def test_the_main_effect_of_a_long_category_is_at_its_labels():
    problem = gsa.Problem({"site": gsa.Categorical([f"s{k}" for k in range(45)]), "a": (0, 1)})
    surrogate = fitted("pce", lambda site, a: site + a, problem, budget=512).surrogate
    assert surrogate.main_effect("site").value.tolist() == list(range(45))
