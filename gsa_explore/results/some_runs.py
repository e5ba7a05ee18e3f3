"""A few of a result's runs, for a picture or a saved file."""

from typing import Any, NamedTuple

import numpy as np

from gsa_explore.support.arrays import BLOCK, Array, blocks


class Runs(NamedTuple):
    x: Array | None  # of the inputs that vary, if they are known
    y: Array
    base_rows: Array  # runs with the same number share values, and are not independent


def valid_outputs(result: Any) -> tuple[Array, Array]:
    """The numbers of the runs that were not dropped, and their outputs."""
    outputs = result.checked_outputs
    y = outputs.y.reshape(-1, len(result.outputs))
    if outputs.kept is None:
        return np.arange(len(y)), y
    kept = outputs.kept if outputs.failed is None else ~outputs.failed
    runs = np.flatnonzero(np.repeat(kept.ravel(), len(y) // kept.size))
    return runs, y[runs]


def some_runs(result: Any, most: int) -> Runs:
    """Drawn at random, since a design's runs come in a pattern."""
    runs, y = valid_outputs(result)
    chosen = np.sort(np.random.default_rng(0).permutation(len(runs))[:most])
    if (stored := result.stored_runs) is not None:
        return Runs(
            None if stored.x is None else stored.x[chosen], y[chosen], stored.base_rows[chosen]
        )
    runs, plan, x = runs[chosen], result.plan, []
    if plan is None:
        return Runs(None, y[chosen], runs)
    for block in blocks(runs[-1] + 1, max(256, BLOCK // len(plan.problem.names))):
        inside = runs[(block.start <= runs) & (runs < block.stop)]
        x.append(plan.rows(block.start, block.stop)[inside - block.start])
    return Runs(np.vstack(x), y[chosen], runs // (plan.runs_per_row or 1))
