"""What lesson 7 claims about its tables, pictures and rankings."""

import itertools

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check
from gsa_explore.papers import gilquin

FLOOD, BRATLEY = gsa.models.flood(), gsa.models.bratley()
NEW_NAMES = np.array([[2, 0, 1], [1, 0, 2], [1, 2, 0]])


def small_model(x):
    return x[..., 0] * x[..., 1] + x[..., 2]


@pytest.fixture
def nine_rows():
    array = written_in("07")["orthogonal_array"](3, 3)
    twin = NEW_NAMES[np.arange(3), array]
    return array, twin, small_model(array), small_model(twin)


def test_both_arrays_of_nine_rows_show_every_pair_once(nine_rows):
    assert nine_rows[0][1 * 3 + 2].tolist() == [1, 0, 2]
    for table, columns in itertools.product(nine_rows[:2], [[0, 1], [0, 2], [1, 2]]):
        assert sorted(map(tuple, table[:, columns])) == list(itertools.product(range(3), repeat=2))


def test_the_nine_rows_by_hand(nine_rows):
    x, twin, y, y_twin = nine_rows
    partners = [twin[:, :2].tolist().index(pair) for pair in x[:, :2].tolist()]
    assert partners[0] == 3
    assert (np.mean([y, y_twin]), np.var([y, y_twin])) == pytest.approx((2, 25 / 9))
    assert (y - 2).tolist() == [-2, 0, -1, 0, 0, 0, 4, -1, 0]
    assert (y_twin[partners] - 2).tolist() == [0, -2, -1, 1, 0, -1, 4, -2, 1]
    assert ((y - 2) * (y_twin[partners] - 2)).tolist() == [0, 0, 1, 0, 0, 0, 16, 2, 0]
    at = [(y[x[:, 0] == v] - 2, y_twin[twin[:, 0] == v] - 2) for v in range(3)]
    assert np.array(at[2]).tolist() == [[4, -1, 0], [1, -2, 4]]
    every = [np.mean([own * p for p in itertools.permutations(other)]) for own, other in at]
    assert every == pytest.approx([1, 0, 1])
    first, second = written_in("07")["array_indices"](*nine_rows)
    assert [*first[:2], second[0, 1]] == pytest.approx([0.24, 0.24, 0.28])


def test_the_exact_values():
    y = small_model(np.moveaxis(np.indices((3, 3, 3)), 0, -1))
    interaction = y.mean(2).var() - y.mean((1, 2)).var() - y.mean((0, 2)).var()
    assert round(interaction / y.var(), 2) == 0.18
    s1, s13 = ISHIGAMI.exact.first_order[0], ISHIGAMI.exact.second_order[0, 2]
    assert np.round([s1 + s13, s1, s13], 3).tolist() == [0.558, 0.314, 0.244]
    assert BRATLEY.exact.first_order[[0, 5]] == pytest.approx([0.65, 0.0015], rel=0.02)
    flow_with_smoothness, *others = FLOOD.exact.listed("second")
    assert round(flow_with_smoothness, 3) == 0.012
    assert max(others) < 0.001


def test_modulo_works_for_primes_and_a_field_for_their_powers(make):
    explorer = make("ArrayColumns")
    for q in range(4, 14):
        data = explorer.compute(q, "modulo q")
        assert (data.broken_pairs == 0) == (data.counts == 1).all() == (q in (5, 7, 11, 13))
    assert (explorer.compute(9, "modulo q").counts[2] == 0).mean() == pytest.approx(2 / 3)
    assert [explorer.compute(q, "finite field").broken_pairs for q in (4, 8, 9)] == [0, 0, 0]
    for q in 6, 10, 12:
        with pytest.raises(ValueError, match="no field"):
            explorer.compute(q, "finite field")


@pytest.mark.parametrize("model", [ISHIGAMI, BRATLEY, FLOOD], ids=lambda model: model.name)
def test_the_lessons_estimator_is_rep18a(model, seeds):
    for seed in seeds:
        design = gsa.sample(model.problem, "rep18a", n=81, rng=seed)
        y = model(design.x)
        runs = *design.split(design.x).values(), *design.split(y).values()
        (first, second), library = written_in("07")["array_indices"](*runs), gsa.estimate(design, y)
        np.testing.assert_allclose(first, library.first_order, atol=1e-9)
        np.testing.assert_allclose(second, library.second_order, atol=1e-9)


def test_the_lessons_own_twins_find_ishigamis_pair(seeds):
    def claim(seed):
        lesson = written_in("07")
        x, twin = lesson["replicated_arrays"](ISHIGAMI.problem, 31, np.random.default_rng(seed))
        second = lesson["array_indices"](x, twin, ISHIGAMI(x), ISHIGAMI(twin))[1]
        return abs(second[0, 2] - 0.244) < 0.07

    assert_nearly_always(claim, seeds)


