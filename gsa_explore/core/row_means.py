"""Estimators that are a smooth function of a few means over independent rows.

A method writes its per-row terms once, and the function of their means once. The estimate, its
standard error, the bootstrap and the running estimate all follow from those two.
"""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gsa_explore.core.estimator import Estimator, Orders, StandardErrors
from gsa_explore.core.resampling import resampled_means
from gsa_explore.core.walsh_errors import walsh_errors
from gsa_explore.support.arrays import BLOCK, Array, blocks

# Named arrays of shape (..., replicates, outputs, rows). Means keep the last axis, with length 1.
Terms = dict[str, Array]
# The terms of some rows, and the function that takes the mean of each term, by name.
Recipe = tuple[Terms, Callable[..., Orders]]


@dataclass(frozen=True, eq=False)
class RowMeans(Estimator):
    recipe: Callable[[slice], Recipe]
    n: int
    caveats: Mapping[str, str]  # for each kind of interval that the design allows
    kept: Array | None = None  # (replicates, rows), if rows with a failed run were dropped
    # The same in single precision, which is ample for a bootstrap and twice as fast.
    rough_recipe: Callable[[slice], Recipe] | None = None

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return self.caveats

    def head(self, n: int) -> Self:
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return {order: value[..., 0] for order, value in self._indices(self.means).items()}

    @functools.cached_property
    def means(self) -> Terms:
        sums: Terms = {}
        # Mapped, so that a block is freed before the next is made, and both use the same cache.
        for block in map(_row_sums, self._in_blocks()):
            sums = {name: sums.get(name, 0) + total for name, total in block.items()}
        return {name: total / self.n for name, total in sums.items()}

    def standard_errors(self, kind: str) -> StandardErrors:
        return self._walsh if kind == "walsh" else StandardErrors(self.delta_method())

    def delta_method(self) -> Orders:
        """The standard deviation of the rows' influence values, over sqrt(n)."""
        divisor = self.n * (self.n - 1) if self.n > 1 else np.nan
        return {order: np.sqrt(total / divisor) for order, total in self._sums_of_squares.items()}

    def influences(self) -> Iterator[Orders]:
        """Each row's influence value on each index, for one block of rows after another.

        It is the derivative of the formula as the means move towards that row's terms. A tiny
        imaginary step gives it to full precision, for any formula, with no algebra: this is the
        complex-step derivative (Squire and Trapp 1998).
        """
        step = 1e-30
        for terms in self._in_blocks():
            moved = {
                name: mean + (terms[name] - mean) * (step * 1j) for name, mean in self.means.items()
            }
            yield {order: value.imag / step for order, value in self._indices(moved).items()}

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        terms_of = functools.partial(self._terms, self.rough_recipe or self.recipe)
        rows_at_once = max(128, 2 * BLOCK // self._numbers_a_row)
        return self._indices(resampled_means(terms_of, self.n, resamples, rng, rows_at_once))

    def effective_rows(self) -> Orders:
        """How many rows a standard error really rests on: n if all count alike, 1 if one does."""
        return {
            order: np.maximum(1, squares**2 / (self.sums_of_fourths[order] + 1e-300))
            for order, squares in self._sums_of_squares.items()
        }

    @functools.cached_property
    def _walsh(self) -> StandardErrors:
        return walsh_errors(self.influences(), self.n)

    @property
    def _sums_of_squares(self) -> Orders:
        return {order: sums[0] for order, sums in self._power_sums.items()}

    @property
    def sums_of_fourths(self) -> Orders:
        return {order: sums[1] for order, sums in self._power_sums.items()}

    @functools.cached_property
    def _power_sums(self) -> Orders:
        """Of the influence values' squares, and of their fourth powers."""
        sums: Orders = {}
        for block in self.influences():
            for order, values in block.items():
                squares = values**2
                both = np.array([squares.sum(axis=-1), np.vecdot(squares, squares)])
                sums[order] = sums.get(order, 0) + both
        return sums

    @property
    def means_of_kept(self) -> Terms:
        return _unweighted(self.means)

    def _in_blocks(self) -> Iterator[Terms]:
        size = max(32, BLOCK // 2 // self._numbers_a_row)
        return (self._terms(self.recipe, rows) for rows in blocks(self.n, size))

    @functools.cached_property
    def _numbers_a_row(self) -> int:
        return sum(term.size for term in self.recipe(slice(0, 1))[0].values())

    def _terms(self, recipe: Callable[[slice], Recipe], rows: slice) -> Terms:
        """Dropped rows get weight 0. The weight is one more term, so all the rest holds."""
        terms, _ = recipe(rows)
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
