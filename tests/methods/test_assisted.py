import numpy as np
import pytest
from helpers import CUBE, ISHIGAMI, assert_centred, assert_same_indices
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods.assisted import control_variate, tuning
from gsa_explore.surrogates import many_outputs
from gsa_explore.surrogates.expansion import Expansion


def test_pce_recovers_a_polynomial_from_a_sorted_table():
    model = gsa.models.bratley(4)
    x = np.random.default_rng(0).random((300, 4))
    x = x[np.argsort(x[:, 0])]
    result = gsa.estimate_from_data(x, model(x), "pce", problem=model.problem)
    assert_same_indices(result, model.exact, 1e-6)
    assert result.diagnostics["cv_error"] < 1e-8
    assert "Cross-validated" in repr(result)
    # Without the distributions, each input's variance is that of its sample: off by 5%.
    assert_same_indices(gsa.estimate_from_data(x, model(x), "pce"), model.exact, 0.08)
    with pytest.raises(ValueError, match="'x1' has values outside"):
        gsa.estimate_from_data(2 * x, model(x), "rank", problem=model.problem)


WAVY = gsa.formula("3 * x1 + sin(20 * pi * x2) + x3", CUBE.names)


def test_a_poor_fit_warns():
    with pytest.warns(gsa.GsaWarning, match="too poor to trust"):
        assert gsa.analyze(WAVY, CUBE, "pce", n=512, rng=0).first_order[1] < 0.1


@pytest.mark.parametrize("all_partners", [True, False])
def test_the_correction_is_unbiased_with_a_poor_surrogate(monkeypatch, all_partners):
    monkeypatch.setattr(control_variate.ControlVariate, "_weight", np.ones((1, 1)))
    settings = {"n": 256, "sampler": "random", "all_partners": all_partners}
    results = [gsa.analyze(WAVY, CUBE, "control-variate", rng=k, **settings) for k in range(20)]
    assert min(result.diagnostics["cv_error"] for result in results) > 0.3
    assert_centred(
        [[r.first_order, r.total_order] for r in results], np.array([9, 6, 1]) / 16, 0.005
    )


@pytest.fixture
def wrong_surrogate(monkeypatch):
    """g = 0.6 p_1(x1) + 0.5 p_1(x1) p_1(x2), whatever the runs say, and in full."""
    fit = Expansion([(), ((0, 0),), ((0, 0), (1, 0))], np.array([0, 0.6, 0.5]), [], np.zeros(0))
    monkeypatch.setattr(many_outputs, "fit_expansion", lambda *_: fit)
    monkeypatch.setattr(control_variate.ControlVariate, "_weight", np.ones((1, 1)))


def test_with_one_partner_it_is_exact_plus_model_less_surrogate(wrong_surrogate):
    design = gsa.sample(CUBE, n=64, rng=0)
    y, p = design.x @ [3, 2, 1] + design.x.prod(axis=1), np.sqrt(3) * (2 * design.x.T - 1)

    def terms(runs):
        a, b, *ab = runs.reshape(64, 5).T
        return np.mean([(a + b) / 2, (a**2 + b**2) / 2, *(ab - a) ** 2 / 2], axis=1)

    exact = np.array([0, 0.61, 0.61, 0.25, 0])
    on_model, on_surrogate = terms(stats.zscore(y)), terms(0.6 * p[0] + 0.5 * p[0] * p[1])
    mean, square, *totals = exact + on_model - on_surrogate
    result = gsa.estimate(design, y, method="control-variate", all_partners=False)
    np.testing.assert_allclose(result.total_order, totals / (square - mean**2), atol=1e-5)


def test_all_partners_leave_no_bias_when_the_surrogate_is_plainly_wrong(wrong_surrogate):
    model = gsa.models.bratley(3)
    settings = {"n": 4096, "sampler": "random", "second_order": True}
    results = [gsa.analyze(model, CUBE, "control-variate", rng=k, **settings) for k in range(20)]

    def flat(indices):
        return [*indices.first_order, *indices.total_order, indices.second_order[0, 1]]

    assert_centred([flat(each) for each in results], flat(model.exact), 0.001)


def test_all_partners_must_be_true_or_false():
    with pytest.raises((TypeError, ValueError), match="all_partners"):
        gsa.analyze(WAVY, CUBE, "control-variate", n=16, all_partners="no")


def test_it_applies_to_a_saltelli_design_already_run_with_groups_and_pairs():
    problem = gsa.Problem(ISHIGAMI.problem.inputs, groups={"g": ["x2", "x3"]})
    design = gsa.sample(problem, "saltelli", n=256, second_order=True, rng=0)
    result, exact = (
        gsa.estimate(design, ISHIGAMI(design.x), method="control-variate"),
        ISHIGAMI.exact,
    )
    found = [*result.first_order, result.second_order[0, 1]]
    np.testing.assert_allclose(found, [*exact.first_order[:2], exact.second_order[0, 2]], atol=1e-3)


