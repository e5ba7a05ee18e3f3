"""The exercises of lesson 1."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, exercise, expect, filled, number

number(
    "01-linear",
    0.8,
    "The parts of the variance are 1/12 and 4/12, so x2 has four fifths.",
    [
        (2 / 3, "You used the coefficients 1 and 2. A coefficient enters the variance squared."),
        (0.2, "That is the share of x1."),
        (4 / 12, "That is the variance of 2·X2. Divide it by the variance of Y."),
        (80, "Give a fraction, not a percentage."),
    ],
    within=0.005,
)


number(
    "01-product",
    [0, 1],
    "Alone, x1 tells you nothing; yet no part of the variance exists without it.",
    [
        ([0.5, 0.5], "The variance is not split in two: it is all one joint part."),
        ([0, 0.5], "A joint part counts in full in the total of each input that shares it."),
        ([1, 0], "Right values, wrong order: first-order comes first."),
        ([0.5, 1], "Fix X1 at any value. What is the mean of Y over X2?"),
    ],
    within=0.005,
)


@exercise("01-slices")
def _slices(first_order_by_slices: Any) -> str:
    model = models.ishigami()
    x = model.problem.transform(np.random.default_rng(0).random((4000, 3)))
    y = model(x)
    for column, slices in (0, 20), (1, 40):
        table = y[np.argsort(x[:, column])].reshape(slices, -1)
        means, right = table.mean(axis=1), table.mean(axis=1).var() / y.var()
        mistakes = [
            (means.var(), "That is the variance of the means. Divide it by the variance of y."),
            (1 - right, "That is the share that remains inside the slices: the opposite."),
            (means.std() / y.std(), "Use variances, not standard deviations."),
            (y.reshape(slices, -1).mean(1).var() / y.var(), "Sort y by x before you slice it."),
            (table.mean(axis=0).var() / y.var(), "Average inside each slice: use the other axis."),
        ]
        answer = first_order_by_slices(x[:, column].copy(), y.copy(), slices)
        # Wide enough for variances that divide by n - 1.
        expect(answer, right, mistakes, within=0.025)
    return "That gives a first-order index from any table of random runs, with no grid."


SCALE = "offset", "drift", "warming", "rounding"


@exercise("01-decide", SCALE, list(SCALE))
def _decide(answer: Any) -> str:
    if not isinstance(answer, list | tuple) or len(answer) != 2:
        raise Wrong("Give two things: the input to measure, and a list of the inputs to fix.")
    measure, fix = map(_names, answer)
    if unknown := (measure | fix) - set(SCALE):
        raise Wrong(f"{min(unknown)!r} is not one of the four inputs.")
    if measure in ({"drift"}, {"warming"}):
        raise Wrong(
            "It has a large total index, but learning it alone removes nothing, on average. "
            "To choose one input to measure, use the first-order indices."
        )
    if measure != {"offset"}:
        raise Wrong("Measure one input: the one with the largest first-order index.")
    if fix & {"drift", "warming"}:
        raise Wrong(
            "Drift and warming have first-order indices of 0, but they interact. "
            "To choose the inputs to fix, use the total indices."
        )
    if fix != {"rounding"}:
        raise Wrong("Fix each input whose total index is near 0, and no other.")
    return (
        "Only the offset is worth measuring alone. Drift and warming hold three quarters of the "
        "variance between them, so neither can be fixed."
    )


def _names(answer: Any) -> set[str]:
    names = answer if isinstance(answer, list | tuple | set) else [answer]
    return {str(filled(name)).strip().lower() for name in names}
