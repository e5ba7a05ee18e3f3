"""What lesson 5 claims. The printed table's agreement is in test_azzini.py."""

import numpy as np
import pytest
from helpers import assert_centred, assert_nearly_always, experiment, written_in
from scipy import stats

import gsa_explore as gsa
from gsa_explore.exercises import check

FORCING, FLOOD = gsa.models.radiative_forcing(), gsa.models.flood()
T, F_PSI, PSI_E, Y, L = map(FORCING.problem.names.index, ["T", "f_psi", "psi_e", "Y", "L"])
FRACTIONS, POWERS = [0, 1, 2, 3, 7], np.array([2, 1, 2, 1, 1, 1, 1, 1, 1])


def random_runs(model, n, seed):
    u = np.random.default_rng(seed).random((n, len(model.problem.names)))
    return model.problem.transform(u)


def test_the_medians_and_the_two_lognormals():
    assert round(FORCING(FORCING.problem.to_frame()["median"]), 2) == -0.89
    lifetime = FORCING.problem.inputs["L"]
    assert lifetime.cdf(8.25) - lifetime.cdf(5.5 / 1.5) == pytest.approx(2 / 3, abs=0.02)
    assert lifetime.ppf([0.05, 0.95]).round().tolist() == [3, 11]
    assert round(lifetime.var() / lifetime.mean() ** 2, 2) == 0.18
    assert stats.lognorm(5.5, 1.5).ppf(0.95) > 8000


def test_the_published_ranking():
    first, total = FORCING.exact.first_order, FORCING.exact.total_order
    assert first[Y] == first[L] == pytest.approx(0.162, abs=5e-4)
    assert np.argsort(-first)[2] == T
    assert (round(first[T] / first[F_PSI]), round(first.sum(), 2)) == (4, 0.72)
    np.testing.assert_allclose(total / first, 2, atol=0.25)
    assert np.array(FORCING.problem.names)[total < 0.05].tolist() == ["1-Ac", "Q"]


def test_the_papers_study_cannot_rank_y_and_l_and_its_leader_changes():
    """The text describes the draw at which the figures open."""
    result = experiment("azzini-table1").result
    bounds = result.interval().first_order
    assert bounds.low[Y] < result.first_order[L] < bounds.high[Y]
    assert abs(result.first_order[Y] - result.first_order[L]) > 0.01
    leaders = {step.first_order.argmax() for step in result.convergence(range(10, 200, 10))}
    assert leaders - {Y, L}


def test_a_larger_study_cannot_break_the_tie_and_a_small_one_ends_far_off(seeds):
    large = {seed: experiment("azzini-table1", n=30_000, rng=seed).result for seed in seeds}
    assert {result.first_order.argmax() for result in large.values()} == {Y, L}

    def overlap(seed):
        bounds = large[seed].interval().first_order
        return bounds.low[[Y, L]].max() < bounds.high[[Y, L]].min()

    assert_nearly_always(overlap, seeds)
    tables = [experiment("azzini-table1", n=100, rng=seed).table for seed in seeds]
    assert np.mean([abs(table.estimate - table.exact).max() > 0.05 for table in tables]) > 0.5


def test_a_measurement_leaves_the_stated_variance(make):
    data = make("Measurement", name="T", percentile=90).data
    squares = (data.after - data.after.mean()) ** 2
    variance = FORCING.exact.variance
    assert_centred(squares.reshape(20, -1).mean(axis=1) / variance, data.remaining[89])


def test_a_long_lifetime_raises_the_variance_and_the_median_removes_40_percent(make):
    explorer = make("Measurement")
    remaining = explorer.data.remaining
    assert np.argmax(remaining > 1) + 1 == 74
    assert round(1 - remaining[49], 2) == 0.4
    assert max(np.max(line.get_ydata()) for line in explorer.axes[1].lines) == 1


def test_a_median_lifetime_takes_its_variance_from_the_thin_tail(make):
    data = make("Measurement").data
    before, after = ((y - y.mean()) ** 2 for y in (data.before, data.after))
    from_the_tail = before[data.before < -3].sum() - after[data.after < -3].sum()
    assert np.mean(data.before < -3) < 0.1
    assert from_the_tail > 0.8 * (before.sum() - after.sum())


