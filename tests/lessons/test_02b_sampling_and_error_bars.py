"""What lessons 2b and 2c claim."""

import itertools
import warnings

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_nearly_always, written_in
from scipy import linalg, stats

import gsa_explore as gsa
from gsa_explore.exercises import check

FLOOD = gsa.models.flood()
FLOW, SMOOTHNESS, BED, UPSTREAM, WIDTH = range(5)


def race(model, samplers, budgets, repeats, seed, **options):
    methods = [("saltelli", {"sampler": name, "label": name}) for name in samplers]
    return gsa.compare(
        model, methods, budgets=budgets, repeats=repeats, rng=seed, level=None, **options
    )


def rmse(found, label, budget=None):
    return np.sqrt(found.errors(found.trial(label, budget)).mean())


def test_the_hand_examples():
    estimates, exact = np.array([0.25, 0.29, 0.31, 0.33, 0.37]), FLOOD.exact.first_order[BED]
    errors = estimates - exact.round(2)
    assert exact.round(3) == 0.282
    assert [errors.mean(), errors.std(), np.mean(errors**2) ** 0.5] == pytest.approx(
        [0.03, 0.04, 0.05]
    )
    assert round(stats.t.ppf(0.975, 7), 2) == 2.36
    assert round(stats.t.ppf(0.975, 7) * 0.012 / 8**0.5, 3) == 0.010


def test_the_boxplots(seeds):
    def claims(seed):
        trial = race(FLOOD, ["random"], [1792], 200, seed).trials[0]
        estimates = trial.estimates["first"][:, 0]
        bias = estimates.mean(axis=0) - FLOOD.exact.first_order
        return {
            "256 rows": trial.n == 256,
            "whiskers overlap": estimates[:, BED].min() < estimates[:, SMOOTHNESS].max(),
            "bias is small beside scatter": (abs(bias) < estimates.std(axis=0) / 3).all(),
        }

    assert_nearly_always(claims, seeds)


def test_equal_steps_of_probability_are_equal_for_width_and_longer_for_high_flows():
    x = FLOOD.problem.transform(np.tile([[0.1], [0.3], [0.5], [0.7], [0.9]], 5))
    steps = np.diff(x, axis=0)
    assert steps[:, WIDTH] == pytest.approx(2)
    assert steps[-1, FLOW] > 1.5 * steps[:-1, FLOW].max()


def test_our_latin_hypercube_has_one_point_in_each_strip():
    u = written_in("02b")["latin_hypercube"](50, 3, np.random.default_rng(1))
    assert (np.arange(50) == np.sort(np.floor(50 * u), axis=0).T).all()
    assert len({tuple(np.argsort(column)) for column in u.T}) == 3


def test_which_samplers_leave_cells_empty(make, seeds):
    explorer = make("ThreeSamplers")
    shapes = "vertical strips", "horizontal strips", "squares"

    def empty(name, seed):
        return [np.mean(explorer.compute(cells, 16, seed).counts[name] == 0) for cells in shapes]

    def claims(seed):
        return {
            "Sobol' fills all": max(empty("sobol", seed)) == 0,
            "Latin fills strips": max(empty("lhs", seed)[:2]) == 0,
            "Latin leaves holes": empty("lhs", seed)[2] > 0,
            "random leaves a third": 0.23 < np.mean(empty("random", seed)) < 0.48,
        }

    assert_nearly_always(claims, seeds)


def test_later_sobol_columns_can_be_less_even():
    cells = np.floor(4 * stats.qmc.Sobol(10, rng=1).random(16))
    filled = [len(set(4 * u + v)) for u, v in itertools.combinations(cells.T, 2)]
    assert filled[0] == 16 > min(filled)


@pytest.mark.exhaustive
def test_the_three_lines(seeds):
    def claims(seed):
        found = race(FLOOD, ["random", "lhs", "sobol"], [448, 1792, 7168, 28_672], 40, seed)
        budgets = {trial.budget for trial in found.trials}
        latin = np.mean([rmse(found, "random", b) / rmse(found, "lhs", b) for b in budgets])
        first, last = (rmse(found, "random", b) / rmse(found, "sobol", b) for b in (448, 28_672))
        return {
            "random follows the law": abs(found.slope("random") + 0.5) < 0.07,
            "Latin has that slope": abs(found.slope("lhs") + 0.5) < 0.07,
            "Latin is a little lower": 1 < latin < 1.5,
            "Sobol' is steeper": found.slope("sobol") < -0.8,
            "over five times smaller": last > 5,
            "less gain with few rows": first < last / 2,
        }

    assert_nearly_always(claims, seeds)


