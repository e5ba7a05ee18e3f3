"""Given rows that are no sample of the distributions that came with them."""

import numpy as np

from gsa_explore.core.notes import DataWarning, Note
from gsa_explore.core.problem import Problem
from gsa_explore.diagnostics.given_tables import outside
from gsa_explore.support.arrays import Array

BY_CHANCE = 1e-4
# Shares of an input's probability: beyond its runs, between two of them, and misplaced.
BEYOND, BETWEEN, MISPLACED = 0.05, 0.2, 0.1
GAP = (
    "No run lies in {share:.0%} of the distribution of {inputs}, so the model is not known there. "
    "Add runs there; or leave out the problem, for the indices over the values that were run."
)
UNLIKE = (
    "The runs of {inputs} do not follow its distribution, and this method describes the runs as "
    "they are. For the indices under that distribution, use method='pce'."
)


def unlike_the_problem(problem: Problem, x: Array, can_reweight: bool) -> list[Note]:
    """`can_reweight`: the method needs runs everywhere, but not in the right proportions."""
    d, notes = len(problem.names), []
    grid = problem.quantiles(np.repeat((np.arange(1000)[:, None] + 0.5) / 1000, d, axis=1))
    narrower = np.asarray(outside(problem, x).any(axis=0))
    for name, column, quantiles, is_narrower in zip(
        problem.names, x.T, grid.T, narrower, strict=True
    ):
        values, counts = np.unique(column, return_counts=True)
        slack = 1e-6 * np.ptp(quantiles)  # a level may have been saved with fewer digits
        below = np.searchsorted(quantiles, values - slack) / 1000
        up_to = np.searchsorted(quantiles, values + slack, side="right") / 1000
        gaps = np.append(below, 1) - np.append(0, up_to)
        if is_narrower:  # runs on both sides of a small range serve it as well as runs within
            gaps[1:-1] = np.minimum(gaps[1:-1], np.diff(values) / np.ptp(values))
        limits = np.pad(np.full(len(values) - 1, BETWEEN), 1, constant_values=BEYOND)
        gap = gaps.max(where=gaps > limits, initial=0)
        seen = counts.cumsum() / len(x)
        distance = max(abs(seen - up_to).max(), abs(seen - counts / len(x) - below).max())
        # Rows that repeat a value of a continuous input are one draw of it.
        draws = len(x) if (up_to - below).max() > 0.01 else len(values)
        if d * len(values) * (1 - gap) ** len(x) < BY_CHANCE:
            notes.append(Note.of("uncovered-range", GAP, DataWarning, inputs=[name], share=gap))
        elif not can_reweight and distance > max(MISPLACED, _by_chance(draws, d)):
            notes.append(Note.of("other-distribution", UNLIKE, DataWarning, inputs=[name]))
    return notes[:3]


def _by_chance(draws: int, inputs: int) -> float:
    """The Dvoretzky-Kiefer-Wolfowitz bound on the Kolmogorov-Smirnov distance."""
    return float(np.sqrt(np.log(2 * inputs / BY_CHANCE) / (2 * draws)))
