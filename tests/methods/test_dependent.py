"""`kucherenko` and `shapley`, against values that are derived here in other ways."""

import itertools

import numpy as np
import pytest
from helpers import FALSE_ALARM, ISHIGAMI, assert_centred
from hypothesis import given, settings
from hypothesis import strategies as st
from SALib.analyze import shapley as salib
from scipy import stats

import gsa_explore as gsa

SUM = gsa.models.correlated_sum()
WAYS = {
    "kucherenko": ("kucherenko", {}),
    "subsets": ("shapley", {"over": "subsets"}),
    "orderings": ("shapley", {"over": "orderings"}),
}
every_way = pytest.mark.parametrize(("method", "options"), WAYS.values(), ids=WAYS)


def by_definition(explained, d):
    """From the variance that each set of inputs explains, going through every ordering."""
    everything = tuple(range(d))
    sets = [s for size in range(1, d + 1) for s in itertools.combinations(everything, size)]
    share = {s: explained(list(s)) / explained(list(everything)) for s in sets} | {(): 0}
    gains = [
        [
            share[tuple(sorted(o[: o.index(i) + 1]))] - share[tuple(sorted(o[: o.index(i)]))]
            for i in everything
        ]
        for o in itertools.permutations(everything)
    ]
    return {
        "first": [share[i,] for i in everything],
        "total": [1 - share[everything[:i] + everything[i + 1 :]] for i in everything],
        "shapley": np.mean(gains, axis=0),
    }


def of_normal_sum(weights, matrix, groups=None):
    def explained(known):
        known = known if groups is None else [i for k in known for i in groups[k]]
        reach = matrix[known] @ weights
        return reach @ np.linalg.solve(matrix[np.ix_(known, known)], reach)

    return by_definition(explained, len(groups or weights))


def of_table(mass, y):
    """For discrete inputs: `mass` and `y` have an axis for each."""

    def explained(known):
        others = tuple(set(range(y.ndim)) - set(known))
        effect = (mass * (y - (mass * y).sum())).sum(others)
        return (effect**2 / mass.sum(others)).sum()

    return by_definition(explained, y.ndim)


def assert_finds(exact, model, problem, method, options, budget=4100):
    (trial,) = gsa.compare(
        model, [(method, options)], problem=problem, budgets=[budget], repeats=24, rng=0, level=None
    ).trials
    for name, estimates in trial.estimates.items():
        assert estimates.std(axis=0).max() < 0.05  # or the check would be blunt
        assert_centred(estimates[:, 0], exact[name])


@pytest.mark.parametrize(
    ("rho", "shapley"), [(0.5, [0.125, 0.296875, 0.578125]), (0.9, [0.104167, 0.418229, 0.477604])]
)
def test_the_benchmarks_exact_values(rho, shapley):
    exact = gsa.models.correlated_sum(rho).exact
    derived = of_normal_sum([1, 1, 2], np.array([[1, 0, 0], [0, 1, rho], [0, rho, 1]]))
    for name, values in derived.items():
        np.testing.assert_allclose(exact.listed(name), values)
    np.testing.assert_allclose(exact.measures["shapley"], shapley, atol=1e-6)


@every_way
@pytest.mark.parametrize("groups", [None, [[0, 2], [1], [3]]])
def test_a_web_of_correlations_between_skewed_unbounded_inputs(method, options, groups):
    matrix = np.array([[1, 0.6, -0.4, 0], [0.6, 1, 0, 0.3], [-0.4, 0, 1, 0.5], [0, 0.3, 0.5, 1]])
    weights = np.array([1, 0, 2, -1])
    problem = gsa.Problem(
        dict.fromkeys("abcd", stats.lognorm(1)),
        groups=groups and {"ac": ["a", "c"]},
        correlation=matrix,
    )
    exact = of_normal_sum(weights, matrix, groups)
    assert_finds(exact, lambda x: np.log(x) @ weights, problem, method, options)


@pytest.mark.parametrize("over", ["subsets", "orderings"])
def test_shapley_effects_share_an_interaction_equally(over):
    exact = (ISHIGAMI.exact.first_order + ISHIGAMI.exact.total_order) / 2
    np.testing.assert_allclose(exact, [0.435747, 0.442411, 0.121842], atol=1e-6)
    assert_finds({"shapley": exact}, ISHIGAMI, None, "shapley", {"over": over})


