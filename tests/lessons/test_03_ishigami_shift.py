"""What lesson 3 claims. The totals' standard errors, in its last fold, are in test_azzini.py."""

import itertools

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.papers import azzini

FLOOD = gsa.models.flood()


def estimates(comparison, order="first"):
    """For each method, `(repeats, inputs)`."""
    return [trial.estimates[order][:, 0] for trial in comparison.trials]


def box_lengths(values):
    return np.subtract(*np.percentile(values, [75, 25], axis=0))


def dice(x):
    return x[:, 0] * x[:, 1]


def test_the_dice_worked_by_hand():
    A = np.array([[4, 3], [4, 4], [1, 4], [4, 5]])
    B = np.array([[6, 6], [5, 2], [2, 2], [2, 6]])
    a, b, ab, ba = dice(A), dice(B), B[:, 0] * A[:, 1], A[:, 0] * B[:, 1]
    assert (b * (ab - a)).tolist() == [216, 40, 16, -120]
    assert (np.mean(b * (ab - a)), np.mean((b + 100) * (ab - a))) == (38, 138)
    assert np.mean((a - b) ** 2) / 2 == 84.5
    assert ((ab - ba).tolist(), np.mean((ab - ba) ** 2)) == ([-6, 12, 6, -14], 103)
    assert ((ab - a) * (b - ba)).tolist() == [72, 8, 8, 120]
    for model in dice, lambda x: dice(x) + 100:
        assert written_in("03")["ia"](model, A, B)[0][0] == pytest.approx(104 / 272)


def test_over_every_roll_of_the_dice_ia_is_exact():
    rolls = np.array(list(itertools.product(range(1, 7), repeat=4)))
    first, total = written_in("03")["ia"](dice, rolls[:, :2], rolls[:, 2:])
    table = np.outer(range(1, 7), range(1, 7))
    exact = table.mean(axis=1).var() / table.var()
    assert round(exact, 3) == 0.447
    np.testing.assert_allclose([first, total], [[exact] * 2, [1 - exact] * 2])


def test_what_the_constant_does_to_the_boxes(seeds):
    def claims(seed):
        calm, far, centred = (
            azzini.contest(gsa.models.ishigami(f0=f0), 64, seed=seed) for f0 in (0, 100, -3.5)
        )
        (rival, ia), (far_rival, far_ia) = estimates(calm), estimates(far)
        growth = far_rival.std(axis=0) / rival.std(axis=0)
        sd = [each[:, [0, 2]].std(axis=0) for each in (ia, rival, estimates(centred)[0])]
        totals = np.divide(*np.std(estimates(calm, "total"), axis=1))
        return {
            "x1 and x3 burst out": (abs(far_rival[:, [0, 2]] - 0.25) > 1.25).mean() > 0.25,
            "x2 almost escapes": 1 < growth[1] < 3 and growth[[0, 2]].min() > 10,
            "IA is still": np.allclose(ia, far_ia),
            "totals are still": np.allclose(estimates(calm, "total"), estimates(far, "total")),
            "less scatter at -3.5": (sd[2] < sd[1]).all(),
            "IA is the less scattered at 0": (sd[0] < sd[1]).all(),
            "the totals are close": (abs(np.log(totals)) < np.log(1.7)).all(),
        }

    assert_nearly_always(claims, seeds)


def test_the_explorer_at_the_settings_that_the_lesson_names(make):
    explorer = make("IshigamiShift")
    assert "outside" not in explorer.caption
    assert [trial.runs for trial in explorer.data.trials] == [640, 512]
    explorer.set(f0=100)
    assert "estimates lie outside the left frame" in explorer.caption
    explorer.set(rival="saltelli")
    shifted = estimates(explorer.data)
    explorer.set(f0=0)
    np.testing.assert_allclose(estimates(explorer.data), shifted, atol=1e-10)


