"""What the "walsh" interval needs, from each row's influence on each index."""

from collections.abc import Iterable

import numpy as np

from gsa_explore.core import walsh
from gsa_explore.core.estimator import StandardErrors
from gsa_explore.support.arrays import Array

FEW_ROWS = 3  # an error that rests on no more than these has not seen the largest rows yet


def walsh_errors(influences: Iterable[dict[str, Array]], n: int) -> StandardErrors:
    """`influences` gives the n rows in consecutive blocks, on the last axis."""
    laps: dict[str, Array] = {}
    squares: dict[str, Array] = {}
    fourths: dict[str, Array] = {}
    start = 0
    for block in influences:
        for order, influence in block.items():
            square = influence**2
            laps[order] = laps.get(order, 0) + walsh.folded(influence, start, n)
            squares[order] = squares.get(order, 0) + square.sum(axis=-1)
            fourths[order] = fourths.get(order, 0) + (square**2).sum(axis=-1)
        start += influence.shape[-1]

    errors, freedom = {}, {}
    for order, total in squares.items():
        # That no row moved an index does not show that none could: allow for one of unit size.
        still = total < 1e-24 * n
        errors[order] = np.where(still, 1, walsh.floor_height(laps[order])) / n
        freedom[order] = np.where(still, n, np.maximum(1, total**2 / (fourths[order] + 1e-300)))
    if "total" not in errors:
        return StandardErrors(errors, freedom)
    unseen = row_to_come(fourths["total"], freedom["total"], n)
    return StandardErrors(
        errors, freedom, {"total": np.broadcast_to(unseen, errors["total"].shape)}
    )


def row_to_come(fourths: Array, effective_rows: Array, n: int) -> Array:
    """A total is a mean of squares, so it is too low until its large rows have been drawn.

    Where one input shows such a row, any other may have one to come. This is what it would add.
    """
    largest_row = fourths**0.25 / n
    return np.asarray((largest_row * np.minimum(1, FEW_ROWS / effective_rows) ** 2).max(axis=0))
