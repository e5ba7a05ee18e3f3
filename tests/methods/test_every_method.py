"""What every row of the table of methods must satisfy. A new method inherits all of it.

Tests that read Sobol' indices are for the methods that give them. Those of a design's size and
replicates leave out "auto", whose stages have tests of their own.
"""

import pickle

import numpy as np
import pytest
from helpers import (
    CUBE,
    ISHIGAMI,
    ONE_BY_ONE,
    affordable,
    assert_centred,
    assert_same_indices,
    case,
    linear,
    with_repeats,
)
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods import METHODS, sobol_methods

BUDGET = 4500
# Four harmonics, efast's customary number, leave a bias that no number of runs removes.
# So does the usual step of vars.
CONVERGING = {"efast": {"harmonics": 10}, "vars": {"h": 0.01}}
ROUNDING = {"gp": 1e-4}  # its matrix is nearly singular
COSTS = {
    "n": lambda d, n, **_: n,
    "nd": lambda d, n, **_: n * d,
    "n × configurations": lambda d, n, configurations, **_: n * configurations,
    "2n": lambda d, n: 2 * n,
    "n(d+1)": lambda d, n: n * (d + 1),
    "n(d+2)": lambda d, n: n * (d + 2),
    "n(d(1/h-1)+1)": lambda d, n, h: n * (d * (1 / h - 1) + 1),
    "2n(d+1)": lambda d, n: 2 * n * (d + 1),
    "n × 2^d": lambda d, n, over: n * 2**d,
    "2n+2q²": lambda d, n, q: 2 * n + 2 * q**2,
    "2q²": lambda d, n, q: 2 * q**2,
    "q²(d+2)": lambda d, n, q: q**2 * (d + 2),
}

# A straight line fits few of these models. pytest cannot filter by a note's kind.
pytestmark = pytest.mark.filterwarnings("ignore:A straight-line fit:gsa_explore.MethodWarning")
of_indices = pytest.mark.parametrize("method", sobol_methods())
of_one_stage = pytest.mark.parametrize("method", [name for name in METHODS if name != "auto"])


def once_if_dear(methods, values):
    """Each method with each value. For a slow method, all values but the first are repeats."""
    return [
        case(name, value, is_repeat=method.is_slow and k > 0)
        for name, method in methods.items()
        for k, value in enumerate(values)
    ]


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


@pytest.fixture
def design(method):
    return gsa.sample(ISHIGAMI.problem, method, budget=affordable(method, BUDGET), rng=0)


@of_one_stage
@pytest.mark.parametrize("d", [1, 3, 5])
def test_cost_is_as_stated(method, d):
    problem = gsa.models.bratley(d).problem
    design = gsa.sample(problem, method, budget=affordable(method, 20_000), rng=0)
    assert design.runs == COSTS[METHODS[method].cost.split(";")[0]](d, **design.sizes)
    assert design.x.shape == (design.runs, d)
    assert gsa.sample(problem, method, n=design.n, rng=0).n == design.n


@of_one_stage
@pytest.mark.parametrize("replicates", [1, 3])
def test_budget_is_never_exceeded_nor_mostly_wasted(method, replicates):
    most = METHODS[method].most_runs
    for budget in (
        np.geomspace(*((30, most) if most else (3000, 300_000)), 12).astype(int) * replicates
    ):
        runs = gsa.sample(CUBE, method, budget=budget, replicates=replicates, rng=0).runs
        assert budget / 2 < runs <= budget


def test_small_budget_names_one_that_works(method):
    with pytest.raises(gsa.SizeError, match="works is") as caught:
        gsa.sample(CUBE, method, budget=3)
    least = int(str(caught.value).split("works is ")[1].split()[0].replace(",", "").strip("."))
    assert gsa.sample(CUBE, method, budget=least).runs == least
    if "smallest" in str(caught.value):
        with pytest.raises(gsa.SizeError):
            gsa.sample(CUBE, method, budget=least - 1)


