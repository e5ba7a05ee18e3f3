import itertools

import numpy as np
import pytest
from helpers import CUBE, FALSE_ALARM, ISHIGAMI, assert_centred, linear
from SALib.analyze import dgsm as salib_dgsm
from SALib.analyze import morris as salib_morris
from scipy import linalg, stats

import gsa_explore as gsa
from gsa_explore.methods.other_measures.dgsm import poincare_constant

AS_SALIB = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-np.pi, np.pi]] * 3}
MIXED = gsa.Problem(
    {
        "normal": stats.norm(3, 2),
        "count": stats.randint(1, 4),
        "soil": gsa.Categorical(["clay", "sand", "peat", "rock", "silt"]),
        "skewed": stats.lognorm(0.5),
        "switch": stats.bernoulli(0.1),
    }
)


def mixed(x):
    return x[:, 0] + x[:, 1] + 5 * (x[:, 2] == 2) + x[:, 3] + 3 * x[:, 4]


def assert_covers(result, name, exact, slack=1e-9):
    _, low, high = result.with_bounds(name, result.interval(1 - FALSE_ALARM / len(exact)))
    is_known = ~np.isnan(exact)
    assert (np.isnan(low[0]) == ~is_known).all()
    assert ((low[0] - slack <= exact) & (exact <= high[0] + slack))[is_known].all(), (low, high)


@pytest.mark.parametrize("radial", [False, True])
@pytest.mark.parametrize("levels", [2, 4, 10])
def test_morris_gives_a_linear_model_its_change_over_each_range(radial, levels):
    problem = gsa.Problem({"a": (0, 1), "b": stats.uniform(5, 10), "c": (-1, 1)})
    settings = {"n": 7, "radial": radial, "levels": levels, "rng": 0}
    found = gsa.analyze(lambda x: x[:, 0] - 2 * x[:, 1], problem, "morris", **settings).measures
    np.testing.assert_allclose([found["mu"], found["mu_star"]], [[1, -20, 0], [1, 20, 0]])
    assert not found["sigma"].any()


@pytest.mark.parametrize("radial", [False, True])
def test_morris_reaches_the_whole_grid_of_ishigami(radial):
    y = ISHIGAMI(list(itertools.product(np.linspace(-np.pi, np.pi, 4), repeat=3))).reshape(4, 4, 4)
    effects = np.array([(y.take([2, 3], k) - y.take([0, 1], k)).ravel() * 1.5 for k in range(3)])
    np.testing.assert_allclose(abs(effects).mean(axis=1), [7.70405, 7.875, 6.24880], atol=1e-5)
    result = gsa.analyze(ISHIGAMI, method="morris", n=4000, radial=radial, rng=0)
    assert_covers(result, "mu", effects.mean(axis=1))
    assert_covers(result, "mu_star", abs(effects).mean(axis=1))
    assert_covers(result, "sigma", effects.std(axis=1))


def test_a_run_differs_in_one_group_from_the_run_before_or_from_the_first():
    problem = gsa.Problem(CUBE.inputs, groups={"z": ["x3", "x1"], "a": ["x2"]})
    for radial in False, True:
        x = gsa.sample(problem, "morris", n=20, radial=radial, rng=0).x.reshape(20, 3, 3)
        moved = x[:, 1:] != (x[:, :1] if radial else x[:, :-1])
        assert {tuple(row) for row in moved.reshape(-1, 3)} == {(1, 0, 1), (0, 1, 0)}
    result = gsa.analyze(linear, problem, "morris", n=40, rng=0)
    assert result.names == ("z", "a")
    np.testing.assert_allclose(result.measures["mu_star"], [1, 2])
    np.testing.assert_allclose(result.measures["mu"], [np.nan, 2])
    assert "no mu for z" in repr(result)


def test_morris_takes_unbounded_discrete_and_categorical_inputs():
    design = gsa.sample(MIXED, "morris", n=3000, rng=0)
    assert np.isfinite(design.x).all()
    upper, lower = (
        [MIXED.inputs[name].ppf(u).mean() for name in ("normal", "skewed")]
        for u in ([5 / 8, 7 / 8], [1 / 8, 3 / 8])
    )
    normal, skewed = 2 * np.subtract(upper, lower)
    exact = np.array([normal, 8 / 3, 2 * 5 * 2 * 0.2 * 0.8, skewed, 2 * 3 * 0.2])
    assert_covers(gsa.estimate(design, mixed(design.x)), "mu_star", exact)


@pytest.mark.parametrize("method", ["morris", "dgsm"])
def test_an_input_that_never_moved_is_named(method):
    problem = gsa.Problem({"a": (0, 1), "rare": stats.bernoulli(1e-6)})
    with pytest.warns(gsa.GsaWarning, match="No step changed the value of 'rare'"):
        gsa.analyze(linear, problem, method, n=10, rng=0)


def test_morris_equals_salib_on_our_runs():
    design = gsa.sample(ISHIGAMI.problem, "morris", n=50, levels=6, rng=0)
    y = ISHIGAMI(design.x)
    theirs = salib_morris.analyze(dict(AS_SALIB), np.array(design.x), y, num_levels=6)
    for name, values in gsa.estimate(design, y).measures.items():
        np.testing.assert_allclose(values, theirs[name], atol=1e-10)


