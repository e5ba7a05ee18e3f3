"""What lesson 4 claims. Figure 5's agreement is in test_azzini.py."""

import numpy as np
import pytest
from helpers import assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check
from gsa_explore.models.suites import G_COEFFICIENTS
from gsa_explore.papers import azzini

FLOOD = gsa.models.flood()
TWO, TEN, TWO_OF_TEN = (gsa.models.g_function(a) for a in ([0] * 2, [0] * 10, [0, 0] + [99] * 8))


def coverage(model, seed, budget=3000):
    contest = gsa.compare(model, ["ia"], budgets=[budget], sampler="random", rng=seed)
    return contest.summary().query("order == 'total'")["coverage"].mean()


def g_study(scale):
    return experiment("azzini-fig4", scale).results[0]


def spreads(scale, order):
    return [trial.estimates[order][:, 0].std(axis=0) for trial in g_study(scale).trials]


@pytest.mark.parametrize("a", [0, 1, 9, -0.5])
def test_a_factor_has_mean_one_and_the_stated_variance(a):
    factor = gsa.models.g_function([a])((np.arange(10_000)[:, None] + 0.5) / 10_000)
    assert (factor.mean(), factor.var()) == pytest.approx((1, 1 / (3 * (1 + a) ** 2)))


def test_the_product_formulas_hold_for_other_factors_with_non_zero_means():
    factors = np.array([1.0, 2, 6]), np.array([-1.0, 5]), np.array([3.0, 4, 4, 9])
    y = np.einsum("i,j,k->ijk", *factors)
    first, total = written_in("04")["product_indices"](
        np.array([each.var() / each.mean() ** 2 for each in factors])
    )
    assert first[0] == pytest.approx(y.mean(axis=(1, 2)).var() / y.var())
    assert total[1] == pytest.approx(y.var(axis=1).mean() / y.var())


def test_the_exact_values_in_the_text():
    two = TWO.exact
    found = two.variance, two.first_order[0], two.second_order[0, 1], two.total_order[0]
    assert found == pytest.approx((7 / 9, 3 / 7, 1 / 7, 4 / 7))
    assert (round(TEN.exact.first_order.sum(), 2), round(TEN.exact.variance, 1)) == (0.2, 16.8)
    np.testing.assert_allclose(TWO_OF_TEN.exact.total_order[:2], two.total_order, atol=0.001)


def test_inputs_that_matter_together_raise_the_error(seeds):
    def errors(model, seed):
        contest = azzini.contest(model, 128, repeats=30, seed=seed)
        return np.sqrt([contest.errors(trial, "total").mean() for trial in contest.trials])

    def claims(seed):
        two, ten, two_of_ten = (errors(model, seed) for model in (TWO, TEN, TWO_OF_TEN))
        return {"ten": (ten > 2 * two).all(), "two of ten": (two_of_ten < two).all()}

    assert_nearly_always(claims, seeds)


def test_the_tail(make, seeds):
    explorer = make("HeavyTail")

    def claims(seed):
        two, ten = explorer.compute(2, seed), explorer.compute(10, seed)
        return {
            "9% with two": 0.085 < two.carried[999] < 0.095,
            "80% with ten": 0.75 < ten.carried[999] < 0.86,
            "most are below 0.1": np.median(ten.outputs) < 0.1,
            "a few pass 100": 0 < np.sum(ten.outputs > 100) < 40,
        }

    assert_nearly_always(claims, seeds)


def test_the_delta_method_on_the_dice():
    outputs = np.array([[12, 16, 4, 20], [36, 10, 4, 12], [18, 20, 8, 10], [24, 8, 2, 24]])
    estimate, error = written_in("04")["total_with_error"](*outputs)
    pulls = np.array([180, 20, 20, 244]) - estimate * np.array([612, 180, 36, 260])
    assert pulls.round().tolist() == [-81, -57, 5, 133]
    assert (round(estimate, 3), round(pulls.std(ddof=1)), round(error, 2)) == (0.426, 96, 0.18)


def test_coverage_fails_on_the_hard_model_alone(seeds):
    def claims(seed):
        return {
            "two inputs": coverage(TWO, seed) > 0.9,
            "ten miss three in ten": 0.62 < coverage(TEN, seed) < 0.77,
            "two inputs with the 136 rows of ten": coverage(TWO, seed, 6 * (3000 // 22)) > 0.86,
            "the flood": coverage(FLOOD, seed) > 0.9,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
def test_the_last_exercise_accepts_any_seed(seeds):
    def claims(seed):
        six, twenty = (coverage(gsa.models.g_function(a), seed) for a in ([-0.5] * 6, [9] * 20))
        return {"six": check("04-coverage", (6, six)).correct, "twenty": twenty > 0.9}

    assert_nearly_always(claims, seeds)


def test_the_floods_factors_explain_its_small_interaction():
    inputs = FLOOD.problem.inputs
    quantiles = (np.arange(20_000) + 0.5) / 20_000
    flow, smoothness = (
        factor.var() / factor.mean() ** 2
        for name, power in [("flow", 0.6), ("smoothness", -0.6)]
        for factor in [inputs[name].ppf(quantiles) ** power]
    )
    assert (round(flow, 2), round(smoothness, 2)) == (0.08, 0.02)
    pair = FLOOD.exact.second_order[0, 1]
    assert pair == pytest.approx(FLOOD.exact.first_order[0] * smoothness, rel=0.01)


def test_the_papers_model_is_nearly_all_interaction():
    exact = gsa.models.g_function(G_COEFFICIENTS).exact
    np.testing.assert_allclose(exact.total_order, np.arange(0.95, 0, -0.1), atol=0.005)
    assert round(exact.first_order.sum(), 3) == 0.002
    assert sum(-2 < a < 0 for a in G_COEFFICIENTS) > 5


def test_figure_4_tells_the_inputs_apart_only_at_the_papers_scale():
    for scale, apart in ("class", False), ("paper", True):
        for trial in g_study(scale).trials:
            totals = trial.estimates["total"][:, 0]
            assert ((totals.min(axis=0)[:-1] > totals.max(axis=0)[1:]) == apart).all()
    shrinking = np.divide(spreads("class", "total"), spreads("paper", "total"))
    assert np.median(shrinking) == pytest.approx(16, rel=0.2)


def test_figure_6_is_mostly_noise_and_has_no_winner():
    rival, ia = spreads("paper", "first")
    assert (np.minimum(rival, ia) > 0.7 * g_study("paper").exact.first_order).all()
    assert (ia[:3] > rival[:3]).all()
    assert (ia[-3:] < rival[-3:]).all()


def test_figure_5_with_64_rows_and_figure_6_on_the_flood(seeds):
    def claims(seed):
        table = experiment("azzini-fig5", n=64, rng=seed).table
        typical = np.exp(np.log(table.asymptotic_variance / table.empirical_variance).mean())
        (flood,) = experiment("azzini-fig6", model="flood", n=4096, repeats=10, rng=seed).results
        rival, ia = (trial.estimates["first"].std(axis=0) for trial in flood.trials)
        return {"a tenth": 0.05 < typical < 0.2, "IA wins everywhere": (ia < rival / 2).all()}

    assert_nearly_always(claims, seeds)
