import tracemalloc

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, assert_centred, assert_same_indices, linear
from hypothesis import given
from hypothesis import strategies as st
from SALib.analyze import pawn as salib_pawn
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods.other_measures import pawn
from gsa_explore.methods.other_measures.sample import Column

pytestmark = pytest.mark.filterwarnings("ignore:A straight-line fit")
OF_DATA = ["regression", "delta", "pawn", "hsic", "regional"]
X = ISHIGAMI.problem.transform(np.random.default_rng(0).random((400, 3)))
Y = ISHIGAMI(X)
LABELS = gsa.Problem(
    {"soil": gsa.Categorical([*"abcd"]), "u": (0, 1), "idle": gsa.Categorical([*"xyz"])}
)


def of_sum(method, count, n=4000, repeats=10):
    """Repeats on a sum of standard normals. One more input is unused."""
    problem = gsa.Problem({f"x{k}": stats.norm() for k in range(count + 1)})
    settings = {"problem": problem, "budgets": [n], "repeats": repeats, "rng": 0, "level": None}
    (trial,) = gsa.compare(lambda x: x[:, :-1].sum(axis=1), [method], **settings).trials
    return {name: values[:, 0] for name, values in trial.estimates.items()}


def gaps(count, what):
    """Between the sum's standardised law given one input, and its whole law. The step is 0.01."""
    x, y = stats.norm.ppf((np.arange(400) + 0.5) / 400)[:, None], np.linspace(-7, 7, 1401)
    return abs(what(y, x / count**0.5, (1 - 1 / count) ** 0.5) - what(y))


@pytest.mark.parametrize(("count", "printed"), [(2, 0.3060), (3, 0.2241)])
def test_delta_of_a_sum_of_normals(count, printed):
    exact = gaps(count, stats.norm.pdf).sum(axis=1).mean() * 0.01 / 2
    assert exact == pytest.approx(printed, abs=3e-4)
    found = of_sum("delta", count)["delta"]
    assert_centred(found[:, :-1], exact, bias=0.008)
    assert_centred(found[:, -1:], 0)


def test_delta_of_a_switch_and_of_an_input_that_decides_all():
    problem = gsa.Problem({"switch": stats.bernoulli(0.1), "u": (0, 1)})
    result = gsa.analyze(lambda x: x.copy(), problem, "delta", n=4000, rng=0)
    bounds = result.interval(1 - FALSE_ALARM).measures["delta"]
    exact = np.diag([2 * 0.1 * 0.9, 1])
    assert ((bounds.low <= exact) & (exact <= bounds.high)).all()
    assert (bounds.high - bounds.low).max() < 0.2


@pytest.mark.parametrize(("count", "printed"), [(2, 0.2869), (3, 0.2153)])
def test_pawn_of_a_sum_of_normals(count, printed):
    exact = gaps(count, stats.norm.cdf).max(axis=1).mean()
    assert exact == pytest.approx(printed, abs=3e-4)
    found = of_sum(("pawn", {"slices": 20}), count, n=40_000, repeats=6)
    assert_centred(found["ks_mean"][:, :-1], exact, bias=0.005)


def test_pawn_equals_salib_but_for_the_row_that_salib_drops():
    theirs = salib_pawn.analyze({"num_vars": 3, "names": [*"abc"]}, X, Y)
    ours = gsa.estimate_from_data(X, Y, "pawn").measures
    for name, other in ("ks_mean", "mean"), ("ks_median", "median"), ("ks_max", "maximum"):
        np.testing.assert_allclose(
            ours[name], theirs[other], atol=1 / 39 / (10 if other == "mean" else 1)
        )


def test_pawn_keeps_the_rows_at_an_inputs_maximum():
    x = np.column_stack([np.arange(400) < 40, X[:, 0]])
    found = gsa.estimate_from_data(x, x[:, 0], "pawn").measures
    assert [found[f"ks_{s}"][0] for s in ("mean", "median", "max")] == pytest.approx(
        [0.18, 0.1, 0.9]
    )


