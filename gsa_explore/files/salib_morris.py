"""Outputs that were computed on a SALib Morris sample."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gsa_explore.analysis import finish
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Streams
from gsa_explore.diagnostics.output_shapes import as_numbers, as_outputs, chosen_labels
from gsa_explore.diagnostics.suitability import check_suits
from gsa_explore.methods import METHODS, method_named
from gsa_explore.methods.other_measures import morris
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array, members

ROUNDING = 0.05  # of the distance between levels: a sample may have been saved with few digits


def estimate_from_morris(
    problem: Problem,
    x: ArrayLike | None,
    y: ArrayLike,
    num_levels: int,
    on_failure: str,
    output_names: Sequence[str] | None,
) -> Result:
    check_suits(method := method_named("morris"), problem, METHODS.values())
    if x is None:
        raise ValueError("Pass the Morris sample as x: it says which input each run moves.")
    plan = _plan_of(problem, as_numbers(x, "x"), morris.checked_levels("num_levels", num_levels))
    names = chosen_labels(y, output_names)
    values = as_outputs(y, plan.runs).copy()
    return finish(morris.prepare(plan), plan, method, values, names, on_failure, (), "elsewhere")


def _plan_of(problem: Problem, x: Array, levels: int) -> morris.MorrisPlan:
    d, k = len(problem.names), len(problem.groups) + 1
    if x.ndim != 2 or x.shape[1] != d or len(x) % k or len(x) < 2 * k:
        raise ValueError(
            f"x must hold two or more trajectories, each {k} runs of {d} inputs, but its shape is "
            f"{x.shape}."
        )
    if not (is_finite := np.isfinite(x).all(axis=0)).all():
        raise ValueError(
            f"Input {problem.names[is_finite.argmin()]!r} is infinite in x: SALib's grid reaches "
            "the ends of an unbounded input. sample(problem, 'morris') keeps it finite."
        )
    grid = problem.quantiles(np.linspace(np.zeros(d), 1, levels))
    middles = (grid[1:] + grid[:-1]) / 2
    level = np.column_stack(
        [np.searchsorted(m, own) for m, own in zip(middles.T, x.T, strict=True)]
    )
    is_on_grid = abs(x - grid[level, range(d)]) <= ROUNDING * np.ptp(grid, axis=0) / levels
    level = level.reshape(-1, k, d)
    moves = abs(np.diff(level, axis=1))
    groups = members(problem.group_of_input)
    turn = moves[:, :, groups.argmax(axis=1)].argmax(axis=1) + 1
    expected = (turn[:, None, problem.group_of_input] == np.arange(1, k)[:, None]) * levels // 2
    is_one_by_one = (np.sort(turn, axis=1) == np.arange(1, k)).all()
    if not (is_on_grid.all() and is_one_by_one and np.array_equal(moves, expected)):
        raise ValueError(
            f"x is not a SALib Morris sample of this problem with num_levels={levels}. Give the "
            "problem, the groups and the num_levels that it was made with."
        )
    start, end = level[:, 0] / (levels - 1), level[:, -1] / (levels - 1)
    step = (end - start)[:, groups.argmax(axis=1)]
    draws = {"start": start, "end": end, "turn": turn, "step": step}
    plan = morris.MorrisPlan(problem, Streams(0, range(1)), len(level), False, levels)
    return plan.with_draws({name: each[None] for name, each in draws.items()})
