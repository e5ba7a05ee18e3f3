"""What lesson 13c claims."""

import numpy as np
import pytest
from helpers import CUBE, assert_nearly_always, written_in

import gsa_explore as gsa

FLOOD = gsa.models.flood()
SQUARE = gsa.Problem({"x1": (-1, 1), "x2": (-1, 1)})
TOY_FIRST, TOY_TOTAL = np.array([15, 4]) / 24, np.array([20, 9]) / 24
TOY_VARIANCES, FAULTY_VARIANCES = [8 / 15, 1 / 3, 4 / 45], [4 / 9, 1 / 3, 0]


@pytest.fixture
def lesson():
    return written_in("13c")


def largest_error(estimates, exact):
    return abs(estimates - exact).max()


def computed(explorer, **settings):
    """An explorer's data, without the cost of its picture."""
    return explorer.compute(**explorer.settings | settings)


def test_a_faulty_surrogate_cuts_the_noise_and_does_not_bias_the_estimate(lesson):
    plain, corrected = [], []
    for seed in range(1000, 1600):
        design = gsa.sample(SQUARE, n=64, sampler="random", rng=seed)
        f, g = lesson["toy"](design.x), lesson["faulty"](design.x)
        v = lesson["pick_freeze"](design, f)
        plain.append(v[1:] / v[0])
        corrected.append(lesson["corrected_indices"](design, f, g, FAULTY_VARIANCES))
    assert plain[-1] == pytest.approx(gsa.estimate(design, f).first_order)
    assert np.mean(corrected, axis=0) == pytest.approx(TOY_FIRST, abs=0.02)
    left = np.std(corrected, axis=0) / np.std(plain, axis=0)
    assert 0.4 < left[0] < 0.6
    assert left[0] + 0.1 < left[1] < 1


def test_control_variates(lesson, seeds):
    def claim(seed):
        design = gsa.sample(SQUARE, n=64, sampler="random", rng=seed)
        y = lesson["toy"](design.x)
        ours = lesson["corrected_indices"](design, y, y, TOY_VARIANCES)
        library = gsa.estimate(design, y, method="control-variate").first_order
        design = gsa.sample(FLOOD.problem, n=64, rng=seed)
        plain, corrected = (
            largest_error(
                gsa.estimate(design, FLOOD(design.x), method=method).total_order,
                FLOOD.exact.total_order,
            )
            for method in ("saltelli", "control-variate")
        )
        return {
            "are exact with a perfect surrogate": np.allclose(ours, TOY_FIRST),
            "equal the library": np.allclose(ours, library, atol=1e-4),
            "come several times closer on the flood": corrected < plain / 3,
        }

    assert_nearly_always(claim, seeds)


def test_ten_waves(make, seeds):
    explorer = make("Rescue")
    assert largest_error(explorer.data.results[2].first_order, explorer.data.exact) < 0.01
    found = {seed: computed(explorer, waves=10, seed=seed) for seed in seeds}

    def claim(seed):
        (_, corrected, chaos), exact = found[seed].results, found[seed].exact
        return {
            "pce loses x2": chaos.first_order[1] < 0.12,
            "its interval reaches the truth": chaos.interval().first_order.high[1] > exact[1],
            "x1 gets most of it": chaos.first_order[0] - exact[0] > exact[1] / 2,
            "a third is unexplained": 0.28 < chaos.diagnostics["cv_error"] < 0.5,
            "control-variate keeps x2": corrected.first_order[1] > 0.25,
        }

    assert_nearly_always(claim, seeds)
    errors = np.array([[r.first_order - d.exact for r in d.results[:2]] for d in found.values()])
    plain, corrected = np.sqrt(np.mean(errors**2, axis=(0, 2)))
    assert 0.5 < corrected / plain < 2


def test_how_auto_chooses(seeds):
    one, ten = (gsa.formula(f"3 * x1 + sin({2 * w} * pi * x2) + x3", CUBE.names) for w in (1, 10))
    first = gsa.sample(CUBE, "auto", budget=640, rng=0)
    assert first.runs == 256
    assert [first.plan.following(error).last for error in (0.04, 0.05)] == [(640, 0), (256, 128)]

    def claim(seed):
        smooth, wavy = (gsa.analyze(f, CUBE, "auto", budget=640, rng=seed) for f in (one, ten))
        flood = gsa.analyze(FLOOD, method="auto", budget=100, rng=seed)
        return {
            "one wave keeps a surrogate": "was fitted to 640" in smooth.account,
            "ten turn to pick-freeze": "pick-freeze on 128 rows" in wavy.account,
            "a correction is mentioned if used": ("control variate" in wavy.account)
            == np.any(wavy.diagnostics["correction_weight"]),
            "with the Walsh interval": "Walsh" in wavy.interval().label,
            "which keeps x2": wavy.first_order[1] > 0.25,
            "the flood gets a process": "process was fitted to 100" in flood.account,
        }

    assert_nearly_always(claim, seeds)


def test_ten_times_the_runs_do_not_cure_ten_waves():
    wavy = gsa.formula("3 * x1 + sin(20 * pi * x2) + x3", CUBE.names)
    with pytest.warns(gsa.GsaWarning, match="too poor"):
        assert gsa.analyze(wavy, CUBE, "pce", n=6400, sampler="lhs", rng=0).first_order[1] < 0.12
