"""The exercises of lesson 2c."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, exercise, expect, number, whole_result

number(
    "02c-reach",
    3.18 * 0.042 / 2,
    "The interval is 0.25 ± 0.067.",
    [
        (3.18 * 0.042, "That is for one replicate. Their mean scatters less, by a root of 4."),
        (3.18 * 0.042 / 4, "Divide by the square root of the number of replicates."),
        (
            1.96 * 0.042 / 2,
            "1.96 is for a well-known standard error. Use Student's factor.",
        ),
        (0.042 / 2, "That is the standard error. Multiply it by Student's factor."),
    ],
    within=0.0035,
)


@exercise("02b-coverage")
def _coverage(coverage: Any) -> str:
    # About 0.5, one interval lies too low and two too high.
    low = np.array([0.1, 0.3, 0.4, 0.45, 0.2, 0.6, 0.55, 0.35, 0.48, 0.25])
    high = np.array([0.4, 0.6, 0.7, 0.55, 0.8, 0.9, 0.75, 0.65, 0.52, 0.51])
    mistakes = [
        (7, "That is a count. Divide by the number of intervals."),
        (70, "Give a share between 0 and 1, not a percentage."),
        (0.3, "That is the share that miss."),
        (0.8, "An interval also misses if its high end is below the exact value."),
        (0.9, "An interval also misses if its low end is above the exact value."),
        (1, "Both conditions must hold at once: join them with &."),
    ]
    expect(coverage(low.copy(), high.copy(), 0.5), 0.7, mistakes)
    expect(coverage(low[:4], high[:4], 0.15), 0.25, otherwise="It must work for any intervals.")
    return "That is how gsa.compare fills the coverage column of its summary."


@exercise("02-replicates")
def _replicates(result: Any) -> str:
    result = whole_result(result)
    if result.runs > 10_240:
        raise Wrong(f"That took {result.runs:,} runs. budget= counts all replicates; n= does not.")
    if result.replicates != 8:
        raise Wrong("One design cannot show its own spread. Ask for replicates=8.")
    if result.names != models.ishigami().problem.names or result.runs < 5000:
        raise Wrong("Analyse the Ishigami function, with a budget of 10,240.")
    return "Its intervals come from the spread of 8 independent designs. Now compare the widths."
