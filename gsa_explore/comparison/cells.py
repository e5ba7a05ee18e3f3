"""What a race over many problems holds: the problems' facts, and each method's result on each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gsa_explore.core.estimator import Orders
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array


class Settings(NamedTuple):
    """What all the results of one race share."""

    seed: int
    repeats: int
    level: float | None
    kind: str | None
    resamples: int


class Key(NamedTuple):
    method: str
    problem: str
    budget: int


@dataclass(frozen=True, eq=False, slots=True)
class Cell:
    """Every repeat of one method, on one problem, at one budget: `(repeats, indices)` by order."""

    runs: int = 0
    seconds: float = np.nan
    interval: str = "none"
    estimates: Orders = field(default_factory=dict)
    low: Orders = field(default_factory=dict)
    high: Orders = field(default_factory=dict)
    failure: str = ""


@dataclass(frozen=True, eq=False, slots=True)
class Facts:
    """A problem, without its code."""

    names: tuple[str, ...]
    exact: Orders
    margins: Orders
    probe: Array  # its outputs at a few fixed points, which tell it from another of its name

    @classmethod
    def of(cls, name: str, model: Benchmark) -> "Facts":
        if not isinstance(model, Benchmark) or model.exact is None:
            raise ValueError(
                f"The model {name!r} has no exact indices to measure errors against. Make it a "
                "models.Benchmark that has them, or race on it alone, with compare(reference=...)."
            )
        exact, names = model.exact, tuple(model.problem.groups)
        if tuple(exact.names) != names:
            raise ValueError(f"The exact indices of {name!r} are of {exact.names}, not {names}.")
        # Fractions of multiples of an irrational number, which no version of NumPy draws otherwise.
        u = np.arange(1, 1 + 8 * len(model.problem.names)).reshape(8, -1) ** 2 * 2**0.5 % 1
        probe = np.asarray(model(model.problem.transform(u)), dtype=float)
        if probe.size != len(u):
            raise ValueError(f"The model {name!r} must give one output. Make a benchmark of each.")
        margins = model.margins
        return cls(
            names,
            {order: np.ravel(exact.listed(order)).astype(float) for order in exact.quantities},
            {o: np.ravel(margins.listed(o)) for o in margins.quantities} if margins else {},
            probe.ravel(),
        )

    def is_like(self, other: "Facts") -> bool:
        """To within what another machine's arithmetic may change."""
        if (self.names, self.exact.keys()) != (other.names, other.exact.keys()):
            return False
        pairs = [(self.probe, other.probe), *((self.exact[o], other.exact[o]) for o in self.exact)]
        return all(
            np.allclose(
                a, b, rtol=1e-7, atol=1e-9 * np.nan_to_num(abs(a)).max(initial=0), equal_nan=True
            )
            for a, b in pairs
        )


Cells = Mapping[Key, Cell]
