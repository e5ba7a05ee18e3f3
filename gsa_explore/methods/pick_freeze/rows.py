"""A formula's means over base rows, and what the design says about their error."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Bias, Orders
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.real_error import RealError, error_from_parts, part_means
from gsa_explore.core.row_means import Recipe, RowMeans
from gsa_explore.core.walsh_errors import row_to_come
from gsa_explore.diagnostics.tails import few_changes, heavy_tails
from gsa_explore.methods.pick_freeze.correlated_columns import (
    MOST_ROWS,
    can_check,
    polynomial_stand_in,
    product_stand_in,
)
from gsa_explore.methods.pick_freeze.design import PickFreezePlan
from gsa_explore.support.arrays import BLOCK, blocks

NOTABLE = 1.5  # standard errors: an interval has room for a smaller error from the columns
# Further from zero than this many standard deviations, the mean rules an uncentred formula.
LARGE_OFFSET = 3
NOT_CENTRED = (
    "The mean output is {distance:,.0f} standard deviations from zero, and this formula is not "
    "centred, so its {order} estimates are needlessly noisy. Subtract the mean, or use "
    "'saltelli' or 'ia'."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseRows(RowMeans):
    plan: PickFreezePlan
    outputs: Outputs
    recipe_for: Callable[[Outputs, slice], Recipe]  # the same formula, on other outputs
    is_centred: bool

    def warnings(self) -> list[Note]:
        distance = float(abs(self.outputs.offset).max())
        if self.is_centred or distance <= LARGE_OFFSET:
            return []
        order = "first-order" if "first" in self.means else "total-order"
        return [Note.of("not-centred", NOT_CENTRED, MethodWarning, distance=distance, order=order)]

    def bias(self, kind: str) -> Bias:
        """Correlated columns err either way, so the spread of replicates includes their error."""
        if kind == "replicates":
            return Bias()
        below = {o: errors.max(axis=0).clip(min=0) for o, errors in self._from_columns.items()}
        above = {o: -errors.min(axis=0).clip(max=0) for o, errors in self._from_columns.items()}
        if "total" in above and kind != "walsh":  # whose standard errors allow for this
            fourths, rows = self.sums_of_fourths["total"], self.effective_rows()["total"]
            is_moved = fourths > 1e-48
            above["total"] += is_moved * row_to_come(fourths * is_moved, rows, self.n)
        return Bias(below, above)

    def why_unreliable(self, kind: str) -> str:
        return heavy_tails(self.plan, self.outputs, self.n) or self._few_changes()

    def _few_changes(self) -> str:
        positions, (replicates, _, m) = self.plan.positions, self.outputs.y.shape
        if not {"A", "AB"} <= positions.keys() or replicates * self.n > MOST_ROWS:
            return ""
        k = self.plan.runs_per_row
        y = self.outputs.y[:, : self.n * k].reshape(-1, k, m)
        a, hybrids = y[:, positions["A"]], y[:, positions["AB"]]
        is_still = (hybrids[:32] == a[:32]).any(axis=(0, 2))  # most inputs move every row
        changes = (hybrids[:, is_still] - a) / np.where(self.outputs.constant, 1, self.outputs.sd)
        return few_changes(changes, np.array([*self.plan.problem.groups])[is_still].tolist())

    def real_error(self, orders: Sequence[str], outputs: Any) -> RealError | None:
        if not self.plan.sampler.is_sobol or self.n.bit_count() > 1 or len(self.outputs.y) > 1:
            return None
        means = np.concatenate([self._part_means[o][:, 0, outputs] for o in orders])
        found = error_from_parts(means.reshape(-1, means.shape[-1]))
        # Correlated columns give every part the same error, which their spread cannot show.
        shared = [
            abs(e[..., outputs]).max(initial=0)
            for o, e in self._from_columns.items()
            if o in orders
        ]
        return RealError(max([found.largest, *shared]), found.rate)

    @functools.cached_property
    def _part_means(self) -> Orders:
        return part_means(self.influences(), self.n)

    @functools.cached_property
    def _from_columns(self) -> Orders:
        """The design's error on each stand-in, where it is more than the standard error allows."""
        if not can_check(self.plan, self.n):
            return {}
        y = self.outputs.y
        some_outputs = blocks(y.shape[-1], 4 * BLOCK // y[..., 0].size)
        with np.errstate(all="ignore"):
            parts = [self._errors_on_stand_ins(some) for some in some_outputs]
        errors = {o: np.concatenate([part[o] for part in parts], axis=-1) for o in parts[0]}
        return {
            o: np.where(abs(errors[o]) > NOTABLE * se, errors[o], 0)
            for o, se in self.delta_method().items()
        }

    def _errors_on_stand_ins(self, some: slice) -> Orders:
        """For some outputs, in shares of the model's variance."""
        own, n, k = self.outputs, self.n, self.plan.runs_per_row
        own = replace(
            own,
            names=own.names[some],
            mean=own.mean[some],
            sd=own.sd[some],
            constant=own.constant[some],
        )
        y = own.scaled(own.y[:, : n * k, some], axis=-1)
        kept = np.ones((len(y), n)) if self.kept is None else self.kept[:, :n]
        errors = []
        for stand_in in product_stand_in, polynomial_stand_in:
            values, exact, variance = stand_in(self.plan, y.reshape(len(y), n, k, -1), kept)
            outputs = replace(own, y=values.reshape(y.shape), mean=0 * own.mean, sd=own.sd**0)
            means = RowMeans(functools.partial(self.recipe_for, outputs), n, {}, self.kept)
            found = means.estimates()
            errors.append({o: (found[o] - exact[o]) * np.minimum(variance, 1) for o in found})
        return {o: np.nan_to_num([each[o] for each in errors]) for o in errors[0]}