@pytest.mark.parametrize(
    ("method", "rng"), once_if_dear(METHODS, [None, 0, np.random.default_rng(3)])
)
def test_recorded_seed_reproduces_the_result(method, rng):
    first = gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, BUDGET), rng=rng)
    again = gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, BUDGET), rng=first.seed)
    other = gsa.analyze(
        ISHIGAMI, method=method, budget=affordable(method, BUDGET), rng=first.seed + 1
    )
    assert_same_indices(first, again, 0)
    assert first.to_frame().equals(again.to_frame())
    assert not first.to_frame().estimate.equals(other.to_frame().estimate)


def test_analyze_equals_the_steps(method, design):
    while larger := gsa.next_stage(design, ISHIGAMI(design.x)):
        design = larger
    steps = gsa.estimate(design, ISHIGAMI(design.x))
    assert_same_indices(
        gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, BUDGET), rng=0), steps, 0
    )
    assert set(steps.orders) == set(METHODS[method].orders)
    assert tuple(steps.measures) == METHODS[method].measure_names
    assert (steps.runs, steps.method, steps.names) == (design.runs, method, ("x1", "x2", "x3"))


@of_one_stage
def test_blocks_and_parts_make_up_x(method):
    design = gsa.sample(CUBE, method, budget=2 * affordable(method, BUDGET), replicates=2, rng=0)
    np.testing.assert_array_equal(np.vstack([x for _, x in design.blocks(777)]), design.x)
    assert sum(len(part) for part in design.split(design.x).values()) == design.runs


@pytest.mark.parametrize("method", with_repeats(sobol_methods(), ["auto"]))
def test_error_shrinks_towards_the_exact_indices(method):
    comparison = gsa.compare(
        ISHIGAMI,
        [(method, CONVERGING.get(method, {}))],
        budgets=[40, 300] if METHODS[method].most_runs else [3000, 48_000],
        repeats=4 if METHODS[method].is_slow else 16,
        rng=0,
        level=None,
    )
    small, large = comparison.trials
    for order, estimates in large.estimates.items():
        exact = ISHIGAMI.exact.listed(order)
        assert_centred(estimates[:, 0], exact, bias=0.01)
        errors = [np.sqrt(np.mean((t.estimates[order] - exact) ** 2)) for t in (small, large)]
        assert errors[1] < max(0.6 * errors[0], 0.01)


@pytest.mark.parametrize("method", with_repeats(sobol_methods(), ["auto", "control-variate"]))
def test_any_distribution(method):
    inputs = {"n": stats.norm(3, 2), "k": stats.randint(1, 4), "u": stats.Uniform(a=0, b=6)}
    variances = np.array([4, 2 / 3, 3])
    comparison = gsa.compare(
        lambda x: x.sum(axis=1),
        [(method, CONVERGING.get(method, {}))],
        problem=gsa.Problem(inputs),
        budgets=[affordable(method, 20_000)],
        repeats=8,
        rng=0,
        level=None,
    )
    estimates = comparison.trials[0].estimates[METHODS[method].orders[0]]
    assert_centred(estimates[:, 0], variances / variances.sum(), 0.03)


def test_outputs_together_equal_outputs_alone(design):
    y = np.column_stack([ISHIGAMI(design.x), 1e6 * linear(design.x)])
    together = gsa.estimate(design, y)
    for k in range(2):
        alone = gsa.estimate(design, y[:, k])
        assert together.variance[k] == pytest.approx(np.var(y[:, k]))
        for order in alone.quantities:
            np.testing.assert_allclose(
                together.listed(order)[k],
                alone.listed(order),
                atol=ROUNDING.get(design.method, 1e-10),
            )
            for kind in alone.interval_kinds:
                ends = [
                    r.with_bounds(order, r.interval(kind=kind, resamples=40))[1]
                    for r in (together, alone)
                ]
                np.testing.assert_allclose(
                    ends[0][k], ends[1][0], atol=ROUNDING.get(design.method, 1e-9)
                )