@every_way
def test_a_switch_tells_only_what_its_value_does(method, options):
    """Its normal score would explain 0.64 of the other input. Its two values explain 0.41."""
    inputs = {"switch": gsa.Categorical(["off", "on"]), "z": stats.norm()}
    problem = gsa.Problem(inputs, correlation={("switch", "z"): 0.8})
    exact = by_definition(lambda known: 1 if 1 in known else 0.8**2 * 2 / np.pi, 2)
    assert_finds(exact, lambda x: x[:, 1], problem, method, options)


@every_way
def test_discrete_inputs_that_are_tied_to_each_other(method, options):
    """They share one normal factor, given which they are independent: sum over that."""
    loads, masses = np.array([0.95, 0.9, -0.7]), [[0.3, 0.7], [1 / 3] * 3, [0.2, 0.5, 0.3]]
    factor, weights = np.polynomial.hermite_e.hermegauss(120)
    given_factor = [
        np.diff(stats.norm.cdf(edges, load * factor[:, None], np.sqrt(1 - load**2)))
        for load, each in zip(loads, masses, strict=True)
        for edges in [stats.norm.ppf(np.cumsum([0, *each]).clip(0, 1))]
    ]
    mass = np.einsum("t,ti,tj,tk->ijk", weights / weights.sum(), *given_factor)
    inputs = {
        "a": gsa.Categorical(["no", "yes"], masses[0]),
        "b": stats.randint(1, 4),
        "c": gsa.Categorical([2, 0, 1], masses[2]),
    }
    problem = gsa.Problem(inputs, correlation=np.outer(loads, loads) + np.diag(1 - loads**2))

    def model(a, b, c):
        return a * b + c

    exact = of_table(mass, model(*np.meshgrid([0, 1], [1, 2, 3], [2, 0, 1], indexing="ij")))
    assert_finds(exact, model, problem, method, options)


def test_with_no_correlation_kucherenko_is_scipys_estimator_on_the_same_runs():
    design = gsa.sample(ISHIGAMI.problem, "kucherenko", n=256, sampler="sobol", rng=0)
    np.testing.assert_array_equal(design.x, gsa.sample(ISHIGAMI.problem, "ia", n=256, rng=0).x)
    y = ISHIGAMI(design.x)
    result, (a, b, *others) = gsa.estimate(design, y), y.reshape(256, 8).T[:, None]
    first = stats.sobol_indices(func={"f_A": b, "f_B": a, "f_AB": np.array(others[3:])}, n=256)
    total = stats.sobol_indices(func={"f_A": a, "f_B": b, "f_AB": np.array(others[:3])}, n=256)
    np.testing.assert_allclose(result.first_order, first.first_order, atol=1e-12)
    np.testing.assert_allclose(result.total_order, total.total_order, atol=1e-12)


def test_orderings_give_salibs_effects_and_intervals_on_the_same_runs():
    design = gsa.sample(ISHIGAMI.problem, "shapley", n=300, over="orderings", sampler="lhs", rng=0)
    result = gsa.estimate(design, ISHIGAMI(design.x))
    x = design.x.reshape(300, 4, 3)[:, [0, 3, 2, 1]].reshape(-1, 3)  # it walks from A to B
    theirs = salib.analyze({"num_vars": 3, "names": [*result.names]}, x, ISHIGAMI(x))
    np.testing.assert_allclose(result.measures["shapley"], theirs["shapley_normalized"])
    margin = result.interval().measures["shapley"].high - result.measures["shapley"]
    np.testing.assert_allclose(margin, theirs["shapley_normalized_conf"])


