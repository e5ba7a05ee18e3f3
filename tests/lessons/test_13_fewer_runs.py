"""What lesson 13 claims. Its upload is in test_13_own_table.py."""

import numpy as np
import pytest
from helpers import assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check

FLOOD = gsa.models.flood()
SQUARE = gsa.Problem({"x1": (-1, 1), "x2": (-1, 1)})
TOY_FIRST, TOY_TOTAL = np.array([15, 4]) / 24, np.array([20, 9]) / 24
TOY_VARIANCES, FAULTY_VARIANCES = [8 / 15, 1 / 3, 4 / 45], [4 / 9, 1 / 3, 0]


@pytest.fixture
def lesson():
    return written_in("13")


def flood_table(seed):
    x = FLOOD.problem.transform(np.random.default_rng(seed).random((300, 5)))
    return x, FLOOD(x)


def largest_error(estimates, exact):
    return abs(estimates - exact).max()


def computed(explorer, **settings):
    """An explorer's data, without the cost of its picture."""
    return explorer.compute(**explorer.settings | settings)


def test_the_eight_runs_by_hand(lesson):
    x = np.array([[6, 1, 4, 8, 3, 5, 2, 7], [3, 6, 8, 7, 5, 1, 2, 4]]).T
    y = np.array([6, 2, 8, 2, 6, 8, 4, 4])
    assert (y.mean(), y.var()) == (5, 5)
    assert list(y[np.argsort(x[:, 0])] - 5) == [-3, -1, 1, 3, 3, 1, -1, -3]
    assert list(y[np.argsort(x[:, 1])] - 5) == [3, -1, 1, -1, 1, -3, -3, 3]
    assert lesson["rank_indices"](x, y) == pytest.approx([0.7, 0])


def test_ranks_on_the_flood(lesson, seeds):
    def claim(seed):
        x, y = flood_table(seed)
        ours = lesson["rank_indices"](x, y)
        ends = gsa.estimate_from_data(x, y).interval().first_order
        told = gsa.estimate_from_data(x, y, problem=FLOOD.problem).interval().first_order
        return {
            "have wide intervals": (ends.high - ends.low).min() > 0.15,
            "overlap for bed and smoothness": ends.low[2] < ends.high[1],
            "reach further up than down": (ends.high - ours > ours - ends.low).all(),
            "gain nothing from the problem": np.allclose(
                [ends.low, ends.high], [told.low, told.high]
            ),
            "equal the library": np.allclose(ours, gsa.estimate_from_data(x, y).first_order),
            "put the flow on top": ours.argmax() == 0,
            "are rough": largest_error(ours, FLOOD.exact.first_order) > 0.02,
        }

    assert_nearly_always(claim, seeds)


def test_an_idle_input_has_a_standard_error_of_one_over_root_n(lesson):
    idle = np.random.default_rng(0).random((300, 2000))
    found = lesson["rank_indices"](idle, flood_table(1)[1])
    assert found.std() == pytest.approx(300**-0.5, rel=0.1)


def test_the_toy_models_terms_and_variances(lesson):
    nodes, weights = np.polynomial.legendre.leggauss(5)
    x = np.array(np.meshgrid(nodes, nodes, indexing="ij")).reshape(2, -1).T
    weights = np.outer(weights, weights) / 4
    p1, p2 = 3**0.5 * x, 5**0.5 / 2 * (3 * x**2 - 1)
    terms = np.array([np.ones(25), p1[:, 0], p2[:, 1], p1[:, 0] * p1[:, 1]])
    weighted = terms * weights.ravel()
    assert weighted @ terms.T == pytest.approx(np.eye(4))
    assert weighted @ lesson["toy"](x) == pytest.approx([0.333, 0.577, 0.298, 0.333], abs=5e-4)
    lesson["faulty"] = written_in("13c")["faulty"]
    residual = lesson["toy"](x) - lesson["faulty"](x)
    assert weighted @ residual == pytest.approx([0, 0, 0.298, 0], abs=5e-4)
    for name, stated in ("toy", TOY_VARIANCES), ("faulty", FAULTY_VARIANCES):
        y = lesson[name](x).reshape(5, 5)
        y = y - (weights * y).sum()
        given = [np.average(y, axis, weights, keepdims=True) for axis in (1, 0)]
        assert [(weights * each**2).sum() for each in (y, *given)] == pytest.approx(stated)