@pytest.mark.parametrize(
    ("method", "scale"), once_if_dear(sobol_methods(), [1e200, -3, 1e-20, 1e-200])
)
def test_scaling_changes_nothing(design, scale):
    y = ISHIGAMI(design.x)
    assert_same_indices(
        gsa.estimate(design, scale * y), gsa.estimate(design, y), ROUNDING.get(design.method, 1e-10)
    )


@of_indices
def test_a_shift_changes_nothing_or_warns(method, design):
    y = linear(design.x)
    if METHODS[method].shift_invariant:
        assert_same_indices(
            gsa.estimate(design, y + 1e4), gsa.estimate(design, y), ROUNDING.get(method, 1e-9)
        )
    else:
        with pytest.warns(gsa.GsaWarning, match="not centred"):
            gsa.estimate(design, y + 1e4)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_failed_runs_are_named(design, bad):
    y = ISHIGAMI(design.x)
    y[[7, 150]] = bad
    with pytest.raises(gsa.OutputError, match=r"2 of .* run 7, 150 "):
        gsa.estimate(design, y)


@of_indices
def test_dropping_works_with_a_warning_or_is_refused(method, design):
    y = linear(design.x)
    y[7] = np.nan
    if METHODS[method].family in ("Replicated designs", "Spectral"):
        with pytest.raises(ValueError, match="needs every run"):
            gsa.estimate(design, y, on_failure="drop")
    else:
        with pytest.warns(gsa.GsaWarning, match="biased"):
            dropped = gsa.estimate(design, y, on_failure="drop")
        assert_same_indices(dropped, gsa.estimate(design, linear(design.x)), 0.05)
        assert np.isfinite(dropped.to_frame().low).all() == bool(dropped.interval_kinds)


def test_constant_outputs(design):
    for constant in (
        np.full(design.runs, 0.1),
        np.sin(design.x[:, 0]) ** 2 + np.cos(design.x[:, 0]) ** 2,
    ):
        with pytest.raises(gsa.OutputError, match="undefined"):
            gsa.estimate(design, constant)
    y = np.column_stack([linear(design.x), np.full(design.runs, 0.1)])
    with pytest.warns(gsa.GsaWarning, match="'y2' is constant"):
        result = gsa.estimate(design, y)
    main = result.quantities[0]
    assert np.isnan(result.listed(main)[1]).all()
    assert np.isfinite(result.listed(main)[0]).all()
    if result.can_aggregate:
        np.testing.assert_allclose(result.aggregate().listed(main), result.listed(main)[0])
    assert len(result.to_frame()) == 2 * sum(len(result.labels(q)) for q in result.quantities)


def test_wrong_shapes(design):
    runs = design.runs
    with pytest.raises(gsa.OutputError, match=rf"\({runs},\).*\({runs - 1},\)"):
        gsa.estimate(design, np.arange(runs - 1))
    with pytest.raises(gsa.OutputError, match=rf"\(2, {runs}\).*transposed"):
        gsa.estimate(design, np.ones((2, runs)))


@pytest.mark.filterwarnings("ignore:The polynomial fit", "ignore:The Gaussian process")
def test_an_outlier_is_named(design):
    y = linear(design.x)
    y[11] = 10_000
    with pytest.warns(gsa.GsaWarning, match="from run 11 "):
        gsa.estimate(design, y)


@of_one_stage
@pytest.mark.parametrize("run", [0, 1, 3])
def test_one_different_output_makes_intervals_unreliable(method, run):
    design = gsa.sample(CUBE, method, budget=2 * affordable(method, BUDGET), replicates=2, rng=0)
    y = np.full(design.runs, 5.0)
    y[run] = 6
    with pytest.warns(gsa.GsaWarning):
        result = gsa.estimate(design, y)
    for kind in result.interval_kinds:
        assert not result.interval(kind=kind, resamples=30).reliable
    assert "unreliable" in repr(result)


