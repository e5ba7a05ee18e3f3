"""A model that brings its own inputs and, where they exist, its exact indices."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gsa_explore.core.indices import Indices, from_list
from gsa_explore.core.problem import Problem
from gsa_explore.support.arrays import Array, frozen, pairs


@dataclass(frozen=True, eq=False, repr=False)
class Benchmark:
    """A model that brings its inputs, and its exact indices where they are known.

    Call it on an `(n, d)` array, or on one row.

    Parameters
    ----------
    name, source : str
        What it is called, and where it comes from.
    problem : Problem
        Its inputs.
    function : callable
        From an `(n, d)` array to the outputs.
    exact : Indices or None
        Its exact indices.
    outputs : tuple of str, optional
        The names of several outputs.
    times : array, optional
        Of the outputs, if they are a time series.
    margins : Indices, optional
        If `exact` comes from a large reference run, half the width of its 95% intervals.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    >>> exact = gsa.Indices(names=("a", "b"), first_order=np.array([0.2, 0.8]), variance=5 / 12)
    >>> mine = gsa.models.Benchmark("sum", "Ours.", problem, lambda x: x @ [1, 2], exact)
    >>> mine([[1, 1]])
    array([3.])
    """

    name: str
    source: str
    problem: Problem
    function: Callable[[Array], Array]
    exact: Indices | None
    outputs: tuple[str, ...] | None = None
    times: Array | None = None  # of the outputs, if they are a time series
    margins: Indices | None = None

    def __call__(self, x: ArrayLike) -> Array:
        """The outputs for `(n, d)` inputs, or for one row."""
        rows, d = np.asarray(x, dtype=float), len(self.problem.names)
        if rows.ndim not in (1, 2) or rows.shape[-1] != d:
            raise ValueError(f"{self.name} takes an array of shape (n, {d}), not {rows.shape}.")
        return self.function(rows) if rows.ndim == 2 else self.function(rows[None])[0]

    def __repr__(self) -> str:
        return f"{self.name}: {len(self.problem.names)} inputs. {self.source}"


def numbered_inputs(d: int, low: float = 0, high: float = 1) -> Problem:
    return Problem({f"x{k + 1}": (low, high) for k in range(d)})


def coefficients(name: str, values: ArrayLike) -> Array:
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        array = np.array([])
    if array.ndim != 1 or not array.size or not np.isfinite(array).all():
        raise ValueError(f"{name} must be a list of finite numbers, one per input, not {values!r}.")
    return frozen(array)


def shares(
    problem: Problem, variance: float, first: ArrayLike, second: ArrayLike, total: ArrayLike
) -> Indices:
    """Exact indices from partial variances; `second` has one for each pair i < j."""
    if not 0 < variance < np.inf:
        raise ValueError(f"These parameters give a variance of {variance:g}: there are no indices.")
    return Indices(
        names=problem.names,
        first_order=from_list("first", np.divide(first, variance)),
        second_order=from_list("second", np.divide(second, variance)),
        total_order=from_list("total", np.divide(total, variance)),
        variance=float(variance),
    )


def product_indices(problem: Problem, relative_variances: Array, mean: float = 1) -> Indices:
    """Exact indices of a product of independent factors, each with variance / mean² = v.

    A set of inputs contributes mean² times the product of its v.
    """
    v = relative_variances
    i, j = pairs(len(v))
    with np.errstate(over="ignore", invalid="ignore"):
        excess = np.expm1(np.log1p(v).sum())
        parts = v, v[i] * v[j], v * (1 + excess) / (1 + v)
        return shares(problem, mean**2 * excess, *(mean**2 * part for part in parts))