def test_on_random_rows_x2_suffers_too_and_the_error_follows_the_mean(seeds):
    def claims(seed):
        near, far = (
            estimates(azzini.contest(gsa.models.ishigami(f0=f0), 64, sampler="random", seed=seed))
            for f0 in (100, 1000)
        )
        runs_factor = far[0].var(axis=0) / near[0].var(axis=0)
        return {"x2": near[0][:, 1].std() > 1, "94 times": np.allclose(runs_factor, 94, rtol=0.05)}

    assert_nearly_always(claims, seeds)


def test_the_floods_mean_is_60_standard_deviations_from_zero():
    y = FLOOD(gsa.sample(FLOOD.problem, n=4096, rng=0).x)
    assert y.mean() / FLOOD.exact.variance**0.5 == pytest.approx(60, abs=0.5)


def test_the_contest_on_the_flood(seeds):
    def claims(seed):
        methods = ["sobol-saltelli", "saltelli", "ia"]
        contest = gsa.compare(
            FLOOD, methods, budgets=[2400], sampler="random", level=None, rng=seed
        )
        uncentred, *cures = estimates(contest)
        right = [np.sum(each[:, 2] > each[:, 1]) for each in (uncentred, *cures)]
        return {
            "rows": [trial.n for trial in contest.trials] == [342, 342, 200],
            "several whole units": np.ptp(uncentred) > 5,
            "the others are tiny": box_lengths(np.hstack(cures)).max() < np.ptp(uncentred) / 50,
            "a coin": 35 < right[0] < 68,
            "either cure": min(right[1:]) >= 93,
        }

    assert_nearly_always(claims, seeds)


def test_ia_keeps_the_rules_and_one_row_shows_an_additive_input(seeds):
    def claims(seed):
        tiny, usual = (azzini.contest(ISHIGAMI, n, seed=seed) for n in (1, 64))
        gaps = [np.subtract(estimates(each, "total"), estimates(each)) for each in (tiny, usual)]
        return {
            "never above": all(gap[1].min() > -1e-12 for gap in gaps),
            "x2 on the diagonal": all(abs(gap[1][:, 1]).max() < 1e-9 for gap in gaps),
            "but far along it": np.ptp(estimates(tiny)[1][:, 1]) > 0.8,
            "the rival is not": gaps[1][0][:, 1].min() < -0.02,
        }

    assert_nearly_always(claims, seeds)


def test_64_times_the_runs_do_not_make_up_for_the_constant(seeds):
    def claims(seed):
        rival, _ = estimates(azzini.contest(gsa.models.ishigami(f0=100), 4096, seed=seed))
        _, ia = estimates(azzini.contest(ISHIGAMI, 64, seed=seed))
        return {"about 1": 0.75 < np.ptp(rival[:, 0]) < 1.4, "0.3": 0.22 < np.ptp(ia[:, 0]) < 0.42}

    assert_nearly_always(claims, seeds)


def test_on_the_flood_neither_cure_is_far_ahead(seeds):
    def claim(seed):
        options = {"budgets": [2400], "sampler": "random", "level": None, "rng": seed}
        contest = gsa.compare(FLOOD, ["saltelli", "ia"], **options)
        return 0.5 < np.sqrt(np.divide(*[contest.errors(t).mean() for t in contest.trials])) < 2

    assert_nearly_always(claim, seeds)


def test_on_sobol_points_the_winner_depends_on_the_budget(seeds):
    def ia_over_saltelli(sampler, budget, seed):
        settings = {"budgets": [budget], "sampler": sampler, "level": None, "rng": seed}
        contest = gsa.compare(ISHIGAMI, ["ia", "saltelli"], repeats=200, **settings)
        return np.sqrt(np.divide(*[contest.errors(trial).mean() for trial in contest.trials]))

    def claims(seed):
        return {
            "lhs": max(ia_over_saltelli("lhs", budget, seed) for budget in (2560, 5120)) < 1,
            "sobol, small": ia_over_saltelli("sobol", 2560, seed) < 1,
            "sobol, large": 1.5 < ia_over_saltelli("sobol", 5120, seed) < 3,
            "shuffled": 0.75 < ia_over_saltelli("sobol-shuffled", 5120, seed) < 1.33,
        }

    assert_nearly_always(claims, seeds)
