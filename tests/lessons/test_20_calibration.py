"""What lesson 20 claims."""

import numpy as np
import pytest
from helpers import assert_nearly_always, written_in
from scipy import integrate, optimize

import gsa_explore as gsa
from gsa_explore.exercises import check
from gsa_explore.explorers.lesson_20_calibration import COUNTS, PRIOR, prior_runs

LESSON = written_in("20")
IN_BED, MISFIT = LESSON["in_bed"], LESSON["misfit"]


def test_the_model_is_the_explorers_and_solves_the_equations():
    x, curves = prior_runs()
    np.testing.assert_allclose(IN_BED(x[:50]), curves[:50])

    def rates(_, state):
        new = 2 * state[0] * state[1] / 763
        return [(763 - sum(state)) / 365 - new, new - 0.5 * state[1]]

    solved = integrate.solve_ivp(rates, (0, 13), [760, 3], t_eval=range(14), rtol=1e-9).y[1]
    assert IN_BED(np.array([[2, 0.5, 3, 1]]))[0] == pytest.approx(solved, abs=1.5)


def test_the_best_fit_and_the_three_runs_by_hand():
    best = optimize.least_squares(lambda p: IN_BED(np.array([[*p, 0.5]]))[0] - COUNTS, [2, 0.5, 2])
    assert best.x == pytest.approx([1.79, 0.456, 2.1], rel=0.01)
    assert round(np.sqrt(np.mean(best.fun**2))) == 16
    runs = np.array([[86, 205, 318], [36, 125, 258], [96, 245, 278]])
    assert MISFIT(runs, COUNTS[3:6]).round().tolist() == [17, 66, 20]


def test_what_the_counts_fix(seeds):
    def claims(seed):
        totals = gsa.analyze(IN_BED, PRIOR, n=2048, sampler="sobol-shuffled", rng=seed).total_order
        x = PRIOR.transform(np.random.default_rng(seed).random((50_000, 4)))
        curves = IN_BED(x)
        is_kept = MISFIT(curves, COUNTS) < 25
        kept, early = x[is_kept], x[MISFIT(curves[:, :5], COUNTS[:5]) < 25]
        low, high = np.quantile(kept, [0.05, 0.95], axis=0)
        before, after = (
            [LESSON["first_order_by_slices"](c, LESSON["next_winter"](runs)) for c in runs.T]
            for runs in (x, kept)
        )
        return {
            "the leaders by day": totals.argmax(axis=1)[:10].tolist()
            in ([2, 0, 0, 0, 0, sixth, 1, 1, 1, 1] for sixth in (0, 1)),
            "waning is unseen": totals[:, 3].max() < 0.001,
            "two are fixed to a tenth": ((high - low) / (high + low))[:2].max() < 0.13,
            "two are as before": (kept.std(axis=0) / x.std(axis=0))[2:].min() > 0.9,
            "five days leave recovery": early[:, 1].std() > 0.9 * x[:, 1].std(),
            "in a slanting band": np.corrcoef(early.T)[0, 1] > 0.8,
            "recovery led": np.argmax(before) == 1,
            "then waning has nine tenths": 0.85 < after[3] < 0.97,
            "R may be below 1": 0.05 < np.mean(LESSON["next_winter"](kept) < 1) < 0.5,
            "the beds": check("20-beds", np.quantile(curves[is_kept].max(axis=1), 0.95)).correct,
        }

    assert_nearly_always(claims, seeds)


def test_only_the_product_is_fixed(seeds):
    detailed = gsa.Problem({"contacts": (10, 30), "chance": (0.05, 0.15), "recovery": (0.2, 0.8)})

    def claims(seed):
        x = detailed.transform(np.random.default_rng(seed).random((50_000, 3)))
        contacts, chance, _ = x[MISFIT(LESSON["detailed_in_bed"](x), COUNTS) < 25].T
        low, high = np.quantile([contacts, chance, contacts * chance], [0.05, 0.95], axis=1)
        return min((high / low)[:2]) > 2 and high[2] / low[2] < 1.15

    assert_nearly_always(claims, seeds)
