"""The exercises of lesson 13c."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import choice, exercise, expect, number

number(
    "13c-correct",
    0.55,
    "These rows were 0.05 too low for the surrogate, so we add 0.05.",
    [
        (0.45, "The sign is wrong: these rows gave too little for the surrogate."),
        (0.47, "That is the surrogate's own value. Use it only to find the sampling error."),
        (0.5, "That is the plain estimate. Correct it by the surrogate's sampling error."),
    ],
    within=0.001,
)

choice(
    "13c-auto",
    "pick-freeze",
    "No smooth surrogate follows so many jumps, so the runs went into the hybrids.",
    {"surrogate": "Print result.account. Is the budget 2,000, and are the jumps in the model?"},
)


@exercise("13-control")
def _control(corrected_mean: Any) -> str:
    # The surrogate is rough and too flat, so that each choice of weight gives its own answer.
    x = np.random.default_rng(0).random((2, 200))
    f, g, exact = np.exp(x[0]) + x[1], 1.5 + 1.2 * x[0], 2.1
    luck, covariance = g.mean() - exact, np.cov(f, g)
    best = covariance[0, 1] / covariance[1, 1]

    def weighted(weight: float) -> float:
        return float(f.mean() - weight * luck)

    sign = "The sign is wrong: subtract the surrogate's error."
    formula = "The best weight is the covariance of f and g, divided by the variance of g."
    mistakes = [
        (weighted(-1), sign),
        (weighted(-best), sign),
        (weighted(0), "That is the plain mean. Correct it by the surrogate's error on these runs."),
        (exact, "That trusts the surrogate alone. Add the mean of its residual."),
        (f.mean() - g.mean(), "Add back the surrogate's exact mean."),
        (weighted(covariance[0, 1] / covariance[0, 0]), formula),
        (weighted(np.corrcoef(f, g)[0, 1]), formula),
    ]
    # Room for a weight whose covariance and variance divide by n or by n - 1.
    answer, within = corrected_mean(f.copy(), g.copy(), exact), 0.03 * abs(luck)
    if isinstance(answer, float | np.floating) and abs(answer - weighted(best)) <= within:
        return "That is the weight which leaves the least variance. A weight of 1 is right too."
    expect(answer, weighted(1), mistakes, within=within)
    return "Only f - g is now sampled, and it varies less than f if the surrogate is any good."
