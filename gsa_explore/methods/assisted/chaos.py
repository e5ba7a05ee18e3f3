"""Polynomial chaos: fit a sparse expansion to the runs, and report its exact indices."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gsa_explore.core.estimator import Bias, Fit, Orders, StandardErrors
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import SamplerLike, sampler_named
from gsa_explore.diagnostics.given_tables import outside
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.chaos_errors import Tally
from gsa_explore.methods.assisted.cross_fitting import Training, check_inputs
from gsa_explore.methods.assisted.fitted import Fitted, unexplained_bias
from gsa_explore.methods.dependent.uncoupled import uncoupled
from gsa_explore.methods.given_data.design import SamplePlan, check_size
from gsa_explore.support.arrays import Array, pairs
from gsa_explore.surrogates import polynomials
from gsa_explore.surrogates.kept_chaos import KeptChaos
from gsa_explore.surrogates.many_outputs import Family


def plan(request: Request, *, sampler: SamplerLike = "sobol") -> Plan:
    points, n = sampler_named(sampler), request.most_rows(1, 32)
    n = points.size(n, len(request.problem.names), round_down=request.n is None)
    return SamplePlan(request.problem, request.streams, n, points)


@dataclass(frozen=True, eq=False)
class Chaos(Fitted):
    """For "auto", its fit may have a low-rank part."""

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
        return unexplained_bias(self._indices, self._unexplained)

    def kept(self, output: int) -> KeptChaos | None:
        if 0 not in self._tallies or self.outputs.constant[output]:
            return None
        tally, error = self._tallies[0], float(self.cv_error[output])
        whole, *folds = (
            KeptChaos.of(fit.of_outputs(k), self._kept_bases, error, tally.runs)
            for families in (self._fits[0], *tally.fits_by_fold)
            for outputs, fit in families
            for k in np.flatnonzero(outputs == output)
        )
        return replace(whole, folds=folds)

    @functools.cached_property
    def _kept_bases(self) -> list[polynomials.Basis]:
        return [b if self.plan.has_distributions else b.extended() for b in self._data[0].bases]

    def _by_order(self, value_of: Callable[[Tally], Array]) -> Orders:
        values = self.empty(2, len(self.plan.problem.groups))
        for r, tally in self._tallies.items():
            values[:, :, r] = value_of(tally)
        return {"first": values[0], "total": values[1]}

    @functools.cached_property
    def _indices(self) -> Orders:
        orders = self._by_order(lambda tally: tally.indices)
        if not self.is_for_auto:
            i, j = pairs(len(orders["first"]))
            orders["second"] = self.empty(len(i))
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
    def cv_error(self) -> Array:
        errors = np.where(self.outputs.constant, np.nan, np.ones(self.outputs.y.shape[::2]))
        for r, tally in self._tallies.items():
            errors[r] = tally.cv_error
        return np.asarray(errors.mean(axis=0))


@dataclass(frozen=True, eq=False)
class NarrowedChaos(Fitted):
    """For given runs that reach beyond the problem: fitted to them all, and averaged over it."""

    def estimates(self) -> Orders:
        return self._found[0]

    def standard_errors(self, kind: str) -> StandardErrors:
        """In part of the range the residual need not average out. This is its worst effect."""
        share = self._unexplained
        return StandardErrors(
            {
                order: np.sqrt(share * abs(each * (1 - each))) + tuning.QUADRATURE_ERROR
                for order, each in self.estimates().items()
            }
        )

    def bias(self, kind: str) -> Bias:
        return unexplained_bias(self.estimates(), self._unexplained)

    @property
    def cv_error(self) -> Array:
        return np.asarray(self._wide.cv_error / self._found[1][0])

    def kept(self, output: int) -> KeptChaos | None:
        return self._wide.kept(output)

    @property
    def _unexplained(self) -> Array:
        return np.asarray(self.cv_error / (1 + self.cv_error))

    @functools.cached_property
    def _wide(self) -> Chaos:
        return Chaos(replace(self.plan, has_distributions=False), self.outputs, self.n)

    @functools.cached_property
    def _found(self) -> tuple[Orders, Array]:
        fits = {(0, m): fit for m in range(len(self.outputs.names)) if (fit := self.kept(m))}
        return self.exact(fits)


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError(
            "'pce' needs independent runs. For a pick-freeze design, use 'control-variate'. "
            "For the sample of 'auto', use estimate_from_data()."
        )
    check_inputs(plan)
    check_size(plan.n, tuning.CHAOS_FEWEST_RUNS)
    is_narrowed = plan.given is not None and outside(plan.problem, plan.given).any()
    return functools.partial(NarrowedChaos if is_narrowed else Chaos, uncoupled(plan), n=plan.n)
