"""The exercises of lesson 13b."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import exercise, expect, number

number(
    "13b-predict",
    0.5,
    "The bells of the inputs multiply, and the runs add.",
    [
        (1.3, "Multiply a run's two bells. Do not add them."),
        (1.1, "The second weight is negative."),
        (0.7, "Multiply each run's likeness by its weight."),
    ],
    within=0.001,
)

number(
    "13b-what-if",
    0.9,
    "It is more than before. A finding can leave us less sure, though on average it does not.",
    [
        (0.77, "That is the variance now. Give the new range to result.surrogate.indices."),
        (0.65, "That is the mean over all that a survey might find. Use the range that it found."),
    ],
    within=0.06,
)


@exercise("13b-left-out")
def _left_out(left_out: Any) -> str:
    x, y, j = np.array([0, 0.8, 1.5, 2.9, 3.4]), np.array([1, 3, -2, 0.5, 2]), 2
    likeness = np.exp(-((x[:, None] - x) ** 2) / 2) + 1e-8 * np.eye(5)
    weights, others = np.linalg.solve(likeness, y), np.arange(5) != j
    residual = weights[j] / np.linalg.inv(likeness)[j, j]
    mistakes = [
        (y[j], "That is the run's own output, so it was not left out."),
        (likeness[j, others] @ weights[others], "Solve for the weights again, without run j."),
        (likeness[j, others] @ y[others], "The bells multiply the weights, not the outputs."),
        (residual, "That is the residual. Return the prediction."),
    ]
    expect(left_out(likeness.copy(), y.copy(), j), y[j] - residual, mistakes, within=1e-4)
    return "The library gets all n of these from one inverse of the matrix, with no new fit."
