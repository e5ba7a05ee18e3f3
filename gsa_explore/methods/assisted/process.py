"""A Gaussian process's indices, with intervals from the functions that it cannot rule out."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.core.estimator import Bias, Fit, Orders, StandardErrors
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import SamplerLike, latin_hypercube, sampler_named
from gsa_explore.core.seeds import ESTIMATOR, stream
from gsa_explore.diagnostics.given_tables import outside
from gsa_explore.diagnostics.tails import heavy_tails
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods.assisted import tuning
from gsa_explore.methods.assisted.fitted import Fitted, unexplained_bias
from gsa_explore.methods.dependent.uncoupled import uncoupled
from gsa_explore.methods.given_data.design import SamplePlan, check_size
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError
from gsa_explore.surrogates.gaussian_process import GaussianProcess, fit_process

FEWEST_RUNS, MOST_RUNS, MOST_INPUTS = 10, 1000, 50


@dataclass(frozen=True, eq=False)
class Process(Fitted):
    @property
    def what(self) -> str:
        return "Gaussian process"

    def estimates(self) -> Orders:
        return self._estimates

    def standard_errors(self, kind: str) -> StandardErrors:
        errors = {o: draws.std(axis=-1, ddof=1) for o, draws in self._draws.items()}
        if not self.plan.has_distributions:
            errors = {o: np.hypot(each, self._from_inputs[o]) for o, each in errors.items()}
        return StandardErrors({o: each + tuning.QUADRATURE_ERROR for o, each in errors.items()})

    def bias(self, kind: str) -> Bias:
        """The prediction is smoother than the draws. And what it misses may belong anywhere."""
        unexplained = self._each(lambda fit: max(fit.cv_error, fit.noise))
        missed = unexplained_bias(self._estimates, unexplained / (self._found[1] + unexplained))
        shifts = {o: draws.mean(axis=-1) - self._estimates[o] for o, draws in self._draws.items()}
        return Bias(
            {o: missed.below[o] + (-shift).clip(min=0) for o, shift in shifts.items()},
            {o: missed.above[o] + shift.clip(min=0) for o, shift in shifts.items()},
        )

    def why_unreliable(self, kind: str) -> str:
        least_error, most_runs = tuning.PROCESS_KNOWS_TAILS
        is_exact = np.nanmax(self.cv_error) < least_error and self.n <= most_runs
        tails = "" if is_exact else heavy_tails(self.plan, self.outputs, self.n)
        return super().why_unreliable(kind) or tails

    @functools.cached_property
    def cv_error(self) -> Array:
        errors = self._each(lambda fit: fit.cv_error)
        errors[np.isnan(errors) & ~self.outputs.constant] = 1
        if self.plan.given is not None and outside(self.plan.problem, self.plan.given).any():
            errors /= np.fmin(self._found[1], 1)  # of the variance that the problem leaves
        return np.asarray(errors.mean(axis=0))

    def diagnostics(self) -> dict[str, Array]:
        return {"cv_error": self.cv_error, "noise": self._each(lambda fit: fit.noise).mean(axis=0)}

    def kept(self, output: int) -> GaussianProcess | None:
        return self._fits.get((0, output))

    @functools.cached_property
    def _fits(self) -> dict[tuple[int, int], GaussianProcess]:
        """By replicate and output."""
        inputs = self.plan.problem.inputs.values()
        is_label = np.array([isinstance(e, Categorical) and not e.is_numeric for e in inputs])
        fits = {}
        for r, y in enumerate(self.outputs.standardised(slice(self.n))):
            runs = np.arange(self.n) if self._given is None else self._given.runs
            runs = runs if self.outputs.kept is None else runs[self.outputs.kept[r, runs]]
            runs = runs[:MOST_RUNS]
            x = self.plan.x[r * self.plan.n + runs]
            for m in np.flatnonzero(np.ptp(y[runs], axis=0) > 0) if len(runs) > 3 else ():
                fits[r, int(m)] = fit_process(x, y[runs, m], is_label, self.rules)
        return fits

    def _each(self, figure_of: Callable[[GaussianProcess], float]) -> Array:
        figures = self.empty()
        for place, fit in self._fits.items():
            figures[place] = figure_of(fit)
        return figures

    @functools.cached_property
    def _found(self) -> tuple[Orders, Array]:
        return self.exact(self._fits)

    @property
    def _estimates(self) -> Orders:
        return self._found[0]

    @functools.cached_property
    def _draws(self) -> Orders:
        rng = stream(self.plan.streams.seed, ESTIMATOR)
        u = latin_hypercube(tuning.PROCESS_POINTS, len(self.rules), rng)
        u = scipy.special.ndtr(tuning.PROCESS_REACH * scipy.special.ndtri(u))
        x = np.column_stack([rule.quantiles(c) for rule, c in zip(self.rules, u.T, strict=True)])
        normals = rng.standard_normal((len(x), tuning.PROCESS_DRAWS // 2))
        normals = np.hstack([normals, -normals])  # so that their mean is the prediction
        return self.exact(self._fits, lambda fit: fit.drawn(x, normals))[0]

    @functools.cached_property
    def _from_inputs(self) -> Orders:
        """The sample stands for the distributions, so try those that it might have had."""
        rng, found = stream(self.plan.streams.seed, ESTIMATOR), []
        for _ in range(tuning.PROCESS_RESAMPLES):
            counts = (rng.multinomial(self.n, rule.weights) for rule in self.rules)
            rules = [
                r._replace(weights=c / self.n) for r, c in zip(self.rules, counts, strict=True)
            ]
            found.append(self.exact(self._fits, rules=rules)[0])
        return {o: np.std([each[o] for each in found], axis=0, ddof=1) for o in found[0]}


def why_too_large(runs: int, inputs: int) -> str:
    if runs <= MOST_RUNS and inputs <= MOST_INPUTS:
        return ""
    return (
        f"A Gaussian process stops at {MOST_RUNS:,} runs and {MOST_INPUTS} inputs, and here are "
        f"{runs:,} and {inputs:,}. Use 'auto', or 'pce' for given runs."
    )


def plan(request: Request, *, sampler: SamplerLike = "lhs-optimised") -> Plan:
    points, n = sampler_named(sampler), request.most_rows(1, FEWEST_RUNS)
    _check(n, len(request.problem.names))
    n = points.size(n, len(request.problem.names), round_down=request.n is None)
    return SamplePlan(request.problem, request.streams, n, points)


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError("'gp' needs a plain sample. For other runs, use estimate_from_data().")
    _check(plan.n, len(plan.problem.names))
    return functools.partial(Process, uncoupled(plan), n=plan.n)


def _check(runs: int, inputs: int) -> None:
    check_size(runs, FEWEST_RUNS)
    if why := why_too_large(runs, inputs):
        raise SizeError(why)