def test_sobol_points_gain_less_on_a_rough_model():
    def gain(model):
        found = race(model, ["random", "sobol"], [7168], 30, 1, problem=FLOOD.problem)
        return rmse(found, "random") / rmse(found, "sobol")

    assert 1 < gain(lambda x: 1.0 * (FLOOD(x) > 54)) < gain(FLOOD) / 2


def test_the_worked_intervals(seeds):
    lesson = written_in("02c")

    def study(seed, **options):
        design = gsa.sample(FLOOD.problem, rng=seed, **options)
        y = FLOOD(design.x)
        return gsa.estimate(design, y), [design.split(y)[part] for part in ("A", "B", "AB:bed")]

    def of_bed(result, kind):
        ends = result.interval(kind=kind).first_order
        return ends.low[BED], ends.high[BED]

    def claims(seed):
        single, outputs = study(seed, n=2048, sampler="random")
        ours = lesson["bootstrap_interval"](*outputs, np.random.default_rng(seed))
        replicated, outputs = study(seed, n=256, replicates=8)
        short = lesson["replicate_interval"](*outputs, 8)
        shuffled, outputs = study(seed, n=2048, sampler="sobol-shuffled")
        errors, ends = np.array(lesson["two_standard_errors"](*outputs)), shuffled.interval()
        reach = [
            of_bed(shuffled, k)[1] - shuffled.first_order[BED] for k in ("asymptotic", "walsh")
        ]
        return {
            "bootstraps agree": np.allclose(ours, of_bed(single, "bootstrap"), atol=0.01),
            "asymptotic agrees": np.allclose(ours, of_bed(single, "asymptotic"), atol=0.01),
            "replicates are the library's": np.allclose(short, of_bed(replicated, "replicates")),
            "equal cost": single.runs == replicated.runs == 14_336,
            "far shorter": np.ptp(short) < np.ptp(ours) / 2,
            "both errors are the library's": np.allclose(1.96 * errors, reach, atol=0.004),
            "Walsh is less than half as long": reach[1] < reach[0] / 2,
            "bed above smoothness": ends.first_order.low[BED]
            > ends.first_order.high[SMOOTHNESS] + 0.08,
            "two can be fixed": ends.total_order.high[[UPSTREAM, WIDTH]].max() < 0.01,
        }

    assert_nearly_always(claims, seeds)


def test_the_walsh_coefficients_of_four_rows_give_the_asymptotic_error():
    rows = np.array([1, 7, 6, 2])
    coefficients = linalg.hadamard(4)[[2, 1, 3]] @ rows / 4
    assert coefficients.tolist() == [0, -0.5, -2.5]
    assert np.mean(coefficients**2) ** 0.5 == pytest.approx(stats.sem(rows))
    assert [stats.sem(rows).round(2), stats.halfnorm.ppf(0.75).round(2)] == [1.47, 1.15]
    assert rows.std(ddof=1).round(2) == 2.94


