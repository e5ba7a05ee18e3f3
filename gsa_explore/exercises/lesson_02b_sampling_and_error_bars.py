"""The exercises of lesson 2b."""

from numbers import Real
from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, exercise, expect, number

number(
    "02b-runs",
    2000 * 5**2,
    "An error 5 times smaller takes 25 times the runs.",
    [
        (10_000, "Five times the runs divide the error by only the square root of 5."),
        (2000 * 5**0.5, "The error falls as the square root of the runs, so square the factor."),
        (48_000, "That is how many more. Give the number in all."),
        (25, "That is the factor. Multiply the 2,000 runs by it."),
    ],
    within=10,
)


@exercise("02b-rmse")
def _rmse(rmse: Any) -> str:
    estimates = np.array([0.25, 0.29, 0.31, 0.33, 0.37])
    mistakes = [
        (0.04, "That is the standard error. Measure from the exact value, and not from the mean."),
        (0.03, "That is the bias. Square each error before you take the mean."),
        (0.0025, "That is the mean square. Take its root."),
        (0.042, "That is the mean absolute error. Take the root after the mean."),
    ]
    expect(rmse(estimates.copy(), 0.28), 0.05, mistakes)
    expect(rmse(estimates[:1], 0.5), 0.25, otherwise="It must work for any estimates.")
    return "On the lesson's five repeats it gives 0.05."


@exercise("02b-worth", float)
def _worth(runs: Any) -> str:
    if not isinstance(runs, Real) or not 0 < float(runs) < np.inf:
        raise Wrong("Give one number: the runs that random points would need.")
    # The truth is near 65,000. From 100 repeats, estimates of it stay within these limits.
    if 30_000 <= float(runs) <= 130_000:
        return "Roughly 65,000: here one Sobol' run is worth about a dozen random ones."
    if float(runs) < 100:
        raise Wrong("That looks like a ratio. Turn it into a number of runs.")
    if float(runs) < 5120:
        raise Wrong("Random points are the less accurate, so they need more runs, not fewer.")
    if 12_000 < float(runs) < 27_000:
        raise Wrong("The error falls as the square root of the runs, so square the ratio.")
    raise Wrong("Use the first-order RMSE of the Ishigami function, over at least 100 repeats.")