@given(st.integers(0, 1000), st.sampled_from([2, 5, 10**6]), st.integers(2, 11))
def test_slices_and_their_distances_with_ties(seed, values, count):
    x, y = np.random.default_rng(seed).integers(values, size=(2, 61))
    slices, mirrored = (pawn.slices_of(Column(each), count) for each in (x, -x))
    assert (np.diff(slices[np.argsort(x)]) >= 0).all()
    if count % 2:
        np.testing.assert_array_equal(slices, slices.max() - mirrored)
    found = pawn.distances(slices[np.argsort(y)][None], np.sort(y))[0]
    with np.errstate(all="ignore"):
        expected = [stats.ks_2samp(y[slices == s], y, method="asymp")[0] for s in range(len(found))]
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize("method", ["pawn", "hsic", "regional"])
def test_an_unused_input_is_flagged_one_time_in_twenty(method):
    problem = gsa.Problem({f"x{k}": (0, 1) for k in range(41)})
    settings = {"problem": problem, "budgets": [300], "repeats": 20, "rng": 0, "level": None}
    found = gsa.compare(lambda x: x[:, 0], [method], **settings).trials[0].estimates
    flags = found["ks_mean"] > found["noise_mean"] if method == "pawn" else found["p_value"] < 0.05
    assert flags[..., 0].all()
    assert stats.binomtest(int(flags[..., 1:].sum()), 800, 0.05).pvalue > FALSE_ALARM


def test_hsic_of_a_bivariate_normal():
    def exact(rho):
        return 1 / np.sqrt(9 - 4 * rho**2) + 1 / 3 - 2 / np.sqrt(9 - rho**2)

    found, values = of_sum("hsic", 2), exact(np.sqrt([0.5, 0.5, 0]))
    assert_centred(found["hsic"], values)
    assert_centred(found["r2"], values / exact(1))


def test_hsic_equals_the_formula_with_whole_matrices():
    x = LABELS.transform(np.random.default_rng(0).random((90, 3)))
    y = np.exp(3 * x[:, 1]) + (x[:, 0] == 1)

    def gaussian(v):
        return np.exp(-(((v - v[:, None]) / v.std(ddof=1)) ** 2) / 2) - np.eye(90)

    b, expected = gaussian(y), []
    for a in (x[:, 0] == x[:, :1]) - np.eye(90), gaussian(x[:, 1]):
        expected += [((a * b).sum() + a.sum() * b.sum() / 89 / 88 - (a @ b).sum() / 44) / 90 / 87]
    found = gsa.estimate_from_data(x, y, "hsic", problem=LABELS).measures["hsic"]
    np.testing.assert_allclose(found[:2], expected, atol=1e-10)


def test_hsic_and_regression_equal_openturns():
    ot = pytest.importorskip("openturns")
    kernels = [ot.SquaredExponential([sd]) for sd in (*X.std(axis=0, ddof=1), Y.std(ddof=1))]
    theirs = ot.HSICEstimatorGlobalSensitivity(kernels, X.copy(), Y[:, None], ot.HSICUStat())
    ours = gsa.estimate_from_data(X, Y, "hsic").measures
    np.testing.assert_allclose(ours["hsic"], theirs.getHSICIndices(), atol=1e-9)
    np.testing.assert_allclose(ours["r2"], theirs.getR2HSICIndices(), atol=1e-8)
    np.testing.assert_allclose(ours["p_value"], theirs.getPValuesAsymptotic(), atol=0.02)
    theirs = ot.CorrelationAnalysis(X.copy(), Y[:, None])
    ours = gsa.estimate_from_data(X, Y, "regression").measures
    np.testing.assert_allclose(ours["src"], theirs.computeSRC())
    np.testing.assert_allclose(ours["prcc"], theirs.computePRCC())