@pytest.mark.parametrize("method", [name for name in sobol_methods() if name != "auto"])
def test_replicates_give_students_interval(method):
    result = gsa.analyze(
        ISHIGAMI, method=method, budget=4 * affordable(method, BUDGET), replicates=4, rng=5
    )
    each = gsa.compare(
        ISHIGAMI, [method], budgets=[affordable(method, BUDGET)], repeats=4, rng=5, level=None
    )
    order = result.orders[0]
    estimates = each.trials[0].estimates[order][:, 0]
    interval = result.interval(0.9)
    ends = np.array(result.with_bounds(order, interval))[1:, 0]
    assert interval.kind == "replicates"
    expected = estimates.mean(axis=0) + np.outer(stats.t.interval(0.9, 3), stats.sem(estimates))
    if method in ("rank", "rbd"):  # their tops also allow for a bias, which is small here
        bias = ends[1] - expected[1]
        assert ((bias > -1e-12) & (bias < 0.01)).all()
        expected[1] += bias
    if method in ("vars", "gp"):  # both ends allow for a bias, which tests of their own measure
        assert (ends[0] <= expected[0] + 1e-12).all() and (ends[1] >= expected[1] - 1e-12).all()
    else:
        np.testing.assert_allclose(ends, expected, atol=1e-5 if METHODS[method].is_slow else 1e-12)


@of_one_stage
@pytest.mark.parametrize("replicates", [1, 2])
def test_extension_keeps_the_runs_or_is_refused(method, replicates):
    design = gsa.sample(
        CUBE, method, budget=replicates * affordable(method, BUDGET), replicates=replicates, rng=0
    )
    if replicates == 1 and not design.plan.extendable:
        with pytest.raises(gsa.SizeError, match="cannot be extended"):
            design.extend(budget=3 * design.runs)
    else:
        larger = design.extend(budget=3 * design.runs)
        assert design.runs < larger.runs <= 3 * design.runs
        np.testing.assert_array_equal(larger.x[: design.runs], design.x)


GROUPED = gsa.Problem(CUBE.inputs, groups={"z": ["x3", "x1"], "a": ["x2"]})


@pytest.mark.parametrize("method", ONE_BY_ONE)
def test_groups_are_refused_by_methods_that_take_inputs_one_by_one(method):
    with pytest.raises(gsa.SizeError, match="cannot give indices of groups"):
        gsa.sample(GROUPED, method, budget=affordable(method, 100_000), rng=0)


@pytest.mark.parametrize("method", [name for name in METHODS if name not in ONE_BY_ONE])
def test_every_other_method_measures_groups(method):
    def weighted(x):
        return x @ [1, 2, 3]

    result = gsa.analyze(weighted, GROUPED, method, budget=affordable(method, 100_000), rng=0)
    assert result.names == ("z", "a")
    if method == "morris":  # z's inputs move the same way, or apart, equally often
        assert result.measures["mu_star"] == pytest.approx([3, 2], abs=0.03)
    for quantity in {"first", "total", "shapley"} & {*result.quantities}:
        assert result.listed(quantity) == pytest.approx([10 / 14, 4 / 14], abs=0.03)


@of_indices
def test_a_single_input_explains_everything(method):
    problem, options = gsa.Problem({"only": (0, 1)}), CONVERGING.get(method, {})
    result = gsa.analyze(
        lambda x: x[:, 0], problem, method, budget=affordable(method, BUDGET), rng=0, **options
    )
    assert result.listed(result.orders[0]) == pytest.approx([1], abs=0.02)
    assert "only" in repr(result)


def test_results_print_and_plot(design, ax):
    result = gsa.estimate(design, ISHIGAMI(design.x))
    assert "x3" in repr(result)
    assert len(repr(result)) < 1500
    assert (gsa.plots.indices if result.orders else gsa.plots.measures)(result, ax=ax) is ax
    assert gsa.plots.design(design, ax=ax) is ax


def test_designs_and_results_can_go_to_another_process(design):
    copy = pickle.loads(pickle.dumps(design))
    result = pickle.loads(pickle.dumps(gsa.estimate(copy, ISHIGAMI(copy.x))))
    assert result.to_frame().equals(gsa.estimate(design, ISHIGAMI(design.x)).to_frame())


def test_unknown_option_is_refused(method):
    with pytest.raises(ValueError, match="no option 'colour'"):
        gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, BUDGET), colour="red")