@settings(max_examples=12)
@given(st.integers(2, 6), st.sampled_from(["subsets", "orderings"]), st.integers(0, 99))
def test_effects_add_up_to_one_and_an_unrelated_input_gets_none(d, over, seed):
    rng = np.random.default_rng(seed)
    matrix = np.eye(d + 1)
    matrix[:d, :d] = np.corrcoef(rng.normal(size=(d, 4 * d)))
    laws = [stats.poisson(3), *[stats.gamma(2)] * d]
    problem = gsa.Problem({f"x{k}": law for k, law in enumerate(laws)}, correlation=matrix)
    design = gsa.sample(problem, "shapley", n=32, over=over, rng=seed)
    np.testing.assert_allclose(np.vstack([x for _, x in design.blocks(101)]), design.x, rtol=1e-12)
    effects = gsa.estimate(design, np.sin(design.x[:, :d].sum(axis=1))).measures["shapley"]
    assert (effects.sum(), effects[-1]) == pytest.approx((1, 0), abs=1e-9)


@pytest.mark.exhaustive
@every_way
def test_intervals_cover(method, options):
    comparison = gsa.compare(
        SUM, [(method, options)], budgets=[4000], repeats=200, sampler="random", rng=0
    )
    least = stats.binom.ppf(FALSE_ALARM / 6, 200, 0.95) / 200
    assert least <= comparison.summary()["coverage"].min() < 1


@every_way
def test_several_outputs_a_shift_and_failed_runs(method, options):
    design = gsa.sample(SUM.problem, method, n=64, sampler="random", rng=0, **options)
    y = np.column_stack([SUM(design.x), 1e4 - 3 * SUM(design.x), design.x[:, 1]])
    y[-1, 0] = np.nan
    with pytest.raises(gsa.OutputError, match=f"run {design.runs - 1} "):
        gsa.estimate(design, y)
    with pytest.warns(gsa.GsaWarning, match="Dropped 1 of 64"):
        result = gsa.estimate(design, y, on_failure="drop")
    shorter = gsa.sample(SUM.problem, method, n=63, sampler="random", rng=0, **options)
    for k, alone in enumerate([0, 0, 2]):
        expected = gsa.estimate(shorter, y[: shorter.runs, alone])
        for name in result.quantities:
            np.testing.assert_allclose(result.listed(name)[k], expected.listed(name), atol=1e-9)


def test_the_runs_over_subsets_give_kucherenkos_indices_too():
    design = gsa.sample(SUM.problem, "shapley", n=64, rng=0)
    reread = gsa.estimate(design, SUM(design.x), method="kucherenko")
    own = gsa.analyze(SUM, method="kucherenko", n=64, rng=0)
    np.testing.assert_allclose(reread.to_frame().estimate, own.to_frame().estimate)
    with pytest.raises(ValueError, match="own design"):
        gsa.estimate(own_design := gsa.sample(SUM.problem, "kucherenko", n=8), [], method="shapley")
    assert [*own_design.split(own_design.x)][2::3] == ["shares all but x1", "shares only x1"]


def test_many_inputs_take_orderings():
    model = gsa.models.correlated_sum(0.9, [0.1] * 38 + [1, 2])
    design = gsa.sample(model.problem, "shapley", n=1024, rng=0)
    assert (design.sizes["over"], design.runs) == ("orderings", 1024 * 41)
    result = gsa.estimate(design, model(design.x))
    bounds = result.interval(1 - FALSE_ALARM / 40).measures["shapley"]
    exact = model.exact.measures["shapley"]
    assert ((bounds.low < exact) & (exact < bounds.high)).all()


def test_limits_are_refused_at_once():
    def chain(d, rho, law=(0, 1)):
        pairs = {(f"x{k}", f"x{k + 1}"): rho for k in range(d - 1)}
        return gsa.Problem({f"x{k}": law for k in range(d)}, correlation=pairs)

    for problem, options, words in [
        (chain(13, 0), {"over": "subsets"}, "stops at 12"),
        (chain(1001, 0), {}, "stops at 1,000"),
        (chain(101, 0.1), {}, "limit is 100"),
        (chain(2, 0.999, stats.randint(0, 2)), {}, "tied too closely"),
    ]:
        with pytest.raises(gsa.SizeError, match=words):
            gsa.sample(problem, "shapley", n=2**20, **options)
    assert gsa.sample(chain(2, 0.99, stats.randint(0, 2)), "shapley", n=2).runs == 8


