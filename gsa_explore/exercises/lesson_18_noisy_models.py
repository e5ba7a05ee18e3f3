"""The exercises of lesson 18."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, number, pair
from gsa_explore.results.result import Result

TESTED_CHANCE = 0.426  # the seed's total index in the epidemic, when 20 pupils are immune

number(
    "18-share",
    0.75,
    "Chance leaves 75 on average, out of a variance of 100.",
    [
        (0.25, "That is the share of the ordinary input. Chance has the rest."),
        (150 / 175, "Take the mean of the two variances, not their sum."),
        (75 / 125, "The two means are all that there are, so their variance is 25."),
        (75, "Give a share between 0 and 1."),
        (3, "Divide by the whole variance, which includes the part from chance."),
    ],
    within=0.005,
)


@exercise("18-table")
def _table(chance_from_table: Any) -> str:
    rng = np.random.default_rng(0)
    for noise in 1, 3:
        setting = rng.random((2000, 1))
        y = 50 + 4 * setting + 2 * noise * setting**2 * rng.normal(size=(2000, 200))
        within = y.var(axis=1).mean()
        share = within / y.var()
        mistakes = [
            (1 - share, "That is the share of the inputs. Chance has the rest."),
            (1, "A column mixes all the settings. Take the variance along each row."),
            (y.mean(axis=0).var() / y.var(), "The columns' means hold nothing: work with rows."),
            (within, "Divide by the variance of the whole table."),
            (share / (1 - share), "Divide by the variance of the whole table."),
            (y.std(axis=1).mean() / y.std(), "Work with variances, not standard deviations."),
        ]
        expect(chance_from_table(y), share, mistakes, within=0.015)
    return "That is the mean of the rows' variances, as a share of the whole."


choice(
    "18-floor",
    "noise",
    "Each of those totals measures the dice, and not the input.",
    {
        "interactions": "It is possible, but why would eight inputs interact by the same amount?",
        "fixed seed": "With one seed, an input that does nothing has a total of 0.",
    },
)


@exercise("18-tested")
def _tested(answer: Any) -> str:
    result, chance = pair(answer, "Pass the result and the share together, as the cell did.")
    if not isinstance(result, Result) or result.total_order is None:
        raise Wrong("Pass the whole result of gsa.analyze, by a method that gives totals.")
    if "immune" in result.names:
        raise Wrong("The immunity is known now. Hold it at 20.")
    if sorted(result.names) != ["first_cases", "r0", "seed"]:
        raise Wrong("Keep r0, first_cases and the seed as they were in the problem school.")
    if result.n * result.replicates < 1000:
        raise Wrong("Use at least 1,024 rows.")
    seed = result.names.index("seed")
    # At 1,024 random rows, this estimate has a standard error of 0.035.
    if abs(result.total_order[seed] - TESTED_CHANCE) > 0.14:
        raise Wrong("That is another school. Keep the order and the ranges of the other inputs.")
    mistakes = [
        (result.first_order[seed], "That is the seed's first-order index. Chance is its total."),
        (100 * result.total_order[seed], "Give a share between 0 and 1."),
    ]
    expect(
        chance, result.total_order[seed], mistakes, within=0.05, otherwise="Read the seed's total."
    )
    return "It was 18% before the tests, and is about 43% of the smaller variance that is left."
