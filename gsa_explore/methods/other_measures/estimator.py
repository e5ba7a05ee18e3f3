"""What these methods share: a formula for one output of one design, and its interval."""

import functools
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, Orders, StandardErrors
from gsa_explore.core.method import Measure
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.resampling import resample_counts
from gsa_explore.support.arrays import Array

NOT_RANDOM = "The interval takes the points for random ones, so it is probably too wide."


class Measured(NamedTuple):
    """One measure, for each input."""

    value: Array
    # `(inputs, rows)`: the estimate errs as the mean of these independent numbers does.
    influences: Callable[[], Array] | None = None
    # How far a bias of known sign may have left the truth below the value, and above it.
    below: Array | float = 0
    above: Array | float = 0


def jackknife(without_each: Array) -> Array:
    """Influence values, from the estimates without each part of the rows, along the last axis."""
    return np.asarray((1 - without_each.shape[-1]) * without_each)


@dataclass(frozen=True, eq=False)
class OneByOne(Estimator):
    """Applies `formula` to each output of each replicate, on the rows that were kept."""

    plan: Any
    outputs: Outputs
    n: int

    measures: ClassVar[tuple[Measure, ...]]
    kinds: ClassVar[tuple[str, ...]] = ("asymptotic", "bootstrap")
    fewest_rows: ClassVar[int] = 2

    @abstractmethod
    def inputs(self, replicate: int, rows: Array) -> Any:
        """What the formula needs to know of these rows' inputs."""

    @abstractmethod
    def formula(self, inputs: Any, y: Array, output: int) -> dict[str, Measured]:
        """`y` is `(rows,)`, or `(rows, runs of a row)`."""

    def rows(self, replicate: int) -> Array:
        kept = self.outputs.kept
        return np.arange(self.n) if kept is None else np.flatnonzero(kept[replicate, : self.n])

    def head(self, n: int) -> Self:
        return replace(self, n=n)

    @property
    def interval_kinds(self) -> dict[str, str]:
        sampler = getattr(self.plan, "sampler", None)
        caveat = (sampler.caveat or NOT_RANDOM) if sampler and not sampler.independent_rows else ""
        return dict.fromkeys(self.kinds, caveat)

    def estimates(self) -> Orders:
        return {name: each[..., 0] for name, each in self._values.items()}

    def standard_errors(self, kind: str) -> StandardErrors:
        return StandardErrors(
            values={name: each[..., 0] for name, each in self._spreads.items()},
            freedom={name: each[..., 1] for name, each in self._spreads.items()},
        )

    def bias(self, kind: str) -> Bias:
        return Bias(
            below={name: np.fmax(each[..., 1], 0) for name, each in self._values.items()},
            above={name: np.fmax(each[..., 2], 0) for name, each in self._values.items()},
        )

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        seed, found = int(rng.integers(2**53)), self._blank(resamples)
        with np.errstate(all="ignore"):
            for r, k, measures in self._measured():
                own = {name: m.influences() for name, m in measures.items() if m.influences}
                if not own:
                    continue
                centred = _centred(np.array([*own.values()]))
                means = _resampled_means(centred, resamples, np.random.default_rng([seed, r]))
                for name, shifts in zip(own, means, strict=True):
                    found[name][:, r, k] = measures[name].value[:, None] + shifts
        return found

    def cases(self) -> Iterator[tuple[int, int, Any, Array]]:
        """Each replicate and output that can be measured, with its inputs and its values."""
        for r, y in enumerate(self.outputs.y):
            if self.outputs.failed is not None:
                y = np.where(self.outputs.failed[r, :, None], np.nan, y)
            if len(rows := self.rows(r)) >= self.fewest_rows:
                inputs, by_row = self.inputs(r, rows), y.reshape(self.plan.n, -1, y.shape[-1])
                for k in np.flatnonzero(~self.outputs.constant).tolist():
                    yield r, k, inputs, np.squeeze(by_row[rows, :, k])

    def _measured(self) -> Iterator[tuple[int, int, dict[str, Measured]]]:
        return ((r, k, self.formula(inputs, y, k)) for r, k, inputs, y in self.cases())

    @functools.cached_property
    def _values(self) -> Orders:
        return self._gathered(lambda measured: (measured.value, measured.below, measured.above), 3)

    @functools.cached_property
    def _spreads(self) -> Orders:
        return self._gathered(
            lambda measured: _spread(measured.influences()) if measured.influences else (), 2
        )

    def _gathered(self, read: Callable[[Measured], tuple[Any, ...]], count: int) -> Orders:
        found = self._blank(count)
        with np.errstate(all="ignore"):
            for r, k, measures in self._measured():
                for name, measured in measures.items():
                    for place, numbers in enumerate(read(measured)):
                        found[name][:, r, k, place] = numbers
        return found

    def _blank(self, count: int) -> Orders:
        shape = len(self.plan.problem.groups), len(self.outputs.y), len(self.outputs.names), count
        return {measure.name: np.full(shape, np.nan) for measure in self.measures}


def _centred(influences: Array) -> Array:
    return np.asarray(influences - influences.mean(axis=-1, keepdims=True))


def _resampled_means(values: Array, resamples: int, rng: np.random.Generator) -> Array:
    """The last axis, of rows, gives way to one of resamples."""
    sums = np.zeros((*values.shape[:-1], resamples))
    for rows, tiles in resample_counts(values.shape[-1], resamples, rng):
        for some, counts in tiles:
            sums[..., some] += values[..., rows] @ counts.T
    return np.asarray(sums / values.shape[-1])


def _spread(influences: Array) -> tuple[Array, Array]:
    """The standard error, and its degrees of freedom."""
    influences = _centred(influences)
    n, unit = influences.shape[1], abs(influences).max(axis=1) + 1e-300
    squares = (influences / unit[:, None]) ** 2
    error = unit * np.sqrt(squares.mean(axis=1) / (n - 1))
    # Satterthwaite: a variance that rests on a few rows has few degrees of freedom.
    freedom = np.fmin(n - 1, 2 * n * squares.mean(axis=1) ** 2 / squares.var(axis=1))
    return error, freedom
