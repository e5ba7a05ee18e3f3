"""How much memory this process may use, under a container, a job or `ulimit`."""

import contextlib
import functools
import os
from collections.abc import Iterator
from pathlib import Path

from gsa_explore.support.errors import SizeError

ASSUMED_MEMORY = 64 * 2**30


def require_memory(numbers: int, what: str, advice: str) -> None:
    if 8 * numbers > (limit := machine_memory()):
        raise SizeError(
            f"{what} would take {8 * numbers // 2**20:,} MB, and the limit on this machine is "
            f"{limit // 2**20:,} MB. {advice}"
        )


def machine_memory() -> int:
    """In bytes."""
    return min([_lasting_limit(), *_room_under_ulimit()])


@functools.cache
def _lasting_limit() -> int:
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # as on Windows
        try:
            import psutil
        except ImportError:
            return ASSUMED_MEMORY
        physical = psutil.virtual_memory().total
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