def test_hsic_of_twenty_thousand_rows_takes_little_memory():
    x = np.random.default_rng(0).normal(size=(20_000, 2))
    tracemalloc.start()
    gsa.estimate_from_data(x, x.sum(axis=1), "hsic").interval()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_squared_coefficients_of_an_additive_model_are_its_indices():
    def model(x):
        return (x[:, 0] == 1) - 2 * x[:, 1]

    settings = {"problem": LABELS, "budgets": [2000], "repeats": 10, "rng": 0, "level": None}
    src = gsa.compare(model, ["regression"], **settings).trials[0].estimates["src"][:, 0]
    assert_centred(src, np.sqrt([9 / 25, 16 / 25, 0]) * [1, -1, 1], 1e-6)
    result = gsa.analyze(model, LABELS, "regression", n=100, rng=0)
    assert result.diagnostics["r2"] == pytest.approx(1)
    assert not result.warnings


def test_regression_says_when_it_misleads():
    with pytest.warns(gsa.GsaWarning, match=r"explains only \d\d% of 'y'"):
        result = gsa.estimate_from_data(X, Y, "regression")
    residuals = np.linalg.lstsq(np.c_[X, np.ones(400)], Y)[1][0]
    assert result.diagnostics["r2"] == pytest.approx(1 - residuals / 400 / Y.var())
    with pytest.raises(ValueError, match="'x1', 'x3' are dependent"):
        gsa.estimate_from_data(np.c_[X[:, :2], 1 - X[:, 0]], Y, "regression")
    with pytest.raises(gsa.SizeError, match="works is 51"):
        gsa.analyze(gsa.models.forty_inputs(), method="regression", n=40)


@pytest.mark.parametrize("limits", [{"above": 8}, {"below": 0}, {"above": 2, "below": 5}, {}])
def test_regional_equals_the_two_sample_test(limits):
    default = -np.inf if limits else np.sort(Y)[-41]
    marked = (limits.get("above", default) < Y) & (limits.get("below", np.inf) > Y)
    theirs = stats.ks_2samp(X[marked], X[~marked])
    ours = gsa.estimate_from_data(X, Y, "regional", **limits).measures
    np.testing.assert_allclose(ours["ks"], theirs.statistic)
    np.testing.assert_allclose(ours["p_value"], theirs.pvalue, atol=0.03)


def test_regional_finds_the_input_that_decides_and_tests_categories_by_chi_squared():
    design = gsa.sample(LABELS, "regional", n=4000, rng=0)
    soil, u, idle = design.x.T
    found = gsa.estimate(design, np.c_[u, soil % 2], above=[0.8, 0.5]).measures
    assert (found["ks"][0, 1], found["ks"][1, 0]) == pytest.approx((1, 1))
    assert (found["p_value"][[0, 0, 1, 1], [0, 2, 1, 2]] > FALSE_ALARM).all()
    table = stats.contingency.crosstab(idle, u > 0.8).count
    assert found["p_value"][0, 2] == pytest.approx(stats.chi2_contingency(table).pvalue)


def test_regional_needs_runs_on_both_sides():
    with pytest.raises(gsa.OutputError, match="No run has y above 99"):
        gsa.estimate_from_data(X, Y, "regional", above=99)
    with pytest.warns(gsa.GsaWarning, match="3 have y above"):
        gsa.estimate_from_data(X, Y, "regional", above=np.sort(Y)[-4])
    with pytest.raises(ValueError, match="both above 2 and below 1"):
        gsa.estimate_from_data(X, Y, "regional", above=2, below=1)
    with pytest.raises(ValueError, match="one for each of the 1 outputs"):
        gsa.estimate_from_data(X, Y, "regional", above=[1, 2])


@pytest.mark.filterwarnings("ignore:Most of the variance")
@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("delta", "delta"),
        ("pawn", "ks_mean"),
        ("pawn", "ks_max"),
        ("regional", "ks"),
        ("regression", "prcc"),
    ],
)
def test_a_monotone_map_of_the_output_changes_nothing(method, name):
    plain, rising, falling = (
        gsa.estimate_from_data(X, y, method) for y in (Y, np.exp(3 * Y), -(Y**3))
    )
    np.testing.assert_allclose(rising.measures[name], plain.measures[name], atol=1e-12)
    if method != "regional":  # whose outcome is the top tenth
        np.testing.assert_allclose(abs(falling.measures[name]), abs(plain.measures[name]))
    if method == "delta":
        assert rising.interval().reliable
        assert "do not sway it" in rising.warnings[0]


