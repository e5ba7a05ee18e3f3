"""A formula's means over base rows, and what the design says about their error."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core.arrays import BLOCK, blocks
from gsa_explore.core.errors import listing
from gsa_explore.core.method import Orders
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.real_error import RealError, error_from_parts, part_means
from gsa_explore.core.row_means import Recipe, RowMeans
from gsa_explore.methods.pick_freeze.correlated_columns import can_check, stand_in
from gsa_explore.methods.pick_freeze.design import PickFreezePlan

NOTABLE = 1.5  # standard errors: an interval has room for a smaller error from the columns
# The variance must rest on this many rows, or in a small design on this share of them.
FEWEST_CARRYING_ROWS, LEAST_CARRYING_SHARE = 20, 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseRows(RowMeans):
    plan: PickFreezePlan
    outputs: Outputs
    recipe_for: Callable[[Outputs, slice], Recipe]  # the same formula, on other outputs

    def leeway(self, kind: str) -> tuple[Orders, Orders]:
        """Correlated columns err either way, so the spread of replicates includes their error."""
        if kind == "replicates":
            return {}, {}
        errors = self._from_columns.items()
        return {o: e.clip(min=0) for o, e in errors}, {o: (-e).clip(min=0) for o, e in errors}

    def distrust(self, kind: str) -> str:
        return heavy_tails(self.plan, self.outputs, self.n)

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
        return found._replace(largest=max([found.largest, *shared]))

    @functools.cached_property
    def _part_means(self) -> Orders:
        return part_means(self.pulls(), self.n)

    @functools.cached_property
    def _from_columns(self) -> Orders:
        """The design's error on a stand-in, where it is more than the standard error allows for."""
        if not can_check(self.plan, self.n):
            return {}
        y = self.outputs.y
        some_outputs = blocks(y.shape[-1], 4 * BLOCK // y[..., 0].size)
        with np.errstate(all="ignore"):
            parts = [self._errors_on_stand_in(some) for some in some_outputs]
        errors = {o: np.concatenate([part[o] for part in parts], axis=-1) for o in parts[0]}
        return {
            o: np.where(abs(errors[o]) > NOTABLE * se, errors[o], 0)
            for o, se in self.standard_errors().items()
        }

    def _errors_on_stand_in(self, some: slice) -> Orders:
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
        values, exact, variance = stand_in(self.plan, y.reshape(len(y), n, k, -1), kept)
        outputs = replace(own, y=values.reshape(y.shape), mean=0 * own.mean, sd=own.sd**0)
        found = RowMeans(functools.partial(self.recipe_for, outputs), n, {}, self.kept).estimates()
        return {o: (found[o] - exact[o]) * np.minimum(variance, 1) for o in found}


def heavy_tails(plan: PickFreezePlan, outputs: Outputs, n: int) -> str:
    """Why no interval holds, if a few of the first n base rows carry the variance."""
    k, (replicates, _, m) = plan.runs_per_row, outputs.y.shape
    total, squares = np.zeros((2, m))
    for rows in blocks(n, BLOCK // (replicates * k * m)):
        y = outputs.standardised(slice(rows.start * k, rows.stop * k)).reshape(-1, k, m)
        carried = np.einsum("rkm,rkm->rm", y, y)
        total, squares = total + carried.sum(axis=0), squares + (carried**2).sum(axis=0)
        if np.nanmin(total) > FEWEST_CARRYING_ROWS * k * outputs.reach**2:
            return ""  # more than so few rows can carry, whatever the rest hold
    carrying = total**2 / (squares + 1e-300)
    few = ~outputs.constant & (
        carrying < min(FEWEST_CARRYING_ROWS, LEAST_CARRYING_SHARE * replicates * n)
    )
    if not few.any():
        return ""
    names = listing([repr(outputs.names[j]) for j in np.flatnonzero(few)])
    return (
        f"The interval is unreliable for {names}: about {carrying[few].min():.0f} of "
        f"{replicates * n:,} base rows carry the variance, so larger outputs are probably still "
        "unseen. Use more runs, or analyse a transformed output, such as its logarithm."
    )
