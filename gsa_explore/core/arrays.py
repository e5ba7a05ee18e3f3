"""Array types, blocks, and the guard against requests that cannot fit in memory."""

import functools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gsa_explore.core.errors import SizeError

Array = NDArray[Any]

# Numbers in one working block: 2 MB, so that temporaries stay in the processor's cache.
BLOCK = 2**18
ASSUMED_MEMORY = 64 * 2**30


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


@functools.cache
def machine_memory() -> int:
    """Bytes of memory: the container's limit (as on Binder), or else the machine's."""
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return ASSUMED_MEMORY
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    except (OSError, ValueError):
        return physical


def require_memory(numbers: int, what: str, advice: str) -> None:
    if 8 * numbers > machine_memory():
        raise SizeError(
            f"{what} would take {8 * numbers // 2**20:,} MB, and the limit on this machine is "
            f"{machine_memory() // 2**20:,} MB. {advice}"
        )
