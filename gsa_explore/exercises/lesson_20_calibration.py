"""The exercises of lesson 20."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import choice, exercise, expect, number

choice(
    "20-total",
    "nothing",
    "A large total is needed to pin down an input, but it is not enough.",
    {
        "yes": "Another input may be able to undo its effect. Recall contacts and chance.",
        "no": "The infection rate has a large total, and the counts did pin it down.",
    },
)

number(
    "20-beds",
    324,
    "That is a little above the 298 that were needed.",
    [
        (496, "That is from all the runs. Use only those that were kept."),
        (293, "That is the median. Take the quantile at 0.95."),
    ],
    within=12,
)


@exercise("20-weights")
def _weighted_mean(weighted_mean: Any) -> str:
    values, misfits = np.array([1.0, 2, 4, 8]), np.array([10.0, 12, 15, 30])
    weights = np.exp(-14 * misfits**2 / (2 * 40**2))
    mistakes = [
        (values.mean(), "That gives every run the same weight."),
        (weights @ values, "Divide by the sum of the weights."),
        (weights @ values / 4, "Divide by the sum of the weights, and not by their number."),
    ]
    expect(weighted_mean(values, misfits, 40), weights @ values / weights.sum(), mistakes)
    return "Runs that fit badly now fade out, where before they were cut off."
