"""The exercises of lesson 8."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, exercise, expect, names_in, number

number(
    "08-cost",
    19**2 * 22,
    "q = 19 gives exactly 20 columns, and each of 22 matrices has 361 rows.",
    [
        (
            2 * 19**2,
            "That counts the two arrays alone. Totals need a matrix for each input.",
        ),
        (
            21 * 19**2,
            "That suffices for the totals, but rep18b also runs the replicated array, P'.",
        ),
        (23**2 * 22, "q need only be at least d - 1."),
        (20**2 * 22, "q must be a prime or a power of one, and need only be at least d - 1."),
        (19 * 22, "A matrix has q² rows."),
    ],
)


@exercise("08-together")
def _together(total_of_set: Any) -> str:
    model, columns = models.morokoff([1, 1, 2, 1, 1]), [0, 2, 3]
    # So many rows that every sound estimator gives nearly the same number.
    base, fresh = np.random.default_rng(0).random((2, 100_000, 5))

    def total(redrawn: list[int]) -> float:
        y, other = model(base), model(np.where(np.isin(range(5), redrawn), fresh, base))
        return float(np.mean((y - other) ** 2) / 2 / np.var([y, other]))

    right, singles = total(columns), [total([i]) for i in columns]
    mistakes = [
        (sum(singles), "Adding single totals counts their interactions more than once."),
        (1 - right, "That is the correlation. The total is one minus it."),
        (2 * right, "Halve the mean squared difference."),
        (0, "The two matrices are the same. Change a copy of P, not P itself."),
        *((each, "That redraws one column. Redraw all of them at once.") for each in singles),
    ]
    expect(total_of_set(model, base.copy(), fresh.copy(), columns[:]), right, mistakes, within=0.03)
    return "One more matrix tells whether a whole set of inputs can be fixed together."


@exercise("08-fix")
def _fix(answer: Any) -> str:
    names = names_in(answer, tuple(f"x{k}" for k in range(1, 8)))
    if names & {"x1", "x6"}:
        raise Wrong("x1 and x6 matter even alone. Look for totals below 0.01, not above.")
    if names & {"x3", "x4", "x5"}:
        raise Wrong("x3, x4 and x5 do nothing alone or in pairs, but look at their totals.")
    if names != {"x2", "x7"}:
        raise Wrong("That one can be fixed, and so can one more.")
    return "x3, x4 and x5 look just as idle alone and in pairs. Only their totals give them away."


@exercise("08-pairs", float)
def _pairs(answer: Any) -> str:
    exact = models.morokoff([2] * 8).exact
    assert exact is not None
    right, alone = exact.listed("second").sum(), exact.first_order.sum()
    mistakes = [
        (1 - alone, "One minus the first-order sum also holds the triples and larger sets."),
        (2 * right, "The symmetric matrix holds each pair twice."),
        (alone, "That is the sum of the first-order indices."),
    ]
    hint = "The sum is noisy: use q = 127 and replicates=16, as the exercise says."
    # The study asked for has a standard error of 0.011.
    expect(answer, right, mistakes, within=0.06, otherwise=hint)
    return (
        f"The exact share is {right:.3f}, from 28 pairs of only {right / 28:.3f} each. Single "
        f"inputs hold {alone:.3f}, which leaves {1 - alone - right:.3f} for larger sets."
    )