def test_impossible_runs_and_what_dropping_them_does(seeds):
    truncated = gsa.models.radiative_forcing("truncated").exact.first_order

    def claims(seed):
        x = random_runs(FORCING, 500_000, seed)
        impossible, y = (x[:, FRACTIONS] > 1).any(axis=1), FORCING(x)
        squares, factors = (y - y.mean()) ** 2, x[~impossible] ** POWERS
        v = factors.var(axis=0) / factors.mean(axis=0) ** 2
        first = written_in("05")["first_order_of_product"](v)
        return {
            "one in seven": 0.14 < impossible.mean() < 0.15,
            "nearly half": 0.43 < squares[impossible].sum() / squares.sum() < 0.49,
            "the cell's assert": np.allclose(first, truncated, atol=0.003),
            "Y loses 30%": 0.28 < 1 - v[Y] / v[L] < 0.32,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.parametrize(
    ("rule", "leaders", "above_one"),
    [("lognormal", [0.16, 0.16], 0.04), ("truncated", [0.2, 0.14], 0), ("capped", [0.18, 0.15], 0)],
)
def test_either_repair_puts_l_ahead(rule, leaders, above_one, make):
    data = make("ImpossibleFractions", fractions=rule).data
    first = data.exact.first_order
    assert first[[L, Y]].round(2).tolist() == leaders
    assert first[L] == first.max()
    assert (first[T] < FORCING.exact.first_order[T] - 0.005) == (rule != "lognormal")
    assert round(np.mean(data.values > 1), 2) == above_one
    assert (abs(first[Y] - first[PSI_E]) < 0.01) == (rule == "truncated")


@pytest.mark.parametrize("rule", ["truncated", "capped"])
def test_the_repaired_models_exact_values_are_what_runs_give(rule):
    model = gsa.models.radiative_forcing(rule)
    comparison = gsa.compare(model, ["ia"], budgets=[50_000], repeats=20, rng=0, level=None)
    for order, estimates in comparison.trials[0].estimates.items():
        assert_centred(estimates, model.exact.listed(order))
    x = random_runs(model, 200_000, 0)
    assert x[:, FRACTIONS].max() <= 1
    assert_centred(model(x).reshape(20, -1).var(axis=1), model.exact.variance)
    preview = model.problem.to_frame()
    np.testing.assert_allclose([preview["mean"], preview["sd"]], [x.mean(0), x.std(0)], rtol=0.015)


def test_an_unknown_repair_is_refused():
    with pytest.raises(ValueError, match="truncated"):
        gsa.models.radiative_forcing("cut")


def test_what_the_survey_buys(seeds):
    grouped = gsa.Problem(FLOOD.problem.inputs, groups={"survey": ["bed", "smoothness"]})

    def claims(seed):
        result = gsa.analyze(FLOOD, grouped, method="ia", budget=100_000, rng=seed)
        survey = result.first_order[result.names.index("survey")]
        x, risks = random_runs(FLOOD, 100_000, seed), []
        for bed in 49.5, 50.5:
            x[:, 2] = bed
            risks.append(np.mean(FLOOD(x) > 54))
        return {
            "0.43": abs(survey - 0.43) < 0.01,
            "0.66 m": abs(np.sqrt((1 - survey) * FLOOD.exact.variance) - 0.66) < 0.01,
            "several times apart": risks[1] > 3 * risks[0],
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
def test_the_analyses_in_the_exercises_pass_with_any_seed(seeds):
    grouped = gsa.Problem(FORCING.problem.inputs, groups={"campaign": ["Y", "L"]})

    def claims(seed):
        campaign = gsa.analyze(FORCING, grouped, method="ia", budget=1_000_000, rng=seed)
        logarithm = gsa.analyze(
            lambda x: np.log(-FORCING(x)), FORCING.problem, budget=50_000, rng=seed
        )
        return {
            "group": check("05-group", campaign.first_order[-1]).correct,
            "logarithm": check("05-logarithm", logarithm).correct,
        }

    assert_nearly_always(claims, seeds)
