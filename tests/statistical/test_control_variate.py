"""A guard on the targets. benchmarks/accuracy.py measures them on more models and repeats."""

import numpy as np
import pytest

import gsa_explore as gsa


@pytest.mark.parametrize(
    ("model", "most"),
    [
        (gsa.models.ishigami(), 0.1),
        (gsa.models.bratley(), 0.1),
        (gsa.models.radiative_forcing(), 0.1),
        (gsa.models.random_function(5, 1, smooth=True), 0.1),
        (gsa.models.g_function(), 0.5),
        (gsa.models.random_function(5, 2), 1.1),
    ],
    ids=lambda each: getattr(each, "name", each),
)
def test_error_beside_saltelli_on_the_same_runs(model, most):
    budget, repeats = 256 * (len(model.problem.names) + 2), 12
    found = gsa.compare(
        model, ["saltelli", "control-variate"], budgets=[budget], repeats=repeats, rng=0
    )
    plain, corrected = (rows for _, rows in found.summary().groupby("method", sort=False))
    assert np.linalg.norm(corrected.rmse) <= most * np.linalg.norm(plain.rmse)
    assert corrected.coverage.mean() >= 0.95 - 3 * np.sqrt(0.05 * 0.95 / (3 * repeats))
