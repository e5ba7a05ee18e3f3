"""Estimators that are a smooth function of a few means over independent rows.

A method writes its per-row terms once, and the function of their means once. The estimate, its
standard error, the bootstrap and the running estimate all follow from those two.
"""

import collections
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gsa_explore.core.arrays import BLOCK, Array, blocks
from gsa_explore.core.method import Estimator, Orders
from gsa_explore.core.resampling import BOOTSTRAP_RESAMPLES, resample_counts
from gsa_explore.core.walsh_errors import WalshErrors, walsh_errors

# Named arrays of shape (..., replicates, outputs, rows). Means keep the last axis, with length 1.
Terms = dict[str, Array]
# The terms of some rows, and the function that takes the mean of each term, by name.
Recipe = tuple[Terms, Callable[..., Orders]]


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

    def head(self, n: int) -> Self:
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return {order: value[..., 0] for order, value in self._indices(self.means).items()}

    def standard_errors(self) -> Orders:
        """The delta method: the spread of each row's pull on the estimate, over sqrt(n)."""
        divisor = self.n * (self.n - 1) if self.n > 1 else np.nan
        return {order: np.sqrt(total / divisor) for order, total in self._squared_pulls.items()}

    def effective_rows(self) -> Orders:
        """How many rows a standard error really rests on: n if all pull alike, 1 if one does."""
        fourth = self._summed_pulls(4)
        return {
            o: np.maximum(1, sum2**2 / (fourth[o] + 1e-300))
            for o, sum2 in self._squared_pulls.items()
        }

    @functools.cached_property
    def _squared_pulls(self) -> Orders:
        return self._summed_pulls(2)

    def _summed_pulls(self, power: int) -> Orders:
        sums: Orders = {}
        for block in self.pulls():
            sums = {o: sums.get(o, 0) + (pull**power).sum(axis=-1) for o, pull in block.items()}
        return sums

    def pulls(self) -> Iterator[Orders]:
        """Each row's pull on each index, for one block of rows after another.

        A row's pull is the derivative of the formula from the means towards that row. A tiny
        imaginary step gives it to full precision, for any formula, with no algebra.
        """
        step = 1e-30
        for terms in self._in_blocks():
            moved = {
                name: mean + (terms[name] - mean) * (step * 1j) for name, mean in self.means.items()
            }
            yield {order: value.imag / step for order, value in self._indices(moved).items()}

    @functools.cached_property
    def walsh(self) -> WalshErrors:
        return walsh_errors(self.pulls(), self.n)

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
        size = max(32, BLOCK // 2 // self._numbers_a_row)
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
