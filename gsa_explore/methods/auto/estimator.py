"""Reads the runs of a staged design: by a chaos, or by pick-freeze with a control variate."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.core import intervals
from gsa_explore.core.estimator import (
    Bias,
    Estimator,
    Fit,
    HasRealError,
    Orders,
    StandardErrors,
    diagnostics_of,
)
from gsa_explore.core.notes import Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.real_error import RealError
from gsa_explore.diagnostics.tails import FEWEST_RELIABLE_ROWS
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.best_fit import BestFit
from gsa_explore.methods.assisted.control_variate import SALTELLI, ControlVariate
from gsa_explore.methods.assisted.cross_fitting import Spare
from gsa_explore.methods.auto.design import OPTIMISED, StagedPlan, why_no_surrogate
from gsa_explore.methods.dependent.uncoupled import uncoupled
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.pick_freeze.rows import BaseRows
from gsa_explore.support.arrays import Array

FAILED = "The intervals do not allow for what the model would have given in the runs that failed."
FEW_ROWS = "The interval is unreliable: it rests on only {rows} base rows."


@dataclass(frozen=True, eq=False)
class Auto(Estimator):
    """`chosen` does the work. This adds the decision to stop, and the words for what was done."""

    plan: StagedPlan
    outputs: Outputs
    chosen: BestFit | ControlVariate | BaseRows
    rows: int  # that were kept
    is_whole: bool = True

    def following(self) -> StagedPlan | None:
        """The plan with one more stage; None if the work is done."""
        if self.plan.runs >= self.plan.budget or self._is_precise:
            return None
        return self.plan.following(0 if self.plan.last.rows else self._error)

    def given(self, outputs: Outputs) -> "Auto":
        """For the same outputs, screened again: nothing is fitted twice."""
        return replace(self, outputs=outputs)

    def account(self) -> str:
        if not self.is_whole:
            return ""
        plan, rows = self.plan, self.plan.last.rows
        if why := why_no_surrogate(plan.problem):
            done = f"All {plan.runs:,} runs went into pick-freeze, on {rows:,} rows. {why}"
        elif plan.problem.seeds:
            done = (
                f"No surrogate can learn a seed, so the runs went into pick-freeze on {rows:,} "
                f"rows{self._correction}."
            )
        elif rows:
            alone = max(stage.sample for stage in plan.stages if not stage.rows)
            done = (
                f"A surrogate of the first {alone:,} runs missed too much, so the rest went into "
                f"pick-freeze on {rows:,} rows{self._correction}."
            )
        else:
            assert isinstance(self.chosen, BestFit)
            done = self.chosen.account()
        gaps = "" if self.outputs.kept is None else FAILED
        template = " ".join(filter(None, [done, self._ending, gaps]))
        return Note.of("account", template, next_stage="next_stage()", runs=plan.runs, rows=rows)

    @property
    def _correction(self) -> str:
        is_used = (self.diagnostics()["correction_weight"] > 0).any()
        return ", with a surrogate as a control variate" if is_used else ""

    @functools.cached_property
    def _ending(self) -> str:
        plan = self.plan
        if self._is_precise and self.outputs.kept is not None:
            return (
                f"It stopped after {plan.runs:,} runs, since more would not make up for failures."
            )
        if self._is_precise:
            return (
                f"Every 95% interval is within ±{plan.precision:g}, after {plan.runs:,} of the "
                f"budget's {plan.budget:,} runs."
            )
        if self.following() is not None:
            return (
                f"This is stage {len(plan.stages)}, and {plan.budget - plan.runs:,} runs of the "
                "budget are left: {next_stage} gives the next runs."
            )
        if plan.precision is None:
            return ""
        why = "they are unreliable" if self._is_doubtful else f"one reaches ±{self._margin:.2g}"
        return f"The budget ended before the 95% intervals were within ±{plan.precision:g}: {why}."

    @property
    def _error(self) -> float:
        """Of the output that the chaos fits worst. A process has no say: seeds keep runs."""
        assert isinstance(self.chosen, BestFit)
        return float(np.nanmax(self.chosen.chaos.cv_error))

    def fitted(self) -> BestFit | str:
        """After pick-freeze, to the sample alone: the hybrids would flatter its error."""
        if isinstance(self.chosen, BestFit):
            return self.chosen
        if why := why_no_surrogate(self.plan.problem):
            return why
        is_sample, kept = ~self.plan.is_hybrid, self.outputs.kept
        if is_sample.sum() < tuning.CHAOS_FEWEST_RUNS:
            return "The runs outside the hybrids are too few for a surrogate."
        kept = None if kept is None else kept[:, is_sample]
        outputs = replace(self.outputs, y=self.outputs.y[:, is_sample], kept=kept)
        return BestFit(self.plan.sample, outputs, self.plan.sample.n)

    @property
    def _is_precise(self) -> bool:
        precision = self.plan.precision
        return precision is not None and not self._is_doubtful and self._margin <= precision

    @property
    def _is_doubtful(self) -> bool:
        if self.outputs.doubts or self.outputs.dominated.any():
            return True
        return bool(self.why_unreliable(next(iter(self.interval_kinds))))

    @functools.cached_property
    def _margin(self) -> float:
        """The furthest that a 95% interval reaches from its estimate."""
        estimates, kind = self.estimates(), next(iter(self.interval_kinds))
        ends = intervals.bounds(self, estimates, 1, kind, 0.95, 0, np.random.default_rng(0))
        reach = np.array([abs(end[order] - estimates[order]) for end in ends for order in end])
        return float(np.nan_to_num(reach[..., ~self.outputs.constant], nan=np.inf).max())

    def why_unreliable(self, kind: str) -> str:
        if self.rows < FEWEST_RELIABLE_ROWS:
            return Note.of("few-rows", FEW_ROWS, rows=self.rows)
        return self.chosen.why_unreliable(kind)

    def head(self, n: int) -> "Auto":
        return (
            self if n == self.plan.n else replace(self, chosen=self.chosen.head(n), is_whole=False)
        )

    def estimates(self) -> Orders:
        return self.chosen.estimates()

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return dict([next(iter(self.chosen.interval_kinds.items()))])

    def standard_errors(self, kind: str) -> StandardErrors:
        return self.chosen.standard_errors(kind)

    def real_error(self, orders: Sequence[str], outputs: Any) -> RealError | None:
        chosen = self.chosen
        return chosen.real_error(orders, outputs) if isinstance(chosen, HasRealError) else None

    def bias(self, kind: str) -> Bias:
        return self.chosen.bias(kind)

    def diagnostics(self) -> dict[str, Array]:
        return diagnostics_of(self.chosen)

    def warnings(self) -> list[Note]:
        return self.chosen.warnings()


def fit(plan: StagedPlan, outputs: Outputs) -> Auto:
    is_kept = np.ones(plan.runs, bool) if outputs.kept is None else outputs.kept[0]
    if not plan.last.rows:
        best = BestFit(uncoupled(plan.sample), outputs, plan.n)
        return Auto(plan, outputs, best, int(is_kept.sum()))
    n = plan.last.rows
    sample, hybrids = np.flatnonzero(~plan.is_hybrid), np.flatnonzero(plan.is_hybrid)
    by_row = np.hstack([sample[: 2 * n].reshape(n, 2), hybrids.reshape(n, -1)])
    kept = np.asarray(is_kept[by_row[None]].all(axis=2))
    own = replace(outputs, y=outputs.y[:, by_row.ravel()], kept=None if kept.all() else kept)
    if why_no_surrogate(plan.problem):
        return Auto(plan, outputs, SALTELLI(plan.pick_freeze)(own), int(kept.sum()))
    rest = 2 * n + np.flatnonzero(is_kept[sample[2 * n :]])
    spare = Spare(
        uncoupled(plan.sample).x[rest], outputs.scaled(outputs.y[0, sample[rest]], axis=-1)
    )
    # Only a fit that is far from exact leads here, so little is lost by sharing it.
    corrected = ControlVariate(uncoupled(plan.pick_freeze), own, n, spare=spare, may_share=True)
    return Auto(plan, outputs, corrected, int(kept.sum()))


def prepare(plan: Plan) -> Fit:
    if isinstance(plan, SamplePlan) and plan.sampler == OPTIMISED:
        return functools.partial(BestFit, uncoupled(plan), n=plan.n)
    if not isinstance(plan, StagedPlan):
        raise ValueError("'auto' chooses its own runs. Sample with method='auto'.")
    return functools.partial(fit, plan)
