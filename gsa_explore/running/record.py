"""The outputs of a design so far. A study's journal is one that is also written down."""

from typing import Any

import numpy as np

from gsa_explore.running.failures import Failure
from gsa_explore.support.arrays import Array

Runs = slice | Array  # run numbers; `np.r_[runs]` lists them in either case


class Record:
    is_lasting = False
    numbers_an_output = 1  # in memory at once, for each run

    def __init__(self, runs: int):
        self.settings: dict[str, Any] = {}  # how the model is called, its outputs' names, and more
        self.y: Array | None = None  # (runs, outputs), with NaN for a run that has none
        self.finished = np.zeros(runs, dtype=bool)
        self.failures: dict[int, str] = {}

    @property
    def outputs(self) -> Array:
        """In the shape that the model gave them."""
        assert self.y is not None
        return self.y[:, 0] if self.settings.get("scalar") else self.y

    def add(self, runs: Runs, y: Array) -> None:
        if self.y is None:
            self.y = np.full((len(self.finished), y.shape[1]), np.nan)
        self.y[runs], self.finished[runs] = y, True
        for run in np.r_[runs].tolist() if self.failures else ():
            self.failures.pop(run, None)

    def add_failure(self, runs: Array, failure: Failure) -> None:
        self.failures |= dict.fromkeys(runs.tolist(), failure.message)

    def note(self, **settings: Any) -> None:
        self.settings |= settings

    def grow(self, runs: int) -> None:
        more = runs - len(self.finished)
        self.finished = np.pad(self.finished, (0, more))
        if self.y is not None:
            self.y = np.pad(self.y, ((0, more), (0, 0)), constant_values=np.nan)
