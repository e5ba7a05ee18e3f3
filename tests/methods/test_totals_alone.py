"""homma-saltelli, glen-isaacs and vars, and results that have no first-order indices."""

import numpy as np
import openturns as ot
import pytest
from helpers import CUBE, ISHIGAMI, assert_centred, linear

import gsa_explore as gsa
from gsa_explore.methods import METHODS

CENTRES = np.array([[0.13, 0.52, 0.87], [0.68, 0.29, 0.41], [0.96, 0.06, 0.33], [0.44, 0.77, 0.58]])
VARSTOOL = [0.17962233068032485, 0.4890207846712458, 0.18419550187708472]


@pytest.fixture
def design():
    return gsa.sample(ISHIGAMI.problem, n=200, sampler="random", rng=0)


def totals(design, y, method):
    return gsa.estimate(design, y, method=method).total_order


def of_openturns(algorithm, design, y):
    x, y = (np.concatenate([*design.split(each).values()]) for each in (design.x, y))
    return np.array(algorithm(ot.Sample(x), ot.Sample(y[:, None]), design.n).getTotalOrderIndices())


def test_the_formulas_as_printed(design):
    y = ISHIGAMI(design.x)
    a, _, *ab = design.split(y).values()
    homma = (a.var() - np.mean(a * ab, axis=1) + a.mean() ** 2) / a.var()
    np.testing.assert_allclose(totals(design, y, "homma-saltelli"), homma, atol=1e-12)
    glen = 1 - np.corrcoef(a, ab)[0, 1:]
    np.testing.assert_allclose(totals(design, y, "glen-isaacs"), glen, atol=1e-12)


def test_against_openturns(design):
    y = ISHIGAMI(design.x)
    martinez = of_openturns(ot.MartinezSensitivityAlgorithm, design, y)
    np.testing.assert_allclose(totals(design, y, "glen-isaacs"), martinez, atol=1e-12)
    # It centres the outputs first, and divides by n - 1 where the paper has n.
    saltelli = of_openturns(ot.SaltelliSensitivityAlgorithm, design, y)
    ours = totals(design, y - y.mean(), "homma-saltelli")
    np.testing.assert_allclose(ours, saltelli, atol=0.05 / design.n)


def test_homma_saltelli_says_which_estimates_a_shift_spoils():
    with pytest.warns(gsa.MethodWarning, match="its total-order estimates"):
        gsa.analyze(gsa.models.ishigami(f0=100), method="homma-saltelli", n=64, rng=0)


def test_vars_gives_the_values_of_varstool():
    """Of version 2.3.5, on these stars. It divides the variance by one less than the 52 runs."""
    result = gsa.analyze(ISHIGAMI, method="vars", n=4, h=0.2, sampler=lambda *_: CENTRES)
    np.testing.assert_allclose(result.total_order * 51 / 52, VARSTOOL, rtol=1e-9)


def test_a_star_is_its_centre_and_a_full_line_along_each_input():
    design = gsa.sample(CUBE, "vars", n=4, h=0.25, sampler=lambda *_: CENTRES)
    parts = design.split(design.x)
    np.testing.assert_allclose(parts["centre"], CENTRES)
    line = parts["line:x2"][:3]
    np.testing.assert_allclose(sorted(line[:, 1]), [0.02, 0.27, 0.77])
    np.testing.assert_allclose(line[:, [0, 2]], [[0.13, 0.87]] * 3)


@pytest.mark.parametrize("h", [0.2, 0.1])
def test_the_bias_of_vars_on_a_line_is_said_and_its_interval_allows_for_it(h):
    race = gsa.compare(linear, [("vars", {"h": h})], problem=CUBE, budgets=[9000], rng=0)
    (trial,), exact = race.trials, np.array([0.2, 0.8, 0])
    # With m levels a step of h apart: h²/2 + h²(m - 3)(m + 1)/12, over a variance of 1/12.
    share = 6 * h**2 + (1 - 3 * h) * (1 + h)
    assert_centred(trial.estimates["total"][:, 0], share * exact, bias=0.003)
    covers = (trial.low["total"] <= exact + 1e-12) & (exact - 1e-12 <= trial.high["total"])
    assert covers.mean(axis=0).min() > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 100)
    with pytest.warns(gsa.MethodWarning, match="total of 'x2'") as caught:
        gsa.analyze(linear, CUBE, "vars", budget=90_000, h=h, rng=0)
    assert caught[0].message.args[0].numbers["bias"] == pytest.approx(0.8 * (share - 1), abs=0.02)


def test_vars_with_a_small_step_has_nothing_to_warn_of():
    assert not gsa.analyze(linear, CUBE, "vars", budget=30_000, h=0.01, rng=0).warnings


@pytest.mark.parametrize("h", [0, 0.3, 0.15, 0.5, -0.1, np.nan, "0.1", 1e-6])
def test_a_step_that_does_not_divide_the_range_is_refused(h):
    with pytest.raises(ValueError, match="h must be"):
        gsa.sample(CUBE, "vars", n=10, h=h)


@pytest.mark.parametrize("method", ["glen-isaacs", "vars"])
def test_totals_alone_can_be_read_drawn_and_reported(method, tmp_path, ax):
    result = gsa.analyze(ISHIGAMI, method=method, budget=5000, rng=0)
    assert result.first_order is None
    gsa.plots.convergence(result, ax=ax)
    assert ax.get_ylabel() == "total index"
    gsa.write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Inputs that matter (total-order index" in page
    assert "would remove the most variance" not in page


@pytest.mark.parametrize("form", [lambda t: {"total": t}, lambda t: (None, t)])
def test_a_formula_for_totals_alone_can_be_registered(form, monkeypatch):
    monkeypatch.setitem(METHODS, "mine", None)
    gsa.register_estimator("mine", lambda a, ab: form(1 - np.corrcoef(a, ab)[0, 1:]))
    mine, ours = (gsa.analyze(ISHIGAMI, method=m, n=256, rng=0) for m in ("mine", "glen-isaacs"))
    assert (mine.orders, mine.runs) == (("total",), 256 * 4)
    np.testing.assert_allclose(mine.total_order, ours.total_order)


@pytest.mark.parametrize(
    "returned", [{"totals": np.ones(3)}, {}, None, {"total": 1}, [np.ones(3)] * 2]
)
def test_another_answer_is_refused_with_the_forms_that_work(returned):
    with pytest.raises(ValueError, match="a dict with 'first', 'total' or both"):
        gsa.register_estimator("mine", lambda a, ab: returned)