@pytest.mark.parametrize("model", ["Ishigami", "Bratley"])
def test_averaging_helps_a_small_index_most(model, make, seeds):
    explorer = make("Pairings")

    def claims(seed):
        data = explorer.compute(**explorer.settings | {"model": model, "seed": seed})
        exact = data.exact_values("first")[0]
        errors = np.array([trial.estimates["first"][:, 0] - exact for trial in data.trials])
        large, small = np.sqrt((errors**2).mean(axis=1)).T[[exact.argmax(), -1]]
        return {
            "a much larger factor": small[0] / small[-1] > 4 * large[0] / large[-1],
            "one pairing errs by about 1/q": 0.7 < 7 * small[0] < 1.7,
            "the large one soon flattens": large[2] < 1.25 * large[-1],
        }

    assert_nearly_always(claims, seeds)


def widths(name, **settings):
    table = experiment(name, "class", **settings).table.eval("width = high - low")
    return table.pivot_table("width", ["budget", "order", "input"], "method")


def test_one_pairing_loses_most_of_the_gain_and_one_pair_is_seen(seeds):
    def claims(seed):
        few = {"repeats": 10, "rng": seed}
        one, many = (
            widths("gilquin-fig1", kappa=kappa, **few).xs("first", level="order").mean()
            for kappa in (1, 100)
        )
        kinds = experiment("gilquin-table2", kappa=1, **few).table.eval("width = high - low")
        kinds = kinds.groupby("kind").width.mean()
        pairs = experiment("gilquin-fig2", q=53, **few).table
        pairs = pairs.query("method == 'rep18a' and order == 'second'")
        others = pairs.query("input != 'x1:x2'")
        return {
            "0.8 with one pairing": 0.7 < one.rep18a / one.tis15 < 0.9,
            "a quarter with 100": 0.22 < many.rep18a / many.tis15 < 0.3,
            "equally long": 0.9 < kinds.bootstrap / kinds.asymptotic < 1.2,
            "one pair": pairs.query("low > 0").input.tolist() == ["x1:x2"],
            "the others": others.exact.max() < 0.0125 and (others.high - others.low).min() > 0.035,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", [gilquin.SEED, 0, 1, 2, 3])
def test_the_papers_figures(seed):
    ishigami, bratley = widths("gilquin-fig1", rng=seed), widths("gilquin-fig2", rng=seed)
    table = experiment("gilquin-table2", "class", rng=seed).table
    table = table.assign(width=table.high - table.low)
    kinds = table.pivot_table("width", ["runs", "input"], "kind")
    assert (kinds.bootstrap < kinds.asymptotic).all()
    for budget in 162, 1058, 1922:
        gain = (ishigami.tis15 / ishigami.rep18a)[budget]
        assert gain.min() > 1
        assert gain.idxmax() == ("first", "x3")
        small = bratley.rep18a[budget]
        assert small["second", "x5:x6"] > 3 * small["first", "x6"]


def test_coverage_with_seven_levels(seeds):
    def claims(seed):
        bootstrap, replicates = (
            gsa.compare(
                ISHIGAMI, ["rep18a"], budgets=[98 * r], replicates=r, repeats=300, rng=seed
            ).summary()
            for r in (1, 8)
        )
        return {
            "the bootstrap misses x2": bootstrap.coverage[1] < 0.8,
            "replicates hold x1 and x2": replicates.coverage[:2].min() > 0.89,
            "replicates hold x3 half of the time": 0.35 < replicates.coverage[2] < 0.65,
            "the misses of x2 are far larger": bootstrap.rmse[1] > 10 * replicates.rmse[2],
            "by a bias of about 0.002": 0.0015 < replicates.bias[2] < 0.0025,
        }

    assert_nearly_always(claims, seeds)


def test_the_floods_pairs(seeds):
    def claims(seed):
        result = gsa.analyze(FLOOD, method="rep18a", budget=16 * 53**2, replicates=8, rng=seed)
        pairs = result.listed("second")
        ends = result.to_frame().set_index("input").loc["smoothness:bed", ["low", "high"]]
        return {
            "every pair is small": abs(pairs).max() < 0.03,
            "the interval of smoothness with bed is near zero": ends.abs().max() < 0.05,
            "flow with smoothness is above zero": result.interval().second_order.low[0, 1] > 0,
        }

    assert_nearly_always(claims, seeds)


def test_a_triple_shows_only_as_a_remainder(seeds):
    problem = gsa.Problem(dict.fromkeys("abcd", (-1, 1)))

    def model(x):
        a, b, c, d = x.T
        return a * b + 3 * b * c * d

    def claim(seed):
        result = gsa.analyze(model, problem, method="rep18a", budget=100_000, rng=seed)
        explained = result.first_order.sum() + result.listed("second").sum()
        return check("07-left-over", 1 - explained).correct

    assert_nearly_always(claim, seeds)
