"""A guard on the targets. benchmarks/accuracy.py measures them on more models and repeats."""

import itertools

import numpy as np
import pytest
from scipy import stats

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


@pytest.mark.filterwarnings("ignore:Most of the variance")
@pytest.mark.filterwarnings("ignore:The output seems to follow")
def test_intervals_allow_for_a_tail_that_no_run_has_seen():
    pareto = stats.pareto(4.5)
    problem = gsa.Problem({"a": pareto, "b": (0, 1), "c": stats.expon(0, 0.3)})
    alone, joint = np.array([pareto.var() / 4, pareto.mean() ** 2 / 12, 0.09]), pareto.var() / 12
    exact = np.append(alone, alone + joint * np.array([1, 1, 0])) / (alone.sum() + joint)
    covered = []
    for seed in range(60):
        table = gsa.analyze(
            lambda x: x[:, 0] * x[:, 1] + x[:, 2], problem, "control-variate", n=256, rng=seed
        ).to_frame()
        covered.append(np.mean((table.low <= exact) & (exact <= table.high)))
    assert np.mean(covered) >= 0.95 - 3 * stats.sem(covered)


@pytest.mark.filterwarnings("ignore:Most of the variance")
def test_intervals_allow_for_a_peak_that_no_run_has_reached():
    problem = gsa.Problem({"a": (0, 1), "b": (0, 1), "c": (0, 1)})
    mean, variance = 1 / 0.7, 1 / 0.4 - 1 / 0.7**2  # of a^-0.3
    alone, joint = np.array([variance * 1.5**2, mean**2 / 12, 1 / 12]), variance / 12
    exact = np.append(alone, alone + joint * np.array([1, 1, 0])) / (alone.sum() + joint)
    model = gsa.formula("a**-0.3 * (1 + b) + c", problem.names)

    def coverage(reached, count):
        designs = (gsa.sample(problem, n=256, rng=seed) for seed in itertools.count())
        chosen = (each for each in designs if (each.x[:, 0].min() < 1 / 512) == reached)
        tables = [
            gsa.estimate(design, model(design.x), method="control-variate").to_frame()
            for design in itertools.islice(chosen, count)
        ]
        return np.mean([(table.low <= exact) & (exact <= table.high) for table in tables])

    # A and B each have one value of a below 1/256, so both miss 1/512 in a quarter of designs.
    assert coverage(False, 20) / 4 + coverage(True, 8) * 3 / 4 >= 0.9


def test_all_partners_beat_one():
    model, errors = gsa.models.g_function([0, 1, 2, 3, 4]), {True: [], False: []}
    for seed in range(10):
        design = gsa.sample(model.problem, n=128, rng=seed)
        for choice, found in errors.items():
            result = gsa.estimate(
                design, model(design.x), method="control-variate", all_partners=choice
            )
            found.append(np.linalg.norm(result.first_order - model.exact.first_order))
    gains = np.log(errors[False]) - np.log(errors[True])
    assert gains.mean() > 3 * stats.sem(gains)
