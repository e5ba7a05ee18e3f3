"""Estimators that are a smooth function of a few means over independent rows.

A method writes its per-row terms once, and the function of their means once. The estimate, its
standard error, the bootstrap and the running estimate all follow from those two.
"""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gsa_explore.core.arrays import BLOCK, Array, blocks
from gsa_explore.core.method import Estimator, Orders

# Named arrays of shape (..., replicates, outputs, rows). Means keep the last axis, with length 1.
Terms = dict[str, Array]
# The terms of some rows, and the function that takes the mean of each term, by name.
Recipe = tuple[Terms, Callable[..., Orders]]

# Fixed, so that an output has the same bootstrap alone as it has among others.
BOOTSTRAP_ROWS, BOOTSTRAP_RESAMPLES = 1024, 128


@dataclass(frozen=True, eq=False)
class RowMeans(Estimator):
    recipe: Callable[[slice], Recipe]
    n: int
    caveats: Mapping[str, str]
    kept: Array | None = None
    warnings: tuple[str, ...] = ()

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return self.caveats

    def doubts(self) -> list[str]:
        return list(self.warnings)

    def head(self, n: int) -> "RowMeans":
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return {order: value[..., 0] for order, value in self._indices(self.means).items()}

    def standard_errors(self) -> Orders:
        """The delta method: the spread of each row's pull on the estimate, over sqrt(n).

        A row's pull is the derivative of the formula from the means towards that row. A tiny
        imaginary step gives it to full precision, for any formula, with no algebra.
        """
        step = 1e-30
        squares: Orders = {}
        for terms in self._in_blocks():
            moved = {
                name: mean + (terms[name] - mean) * (step * 1j) for name, mean in self.means.items()
            }
            for order, value in self._indices(moved).items():
                squares[order] = squares.get(order, 0) + ((value.imag / step) ** 2).sum(axis=-1)
        divisor = self.n * (self.n - 1) if self.n > 1 else np.nan
        return {order: np.sqrt(total / divisor) for order, total in squares.items()}

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        """A resample's means are (terms @ how often it drew each row) / n."""
        sums = {name: np.zeros((*m.shape[:-1], resamples)) for name, m in self.means.items()}
        for rows, draws in resample_counts(self.n, resamples, rng):
            terms = {name: term for name, term in self._weighted(rows).items() if term.size}
            for some, counts in draws:
                for name, term in terms.items():
                    total = sums[name][..., some]
                    total += (term.reshape(-1, term.shape[-1]) @ counts.T).reshape(total.shape)
        return self._indices({name: total / self.n for name, total in sums.items()})

    @functools.cached_property
    def means(self) -> Terms:
        sums: Terms = {}
        for terms in self._in_blocks():
            for name, term in terms.items():
                sums[name] = sums.get(name, 0) + term.sum(axis=-1, keepdims=True)
        return {name: total / self.n for name, total in sums.items()}

    def _in_blocks(self) -> Iterator[Terms]:
        per_row = sum(term.size for term in self.recipe(slice(0, 1))[0].values())
        return (self._weighted(rows) for rows in blocks(self.n, max(32, BLOCK // per_row)))

    def _weighted(self, rows: slice) -> Terms:
        """Dropped rows get weight 0. The weight is one more term, so all the rest holds."""
        terms, _ = self.recipe(rows)
        if self.kept is None:
            return terms
        weight = self.kept[:, None, rows].astype(float)
        return {name: term * weight for name, term in terms.items()} | {"weight": weight}

    def _indices(self, means: Terms) -> Orders:
        _, formula = self.recipe(slice(0, 1))
        with np.errstate(all="ignore"):
            if self.kept is not None:
                weight = means["weight"]
                means = {name: mean / weight for name, mean in means.items() if name != "weight"}
            return formula(**means)


def resample_counts(
    n: int, resamples: int, rng: np.random.Generator
) -> Iterator[tuple[slice, Iterator[tuple[slice, Array]]]]:
    """How often each resample draws each row, one small tile at a time.

    Yields a block of rows and its tiles; a tile is some resamples and their counts. The n draws
    are shared among the blocks first, which gives the same law as drawing all rows at once.
    """

    def tiles(size: int, draws: Array) -> Iterator[tuple[slice, Array]]:
        for some in blocks(resamples, BOOTSTRAP_RESAMPLES):
            count = some.stop - some.start
            cells = np.repeat(np.arange(count) * size, draws[some])
            cells += rng.integers(size, size=len(cells), dtype=np.uint16)
            yield (
                some,
                np.bincount(cells, minlength=count * size).reshape(count, size).astype(float),
            )

    left = np.full(resamples, n)
    for rows in blocks(n, BOOTSTRAP_ROWS):
        size = rows.stop - rows.start
        draws = rng.binomial(left, size / (n - rows.start))
        left = left - draws
        yield rows, tiles(size, draws)
