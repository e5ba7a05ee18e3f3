"""For each output, a chaos or a Gaussian process: the one that predicts unseen runs better."""

import functools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.estimator import Bias, Orders, StandardErrors
from gsa_explore.core.notes import Note
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.chaos import Chaos
from gsa_explore.methods.assisted.fitted import Fitted
from gsa_explore.methods.assisted.process import Process, why_too_large
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates.separable import Separable


@dataclass(frozen=True, eq=False)
class BestFit(Fitted):
    is_for_auto: bool = True

    @functools.cached_property
    def chaos(self) -> Chaos:
        return Chaos(self.plan, self.outputs, self.n, is_for_auto=True)

    @functools.cached_property
    def process(self) -> Process:
        return Process(self.plan, self.outputs, self.n, is_for_auto=True)

    @functools.cached_property
    def is_process(self) -> Array:
        """For each output. Each needs a process of its own, so they are tried only if quick."""
        problem, m = self.plan.problem, len(self.outputs.names)
        is_quick = self.n <= tuning.AUTO_PROCESS_RUNS and m * self.n <= tuning.AUTO_PROCESS_WORK
        if not is_quick or problem.seeds or why_too_large(self.n, len(problem.names)):
            return np.zeros(m, bool)
        squares = self.outputs.standardised(slice(self.n))[0] ** 2
        is_long_tailed = (squares**2).mean(axis=0) > tuning.LONG_TAIL * squares.mean(axis=0) ** 2
        may_lead = ~is_long_tailed | (self.n <= tuning.PROCESS_KNOWS_TAILS[1])
        if may_lead.any():
            may_lead &= tuning.PROCESS_LEAD * self.process.cv_error < self.chaos.cv_error
        return np.asarray(may_lead)

    @property
    def what(self) -> str:
        return self.process.what if self.is_process.all() else self.chaos.what

    def account(self) -> str:
        processes, varying = self.is_process.sum(), (~self.outputs.constant).sum()
        what = "A Gaussian process" if processes else "A sparse polynomial chaos"
        said = f"{what} was fitted to {self.n:,} space-filling runs"
        if 0 < processes < varying:
            said += f" for {processes} of the outputs, and a sparse polynomial chaos for the rest"
        return Note.of("account", f"{said}.")

    def why_unreliable(self, kind: str) -> str:
        return self._used[0].why_unreliable(kind)

    def estimates(self) -> Orders:
        return self._chosen(*(fit.estimates() for fit in self._used))

    def standard_errors(self, kind: str) -> StandardErrors:
        return StandardErrors(
            self._chosen(*(fit.standard_errors(kind).values for fit in self._used))
        )

    def bias(self, kind: str) -> Bias:
        found = [fit.bias(kind) for fit in self._used]
        return Bias(
            self._chosen(*(b.below for b in found)), self._chosen(*(b.above for b in found))
        )

    @property
    def cv_error(self) -> Array:
        return np.where(self.is_process, self._used[0].cv_error, self.chaos.cv_error)

    def kept(self, output: int) -> Separable | None:
        return (self.process if self.is_process[output] else self.chaos).kept(output)

    @property
    def _used(self) -> tuple[Fitted, Fitted]:
        return self.process if self.is_process.any() else self.chaos, self.chaos

    def _chosen(self, of_process: Orders, of_chaos: Orders) -> Orders:
        return {o: np.where(self.is_process, of_process[o], of_chaos[o]) for o in of_chaos}
