"""How much memory this process may use, under a container, a job or `ulimit`, and will need."""

import contextlib
import functools
import os
from collections.abc import Iterator
from pathlib import Path

ASSUMED_MEMORY = 64 * 2**30
# The numbers that a study holds at its peak, for each run: (for one replicate at a time, for each
# input, for each output, for each input and output). Measured, and a test holds them to it. The
# methods that are not listed work in blocks, and hold little but the outputs.
PEAKS = {
    "rlhs": (0, 2.5, 2, 1.55),
    "tis15": (0, 1.5, 1.6, 0.8),
    "rep18a": (0, 1.5, 3.4, 0),
    "rep18b": (2, 0.2, 2.6, 0),
    "fast": (1, 0, 4, 0),
    "efast": (0.5, 0, 2.2, 0),
    "rbd": (50, 1, 3, 0),
    "rbd-fast": (1, 0.1, 4, 0),
    "rank": (0, 3, 5, 0),
    "pce": (7, 2.2, 2, 0),
    "control-variate": (5, 0.8, 5.4, 0),
    "auto": (4, 3, 3, 0),
    "morris": (9, 0, 1.7, 0),
    "dgsm": (9, 0, 1.6, 0),
    "regression": (6, 3, 1.7, 0),
    "delta": (8, 3, 2, 0),
    "pawn": (12, 3, 1, 0),
    "hsic": (30, 3, 1, 0),
    "regional": (6, 3, 1, 0),
}


def numbers_a_run(method: str, inputs: int, outputs: int, replicates: int = 1) -> float:
    once, for_input, for_output, for_both = PEAKS.get(method, (0, 0, 1, 0))
    return once / replicates + for_input * inputs + (for_output + for_both * inputs) * outputs


def machine_memory() -> int:
    """In bytes."""
    return min([_lasting_limit(), *_room_under_ulimit()])


@functools.cache
def _lasting_limit() -> int:
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return ASSUMED_MEMORY
    return min([physical, *cgroup_limits(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))])


def cgroup_limits(membership: Path, root: Path) -> Iterator[int]:
    """Those of this process's group and of every group above it, in version 1 or 2."""
    lines = ["0::/"]
    with contextlib.suppress(OSError):
        lines += membership.read_text(encoding="utf-8", errors="replace").splitlines()
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        name, group = (
            "memory.limit_in_bytes" if controllers else "memory.max",
            Path(path.strip("/")),
        )
        for each in group, *group.parents:
            with contextlib.suppress(OSError, ValueError):  # "max" is no limit
                yield int((root / controllers / each / name).read_text(encoding="ascii"))


def _room_under_ulimit() -> Iterator[int]:
    """`ulimit -v` and `-d` count Python and its libraries too, so only the rest is free."""
    try:
        import resource

        limits = [
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        ]
    except (ImportError, AttributeError, ValueError, OSError):
        return
    for limit, column in zip(limits, (0, 5), strict=True):
        if limit > 0:
            used = 0
            with contextlib.suppress(OSError):
                pages = Path("/proc/self/statm").read_text(encoding="ascii").split()[column]
                used = int(pages) * resource.getpagesize()
            yield max(0, limit - used)