def test_dgsm_on_ishigami_is_exact_and_equals_salib():
    nu = np.array([(1 + np.pi**4 / 25 + np.pi**8 / 900) / 2, 24.5, 0.08 * np.pi**6 / 7])
    bound = 4 * nu / ISHIGAMI.exact.variance
    np.testing.assert_allclose(bound, [2.230355, 7.078578, 3.174469], atol=1e-6)
    np.testing.assert_allclose([ISHIGAMI.exact.measures[k] for k in ("nu", "bound")], [nu, bound])
    design = gsa.sample(ISHIGAMI.problem, "dgsm", n=5000, rng=0)
    result = gsa.estimate(design, y := ISHIGAMI(design.x))
    assert_covers(result, "nu", nu)
    assert_covers(result, "bound", bound)
    theirs = salib_dgsm.analyze(AS_SALIB, design.x, y, num_resamples=2)
    np.testing.assert_allclose(result.measures["nu"], theirs["vi"])
    np.testing.assert_allclose(result.measures["bound"], theirs["dgsm"])


def test_dgsm_takes_unbounded_discrete_and_categorical_inputs():
    variances = np.array([4, 2 / 3, 4, MIXED.inputs["skewed"].var(), 0.81])
    result = gsa.analyze(mixed, MIXED, "dgsm", n=5000, rng=0)
    assert_covers(result, "nu", np.array([1, np.nan, np.nan, 1, np.nan]))
    assert_covers(result, "bound", variances / variances.sum() * [1, 1, 1, np.nan, 1])
    assert "no bound for skewed" in repr(result)


@pytest.mark.parametrize(
    "law",
    [
        stats.uniform(2, 5),
        stats.norm(1, 3),
        stats.expon(1, 2),
        stats.logistic(0, 2),
        stats.triang(0.5, 4, 6),
    ],
    ids=lambda law: law.dist.name,
)
def test_poincare_constants_solve_their_eigenproblem(law):
    """The largest Var g / E[g'²] over piecewise linear g."""
    x = np.linspace(law.ppf(1e-60), law.isf(1e-60), 4001)
    links = law.pdf((x[1:] + x[:-1]) / 2)
    mass = (np.r_[links, 0] + np.r_[0, links]) / 2
    beside = -links / np.sqrt(mass[1:] * mass[:-1])
    gap = linalg.eigvalsh_tridiagonal(np.full(len(x), 2.0), beside, "i", (1, 1))[0]
    assert poincare_constant(law) == pytest.approx((x[1] - x[0]) ** 2 / gap, rel=0.005)


def test_other_shapes_get_no_constant():
    others = stats.triang(0.3), stats.t(30), stats.truncnorm(-2, 2), stats.loguniform(1, 2)
    assert np.isnan([poincare_constant(law) for law in others]).all()


def test_dgsm_warns_that_it_cannot_see_a_jump():
    with pytest.warns(gsa.GsaWarning, match="add up to less than 1"):
        gsa.analyze(
            lambda x: (x[:, 0] > 0.5) + 0.1 * x[:, 1], CUBE, "dgsm", n=100, step=1e-8, rng=0
        )


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("morris", {"levels": 5}, "must be even"),
        ("morris", {"levels": 2000}, "limit is 1,000"),
        ("morris", {"radial": "yes"}, "True or False"),
        ("morris", {"n": 1}, "works is 2"),
        ("dgsm", {"n": 1}, "works is 2"),
        ("dgsm", {"step": 0}, "step must lie"),
    ],
)
def test_bad_settings(method, options, words):
    with pytest.raises(ValueError, match=words):
        gsa.sample(CUBE, method, **{"n": 10} | options)


def test_forty_inputs_has_the_indices_and_measures_that_it_states():
    model = gsa.models.forty_inputs()
    methods = ["saltelli", "morris", "dgsm", "regression"]
    found = gsa.compare(model, methods, budgets=[11_000], repeats=12, rng=0, level=None)
    for trial in found.trials:
        for name in {*trial.estimates} & {*model.exact.quantities}:
            exact = model.exact.listed(name)
            assert_centred(trial.estimates[name][:, 0], exact, 0.01 * abs(exact) + 1e-9)


def test_four_hundred_runs_find_the_six_of_forty_inputs_that_matter():
    model = gsa.models.forty_inputs()
    (trial,) = gsa.compare(model, ["morris"], budgets=[400], repeats=50, rng=0).trials
    assert ((trial.estimates["mu_star"][:, 0] > 1) == (model.exact.total_order > 0.01)).all()
    assert (model.exact.total_order > 0.01).sum() == 6


@pytest.mark.parametrize("method", ["morris", "dgsm"])
def test_standard_errors_agree_with_leaving_out_each_row(method):
    n = 200
    design = gsa.sample(CUBE, method, n=n, rng=0)
    y = np.exp(design.x @ [1, 2, 0.5])
    row = np.arange(n).repeat(4)
    with pytest.warns(gsa.OutputWarning, match="Dropped 1 of"):
        rest = [
            gsa.estimate(design, np.where(row == k, np.nan, y), on_failure="drop") for k in range(n)
        ]
    errors = gsa.estimate(design, y).estimator.standard_errors("asymptotic").values
    for name, error in errors.items():
        jackknife = np.std([each.measures[name] for each in rest], axis=0) * np.sqrt(n - 1)
        # The two differ by terms of order 1/n, times the kurtosis of the rows.
        np.testing.assert_allclose(error.ravel(), jackknife, rtol=0.1, err_msg=name)


def test_a_derivatives_step_leads_inwards_so_it_is_never_cut_short():
    start, *moved = (
        gsa.sample(CUBE, "dgsm", n=100, step=0.1, rng=0).x.reshape(100, 4, 3).swapaxes(0, 1)
    )
    np.testing.assert_allclose(abs(moved - start).sum(axis=-1), 0.1)
