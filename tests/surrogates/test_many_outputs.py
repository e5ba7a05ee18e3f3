import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsa_explore as gsa
from gsa_explore.surrogates import many_outputs
from gsa_explore.surrogates.expansion import Expansion

CUBE = gsa.Problem(dict.fromkeys("abcd", (-1, 1)))


@pytest.fixture
def own_fits(monkeypatch):
    made, fit = [], many_outputs.fit_expansion
    monkeypatch.setattr(many_outputs, "fit_expansion", lambda *a: made.append(1) or fit(*a))
    return made


def decay(times):
    """exp(t (a + b/2 + c/3 + d/4)) at each time, and its first-order and total indices."""
    rates = np.outer(times, 1 / np.arange(1, 5))
    spread = rates / np.tanh(rates) - 1  # each factor's variance over its squared mean
    whole = (1 + spread).prod(axis=1, keepdims=True)
    exact = np.array([spread, spread * whole / (1 + spread)]) / (whole - 1)
    return lambda x: np.exp(x @ rates.T), exact


@pytest.mark.parametrize("method", ["pce", "auto"])
def test_a_curve_gets_its_exact_indices_from_a_few_fits(method, own_fits):
    model, exact = decay(np.linspace(0.2, 1.5, 60))
    hardest = gsa.analyze(lambda x: model(x)[:, -1], CUBE, method, budget=768, rng=0)
    for_one = len(own_fits)
    result = gsa.analyze(model, CUBE, method, budget=768, rng=0)
    assert len(own_fits) - for_one <= 15 * for_one
    for order, truth in zip(("first", "total"), exact, strict=True):
        _, low, high = result.with_bounds(order, result.interval(0.999))
        _, lowest, highest = hardest.with_bounds(order, hardest.interval(0.999))
        assert np.median(high - low) < 2 * (highest - lowest).max()
        assert ((low <= truth) & (truth <= high)).all()


@pytest.mark.parametrize("method", ["pce", pytest.param("auto", marks=pytest.mark.exhaustive)])
def test_sharing_costs_no_accuracy_where_the_leading_input_changes(method):
    a = 0.5 + np.arange(10) / 2 + 20 * (np.linspace(0, 1, 40)[:, None] - np.arange(10) / 10) ** 2
    spread = 1 / (3 * (1 + a) ** 2)
    exact = spread / ((1 + spread).prod(axis=1, keepdims=True) - 1)
    problem, watched = gsa.Problem(dict.fromkeys("abcdefghij", (0, 1))), [7, 20, 33]

    def first_order(outputs, seed):
        def g_functions(x):
            return ((abs(4 * x[:, None] - 2) + a[outputs]) / (1 + a[outputs])).prod(axis=2)

        return gsa.analyze(g_functions, problem, method, budget=1024, rng=seed).first_order

    gaps = []
    for seed in range(4):
        alone = np.vstack([first_order([m], seed) for m in watched])
        errors = np.array([first_order(slice(None), seed)[watched], alone]) - exact[watched]
        gaps.extend(np.subtract(*np.log(np.linalg.norm(errors, axis=2))))
    assert np.mean(gaps) < 3 * np.std(gaps, ddof=1) / len(gaps) ** 0.5


def test_an_output_keeps_the_best_fit_that_it_is_offered():
    def offer(terms, *errors):
        fit = Expansion([()] * terms, np.full((3, terms), terms), [], np.empty((3, 0)))
        borrowed.offer(many_outputs.Family(np.arange(3), fit), np.outer(errors, np.ones(100)))

    borrowed = many_outputs._Borrowed(3)
    borrowed.admit([0, 1])
    offer(10, 1, 1, 1)
    offer(20, 0.5, 0.95, 0)  # 80 free runs against 90: ten more terms must cut a miss by a ninth
    held = {m: fit.mean[k] for some, fit in borrowed.families for k, m in enumerate(some)}
    assert held == {0: 20, 1: 10}