@every_way
def test_a_study_keeps_correlations_and_seeds_and_can_grow(method, options, tmp_path):
    inputs = {"a": stats.randint(0, 3), "g": 2, "b": stats.poisson(2), "c": (0, 1), "s": gsa.Seed()}
    problem = gsa.Problem(inputs, correlation={("a", "b"): 0.5, ("b", "c"): -0.4})
    gsa.Study.create(tmp_path / "s", gsa.sample(problem, method, n=32, rng=0, **options))
    study = gsa.Study.open(tmp_path / "s")
    assert (study.design.problem.correlation, study.design.problem.seeds) == (
        problem.correlation,
        ("s",),
    )
    study = study.extend(budget=2 * study.design.runs)

    def model(x):
        return x[:, :4].sum(axis=1) + x[:, 4] % 2

    study.run(model)
    expected = gsa.analyze(model, problem, method, n=64, rng=0, **options)
    np.testing.assert_allclose(study.analyze().to_frame().estimate, expected.to_frame().estimate)


def given_runs(model, runs, seed):
    x = model.problem.transform(np.random.default_rng(seed).random((runs, 3)))
    return x, model(x)


@pytest.mark.parametrize("method", ["kucherenko", "shapley"])
def test_given_runs_find_the_exact_values_with_no_copula(method):
    results = [gsa.estimate_from_data(*given_runs(SUM, 1000, seed), method) for seed in range(20)]
    for name in results[0].quantities:
        found = np.array([each.with_bounds(name, each.interval()) for each in results])[:, :, 0]
        exact = SUM.exact.listed(name)
        assert_centred(found[:, 0], exact)
        assert ((found[:, 1] < exact) & (exact < found[:, 2])).mean() > 0.85


def test_given_runs_with_groups_categories_several_outputs_and_a_failure():
    x, _ = given_runs(SUM, 4000, 0)
    x[:, 0] = x[:, 0] > 0
    y = np.column_stack([SUM(x), 1e4 + x[:, 0]])
    y[5] = np.nan
    inputs = {**SUM.problem.inputs, "x1": gsa.Categorical(["low", "high"])}
    problem = gsa.Problem(inputs, groups={"pair": ["x2", "x3"]}, correlation={("x2", "x3"): 0.5})
    with pytest.warns(gsa.GsaWarning, match="Dropped 1 of"):
        result = gsa.estimate_from_data(x, y, "shapley", problem=problem, on_failure="drop")
    exact = [[0.25 / 7.25, 7 / 7.25], [1, 0]]
    np.testing.assert_allclose(result.measures["shapley"], exact, atol=4 / len(x) ** 0.5)


def test_given_runs_that_would_mislead_are_warned_of_or_refused():
    x, y = given_runs(SUM, 1000, 0)
    with pytest.warns(gsa.GsaWarning, match="an input is missing"):
        gsa.estimate_from_data(x[:, 1:], y, "kucherenko")
    single = x * np.eye(3)[np.arange(1000) % 3]
    with pytest.warns(gsa.GsaWarning, match="one input at a time"):
        gsa.estimate_from_data(single, SUM(single), "kucherenko")
    sobol = gsa.sample(SUM.problem, "kucherenko", n=2048, rng=0).x[::8]
    with pytest.warns(gsa.GsaWarning, match="not independent draws"):
        assert not gsa.estimate_from_data(sobol, SUM(sobol), "shapley").interval().reliable
    for table in np.vstack([x, x]), gsa.sample(SUM.problem, "shapley", n=1024, rng=0).x:
        with pytest.warns(gsa.GsaWarning, match="counted once"):
            ends = gsa.estimate_from_data(table, SUM(table), "shapley").interval(1 - FALSE_ALARM)
        exact, ends = SUM.exact.measures["shapley"], ends.measures["shapley"]
        assert ((ends.low < exact) & (exact < ends.high)).all()
    wide = np.random.default_rng(0).random((5000, 11))
    for table, words in (x[:99], "works is 100"), (wide, "stops at 10"), (wide[:, 1:], "4,882"):
        with pytest.raises(gsa.SizeError, match=words):
            gsa.estimate_from_data(table, table[:, 0], "shapley")
