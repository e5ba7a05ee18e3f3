"""What lesson 8 says about its numbers, pictures and rankings."""

import itertools

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check
from gsa_explore.models.morokoff_function import FIFTY_INPUTS
from gsa_explore.papers import gilquin

FLOOD, MOROKOFF = gsa.models.flood(), gsa.models.morokoff()
FIRST_OF_EACH_SET = [0, 4, 10, 18, 30]


def rms(values, axis=None):
    return np.sqrt(np.mean(np.square(values), axis))


def errors(comparison, label, order, budget=None):
    return comparison.trial(label, budget).estimates[order][:, 0] - comparison.exact_values(order)


def test_three_coins_have_totals_of_one_and_nothing_else():
    coins = np.array(list(itertools.product([-1.0, 1.0], repeat=3)))
    assert not coins.prod(axis=1).reshape(2, 2, 2).mean(axis=2).any()
    base, fresh = np.repeat(coins, 8, axis=0), np.tile(coins, (8, 1))
    totals = written_in("08")["totals_from_array"](lambda x: x.prod(axis=1), base, fresh)
    np.testing.assert_allclose(totals, 1)


def test_ishigamis_shares():
    exact = ISHIGAMI.exact
    shares = *exact.first_order[:2], exact.second_order[0, 2], exact.total_order[2]
    assert shares == pytest.approx([0.314, 0.442, 0.244, 0.244], abs=0.0005)


def test_the_nine_rows():
    lesson = written_in("08")
    columns = "111444777", "147471714", "174417741", "147147147"
    array = np.array([list(map(int, column)) for column in columns]).T
    for pair in itertools.combinations(array.T, 2):
        assert len(set(zip(*pair, strict=True))) == 9
    redrawn = np.column_stack([array[:, :3], [5, 2, 3, 8, 6, 9, 0, 8, 2]])
    y, y4 = lesson["toy"](array), lesson["toy"](redrawn)
    assert (y4 - y).tolist() == [4, -2, -4, 7, 2, 2, -1, 4, -5]
    assert (np.sum((y4 - y) ** 2), round(np.var([y, y4]))) == (135, 209)
    assert lesson["totals_from_array"](lesson["toy"], array, redrawn)[3].round(3) == 0.036
    mean, variance = 4.5, 9**2 / 12
    of_product = (variance + mean**2) ** 2 - mean**4
    assert round(variance / (of_product + 2 * variance), 3) == 0.020


def test_jansens_formula_is_one_minus_janons_correlation():
    base, fresh = FLOOD.problem.transform(np.random.default_rng(0).random((20, 5))).reshape(
        2, 10, 5
    )
    redrawn = np.column_stack([fresh[:, 0], base[:, 1:]])
    total = written_in("08")["totals_from_array"](FLOOD, base, fresh)[0]
    assert total == pytest.approx(1 - written_in("06")["janon"](FLOOD(base), FLOOD(redrawn)))


def test_the_flood(seeds):
    def claims(seed):
        design = gsa.sample(FLOOD.problem, "rep18b", n=31**2, rng=seed)
        tables = design.split(design.x)
        fresh = np.column_stack([tables[f"P:{n}"][:, i] for i, n in enumerate(FLOOD.problem.names)])
        ours = written_in("08")["totals_from_array"](FLOOD, tables["P"], fresh)
        np.testing.assert_allclose(ours, gsa.estimate(design, FLOOD(design.x)).total_order)
        assert design.runs == 6727
        error = abs(ours - FLOOD.exact.total_order)
        return {
            "upstream and width can be fixed together": ours[3:].sum() < 0.01,
            "large totals are off by hundredths": 0.002 < error[:3].max() < 0.1,
            "width is right to four places": error[4] < 0.00005,
        }

    assert_nearly_always(claims, seeds)


def test_a_higher_root_is_flatter():
    factors = [gsa.models.morokoff([alpha])([[0.1], [0.9]]) for alpha in (2, 10)]
    assert np.round(factors, 2).tolist() == [[0.32, 0.95], [0.79, 0.99]]


