"""Polynomial chaos: fit a sparse expansion to the runs, and report its exact indices."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, Fit, Orders, StandardErrors
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import SamplerLike, sampler_named
from gsa_explore.core.seeds import ESTIMATOR
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.chaos_errors import Tally
from gsa_explore.methods.assisted.cross_fitting import NO_BOOTSTRAP, Training, check_inputs
from gsa_explore.methods.dependent.uncoupled import uncoupled
from gsa_explore.methods.given_data.design import SamplePlan, check_size
from gsa_explore.support.arrays import Array, pairs
from gsa_explore.surrogates import polynomials
from gsa_explore.surrogates.many_outputs import Family

IF_DEPENDENT = (
    "A chaos gives the indices that independent inputs would have, so it extrapolates to "
    "combinations that no run has. For the inputs as they are, use method='kucherenko'."
)
POOR_FIT = (
    "The polynomial fit of {outputs} is too poor to trust: on runs it has not seen, it misses "
    "{error:.0%} of the variance. The estimates are the fit's indices, not the model's, so go by "
    "the intervals. Use more runs{other}."
)


def plan(request: Request, *, sampler: SamplerLike = "sobol") -> Plan:
    points, n = sampler_named(sampler), request.most_rows(1, 32)
    n = points.size(n, len(request.problem.names), round_down=request.n is None)
    return SamplePlan(request.problem, request.streams, n, points)


@dataclass(frozen=True, eq=False)
class Chaos(Estimator):
    plan: SamplePlan
    outputs: Outputs
    n: int
    is_for_auto: bool = False  # its fit may then have a low-rank part, and it gives no pairs

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"asymptotic": self.plan.caveat}

    def why_no_interval(self, kind: str) -> str:
        return NO_BOOTSTRAP if kind == "bootstrap" else super().why_no_interval(kind)

    def head(self, n: int) -> "Chaos":
        return self if n == self.n else replace(self, n=n)

    def estimates(self) -> Orders:
        return self._indices

    def standard_errors(self, kind: str) -> StandardErrors:
        draws = None if self._given is None else int(self._given.families.max()) + 1
        errors = self._by_order(lambda tally: tally.standard_error(draws or tally.runs))
        if "second" in self._indices:
            # A pair is part of each input's total, and a part's error goes with its square root.
            (i, j), unexplained = pairs(len(errors["total"])), self._unexplained + 1e-12
            for_unit = np.hypot(*errors.values()) / np.sqrt(self._indices["total"] + unexplained)
            size = np.sqrt(abs(self._indices["second"]) + unexplained)
            errors["second"] = np.maximum(for_unit[i], for_unit[j]) * size
        return StandardErrors(errors)

    def bias(self, kind: str) -> Bias:
        """What the fit misses may belong to none of an index, or all to it."""
        indices = self._indices.items()
        return Bias(
            {order: self._unexplained * values for order, values in indices},
            {order: self._unexplained * (1 - values) for order, values in indices},
        )

    def why_unreliable(self, kind: str) -> str:
        return "The interval is unreliable: the inputs are dependent." if self._dependence else ""

    def diagnostics(self) -> dict[str, Array]:
        return {"cv_error": self._error}

    def warnings(self) -> list[Note]:
        notes = [] if self._given is None else self._given.warnings() + self._dependence
        if poor := self.outputs.named(self._error > tuning.POOR_FIT):
            other = "" if self.is_for_auto else " or 'auto'"
            other = " or method='rank'" if self._given else other
            error = float(np.nanmax(self._error))
            notes.append(
                Note.of("poor-fit", POOR_FIT, MethodWarning, poor, error=error, other=other)
            )
        return notes

    def _by_order(self, value_of: Callable[[Tally], Array]) -> Orders:
        values = np.full((2, len(self.plan.problem.groups), *self.outputs.y.shape[::2]), np.nan)
        for r, tally in self._tallies.items():
            values[:, :, r] = value_of(tally)
        return {"first": values[0], "total": values[1]}

    @functools.cached_property
    def _indices(self) -> Orders:
        orders = self._by_order(lambda tally: tally.indices)
        if not self.is_for_auto:
            i, j = pairs(len(orders["first"]))
            orders["second"] = np.full((len(i), *self.outputs.y.shape[::2]), np.nan)
            for r, fits in enumerate(self._fits):
                for m, fit in fits:
                    whole, parts = fit.variances(self.plan.problem.group_of_input, with_pairs=True)
                    joint = parts["closed"] - parts["first"][:, i] - parts["first"][:, j]
                    orders["second"][:, r, m] = joint.T / np.where(whole > 0, whole, np.inf)
        return orders

    @property
    def _unexplained(self) -> Array:
        return self._by_order(lambda tally: tally.unexplained)["total"][0]

    @functools.cached_property
    def _dependence(self) -> list[Note]:
        names = self.plan.problem.names
        return [] if self._given is None else self._given.dependence(names, IF_DEPENDENT)

    @functools.cached_property
    def _given(self) -> Rows | None:
        if self.plan.given is None:
            return None
        # A table may be sorted, and the folds must each be like the whole.
        runs = next(self.plan.streams.generators(ESTIMATOR)).permutation(self.n)
        return Rows.of(self.plan.given, self.outputs.y[0], runs)

    @functools.cached_property
    def _data(self) -> list[Training]:
        plan, y = self.plan, self.outputs.standardised(slice(self.n))
        kept = np.ones(y.shape[:2], bool) if self.outputs.kept is None else self.outputs.kept
        if (given := self._given) is not None:
            # Rows from one draw share a fold, or the fit would be tested on runs that it has seen.
            order = given.runs[np.argsort(given.families, kind="stable")]
            plan, y, kept = replace(plan, given=plan.x[order]), y[:, order], kept[:, order]
        if plan.has_distributions:
            bases = [polynomials.of_distribution(each) for each in plan.problem.inputs.values()]
        else:
            bases = [polynomials.of_sample(column) for column in plan.x.T]
        return [Training(plan, r, bases, y[r], kept[r, : self.n]) for r in range(len(y))]

    @property
    def _settings(self) -> tuple[int, float | None]:
        return tuning.CHAOS_TERMS, 1 if self.is_for_auto else None

    @functools.cached_property
    def _fits(self) -> list[list[Family]]:
        """To all the runs, for each replicate."""
        return [data.fitted(np.ones(len(data.kept), bool), *self._settings) for data in self._data]

    @functools.cached_property
    def _tallies(self) -> dict[int, Tally]:
        """For each replicate that has runs enough for a fit."""
        facts = len(self.outputs.names), self.plan.problem.group_of_input
        tallies = {
            r: Tally(fits, *facts, self.plan.has_distributions)
            for r, fits in enumerate(self._fits)
            if fits
        }
        for r, tally in tallies.items():
            data = self._data[r]
            for fits, pieces in data.cross_fitted(tuning.CHAOS_FOLDS, *self._settings):
                tally.start_fold(fits)
                for runs, psi in pieces:
                    if (kept := data.kept[runs]).any():
                        tally.add(psi if kept.all() else psi[..., kept], data.y[runs][kept])
        return tallies

    @functools.cached_property
    def _error(self) -> Array:
        """The mean squared error out of fold, as a share of the variance."""
        errors = np.where(self.outputs.constant, np.nan, np.ones(self.outputs.y.shape[::2]))
        for r, tally in self._tallies.items():
            errors[r] = tally.cv_error
        return np.asarray(errors.mean(axis=0))


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError(
            "'pce' needs independent runs. For a pick-freeze design, use 'control-variate'. "
            "For the sample of 'auto', use estimate_from_data()."
        )
    check_inputs(plan)
    check_size(plan.n, tuning.CHAOS_FEWEST_RUNS)
    return functools.partial(Chaos, uncoupled(plan), n=plan.n)