@pytest.mark.parametrize("method", OF_DATA)
def test_the_order_of_a_categorys_labels_is_no_matter(method):
    x = LABELS.transform(np.random.default_rng(0).random((400, 3)))
    y, swapped = x[:, 1] + (x[:, 0] == 1), x.copy()
    swapped[:, 0] = np.array([2, 0, 3, 1])[x[:, 0].astype(int)]
    one, other = (gsa.estimate_from_data(each, y, method, problem=LABELS) for each in (x, swapped))
    assert_same_indices(one, other)
    words = pd.DataFrame({"soil": np.array([*"cadb"])[x[:, 0].astype(int)], "u": x[:, 1]})
    words["idle"] = np.array([*"xyz"])[x[:, 2].astype(int)]
    assert_same_indices(one, gsa.estimate_from_data(words, y, method))


@pytest.mark.parametrize("method", OF_DATA)
def test_doubtful_tables_are_named(method):
    with pytest.warns(gsa.GsaWarning, match="dependent: 'x1' and 'x2'. Each"):
        gsa.estimate_from_data(np.c_[X[:, 0], X[:, 0] + X[:, 1]], Y, method)
    with pytest.warns(gsa.GsaWarning, match="counted once"):
        twice = gsa.estimate_from_data(np.r_[X, X], np.r_[Y, Y], method)
    assert_same_indices(
        twice, gsa.estimate_from_data(X, Y, method), 0.1 if method in ("delta", "pawn") else 1e-9
    )
    x = gsa.sample(CUBE, "ia", n=128, rng=0).x
    with pytest.warns(gsa.GsaWarning, match="from about 128 runs"):
        gsa.estimate_from_data(x, linear(x), method)


def test_correlated_inputs_are_for_the_methods_that_read_a_plain_sample():
    problem = gsa.Problem(
        {"a": stats.norm(), "b": stats.norm()}, correlation={("a", "b"): 0.5**0.5}
    )
    result = gsa.analyze(lambda x: x[:, 0], problem, "delta", n=4000, rng=0)
    bounds = result.interval(1 - FALSE_ALARM).measures["delta"]
    assert 0.2 < bounds.low[1] < 0.3060 < bounds.high[1]  # as for one of two terms of a sum
    for method in "morris", "dgsm":
        with pytest.raises(gsa.SizeError, match=", ".join(map(repr, OF_DATA))):
            gsa.sample(problem, method, n=10)


def test_delta_warns_of_sobol_points():
    design = gsa.sample(CUBE, "pce", n=1024, rng=0)
    with pytest.warns(gsa.GsaWarning, match="more even than chance"):
        gsa.estimate(design, linear(design.x), method="delta")
    with pytest.warns(gsa.GsaWarning, match="more even than chance"):
        gsa.estimate_from_data(design.x, linear(design.x), "delta")


def test_limits_are_refused_before_any_run():
    def never(x):
        raise AssertionError

    many = gsa.Problem({"a": gsa.Categorical(range(201))})
    for problem, method, options, words in [
        (CUBE, "hsic", {"n": 10**6 + 1}, "at most 1,000,000"),
        (CUBE, "pawn", {"n": 10**4, "slices": 1001}, "limit is 1,000"),
        (CUBE, "pawn", {"n": 50, "slices": 30}, "works is 60"),
        (CUBE, "delta", {"n": 64, "sampler": "sobol"}, "more even"),
        (many, "delta", {"n": 999}, "limit is 200"),
    ]:
        with pytest.raises(ValueError, match=words):
            gsa.analyze(never, problem, method, **options)
