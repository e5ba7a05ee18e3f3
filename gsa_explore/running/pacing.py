"""How many runs to hand over at once: a stop must lose little, and a fast model stay fast."""

import collections
from collections.abc import Iterator

import numpy as np

from gsa_explore.running.failures import SECONDS_UNSAVED
from gsa_explore.running.record import Runs
from gsa_explore.support.arrays import Array

FIRST_BLOCK = 8


class Pace:
    def __init__(self, timeout: float | None):
        self.allowed = min(SECONDS_UNSAVED, (timeout or np.inf) / 4)
        self.latest: collections.deque[tuple[int, float]] = collections.deque(maxlen=8)
        self.shortest = np.inf  # of any call: for a table, perhaps the cost of starting

    def note(self, runs: int, seconds: float) -> None:
        self.latest.append((runs, seconds))
        self.shortest = min(self.shortest, seconds)

    def runs_allowed(self, is_table: bool) -> int:
        """At the pace of the last call, or of the last few if that is slower."""
        if not self.latest:
            return FIRST_BLOCK
        runs, seconds = np.transpose(self.latest)
        if is_table and runs.max() > 1:
            seconds = seconds - self.shortest
        each = max(seconds[-1] / runs[-1], seconds.sum() / runs.sum())
        return max(1, int(self.allowed / (each + 1e-12)))


def blocks(pending: Array, most: int, pace: Pace | None, is_table: bool) -> Iterator[Runs]:
    """A run's last digits may depend on its table, so only a slow model's are cut by the clock."""
    start, given = int(pending.argmax()), 0
    while start < len(pending):
        stop = min((start // most + 1) * most, len(pending))
        if pace is not None:  # never more than all before it: a few runs say little of the pace
            stop = min(stop, start + min(max(FIRST_BLOCK, given), pace.runs_allowed(is_table)))
        if count := int(np.count_nonzero(part := pending[start:stop])):
            yield slice(start, stop) if count == len(part) else start + np.flatnonzero(part)
        start, given = stop, given + count
