"""Estimators that are a smooth function of a few means over independent rows.

A method writes its per-row terms once, and the function of their means once. The estimate, its
standard error, the bootstrap and the running estimate all follow from those two.
"""

import collections
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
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
    # The same in single precision, which is ample for a bootstrap and twice as fast.
    rough_recipe: Callable[[slice], Recipe] | None = None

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
        """The delta method: the spread of each row's pull on the estimate, over sqrt(n)."""
        divisor = self.n * (self.n - 1) if self.n > 1 else np.nan
        return {order: np.sqrt(total / divisor) for order, total in self._squared_pulls.items()}

    def effective_rows(self) -> Orders:
        """How many rows a standard error really rests on: n if all pull alike, 1 if one does."""
        fourth = self._pulls(4)
        return {
            o: np.maximum(1, sum2**2 / (fourth[o] + 1e-300))
            for o, sum2 in self._squared_pulls.items()
        }

    @functools.cached_property
    def _squared_pulls(self) -> Orders:
        return self._pulls(2)

    def _pulls(self, power: int) -> Orders:
        """The sum over rows of a power of their pulls.

        A row's pull is the derivative of the formula from the means towards that row. A tiny
        imaginary step gives it to full precision, for any formula, with no algebra.
        """
        step = 1e-30
        sums: Orders = {}
        for terms in self._in_blocks():
            moved = {
                name: mean + (terms[name] - mean) * (step * 1j) for name, mean in self.means.items()
            }
            for order, value in self._indices(moved).items():
                sums[order] = sums.get(order, 0) + ((value.imag / step) ** power).sum(axis=-1)
        return sums

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        """A resample's means are (terms @ how often it drew each row) / n."""
        source = replace(self, recipe=self.rough_recipe or self.recipe)
        sums: dict[int, Terms] = collections.defaultdict(dict)  # for each tile of resamples
        for rows, tiles in resample_counts(self.n, resamples, rng):
            parts = list(blocks(rows.stop - rows.start, max(128, 2 * BLOCK // self._numbers_a_row)))
            pieces: Iterable[Terms] = (
                source._weighted(slice(rows.start + p.start, rows.start + p.stop)) for p in parts
            )
            if resamples > BOOTSTRAP_RESAMPLES:
                pieces = list(pieces)  # each tile needs them again
            for some, counts in tiles:
                each = iter(pieces)  # not zipped, which would hold one piece while making the next
                for part in parts:
                    _add(sums[some.start], next(each), counts[:, part])
        return self._indices(
            {
                name: np.concatenate([tile[name] for tile in sums.values()], -1, dtype=float)
                / self.n
                for name in self.means
            }
        )

    @functools.cached_property
    def means(self) -> Terms:
        sums: Terms = {}
        # Mapped, so that a block is freed before the next is made, and both use the same cache.
        for block in map(_row_sums, self._in_blocks()):
            sums = {name: sums.get(name, 0) + total for name, total in block.items()}
        return {name: total / self.n for name, total in sums.items()}

    @property
    def means_of_kept(self) -> Terms:
        return _unweighted(self.means)

    def _in_blocks(self) -> Iterator[Terms]:
        size = max(16, BLOCK // 2 // self._numbers_a_row)
        return (self._weighted(rows) for rows in blocks(self.n, size))

    @functools.cached_property
    def _numbers_a_row(self) -> int:
        return sum(term.size for term in self.recipe(slice(0, 1))[0].values())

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
            return formula(**_unweighted(means))


def _unweighted(means: Terms) -> Terms:
    """Means over the rows that were kept; NaN if none was."""
    if "weight" not in means:
        return means
    weight = np.where(means["weight"] == 0, np.nan, means["weight"])
    return {name: mean / weight for name, mean in means.items() if name != "weight"}


def _row_sums(terms: Terms) -> Terms:
    return {name: term.sum(axis=-1, keepdims=True) for name, term in terms.items()}


def _add(sums: Terms, terms: Terms, counts: Array) -> None:
    for name, term in terms.items():
        if name in sums:
            sums[name] += _times(term, counts.T)
        else:
            sums[name] = _times(term, counts.T)


def _times(term: Array, counts: Array) -> Array:
    """term @ counts, as one matrix product where the term's layout in memory allows it."""
    counts = counts.astype(term.dtype, copy=False)
    if not term.flags.c_contiguous:
        return (counts.T @ term.swapaxes(-1, -2)).swapaxes(-1, -2)
    return (term.reshape(-1, term.shape[-1]) @ counts).reshape(*term.shape[:-1], counts.shape[1])


def _random_rows(size: int, count: int, rng: np.random.Generator) -> Array:
    if 2**16 % size or size == 1:
        return rng.integers(size, size=count, dtype=np.uint16)
    # For a power of two, these are the same numbers in half the time: two from each 32 bits.
    halves = rng.integers(2**32, size=(count + 1) // 2, dtype=np.uint32).view(np.uint16)[:count]
    halves //= 2**16 // size
    return halves


def resample_counts(
    n: int, resamples: int, rng: np.random.Generator
) -> Iterator[tuple[slice, Iterator[tuple[slice, Array]]]]:
    """How often each resample draws each row, one small tile at a time.

    Yields a block of rows and its tiles; a tile is some resamples and their counts. The n draws
    are shared among the blocks first, which gives the same law as drawing all rows at once.
    """

    def tiles(size: int, draws: Array) -> Iterator[tuple[slice, Array]]:
        for some in blocks(resamples, BOOTSTRAP_RESAMPLES):
            drawn = _random_rows(size, int(draws[some].sum()), rng)
            ends = np.cumsum(draws[some]).tolist()
            counts = np.empty((len(ends), size))
            for row, start, stop in zip(counts, [0, *ends], ends, strict=False):
                row[:] = np.bincount(drawn[start:stop], minlength=size)
            yield some, counts

    left = np.full(resamples, n)
    for rows in blocks(n, BOOTSTRAP_ROWS):
        size = rows.stop - rows.start
        draws = rng.binomial(left, size / (n - rows.start))
        left = left - draws
        yield rows, tiles(size, draws)
