"""What lesson 15 claims."""

import warnings

import numpy as np
import pytest
import scipy
from helpers import assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check
from gsa_explore.explorers.lesson_15_screening import FORMULAS, SHAPES

FORTY, FLOOD = gsa.models.forty_inputs(), gsa.models.flood()
SURVIVORS = ["x3", "x11", "x17", "x24", "x32", "x38"]
KEEP = np.isin(FORTY.problem.names, SURVIVORS)
X3, X11, X17, X24, X32, X38 = range(6)
TOTALS = FORTY.exact.total_order[KEEP]


def test_the_hand_examples():
    first = [[0, 1, 3], [0, 3, 3], [2, 3, 3], [2, 3, 1]]
    x = np.array([*first, [3, 2, 2], [3, 2, 0], [3, 0, 0], [1, 0, 0]])
    a, b, c = x.T
    y = 2 * a + b * (2 * c - 3)
    assert y.tolist() == [3, 9, 13, 1, 8, 0, 6, 2]
    found = np.round(written_in("15")["morris"](x / 3, y), 1)
    assert found.tolist() == [[6, 0, 15], [6, 9, 15], [0, 12.7, 4.2]]
    assert round(4 * 0.2**2 / (np.pi**2 * 16), 3) == 0.001


def test_our_trajectories_are_the_library_s():
    rng = np.random.default_rng(0)
    ours = [written_in("15")["trajectory"](2, rng) for _ in range(600)]
    square = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    theirs = gsa.sample(square, method="morris", n=600, rng=0).x
    paths = [np.unique(np.reshape(each, (600, 6)).round(9), axis=0) for each in (ours, theirs)]
    assert len(paths[0]) == 16 * 2
    np.testing.assert_allclose(*paths)


def test_what_makes_effects_differ(make):
    explorer = make("Trajectories", n=20)
    straight, curve, product = (explorer.compute(name, 2000, 0).effects for name in FORMULAS)
    for effects, x1, x2 in (
        (straight, [2], [6]),
        (curve, [2], [-4, 4]),
        (product, [-4, 0, 4, 8], [-6, -2, 2, 6]),
    ):
        assert [np.unique(each.round(9)).tolist() for each in effects.T] == [x1, x2]
    for effects in curve[:, 1], product[:, 1]:
        assert abs(effects.mean()) < 4 * effects.std() / 2000**0.5


def test_twelve_trajectories_show_the_difference(make, seeds):
    explorer = make("Trajectories")

    def claims(seed):
        effects = {name: explorer.compute(name, 12, seed).effects for name in [*FORMULAS][1:]}
        return {name: each[:, 1].min() < 0 < each[:, 1].max() for name, each in effects.items()}

    assert_nearly_always(claims, seeds)


def test_the_formula_in_the_fold():
    x = np.random.default_rng(0).uniform(-1, 1, (100, 40))
    x3, x11, x17, x24, x32, x38 = x[:, KEEP].T
    main = 4 * x3 - 3 * x11 + 2 * x38 + 6 * x17**2 + 5 * x24 * x32 + 2 * x3 * x38
    slopes = FORTY(np.eye(40)) * ~KEEP
    np.testing.assert_allclose(FORTY(x), main + x @ slopes)
    assert abs(slopes).max() <= 0.2
    assert not slopes[4::5].any()


def test_screening_forty_inputs(seeds):
    def claims(seed):
        morris, dgsm = (gsa.analyze(FORTY, method=m, n=6, rng=seed) for m in ("morris", "dgsm"))
        mu_star, sigma = morris.measures["mu_star"], morris.measures["sigma"][KEEP]
        bound, hidden = dgsm.measures["bound"], [X17, X24, X32]
        _, low, high = morris.with_bounds("mu_star", morris.interval())
        return {
            "246 runs": morris.runs == dgsm.runs == 246,
            "a cut at 1 keeps the six": ((mu_star > 1) == KEEP).all(),
            "there is a gap": mu_star[KEEP].min() > 3 * mu_star[~KEEP].max(),
            "x11 is on the floor": sigma[X11] == 0,
            "x11 and x17 have no line": np.ravel(high - low)[KEEP][[X11, X17]].max() < 1e-6,
            "three near the diagonal": (sigma > mu_star[KEEP] / 2)[hidden].all(),
            "unreliable": "unreliable" in morris.interval().label,
            "the same six by derivatives": bound[KEEP].min() > bound[~KEEP].max(),
        }

    assert_nearly_always(claims, seeds)


def test_the_exact_bounds():
    bounds = FORTY.exact.measures["bound"][KEEP]
    assert (bounds > TOTALS).all()
    assert bounds[X17] > 1
    assert np.isnan(gsa.analyze(FLOOD, method="dgsm", n=50, rng=0).measures["bound"][:2]).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_causes_half_the_variance(shape):
    assert SHAPES[shape]((np.arange(10**5) + 0.5) / 10**5).var() == pytest.approx(1 / 12, rel=1e-3)


