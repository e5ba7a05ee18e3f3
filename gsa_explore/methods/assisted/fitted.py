"""What the methods that report a surrogate's own indices have in common."""

import functools
import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, Orders, StandardErrors
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.seeds import ESTIMATOR, Streams
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.cross_fitting import NO_BOOTSTRAP
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates.separable import Rule, Separable, variances

IF_DEPENDENT = (
    "A surrogate gives the indices that independent inputs would have, so it extrapolates to "
    "combinations that no run has. For the inputs as they are, use method='kucherenko'."
)
POOR_FIT = (
    "The {what} of {outputs} is too poor to trust: its cross-validated error is "
    "{error:.0%} of the variance. The estimates are the fit's indices, not the model's, so go by "
    "the intervals. Use more runs{other}."
)


@dataclass(frozen=True, eq=False)
class Fitted(Estimator):
    plan: SamplePlan
    outputs: Outputs
    n: int
    is_for_auto: bool = False  # it then gives no pairs

    @property
    def what(self) -> str:
        return "polynomial fit"

    @abstractmethod
    def standard_errors(self, kind: str) -> StandardErrors: ...

    @abstractmethod
    def bias(self, kind: str) -> Bias: ...

    @property
    @abstractmethod
    def cv_error(self) -> Array:
        """For each output, the mean squared error on unseen runs, as a share of the variance."""

    @abstractmethod
    def kept(self, output: int) -> Separable | None:
        """The first replicate's fit. None if there is nothing to fit."""

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"asymptotic": self.plan.caveat}

    def why_no_interval(self, kind: str) -> str:
        return NO_BOOTSTRAP if kind == "bootstrap" else super().why_no_interval(kind)

    def head(self, n: int) -> Self:
        return self if n == self.n else replace(self, n=n)

    def why_unreliable(self, kind: str) -> str:
        return "The interval is unreliable: the inputs are dependent." if self._dependence else ""

    def diagnostics(self) -> dict[str, Array]:
        return {"cv_error": self.cv_error}

    def warnings(self) -> list[Note]:
        notes = [] if self._given is None else self._given.warnings() + self._dependence
        if poor := self.outputs.named(self.cv_error > tuning.POOR_FIT):
            other = "" if self.is_for_auto else " or 'auto'"
            other = " or method='rank'" if self._given else other
            facts = {"error": float(np.nanmax(self.cv_error)), "other": other, "what": self.what}
            notes.append(Note.of("poor-fit", POOR_FIT, MethodWarning, poor, (), **facts))
        return notes

    def fitted(self) -> "Fitted":
        """To the runs of all the replicates at once."""
        replicates, _, m = self.outputs.y.shape
        if replicates == 1:
            return self
        n, kept = replicates * self.n, self.outputs.kept
        points = self.plan.draws["points"][:, : self.n].reshape(1, n, -1)
        plan = replace(self.plan, streams=Streams(self.plan.streams.seed, range(1)), n=n)
        outputs = replace(
            self.outputs,
            y=self.outputs.y[:, : self.n].reshape(1, n, m),
            kept=None if kept is None else kept[:, : self.n].reshape(1, n),
        )
        return replace(self, plan=plan.with_draws({"points": points}), outputs=outputs, n=n)

    @functools.cached_property
    def rules(self) -> list[Rule]:
        if self.plan.has_distributions:
            return [Rule.of(each) for each in self.plan.problem.inputs.values()]
        return [Rule.of_sample(column) for column in self.plan.x.T]

    def exact(
        self,
        fits: Mapping[tuple[int, int], Separable],
        draw: Callable[[Any], tuple[Separable, Array]] | None = None,
        rules: list[Rule] | None = None,
    ) -> tuple[Orders, Array]:
        """The indices and the variances of these fits, which are by replicate and output.

        `draw` turns a fit into several functions, whose indices get a last axis.
        """
        problem, with_pairs = self.plan.problem, not self.is_for_auto
        d, draws = len(problem.groups), (tuning.PROCESS_DRAWS,) if draw else ()
        sizes = {"first": d, "total": d} | ({"second": math.comb(d, 2)} if with_pairs else {})
        found = {
            o: np.full((size, *self.empty().shape, *draws), np.nan) for o, size in sizes.items()
        }
        wholes = np.full((*self.empty().shape, *draws), np.nan)
        for (r, m), fit in fits.items():
            functions = draw(fit) if draw else (fit, fit.amplitudes[:, None])
            whole, parts = variances(
                *functions, rules or self.rules, problem.group_of_input, with_pairs
            )
            wholes[r, m] = np.maximum(whole, 1e-300).reshape(draws)
            for order, part in parts.items():
                found[order][:, r, m] = part.reshape(len(part), *draws) / wholes[r, m]
        return found, wholes

    def empty(self, *labels: int) -> Array:
        return np.full((*labels, *self.outputs.y.shape[::2]), np.nan)

    @functools.cached_property
    def _dependence(self) -> list[Note]:
        names = self.plan.problem.names
        return [] if self._given is None else self._given.dependence(names, IF_DEPENDENT)

    @functools.cached_property
    def _given(self) -> Rows | None:
        if self.plan.given is None:
            return None
        # A table may be sorted, and any part of it must be like the whole.
        runs = next(self.plan.streams.generators(ESTIMATOR)).permutation(self.n)
        return Rows.of(self.plan.given, self.outputs.y[0], runs)


@runtime_checkable
class HasSurrogate(Protocol):
    def fitted(self) -> Fitted | str:
        """The fit to keep, or why there is none."""


def unexplained_bias(estimates: Orders, share: Array) -> Bias:
    """A share of the variance that a fit misses may belong to none of an index, or all to it."""
    return Bias(
        {order: share * values for order, values in estimates.items()},
        {order: share * (1 - values) for order, values in estimates.items()},
    )
