"""A set of Sobol' indices as users see it, and the way there from an estimator's arrays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gsa_explore.support.arrays import Array, frozen, pairs

ORDERS = ("first", "second", "total")


@dataclass(frozen=True, eq=False, kw_only=True)
class Indices:
    """Sobol' indices by order, as a `Result` or a benchmark's `exact` holds them.

    With m outputs, each array has one more axis in front.

    Attributes
    ----------
    names : tuple of str
        What gets an index: the groups, and the inputs that stand alone.
    first_order, total_order : array of shape (d,), or None
        None if there are none.
    second_order : array of shape (d, d), or None
        Pure interactions. It is symmetric, with NaN on the diagonal.
    variance : float
        Of the output.
    measures : dict
        Whatever is no Sobol' index, by name, each `(d,)`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> exact = gsa.models.ishigami().exact
    >>> exact.labels("second")
    ['x1:x2', 'x1:x3', 'x2:x3']
    >>> exact.listed("second").round(3)
    array([0.   , 0.244, 0.   ])
    """

    names: tuple[str, ...]
    first_order: Any = None
    total_order: Any = None
    second_order: Any = None
    variance: Any
    measures: Mapping[str, Array] = field(default_factory=dict)

    @property
    def orders(self) -> tuple[str, ...]:
        """Those of "first", "second" and "total" that it has."""
        return tuple(order for order in ORDERS if getattr(self, f"{order}_order") is not None)

    @property
    def quantities(self) -> tuple[str, ...]:
        """The orders, and then the measures."""
        return (*self.orders, *self.measures)

    def listed(self, order: str) -> Array:
        """Give one order, or measure, as a flat list.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        array
            With an entry for each of `labels(order)` on the last axis.
        """
        if order in self.measures:
            return np.asarray(self.measures[order])
        if order not in self.orders:
            raise ValueError(
                f"There are no {in_words(order)} here, only {' and '.join(self.quantities)}. "
                "gsa_explore.list_methods() shows which methods give them."
            )
        return to_list(order, getattr(self, f"{order}_order"))

    def labels(self, order: str) -> list[str]:
        """Name the entries of `listed(order)`. A pair is "a:b".

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        list of str
        """
        return labels(order, self.names)


def in_words(order: str) -> str:
    return f"{order}-order indices" if order in ORDERS else f"values of {order}"


def labels(order: str, names: Sequence[str]) -> list[str]:
    if order != "second":
        return list(names)
    return [f"{names[i]}:{names[j]}" for i, j in zip(*pairs(len(names)), strict=True)]


def to_list(order: str, values: Array) -> Array:
    return values[(..., *pairs(values.shape[-1]))] if order == "second" else values


def from_list(order: str, values: Array) -> Array:
    """The inverse of `to_list`, read-only."""
    if order != "second":
        return frozen(np.array(values, dtype=float))
    d = (1 + math.isqrt(1 + 8 * values.shape[-1])) // 2
    i, j = pairs(d)
    matrix = np.full((*values.shape[:-1], d, d), np.nan)
    matrix[..., i, j] = matrix[..., j, i] = values
    return frozen(matrix)


def for_users(orders: dict[str, Array], single_output: bool) -> dict[str, Any]:
    """`{"first": (d, ..., outputs)}` to `{"first_order": (..., outputs, d)}`, for every order.

    Any other key goes under "measures".
    """
    kept = {order: values[..., 0] if single_output else values for order, values in orders.items()}
    arrays = {o: from_list(o, each.transpose(*range(1, each.ndim), 0)) for o, each in kept.items()}
    return {f"{order}_order": arrays.pop(order, None) for order in ORDERS} | {"measures": arrays}


def per_study(values: Array, replicates: int) -> Array:
    """Split the replicate axis into (independent studies, replicates of each)."""
    studies = values.shape[1] // replicates
    return values.reshape(len(values), studies, replicates, *values.shape[2:])


def averaged(orders: dict[str, Array], replicates: int) -> dict[str, Array]:
    """Each study's estimate: the mean over its replicates. Division by 0 leaves NaN."""
    finite = {order: np.where(np.isfinite(each), each, np.nan) for order, each in orders.items()}
    if replicates == 1:
        return finite
    return {order: per_study(each, replicates).mean(axis=2) for order, each in finite.items()}
