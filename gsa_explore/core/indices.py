"""A set of Sobol' indices as users see it, and the way there from an estimator's arrays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.core.arrays import Array, frozen, pairs
from gsa_explore.core.errors import one_of

ORDERS = ("first", "second", "total")


@dataclass(frozen=True, eq=False, kw_only=True)
class Indices:
    """Indices by order, `None` where there are none. Axes in front of these are outputs.

    `first_order` and `total_order` are `(d,)`. `second_order` holds pure interactions, in a
    symmetric `(d, d)` array with NaN on the diagonal.
    """

    names: tuple[str, ...]
    first_order: Any
    total_order: Any
    second_order: Any
    variance: Any

    @property
    def orders(self) -> tuple[str, ...]:
        return tuple(order for order in ORDERS if getattr(self, f"{order}_order") is not None)

    def listed(self, order: str) -> Array:
        """One order with an entry for each of `labels(order)` on the last axis."""
        values = getattr(self, f"{one_of('order', order, ORDERS)}_order")
        if values is None:
            raise ValueError(
                f"There are no {order}-order indices here, only {' and '.join(self.orders)}. "
                "gsa_explore.list_methods() shows which methods give them."
            )
        return to_list(order, values)

    def labels(self, order: str) -> list[str]:
        return labels(order, self.names)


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
    """`{"first": (d, ..., outputs)}` to `{"first_order": (..., outputs, d)}`, for every order."""
    arrays: dict[str, Any] = {f"{order}_order": None for order in ORDERS}
    for order, values in orders.items():
        values = values[..., 0] if single_output else values
        arrays[f"{order}_order"] = from_list(order, np.moveaxis(values, 0, -1))
    return arrays


def per_study(values: Array, replicates: int) -> Array:
    """Split the replicate axis into (independent studies, replicates of each)."""
    studies = values.shape[1] // replicates
    return values.reshape(len(values), studies, replicates, *values.shape[2:])


def averaged(orders: dict[str, Array], replicates: int) -> dict[str, Array]:
    """Each study's estimate: the mean over its replicates. Division by 0 leaves NaN."""
    return {
        order: per_study(np.where(np.isfinite(values), values, np.nan), replicates).mean(axis=2)
        for order, values in orders.items()
    }