@pytest.mark.parametrize("n", [4, 8, 64])
def test_any_two_patterns_agree_in_half_of_the_rows(n):
    patterns = linalg.hadamard(n)[1:]
    assert {(u == v).sum() for u, v in itertools.combinations(patterns, 2)} == {n // 2}


def test_one_pattern_parts_the_high_flows_from_the_low(seeds):
    def claim(seed):
        design = gsa.sample(FLOOD.problem, n=64, sampler="sobol-shuffled", rng=seed)
        flows = design.split(design.x)["A"][:, FLOW]
        return abs(linalg.hadamard(64)[1:] @ np.sign(flows - 1000)).max() == 64

    assert_nearly_always(claim, seeds)


def test_few_rows_and_a_rare_disaster_are_unreliable(seeds):
    def damage(x):
        return np.maximum(FLOOD(x) - 54, 0) ** 2

    def claims(seed):
        settings = {"problem": FLOOD.problem, "sampler": "sobol-shuffled", "rng": seed}
        with warnings.catch_warnings(action="ignore"):
            rare = gsa.analyze(damage, n=128, **settings).interval()
        return {
            "few rows": "only 16 base rows" in gsa.analyze(FLOOD, n=16, **settings).interval().note,
            "a rare disaster": not rare.reliable,
        }

    assert_nearly_always(claims, seeds)


def test_the_asymptotic_interval_on_sobol_points_is_labelled_approximate():
    assert "asymptotic interval (approximate)" in gsa.analyze(FLOOD, n=256, rng=1).interval().label


def test_the_walsh_interval_asks_for_shuffled_points(make):
    assert "shuffled" in make("IntervalCoverage", kind="walsh").message


def coverage_claims(explorer, seed):
    def measured(**settings):
        """The coverage, the mean width and the standard deviation of the estimates."""
        trial = explorer.compute(**explorer.settings | settings | {"seed": seed}).trials[0]
        estimate, low, high = (
            part["first"][:, 0, FLOW] for part in (trial.estimates, trial.low, trial.high)
        )
        exact = FLOOD.exact.first_order[FLOW]
        return np.mean((low <= exact) & (exact <= high)), np.mean(high - low), estimate.std()

    random, sobol, few = measured(), measured(sampler="sobol"), measured(n=8)
    bootstrap, replicates = (measured(sampler="sobol", kind=k) for k in ("bootstrap", "replicates"))
    walsh = measured(sampler="sobol-shuffled", kind="walsh")
    return {
        "Walsh errs on the safe side": walsh[0] > 0.95 and walsh[1] > 2 * 1.96 * walsh[2],
        "with 512 rows it gains less": sobol[1] / 2 < walsh[1] < sobol[1],
        "replicates are shorter than Walsh": replicates[1] < walsh[1],
        "but their estimates scatter more": replicates[2] > walsh[2],
        "random covers about 95%": 0.91 <= random[0] <= 0.985,
        "Sobol' estimates huddle": sobol[2] < random[2] / 3,
        "their intervals are as long": abs(sobol[1] / random[1] - 1) < 0.1,
        "practically none misses": sobol[0] >= 0.995,
        "several times too wide": sobol[1] > 3 * 2 * 1.96 * sobol[2],
        "the bootstrap is no better": bootstrap[1] > 0.9 * sobol[1],
        "replicates shrink": replicates[1] < 0.7 * sobol[1],
        "replicates cover about 95%": 0.9 <= replicates[0] <= 0.985,
        "replicates scatter more": replicates[2] > 1.3 * sobol[2],
        "eight rows miss too often": few[0] < min(0.9, random[0]),
        "although very wide": few[1] > 1,
    }


def test_coverage_at_the_seed_that_a_reader_sees(make):
    explorer = make("IntervalCoverage")
    found = coverage_claims(explorer, explorer.settings["seed"])
    assert [claim for claim, holds in found.items() if not holds] == []


@pytest.mark.exhaustive
def test_coverage_at_other_seeds(make, seeds):
    explorer = make("IntervalCoverage")
    assert_nearly_always(lambda seed: coverage_claims(explorer, seed), seeds)


def test_replicates_with_too_few_rows_are_refused_in_plain_words(make):
    assert "at least 16 rows" in make("IntervalCoverage", kind="replicates", n=8).message


@pytest.mark.parametrize("n", [1024, 16_384])
def test_halves_of_rows_hide_the_flow_and_halves_of_columns_do_not(n):
    def flow_index(u_a, u_b):
        hybrid = np.column_stack([u_b[:, 0], u_a[:, 1:]])
        outputs = (FLOOD(FLOOD.problem.transform(u)) for u in (u_a, u_b, hybrid))
        return written_in("02c")["first_order"](*outputs)

    tall = stats.qmc.Sobol(5, scramble=False).random(2 * n)
    wide = stats.qmc.Sobol(10, scramble=False).random(n)
    assert flow_index(tall[:n], tall[n:]) == pytest.approx(0, abs=0.002)
    assert flow_index(wide[:, :5], wide[:, 5:]) == pytest.approx(0.553, abs=0.01)


@pytest.mark.parametrize("n", [4, 1024, 16_384])
def test_the_halves_differ_by_a_fixed_flip_of_digits(n):
    digits = (2 * n * stats.qmc.Sobol(5, scramble=False).random(2 * n)).astype(int)
    flips = digits[:n] ^ digits[n:]
    assert (flips == flips[0]).all()
    assert flips[0, 0] == 0b11


@pytest.mark.exhaustive
def test_any_seed_answers_what_sobol_points_are_worth(seeds):
    def claims(seed):
        found = race(ISHIGAMI, ["random", "sobol"], [5120], 100, seed)
        random, sobol = rmse(found, "random"), rmse(found, "sobol")
        return {
            "accepted": check("02b-worth", 5120 * (random / sobol) ** 2).correct,
            "not without the square": not check("02b-worth", 5120 * random / sobol).correct,
            "near 0.030 and 0.008": np.allclose([random, sobol], [0.03, 0.008], rtol=0.3),
        }

    assert_nearly_always(claims, seeds)


def test_on_ishigami_replicates_have_shorter_intervals_and_larger_errors(seeds):
    def width(seed, replicates):
        table = gsa.analyze(ISHIGAMI, budget=10_240, replicates=replicates, rng=seed).to_frame()
        return (table.high - table.low).mean()

    assert_nearly_always(lambda seed: width(seed, 8) < width(seed, 1), seeds)
    methods = [("saltelli", {"replicates": r, "label": str(r)}) for r in (1, 8)]
    found = gsa.compare(ISHIGAMI, methods, budgets=[10_240], repeats=50, rng=1, level=None)
    assert rmse(found, "1") < rmse(found, "8") / 1.5
