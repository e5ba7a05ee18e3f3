"""What lesson 13b claims."""

import numpy as np
import pytest
from helpers import CUBE, assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.explorers.lesson_13b_gaussian_processes import LENGTHS
from gsa_explore.surrogates.separable import predicted

FLOOD, SQUARE = gsa.models.flood(), gsa.Problem({"x1": (0, 1), "x2": (0, 1)})


def test_the_length_matters(make):
    explorer = make("Bells")
    fits = [explorer.compute(length, 9) for length in LENGTHS]
    errors = [fit.cv_error / fit.y.var() for fit in fits]
    assert min(errors) < 0.01 and min(errors[0], errors[-1]) > 0.9
    between = fits[0].x[:-1] + 1 / 18
    assert np.ptp(predicted(fits[0], between)) < 1e-3
    assert abs(predicted(fits[-1], fits[-1].x) - fits[-1].y).max() > 0.3


def test_our_indices_are_the_exact_ones(seeds):
    relative = np.array([1 / 12, (np.e**2 - 1) / 2 / (np.e - 1) ** 2 - 1])
    exact, lesson = relative / (np.prod(1 + relative) - 1), written_in("13b")
    assert exact.round(3).tolist() == [0.484, 0.476]

    def claim(seed):
        x = gsa.sample(SQUARE, "gp", budget=32, rng=seed).x
        return abs(lesson["process_indices"](x, lesson["product"](x), [1, 1]) - exact).max() < 0.001

    assert_nearly_always(claim, seeds)


def test_forty_runs_of_the_river(seeds):
    rough = gsa.Problem({**FLOOD.problem.inputs, "smoothness": (18, 22)})
    assert gsa.analyze(FLOOD, rough, n=2**13, rng=0).variance == pytest.approx(0.91, abs=0.01)

    def claims(seed):
        result = gsa.analyze(FLOOD, method="gp", budget=40, rng=seed)
        now, surveyed = (result.surrogate.indices(each) for each in ({}, {"bed": (49.8, 50.2)}))
        return {
            "within about 0.01": abs(result.total_order - FLOOD.exact.total_order).max() < 0.015,
            "a quarter": 0.24 < 1 - surveyed.variance / now.variance < 0.29,
            "the smoothness is next": surveyed.first_order[1:].argmax() == 0,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_the_peak_is_missed(seeds):
    of_peak = 60**2 * np.pi * 0.005**2
    assert round(1 / 12 / (1 / 12 + of_peak), 2) == 0.23

    def claim(seed):
        result = gsa.analyze(written_in("13b")["peak"], CUBE, "gp", budget=40, rng=seed)
        return result.interval().first_order.low[0] > 0.9

    assert_nearly_always(claim, seeds)
