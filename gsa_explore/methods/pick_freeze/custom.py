"""A pick-freeze estimator of the user's own, written on plain arrays."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Estimator, Fit, Orders, StandardErrors
from gsa_explore.core.method import Method
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.walsh import WAVES
from gsa_explore.core.walsh_errors import walsh_errors
from gsa_explore.diagnostics.tails import heavy_tails
from gsa_explore.methods.pick_freeze.design import PickFreezePlan, is_hybrid, plan_with
from gsa_explore.methods.pick_freeze.estimator import Formula, kinds_for
from gsa_explore.support.arrays import Array

MATRICES = ("a", "b", "ab", "ba")
ORDERS = ("first", "total")


@dataclass(frozen=True, eq=False)
class Custom(Estimator):
    function: Callable[..., Any]
    plan: PickFreezePlan
    outputs: Outputs
    n: int

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return kinds_for(self.plan.sampler, "bootstrap")

    def why_unreliable(self, kind: str) -> str:
        return heavy_tails(self.plan, self.outputs, self.n)

    def head(self, n: int) -> "Custom":
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return self._on(np.arange(self.n))

    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        each = [self._on(rng.integers(self.n, size=self.n)) for _ in range(resamples)]
        return {order: np.stack([draw[order] for draw in each], axis=-1) for order in each[0]}

    def standard_errors(self, kind: str) -> StandardErrors:
        return self._walsh

    @functools.cached_property
    def _walsh(self) -> StandardErrors:
        """From jackknife influence values. Rows that folding would add up are left out as one."""
        rows, whole = np.arange(self.n), self.estimates()
        is_odd_lap = np.array([lap.bit_count() % 2 for lap in range(self.n // WAVES + 1)])
        group = rows % WAVES + WAVES * is_odd_lap[rows // WAVES]
        count = int(group.max()) + 1
        rest = [self._on(rows[group != k]) for k in range(count)]
        influences = {o: np.stack([whole[o] - each[o] for each in rest], axis=-1) for o in whole}
        return walsh_errors(
            [{o: (count - 1) * influence for o, influence in influences.items()}], count
        )

    @functools.cached_property
    def _wanted(self) -> list[str]:
        return list(inspect.signature(self.function).parameters)

    def _on(self, rows: Array) -> Orders:
        y, plan, kept = self.outputs.y, self.plan, self.outputs.kept
        orders: Orders = {}
        for r, m in np.ndindex(y.shape[::2]):
            table = y[r, :, m].reshape(plan.n, -1)[rows if kept is None else rows[kept[r, rows]]].T
            places = {name: plan.positions[name.upper()] for name in self._wanted}
            given = {
                name: table[at if is_hybrid(name) else at.start] for name, at in places.items()
            }
            with np.errstate(all="ignore"):
                found = _checked(self.function(**given), len(plan.problem.groups))
            for order, values in found.items():
                orders.setdefault(order, np.empty((len(values), *y.shape[::2])))[:, r, m] = values
        return orders


def _checked(returned: Any, d: int) -> Orders:
    if not isinstance(returned, Mapping):
        parts = returned if isinstance(returned, tuple) else (returned,)
        returned = dict(zip((*ORDERS, *range(3, len(parts) + 1)), parts, strict=False))
    given = {order: values for order, values in returned.items() if values is not None}
    if not given or any(o not in ORDERS or np.shape(given[o]) != (d,) for o in given):
        shapes = {order: np.shape(values) for order, values in given.items()}
        raise ValueError(
            "An estimator must return a dict with 'first', 'total' or both; or the first-order "
            f"indices, or the tuple (first, total). Each has shape ({d},). This one gave "
            f"{f'shapes {shapes}' if shapes else 'nothing'}."
        )
    return {order: given[order] for order in ORDERS if order in given}


def _prepare(function: Callable[..., Any], plan: Plan) -> Fit:
    Formula(function)(plan)  # refuses a design that lacks its matrices
    assert isinstance(plan, PickFreezePlan)
    return functools.partial(Custom, function, plan, n=plan.n)


def method_of(name: str, function: Callable[..., Any]) -> Method:
    wanted = list(inspect.signature(function).parameters) if callable(function) else []
    if not wanted or not set(wanted) <= set(MATRICES):
        raise ValueError("An estimator is a function whose parameters are among a, b, ab and ba.")
    matrices = [each.upper() for each in MATRICES if each in wanted]
    trial = np.random.default_rng(0).random((4, 3, 50))
    given = {each: y if is_hybrid(each) else y[0] for each, y in zip(MATRICES, trial, strict=True)}
    orders = tuple(_checked(function(**{each: given[each] for each in wanted}), 3))
    hybrids = sum(map(is_hybrid, matrices))
    cost = f"n({'' if hybrids == 1 else hybrids}d+{len(matrices) - hybrids})"
    prepare = functools.partial(_prepare, function)
    return Method(name, "Your own", cost, orders, plan_with(*matrices), prepare)