@pytest.mark.filterwarnings("ignore:The bounds", "ignore:Most of the variance")
@pytest.mark.filterwarnings("ignore:The model uses 'x2'")
def test_the_blind_spots(make, seeds):
    explorer = make("BlindSpots")
    assert np.mean(SHAPES["spike"]((np.arange(10**4) + 0.5) / 10**4) > 0) == 0.004
    assert round((1 - 0.004) ** 10, 2) == 0.96

    def claims(seed):
        slope, wave, jump, spike = (explorer.compute(shape, 4, 10, seed) for shape in SHAPES)
        many = explorer.compute("spike", 4, 1000, seed)
        return {
            "both find a slope": min(*slope.mu_star, *slope.bound) > 0.2,
            "Morris misses the wave": wave.mu_star[1] < 1e-9,
            "six levels find it": explorer.compute("wave", 6, 10, seed).mu_star[1] > 0.3,
            "its bound is many times the index": wave.bound[1] > 5,
            "derivatives miss the jump": jump.bound[1] == 0,
            "every long step crosses it": np.isclose(jump.mu_star[1], 1.5 / 3**0.5),
            "both miss the spike": spike.mu_star[1] == spike.bound[1] == 0,
            "many points find it": many.bound[1] > 0.5 and many.mu_star[1] == 0,
        }

    assert_nearly_always(claims, seeds)


def test_many_points_cross_the_jump_or_bring_a_warning(make, seeds):
    explorer = make("BlindSpots")

    def claim(seed):
        with warnings.catch_warnings(record=True, action="always") as caught:
            bound = explorer.compute("jump", 4, 1000, seed).bound[1]
        is_warned = any("add up to less than 1" in str(each.message) for each in caught)
        return is_warned if bound == 0 else bound > 1000

    assert_nearly_always(claim, seeds)


def test_checking_the_cut(seeds):
    total_of_dropped = written_in("15")["total_of_dropped"]
    exact = FORTY.exact.total_order[~KEEP].sum()  # they have no interactions
    assert round(exact, 3) == 0.011

    def of_shape(g, a, b):
        return total_of_dropped(lambda x: (x[:, 0] + 1) / 2 + g((x[:, 2] + 1) / 2), a, b, ~KEEP)

    def claims(seed):
        a, b = np.random.default_rng(seed).uniform(-1, 1, (2, 20, 40))
        without_x17 = KEEP & (np.arange(40) != 16)
        return {
            "within a factor of three": 1 / 3 < total_of_dropped(FORTY, a, b, KEEP) / exact < 3,
            "tells 1% from 20%": total_of_dropped(FORTY, a, b, without_x17) > 0.05,
            "exposes a wave": of_shape(SHAPES["wave"], a, b) > 0.1,
            "exposes a jump": of_shape(SHAPES["jump"], a, b) > 0.1,
        }

    assert_nearly_always(claims, seeds)


def test_the_survivors_indices(seeds):
    problem = gsa.Problem({n: (-1, 1) if n in SURVIVORS else 0 for n in FORTY.problem.names})

    def claims(seed):
        result = gsa.analyze(FORTY, problem, method="auto", budget=114, rng=seed)
        first, total, ends = result.first_order, result.total_order, result.interval().total_order
        return {
            "400 runs in all": 246 + 40 + result.runs == 400,
            "x3 leads": first.argmax() == total.argmax() == X3,
            "x17 acts alone": total[X17] - first[X17] < 1e-3,
            "x24 and x32 only together": abs(first[[X24, X32]]).max() < 1e-3,
            "about 1% too high": np.allclose(total / TOTALS, 1.01, atol=0.003),
            "intervals too short to see": (ends.high - ends.low).max() < 0.003,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
def test_auto_solves_this_model_without_screening():
    def claim(seed):
        result = gsa.analyze(FORTY, method="auto", budget=400, rng=seed)
        return np.allclose(result.total_order, FORTY.exact.total_order, atol=0.005)

    assert_nearly_always(claim, range(10))


def test_the_flood(seeds):
    def claims(seed):
        design = gsa.sample(FLOOD.problem, method="morris", n=10, rng=seed)
        found = gsa.estimate(design, FLOOD(design.x)).measures
        flow, smoothness, bed, upstream, width = found["mu_star"]
        x = FLOOD.problem.transform(np.random.default_rng(seed).random((10_000, 5)))
        highest = design.x[:, 0].max()
        return {
            "60 runs": len(design.x) == 60,
            "the order, and a gap": flow > bed > smoothness > 3 * upstream > 3 * width,
            "smoothness lowers the water": found["mu"][1] < 0,
            "the highest flow": round(highest, -2) == 1700,
            "most floods are wetter": np.mean(x[FLOOD(x) > 54, 0] > highest) > 0.7,
        }

    assert_nearly_always(claims, seeds)


def test_screening_again_passes_its_check(seeds):
    changed = {"x32": 0, "x1": (-10, 10), "x5": (-10, 10)}
    problem = gsa.Problem(dict.fromkeys(FORTY.problem.names, (-1, 1)) | changed)

    def claim(seed):
        result = gsa.analyze(FORTY, problem, method="morris", n=20, rng=seed)
        return check("15-again", np.array(result.names)[result.measures["mu_star"] > 1]).correct

    assert_nearly_always(claim, seeds)


def test_no_poincare_constant_serves_a_lognormal_input():
    """For g = max(x - t, 0), Var(g) / E[g'²] grows without limit."""

    def ratio(t):
        def moment(k):  # of x above t
            return np.exp(k**2 / 2) * scipy.stats.norm.sf(np.log(t) - k)

        mean = moment(1) - t * moment(0)
        return (moment(2) - 2 * t * moment(1) + t**2 * moment(0) - mean**2) / moment(0)

    assert (np.diff(np.log10([ratio(10**k) for k in range(1, 6)])) > 1).all()
