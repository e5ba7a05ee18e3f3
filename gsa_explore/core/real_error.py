"""The real error of one Sobol' design, and how fast it falls, from the design's own parts.

Each quarter, eighth and so on of the rows is a Sobol' design too. Their estimates differ by the
error at those sizes, and the trend is carried on to the whole. It is a best guess, not a bound.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gsa_explore.support.arrays import Array

PARTS = (4, 8, 16, 32)
START = 16  # with fewer parts the spread is too noisy, and with more the trend has far to go
SLOWEST, FASTEST = 0.5, 1.0  # the rates of random points, and of a smooth model's in practice


class RealError(NamedTuple):
    largest: float  # the largest standard error of any index
    rate: float  # it falls as runs ** -rate


def part_means(influences: Iterable[dict[str, Array]], n: int) -> dict[str, Array]:
    """The mean influence in each of the smallest parts, which take the place of the rows' axis."""
    means: dict[str, Array] = {}
    start = 0
    for block in influences:
        for order, influence in block.items():
            part = np.arange(start, start + influence.shape[-1]) * PARTS[-1] // n
            shares = (part[:, None] == np.arange(PARTS[-1])) * PARTS[-1] / n
            means[order] = means.get(order, 0) + influence @ shares
        start += len(part)
    return means


def error_from_parts(means: Array) -> RealError:
    """`means` holds `part_means`, as `(indices, parts)`."""
    variances = {k: means.reshape(len(means), k, -1).mean(-1).var(-1, ddof=1) for k in PARTS}
    pooled = [np.nansum(each) + 1e-300 for each in variances.values()]
    rate = np.clip(np.polyfit(np.log(PARTS), np.log(pooled), 1)[0] / 2, SLOWEST, FASTEST)
    return RealError(float(np.nanmax(variances[START]) ** 0.5 * START**-rate), float(rate))
