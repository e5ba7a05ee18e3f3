"""The exercises of lesson 17."""

from typing import Any

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, names_in, number, pair
from gsa_explore.results.result import Result

# The flood's first-order indices when its flow and smoothness have a correlation of 0.5.
WEEDY_FIRST_ORDER = (0.428, 0.002, 0.412, 0.006, 0)

number(
    "17-shapley",
    [0.7, 0.3],
    "They add up to 1. Each lies halfway between the input's first-order index and its total.",
    [
        ([0.9 / 1.4, 0.5 / 1.4], "That only rescales the first-order indices. Try both orders."),
        ([0.9, 0.1], "That is one order. Take the mean of both."),
        ([0.5, 0.5], "That is one order. Take the mean of both."),
        ([0.5, 0.1], "Those are the totals: the gains from coming last."),
        ([0.3, 0.7], "Give the effect of X1 first."),
    ],
    within=0.005,
)


@exercise("17-first-order")
def _first_order(first_order: Any) -> str:
    for a, b, rho in (2, 3, 0.5), (1, -4, 0.3), (-1.5, 1, -0.8):
        apart, slope = a**2 + b**2, a + rho * b
        variance = apart + 2 * a * b * rho
        mistakes = [
            (a**2 / variance, "X2 follows X1, and moves the output too. Add that to the slope."),
            (a**2 / apart, "That is the index for independent inputs."),
            (slope**2 / apart, "The variance of Y must include the covariance."),
            (slope**2 / (apart + a * b * rho), "The covariance counts twice in a sum's variance."),
            (slope / variance, "The variance of a slope times X1 is the square of the slope."),
            (slope**2, "Divide by the variance of Y."),
            ((b + rho * a) ** 2 / variance, "That is the index of X2."),
            (a**2 * (1 - rho**2) / variance, "That is the total index of X1."),
        ]
        expect(first_order(a, b, rho), slope**2 / variance, mistakes)
    return "It is 0 when rho = -a/b, and it is not 0 when a = 0, unless rho or b is 0 too."


choice(
    "17-thermometers",
    "one",
    "The first removes about 60% of the variance, and the second almost nothing.",
    {
        "neither": "A small total says that an input adds little once the other is known. What "
        "does the first thermometer gain?",
        "both": "The two shares of 0.6 are nearly the same share. What does the second one add?",
    },
)


@exercise("17-weeds")
def _weeds(answer: Any) -> str:
    result, name = pair(answer, "Pass the result and the name together, as the cell did.")
    names = models.flood().problem.names
    if not isinstance(result, Result) or sorted(result.names) != sorted(names):
        raise Wrong("Pass the whole result of an analysis of the flood's five inputs.")
    if result.first_order is None:
        raise Wrong("What one measurement gains is a first-order index. Use method='kucherenko'.")
    if result.n * result.replicates < 1000:
        raise Wrong("Use at least 1,024 rows.")
    pairs = result.plan.problem.correlation if result.plan else {}
    if [({*both}, value) for both, value in pairs.items()] != [({"flow", "smoothness"}, 0.5)]:
        raise Wrong("Give the problem one correlation of 0.5: of the flow and the smoothness.")
    found = result.first_order[[result.names.index(each) for each in names]]
    # At 1,024 random rows, no estimate has a standard error above 0.04.
    if abs(found - WEEDY_FIRST_ORDER).max() > 0.15:
        raise Wrong("That is another river. Keep the flood's own model and distributions.")
    if names_in(name, names) != {"smoothness"}:
        raise Wrong("Look for an index that was sizeable in flood.exact, and is now near 0.")
    return "A smooth bed lowers the level, but here it foretells a big flow. The two cancel."
