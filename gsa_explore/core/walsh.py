"""The standard error of a mean over one scrambled Sobol' sequence.

The Walsh transform writes the rows' values as a sum of square waves. The points integrate the few
large waves exactly. The many small ones make a floor, and the error of the mean is one more draw
from that floor.
"""

import numpy as np
import scipy

from gsa_explore.support.arrays import Array, blocks

WAVES = 256  # so many show the floor's height to about 7%, and bound the memory whatever n is
UPPER_QUARTILE = 1.1503  # of the size of a standard normal number


def folded(values: Array, start: int, n: int) -> Array:
    """Rows `start` onwards, out of n, added up in laps of WAVES rows with a wave's signs.

    The transform of the result is a sample of the transform of all the rows. Blocks of rows can be
    folded one at a time and added. Where n is no power of two, the absent rows count as 0.
    """
    width = min(WAVES, 1 << (n - 1).bit_length())
    total = np.zeros((*values.shape[:-1], width))
    first_lap, skipped = divmod(start, width)
    for lap, rows in enumerate(blocks(skipped + values.shape[-1], width), first_lap):
        part = values[..., max(0, rows.start - skipped) : rows.stop - skipped]
        end = rows.stop - rows.start
        total[..., end - part.shape[-1] : end] += (-1) ** lap.bit_count() * part
    return total


def floor_height(laps: Array) -> Array:
    """The standard deviation of the small Walsh coefficients. The first is the sum: no wave."""
    if (width := laps.shape[-1]) == 1:
        return laps[..., 0] * np.nan
    sizes = abs(laps.reshape(-1, width) @ scipy.linalg.hadamard(width, float)[:, 1:])
    floor = np.quantile(sizes, 0.75, axis=-1) / UPPER_QUARTILE
    # Steps at halves or quarters leave no floor, yet an unlucky design meets one of their waves.
    everything = np.sqrt((sizes**2).mean(axis=-1))
    return np.where(floor > 1e-6 * everything, floor, everything).reshape(laps.shape[:-1])
