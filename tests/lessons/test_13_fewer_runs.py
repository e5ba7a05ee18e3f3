"""What lesson 13 claims. Its upload is in test_13_own_table.py."""

import numpy as np
import pytest
from helpers import CUBE, assert_nearly_always, written_in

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
    miss = lesson["toy"](x) - lesson["faulty"](x)
    assert weighted @ miss == pytest.approx([0, 0, 0.298, 0], abs=5e-4)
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


def test_a_faulty_surrogate_cuts_the_noise_and_does_not_pull_the_estimate(lesson):
    plain, corrected = [], []
    for seed in range(1000, 1600):
        design = gsa.sample(SQUARE, n=64, sampler="random", rng=seed)
        f, g = lesson["toy"](design.x), lesson["faulty"](design.x)
        v = lesson["pick_freeze"](design, f)
        plain.append(v[1:] / v[0])
        corrected.append(lesson["corrected_indices"](design, f, g, FAULTY_VARIANCES))
    assert plain[-1] == pytest.approx(gsa.estimate(design, f).first_order)
    assert np.mean(corrected, axis=0) == pytest.approx(TOY_FIRST, abs=0.02)
    left = np.std(corrected, axis=0) / np.std(plain, axis=0)
    assert 0.4 < left[0] < 0.6
    assert left[0] + 0.1 < left[1] < 1


def test_control_variates(lesson, seeds):
    def claim(seed):
        design = gsa.sample(SQUARE, n=64, sampler="random", rng=seed)
        y = lesson["toy"](design.x)
        ours = lesson["corrected_indices"](design, y, y, TOY_VARIANCES)
        library = gsa.estimate(design, y, method="control-variate").first_order
        design = gsa.sample(FLOOD.problem, n=64, rng=seed)
        plain, corrected = (
            largest_error(
                gsa.estimate(design, FLOOD(design.x), method=method).total_order,
                FLOOD.exact.total_order,
            )
            for method in ("saltelli", "control-variate")
        )
        return {
            "are exact with a perfect surrogate": np.allclose(ours, TOY_FIRST),
            "equal the library": np.allclose(ours, library, atol=1e-4),
            "come several times closer on the flood": corrected < plain / 3,
        }

    assert_nearly_always(claim, seeds)


def test_ten_waves(make, seeds):
    explorer = make("Rescue")
    assert largest_error(explorer.data.results[2].first_order, explorer.data.exact) < 0.01
    found = {seed: computed(explorer, waves=10, seed=seed) for seed in seeds}

    def claim(seed):
        (_, corrected, chaos), exact = found[seed].results, found[seed].exact
        return {
            "pce loses x2": chaos.first_order[1] < 0.12,
            "its interval reaches the truth": chaos.interval().first_order.high[1] > exact[1],
            "x1 gets most of it": chaos.first_order[0] - exact[0] > exact[1] / 2,
            "a third is unexplained": 0.28 < chaos.diagnostics["cv_error"] < 0.5,
            "control-variate keeps x2": corrected.first_order[1] > 0.25,
        }

    assert_nearly_always(claim, seeds)
    errors = np.array([[r.first_order - d.exact for r in d.results[:2]] for d in found.values()])
    plain, corrected = np.sqrt(np.mean(errors**2, axis=(0, 2)))
    assert 0.5 < corrected / plain < 2


def test_how_auto_chooses(seeds):
    one, ten = (gsa.formula(f"3 * x1 + sin({2 * w} * pi * x2) + x3", CUBE.names) for w in (1, 10))
    first = gsa.sample(CUBE, "auto", budget=640, rng=0)
    assert first.runs == 256
    assert [first.plan.following(error).last for error in (0.04, 0.05)] == [(640, 0), (256, 128)]

    def claim(seed):
        smooth, wavy = (gsa.analyze(f, CUBE, "auto", budget=640, rng=seed) for f in (one, ten))
        flood = gsa.analyze(FLOOD, method="auto", budget=300, rng=seed)
        return {
            "one wave keeps the chaos": "chaos was fitted to 640" in smooth.account,
            "ten turn to pick-freeze": "pick-freeze on 128 rows" in wavy.account,
            "a correction is mentioned if used": ("control variate" in wavy.account)
            == np.any(wavy.diagnostics["correction_weight"]),
            "with the Walsh interval": "Walsh" in wavy.interval().label,
            "which keeps x2": wavy.first_order[1] > 0.25,
            "the flood keeps the chaos": "chaos was fitted to 300" in flood.account,
        }

    assert_nearly_always(claim, seeds)


def test_ten_times_the_runs_do_not_cure_ten_waves():
    wavy = gsa.formula("3 * x1 + sin(20 * pi * x2) + x3", CUBE.names)
    with pytest.warns(gsa.GsaWarning, match="too poor"):
        assert gsa.analyze(wavy, CUBE, "pce", n=6400, sampler="lhs", rng=0).first_order[1] < 0.12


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