def test_the_contest_starts_without_its_answer_and_has_a_limit(make):
    explorer = make("SameCost")
    assert [trial.label for trial in explorer.data.trials] == ["sal02"]
    assert (np.diff(explorer.data.exact_values("total")) < 0).all()
    explorer.set(q=9)
    assert "too few" in explorer.message


def test_the_contest(make, seeds):
    explorer = make("SameCost")

    def claims(seed):
        data = explorer.compute(**explorer.settings | {"show": "both methods", "seed": seed})
        first, total = (
            rms(errors(data, "sal02", order)) / rms(errors(data, "rep18b", order))
            for order in ("first", "total")
        )
        return {
            "equal cost": data.trial("sal02").runs == data.trial("rep18b").runs,
            "several times better on the first order": first > 3,
            "about the same on totals": 1 / 1.7 < total < 1.7,
            "chance correlation near 0.04": 0.02
            < rms(errors(data, "sal02", "first")[:, -1])
            < 0.07,
        }

    assert_nearly_always(claims, seeds)


def test_figure_3():
    """Both what it shows as it opens, and that this is typical."""
    for settings in {}, {"repeats": 50, "rng": 0}:
        table = experiment("gilquin-fig3", **settings).table
        mean = table.groupby(["method", "order", "input"]).error.mean()
        first, total = (
            mean["sal02"][order] / mean["rep18b"][order] for order in ("first", "total")
        )
        assert first.x3 > 3 * first.x1 > 6
        assert first.x2 < first.x1
        assert total.between(1 / 1.6, 1.6).all()


def test_the_table_of_fifty_inputs():
    assert np.unique(FIFTY_INPUTS, return_index=True)[1].tolist() == FIRST_OF_EACH_SET
    first, total = (MOROKOFF.exact.listed(o)[FIRST_OF_EACH_SET] for o in ("first", "total"))
    assert first.round(3).tolist() == [0.061, 0.014, 0.010, 0.006, 0.004]
    assert total.round(3).tolist() == [0.165, 0.041, 0.030, 0.018, 0.012]