def test_the_control_variate_of_auto_shares_its_fits_and_the_method_itself_does_not(own_fits):
    def model(x):
        return np.sign(np.sin(9 * x[:, 0] * x[:, 1])) / 4 + x[:, 2]

    def copies(x):
        return np.outer(model(x), range(1, 13))

    alone = gsa.analyze(model, CUBE, "auto", budget=3072, rng=0)
    for_one = len(own_fits)
    together = gsa.analyze(copies, CUBE, "auto", budget=3072, rng=0)
    assert "pick-freeze" in together.account and len(own_fits) == 2 * for_one
    np.testing.assert_allclose(together.total_order, [alone.total_order] * 12, atol=1e-3)
    own_fits.clear()
    gsa.analyze(copies, CUBE, "control-variate", n=32, rng=0)
    assert len(own_fits) == 4 * 12


@settings(max_examples=8)
@given(seed=st.integers(0, 2**32), is_given=st.booleans())
def test_polynomials_are_exact_whichever_terms_each_output_has(seed, is_given):
    rng = np.random.default_rng(seed)
    weights = rng.normal(size=(4, 300)) * (rng.random((4, 300)) < 0.7)
    weights[0] += 5
    design = gsa.sample(CUBE, "pce", n=128, rng=seed)
    a, b, c, d = 3**0.5 * design.x.T
    y = np.column_stack([a, b, b * c, a * d]) @ weights
    result = (
        gsa.estimate_from_data(design.x, y, "pce", problem=CUBE)
        if is_given
        else gsa.estimate(design, y)
    )
    shares = (weights**2 / (weights**2).sum(axis=0)).T
    totals = shares @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 1, 1, 0], [1, 0, 0, 1]]
    np.testing.assert_allclose(result.first_order, shares * [1, 1, 0, 0], atol=1e-4)
    np.testing.assert_allclose(result.total_order, totals, atol=1e-4)
    np.testing.assert_allclose(result.second_order[:, 1, 2], shares[:, 2], atol=1e-4)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize("has_distributions", [True, False])
def test_copies_of_an_output_get_its_indices_and_its_intervals(has_distributions, own_fits):
    x = np.random.default_rng(0).uniform(-1, 1, (600, 4))
    y, problem = abs(x[:, 0] + x[:, 1] / 2) + x[:, 2], CUBE if has_distributions else None
    alone = gsa.estimate_from_data(x, y, "pce", problem=problem)
    for_one = len(own_fits)
    copies = gsa.estimate_from_data(x, np.outer(y, [0, *range(1, 13)]), "pce", problem=problem)
    assert len(own_fits) == 2 * for_one
    assert np.isnan(copies.total_order[0]).all()
    expected, found = (r.with_bounds("total", r.interval()) for r in (alone, copies))
    np.testing.assert_allclose(np.array(found)[:, 1:], np.repeat(expected, 12, axis=1), atol=1e-3)


def test_what_was_too_small_for_the_leader_to_fit_is_not_missed_in_the_others():
    def model(x):
        wave = np.sin(3 * x[:, 1] * x[:, 2])
        return x[:, :1] + np.outer(wave, [1e-5, *np.linspace(1, 2, 11)])

    result = gsa.analyze(model, CUBE, "pce", n=512, rng=0)
    assert result.diagnostics["cv_error"].max() < 1e-5


@pytest.mark.filterwarnings("ignore:The polynomial fit")
def test_outputs_that_are_unrelated_or_poorly_fitted_are_fitted_as_if_alone():
    design = gsa.sample(CUBE, "pce", n=128, rng=0)
    rng = np.random.default_rng(0)
    related_but_poor = design.x[:, :1] * np.linspace(1, 1.1, 4) + rng.normal(size=(128, 1))
    noisy = design.x @ rng.normal(size=(4, 10)) + rng.normal(0, 0.1, (128, 10))
    y = np.hstack([related_but_poor, noisy])
    alone = [gsa.estimate(design, each).total_order for each in y.T]
    np.testing.assert_allclose(gsa.estimate(design, y).total_order, alone, atol=1e-6)