def test_both_chaos_fits_recover_the_toy_model(lesson, seeds):
    def claim(seed):
        x = np.random.default_rng(seed).uniform(-1, 1, (60, 2))
        y, exact = lesson["toy"](x), [TOY_FIRST, TOY_TOTAL]
        result = gsa.estimate_from_data(x, y, "pce", problem=SQUARE)
        return {
            "ours": np.allclose(lesson["chaos_indices"](x, y), exact),
            "library": np.allclose([result.first_order, result.total_order], exact, atol=1e-4),
        }

    assert_nearly_always(claim, seeds)


def test_the_ranges_of_the_faulty_surrogate():
    whole, (of_fit, *parts) = TOY_VARIANCES[0], FAULTY_VARIANCES
    miss = whole - of_fit
    assert miss == pytest.approx(4 / 45)  # the variance of x2 squared
    ranges = np.add.outer(parts, [0, miss]) / whole
    assert ranges == pytest.approx(np.array([[0.625, 0.792], [0, 0.167]]), abs=5e-4)
    assert [ranges[0, 0], ranges[1, 1]] == pytest.approx(TOY_FIRST)


def test_chaos_answers_the_council_from_300_runs(seeds):
    def claim(seed):
        result = gsa.estimate_from_data(*flood_table(seed), "pce", problem=FLOOD.problem)
        unknown = gsa.estimate_from_data(*flood_table(seed), "pce")
        narrow, wide = (
            (ends.high - ends.low)[:3].mean()
            for ends in (result.interval().total_order, unknown.interval().total_order)
        )
        return {
            "several times wider from the table alone": wide > 2.5 * narrow,
            "tiny cross-validated error": result.diagnostics["cv_error"] < 0.01,
            "first order": largest_error(result.first_order, FLOOD.exact.first_order) < 0.01,
            "totals": largest_error(result.total_order, FLOOD.exact.total_order) < 0.01,
            "flow, bed, smoothness": list(np.argsort(-result.first_order)[:3]) == [0, 2, 1],
            "two can be fixed": result.total_order[3:].max() < 0.01,
        }

    assert_nearly_always(claim, seeds)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_given_data_on_ishigami(make, seeds):
    explorer, exact = make("GivenData"), gsa.models.ishigami().exact
    rank, many, few = (
        {seed: computed(explorer, method=method, runs=runs, seed=seed) for seed in seeds}
        for method, runs in (("rank", 300), ("pce", 300), ("pce", 30))
    )

    def errors(results):
        return np.array([largest_error(r.first_order, exact.first_order) for r in results.values()])

    def claim(seed):
        cv_error, warned = few[seed].diagnostics["cv_error"], " ".join(few[seed].warnings)
        ends = few[seed].interval().first_order
        return {
            "30 runs bring wide intervals": (ends.high - ends.low).max() > 0.2,
            "first order": largest_error(many[seed].first_order, exact.first_order) < 0.01,
            "totals": largest_error(many[seed].total_order, exact.total_order) < 0.01,
            "30 runs bring a warning": cv_error > 0.1 and "too poor" in warned,
        }

    assert 0.05 < np.median(errors(rank)) < 0.15
    assert np.mean(errors(few) > 0.1) >= 0.4
    assert_nearly_always(claim, seeds)


@pytest.mark.parametrize("method", ["pce", "rank"])
def test_the_level_as_an_input_leads_and_brings_a_warning(make, method):
    explorer = make("OwnTable", output="flow", method=method)
    result = explorer.data.result
    assert result.names[result.first_order.argmax()] == "level"
    assert result.first_order.max() > 0.3
    assert "dependent: " in explorer.message
    assert "'bed' and 'level'" in explorer.message
    assert "'smoothness' and 'level'" in explorer.message


def test_chaos_credits_dependent_inputs_that_are_unrelated_to_the_flow(make):
    result = make("OwnTable", output="flow").data.result
    assert result.names[:2] == ("smoothness", "bed")
    assert result.first_order[:2].min() > 0.05


def test_the_ferry_can_fix_the_bed_too(seeds):
    def claim(seed):
        x, level = flood_table(seed)
        result = gsa.estimate_from_data(x, level - x[:, 2], "pce", problem=FLOOD.problem)
        return check("13-depth", np.array(result.names)[result.total_order < 0.02]).correct

    assert_nearly_always(claim, seeds)


def test_both_given_data_methods_cope_with_a_few_jumps():
    x = np.random.default_rng(0).random((50_000, 3))
    y, exact = (x > [0.5, 0.2, 0.7]) @ [2.0, 2, 1], np.array([1, 0.64, 0.21]) / 1.85
    chaos = gsa.estimate_from_data(x, y, "pce")
    assert largest_error(gsa.estimate_from_data(x, y).first_order, exact) < 0.02
    assert largest_error(chaos.first_order, exact) < 0.03
    assert 0.01 < chaos.diagnostics["cv_error"] < 0.1
