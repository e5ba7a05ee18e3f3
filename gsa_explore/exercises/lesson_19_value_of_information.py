"""The exercises of lesson 19."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import exercise, expect, number

number(
    "19-year",
    1.5,
    "The town waits in a dry year, and builds in a wet one.",
    [
        (-1.5, "That is the mean payoff when the year is known. Subtract the best without it."),
        (2.5, "Compare with the best option without information, which is to build."),
        (1.75, "That is the EVPI, for which the bed must be known too."),
        (1, "That is the bed's value. Pair the rows by the year."),
    ],
    within=0.01,
)

number(
    "19-both",
    0.46,
    "That is less than the two values added up.",
    [
        (0.59, "That is the sum of the two values. Give the inputs to groups= together."),
        (0.32, "That is the smoothness alone. The group comes last in .evppi."),
        (0.97, "That is the EVPI, for which the flow must be known too."),
    ],
    within=0.06,
)


@exercise("19-evpi")
def _evpi(evpi: Any) -> str:
    payoffs = np.array([[0, -3, -1], [-2, -3, -7], [0, -3, 2], [-14, -3, -9], [1, -3, -4.5]])
    payoffs[:, 1] += 0.4
    informed, means = payoffs.max(axis=1).mean(), payoffs.mean(axis=0)
    mistakes = [
        (informed, "That is the mean payoff when all is known. Subtract the best mean payoff."),
        (
            informed - means.mean(),
            "Without information we take the best option, not an average one.",
        ),
        (means.max() - informed, "The sign is wrong: information never does harm."),
        (payoffs.max(axis=0).mean() - payoffs.mean(axis=1).max(), "The options are on axis 1."),
    ]
    expect(evpi(payoffs.copy()), informed - means.max(), mistakes)
    return "It is also the mean regret: what the best option loses in the runs where another wins."