def test_a_cosine_of_ten_inputs_is_recovered_from_few_runs():
    weights = np.linspace(1, 0.3, 10)
    problem = gsa.Problem({f"x{k}": (-1, 1) for k in range(10)})
    result = gsa.analyze(lambda x: np.cos(x @ weights), problem, "control-variate", n=256, rng=0)
    # E cos(w x) = sinc w, and cos² s = (1 + cos 2s) / 2.
    once, twice = np.sinc(weights / np.pi), np.sinc(2 * weights / np.pi)
    mean = once.prod()
    variance = (1 + twice.prod()) / 2 - mean**2
    given_it = (mean / once) ** 2 * (1 + twice) / 2 - mean**2
    given_the_rest = once**2 * (1 + twice.prod() / twice) / 2 - mean**2
    np.testing.assert_allclose(result.first_order, given_it / variance, atol=1e-3)
    np.testing.assert_allclose(result.total_order, 1 - given_the_rest / variance, atol=1e-3)


@pytest.mark.filterwarnings("ignore:Most of the variance")
def test_overshooting_one_huge_run_does_not_cancel_the_variance():
    model = gsa.models.g_function([0] * 10)
    design = gsa.sample(model.problem, n=256, rng=142)  # one run is 39 standard deviations out
    plain, corrected = (
        gsa.estimate(design, model(design.x), method=method).total_order - model.exact.total_order
        for method in ("saltelli", "control-variate")
    )
    assert abs(corrected).max() < 2 * abs(plain).max()


def test_a_miss_far_out_in_a_tail_counts_by_its_probability(monkeypatch):
    problem = gsa.Problem({"a": stats.norm(), "b": stats.norm()})
    designs = (gsa.sample(problem, n=256, rng=seed) for seed in range(1000))
    design = next(each for each in designs if each.x[1::4, 1].max() > 4 > each.x[::4, 1].max())
    # An edge that one row of B is past, by luck. It hardly moves the indices, 0.2 and 0.8.
    y = design.x @ [1, 2] + 3 * (design.x[:, 1] > 4)
    discounted = gsa.estimate(design, y, method="control-variate")
    monkeypatch.setattr(tuning, "FAR_OUT", 1e-9)
    in_full = gsa.estimate(design, y, method="control-variate")
    errors = [abs(each.first_order[1] - 0.8) for each in (in_full, discounted)]
    assert errors[1] < errors[0] / 3
    assert discounted.diagnostics["cv_error"] == in_full.diagnostics["cv_error"]


def test_dropped_rows_do_not_count_against_the_surrogate():
    design = gsa.sample(ISHIGAMI.problem, n=256, rng=0)
    y = ISHIGAMI(design.x)
    y[:160] = np.nan  # the whole first eighth of the rows
    with pytest.warns(gsa.GsaWarning, match="Dropped"):
        result = gsa.estimate(design, y, method="control-variate", on_failure="drop")
    assert result.diagnostics["cv_error"] < 1e-4
    np.testing.assert_allclose(result.total_order, ISHIGAMI.exact.total_order, atol=1e-3)


def test_it_stands_back_where_sobol_points_are_already_exact():
    design = gsa.sample(CUBE, n=256, rng=0)
    y = (design.x > 0.5) @ [1, 2, 3]
    assert_same_indices(gsa.estimate(design, y, method="control-variate"), gsa.estimate(design, y))


AWKWARD = [(0, 1), stats.bernoulli(0.5), stats.bernoulli(0.02), stats.beta(1, 30), stats.cauchy()]
CURVES = [np.cos, np.tanh, lambda s: 1.0 * (s >= np.sort(s)[-3]), lambda s: 1 / (0.001 + abs(s))]


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning", "error::RuntimeWarning")
@given(st.lists(st.sampled_from(AWKWARD), max_size=4), st.sampled_from(CURVES), st.integers(0, 99))
def test_it_answers_wherever_saltelli_does(others, curve, seed):
    problem = gsa.Problem({f"x{k}": each for k, each in enumerate([(0, 1), *others])})
    design = gsa.sample(problem, n=32, rng=seed)
    y = curve(3 * design.x.sum(axis=1))
    if np.ptp(y.reshape(32, -1)[:, :2]) > 1e-6:  # A and B give the variance
        result = gsa.estimate(design, y, method="control-variate")
        assert np.isfinite(result.to_frame()[["estimate", "low", "high"]]).all(axis=None)
