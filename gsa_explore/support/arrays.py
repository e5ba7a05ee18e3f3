"""The array type, and small helpers for working in blocks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Numbers in one working block: 2 MB, so that temporaries stay in the processor's cache.
BLOCK = 2**18


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def blocks(length: int, size: int) -> Iterator[slice]:
    """Consecutive slices of at most `size` items that cover range(length)."""
    size = max(1, size)
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def members(group_of_input: Array) -> Array:
    """Whether each group holds each input, `(groups, d)`."""
    return np.asarray(group_of_input == np.arange(group_of_input.max() + 1)[:, None])


def pairs(d: int) -> tuple[Array, Array]:
    """The pairs i < j, in the order that second-order indices take everywhere."""
    first, second = np.triu_indices(d, 1)
    return first, second
