"""The numbers of a result, and where they came from: all that its table needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Estimator, HasAccount, Orders, diagnostics_of
from gsa_explore.core.indices import Indices, averaged, for_users, to_list
from gsa_explore.core.intervals import Interval
from gsa_explore.core.notes import Note, as_note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.problem import Problem
from gsa_explore.methods import measure_named
from gsa_explore.results.some_runs import Runs
from gsa_explore.support.arrays import Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimates(Indices):
    method: str
    runs: int
    n: int
    replicates: int
    seed: int
    outputs: tuple[str, ...]
    warnings: tuple[Note, ...]
    extra_runs: int = 0
    on_runs: tuple[Note, ...] = ()
    inputs_are_dependent: bool = False
    estimator: Estimator
    by_replicate: Orders
    checked_outputs: Outputs
    plan: Plan | None = None  # if it knows the runs' inputs
    stored_runs: Runs | None = None  # in its place, for a result that was saved
    problem: Problem | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    interval_advice: str = ""

    def with_bounds(self, order: str, interval: Interval | None) -> tuple[Array, Array, Array]:
        """Give one order, or measure, with the ends of its intervals.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.
        interval : Interval or None
            With None, the ends are NaN.

        Returns
        -------
        tuple of array
            The estimates, the low ends and the high ends, each `(outputs, labels)`.
        """
        estimate = np.atleast_2d(self.listed(order))
        bounds = getattr(interval, f"{order}_order", None)
        if interval and order in self.measures:
            bounds = interval.measures.get(order)
        if bounds is None:
            return estimate, estimate * np.nan, estimate * np.nan
        low, high = (np.atleast_2d(to_list(order, end)) for end in (bounds.low, bounds.high))
        return estimate, low, high

    @property
    def account(self) -> Note:
        """What a method that makes choices, such as "auto", did. Empty for the others."""
        said = self.estimator.account() if isinstance(self.estimator, HasAccount) else ""
        return as_note("account", said)

    @property
    def diagnostics(self) -> dict[str, Any]:
        """With a surrogate, "cv_error" is the share of variance that it fails to predict."""
        found = diagnostics_of(self.estimator)
        return {k: float(v[0]) if self._single_output else v.copy() for k, v in found.items()}

    @property
    def _single_output(self) -> bool:
        return np.ndim(self.variance) == 0

    @property
    def can_aggregate(self) -> bool:
        """Whether all its numbers are shares of variance."""
        return all(measure_named(name).is_share for name in self.measures)

    def aggregate(self) -> Indices:
        """Combine the outputs' indices, each output weighted by its variance.

        Returns
        -------
        Indices

        References
        ----------
        Gamboa, F., Janon, A., Klein, T. and Lagnoux, A. (2014). Sensitivity analysis for
        multidimensional and functional outputs. Electronic Journal of Statistics 8, 575-603.
        """
        if not self.can_aggregate:
            raise ValueError(
                f"The measures of {self.method!r} are not shares of variance, so outputs cannot be "
                "weighted by theirs. Read each output by itself, in .measures or .to_frame()."
            )
        sd = self.checked_outputs.sd
        varies = ~self.checked_outputs.constant
        weight = (sd[varies] / sd[varies].max()) ** 2
        orders = {
            order: (values[:, 0, varies] @ weight / weight.sum())[:, None]
            for order, values in averaged(self.by_replicate, self.replicates).items()
        }
        return Indices(names=self.names, variance=np.sum(self.variance), **for_users(orders, True))
