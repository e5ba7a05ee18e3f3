"""The paper's findings, and the statements that lessons 03 to 05 make about them."""

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_centred, experiment

import gsa_explore as gsa
from gsa_explore.papers import azzini


def spreads(comparison, order):
    return [trial.estimates[order][:, 0].std(axis=0, ddof=1) for trial in comparison.trials]


@pytest.mark.parametrize(
    ("f0", "expected"), [(0, [0.094, 0.057, 0.103]), (100, [1.72, 0.089, 1.71])]
)
def test_spreads_on_ishigami(f0, expected):
    comparison = azzini.contest(gsa.models.ishigami(f0=f0), 64, repeats=3000)
    # An sd over 3,000 repeats has a relative error of 1.3%, and the expected ones about 2%.
    tolerance = 4 * np.hypot(0.013, 0.02)
    first, total = spreads(comparison, "first"), spreads(comparison, "total")
    np.testing.assert_allclose(first, [expected, [0.064, 0.051, 0.057]], rtol=tolerance)
    np.testing.assert_allclose(
        total, [[0.106, 0.056, 0.041], [0.088, 0.051, 0.051]], rtol=tolerance
    )
    assert (total[1] < total[0]).tolist() == [True, True, False]


def test_g_function_at_the_papers_scale():
    (study,) = experiment("azzini-fig4").results
    for trial in study.trials:
        for order in azzini.ORDERS:
            assert_centred(trial.estimates[order], study.exact_values(order))
    rival, ia = spreads(study, "total")
    assert ia[:4].mean() < rival[:4].mean()
    table = gsa.papers.figure("azzini-fig5", "paper").table
    variances = table.groupby(["method", "input"]).mean(numeric_only=True)
    # The log of a variance over 100 repeats has a standard error of sqrt(2 / 99).
    ratio = variances.asymptotic_variance / variances.empirical_variance
    assert (abs(np.log(ratio)) < 4.5 * np.sqrt(2 / 99)).all()


def test_forcing_estimates_centre_on_the_closed_form_and_the_printed_table_holds_it():
    model = gsa.models.radiative_forcing()
    comparison = gsa.compare(model, ["ia"], budgets=[200_000], repeats=20, rng=0, level=None)
    for order, estimates in comparison.trials[0].estimates.items():
        assert_centred(estimates, model.exact.listed(order))
    variances = [gsa.analyze(model, n=2048, rng=seed).variance for seed in range(20)]
    assert_centred(variances, model.exact.variance)
    table = gsa.papers.figure("azzini-table1").table
    assert (abs(table.printed - table.exact) <= table.printed_half_width).all()
    assert (model.exact.total_order > 0.05).sum() == 7


def test_on_sobol_points_the_winner_depends_on_the_model():
    def errors(model):
        comparison = gsa.compare(model, ["saltelli", "ia"], budgets=[6000], repeats=300, rng=0)
        first = comparison.summary().query("order == 'first'")
        return first.groupby("method").rmse.agg(lambda rmse: np.mean(rmse**2) ** 0.5)

    ishigami, forcing = errors(ISHIGAMI), errors(gsa.models.radiative_forcing())
    assert ishigami["saltelli"] == pytest.approx(0.008, rel=0.25)
    assert ishigami["ia"] == pytest.approx(0.017, rel=0.25)
    assert forcing["ia"] < forcing["saltelli"]