def first_order_ratio(study):
    ours, theirs = (
        rms([t.estimates["first"] - study.exact_values("first") for t in study.trials[k]])
        for k in (slice(len(study.trials) // 2), slice(len(study.trials) // 2, None))
    )
    return ours / theirs


def test_with_one_pairing_the_lead_is_gone(seeds):
    def claim(seed):
        (study,) = experiment("gilquin-fig3", "class", kappa=1, rng=seed).results
        return 0.8 < first_order_ratio(study) < 1.3

    assert_nearly_always(claim, seeds)


def test_in_most_studies_nearly_all_of_sal02s_estimates_err_together():
    (study,) = experiment("gilquin-fig4").results
    too_high = (errors(study, "sal02", "first") > 0).mean(axis=1)
    assert np.mean(abs(too_high - 0.5) >= 0.4) > 0.5
    assert first_order_ratio(study) == pytest.approx(1 / 7, abs=0.015)


@pytest.mark.exhaustive
def test_with_five_inputs_the_lead_is_smaller():
    def claims(seed):
        (study,) = experiment("gilquin-fig5", model="morokoff_5", rng=seed).results
        ours, theirs = (rms(errors(study, label, "total")) for label in ("rep18b", "sal02"))
        return {"half": 0.35 < first_order_ratio(study) < 0.65, "close": 0.67 < ours / theirs < 1.5}

    assert_nearly_always(claims, range(10))


def test_figures_4_and_5():
    study = experiment("gilquin-fig4").results[0]
    table = gilquin.mean_intervals(study).eval("width = high - low")
    rows = {key: own.reset_index() for key, own in table.groupby(["method", "order"])}
    ours, theirs = rows["rep18b", "first"], rows["sal02", "first"]
    assert set(table.runs) == {146068}
    assert abs(table.estimate - table.exact).max() < 0.005
    assert (theirs.low[4:] < 0).all()
    assert (theirs.width > 4 * ours.width).all()
    for larger, smaller in itertools.pairwise(FIRST_OF_EACH_SET[1:]):
        assert ours.low[larger] < ours.high[smaller]
    ours, theirs = rows["rep18b", "total"], rows["sal02", "total"]
    np.testing.assert_allclose(ours.width, theirs.width, rtol=0.2)
    assert (np.diff(ours.width[FIRST_OF_EACH_SET]) < 0).all()


def test_the_bars_roughly_match_the_scatter_of_the_studies():
    study = experiment("gilquin-fig4").results[0]
    for (label, order), rows in gilquin.mean_intervals(study).groupby(["method", "order"]):
        ratio = (rows.high - rows.low) / (2 * 1.96 * errors(study, label, order).std(axis=0))
        assert ratio.between(0.6, 1.4).all()


@pytest.mark.exhaustive
def test_saltelli_closes_most_of_the_gap_on_fifty_inputs():
    methods = [("saltelli", {"sampler": "random"}), "rep18b"]
    study = gsa.compare(MOROKOFF, methods, budgets=[146_068], repeats=10, rng=0, level=None)
    saltelli, rep18b = (rms(errors(study, trial.label, "first")) for trial in study.trials)
    assert 1.4 < saltelli / rep18b < 3
    assert saltelli < rms(errors(experiment("gilquin-fig4").results[0], "sal02", "first")) / 3


def test_saltelli_is_several_times_more_accurate_on_the_flood():
    methods = ["saltelli", "rep18b"]
    study = gsa.compare(FLOOD, methods, budgets=[7168], repeats=20, rng=0, level=None)
    for order in "first", "total":
        assert rms(errors(study, "rep18b", order)) > 3 * rms(errors(study, "saltelli", order))


def test_the_last_twenty_cannot_be_fixed_together():
    alpha = np.array(FIFTY_INPUTS)
    factors = 1 + 1 / (alpha * (alpha + 2))
    assert round(1 - (factors[:30].prod() - 1) / (factors.prod() - 1), 2) == 0.23
    assert MOROKOFF.exact.total_order[30:].sum().round(2) == 0.25


def test_the_pairs_are_lost_in_noise(seeds):
    exact = MOROKOFF.exact.listed("second")
    corner = np.triu_indices(50, 1)[1] < 4
    assert (len(exact), exact.sum().round(1)) == (1225, 0.3)
    assert exact[corner].min() > exact[~corner].max()

    def claims(seed):
        estimates = gsa.analyze(MOROKOFF, method="rep18a", n=53**2, rng=seed).listed("second")
        error = rms(estimates - exact)
        return {
            "the error exceeds the largest pair": error > exact.max(),
            "the error is about 0.02": 0.015 < error < 0.025,
            "the corner does not stand out": corner[np.argsort(-estimates)[:6]].sum() <= 2,
        }

    assert_nearly_always(claims, seeds)


def test_the_exercise_on_fixing_has_one_answer(seeds):
    def machine(x):
        x1, x2, x3, x4, x5, x6, x7 = x.T
        return x1 + 0.05 * x2 + 3 * x3 * x4 * x5 + 0.5 * x6 + 0.1 * x1 * x7

    problem = gsa.Problem({f"x{k}": (-1, 1) for k in range(1, 8)})
    for seed in seeds:
        result = gsa.analyze(machine, problem, "rep18b", n=31**2, rng=seed)
        assert check("08-fix", np.array(problem.names)[result.total_order < 0.01]).correct
        assert result.total_order[[1, 6]].sum() < 0.01


@pytest.mark.exhaustive
def test_the_exercise_on_pairs_accepts_every_seed():
    model = gsa.models.morokoff([2] * 8)
    singles = gsa.compare(model, ["rep18a"], budgets=[2 * 127**2], repeats=160, rng=0, level=None)
    sums = singles.trials[0].estimates["second"].sum(axis=-1)
    for errors_off in -4.5, 4.5:
        assert check("08-pairs", sums.mean() + errors_off * sums.std() / np.sqrt(16)).correct
