"""Sobol' and Kucherenko (2009): the mean squared derivative, which bounds the total index."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import Sampler, SamplerLike, sampler_named
from gsa_explore.inputs.shapes import is_discrete, scale_of
from gsa_explore.methods.other_measures.estimator import Measured
from gsa_explore.methods.other_measures.steps import FEWEST_ROWS, StepPlan, Steps
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, finite_number

SHORT = (
    "The bounds for {outputs} add up to less than 1, which total indices never do. The output "
    "jumps or is rounded, and small steps miss that. Use method='morris'."
)
BESSEL_ZERO = 2.404825557695773  # the first of J0
# Standard quantile functions, each with its least C for which Var g(X) <= C E[g'(X)²].
# Roustant, Barthe and Iooss (2017) derive or collect them.
POINCARE = {
    "uniform": (lambda u: u, 1 / np.pi**2),
    "normal": (lambda u: scipy.special.ndtri(u), 1),
    "exponential": (lambda u: -np.log1p(-u), 4),
    "logistic": (lambda u: np.log(u / (1 - u)), 4),
    "symmetric triangular": (
        lambda u: np.sign(u - 0.5) * (1 - np.sqrt(1 - abs(2 * u - 1))),
        1 / BESSEL_ZERO**2,
    ),
}


def poincare_constant(distribution: Any) -> float:
    """NaN if it is not known."""
    found = (c * scale_of(distribution, standard) ** 2 for standard, c in POINCARE.values())
    return next((each for each in found if not np.isnan(each)), np.nan)


class Derivatives(Steps):
    measures = (
        Measure("nu", "mean squared derivative", ".4g", if_missing="a discrete input has no slope"),
        Measure(
            "bound",
            "upper bound on the total index",
            meaning="nu is the mean squared slope of the output along an input. The input's total "
            "index is at most its bound, provided that the output has no jumps. A large bound "
            "proves nothing.",
            screens="absolutely",
            if_missing="no Poincaré constant is known for its shape",
        ),
    )

    def formula(self, inputs: tuple[Array, Array], y: Array, output: int) -> dict[str, Measured]:
        turn, step = inputs
        changes, unit = self.changes(turn, y), self.outputs.sd[output]
        scaled, deviations = changes / unit, ((y[:, 0] - y[:, 0].mean()) / unit) ** 2
        # A discrete input was drawn anew: Jansen's formula gives the total index itself.
        is_redrawn = ~step.any(axis=1, keepdims=True)
        squares = np.where(is_redrawn, np.nan, (changes / step) ** 2)
        parts = np.where(is_redrawn, scaled**2 / 2, self._constants * (scaled / step) ** 2)
        variance = deviations.mean() or np.nan
        bound = parts.mean(axis=1) / variance
        return {
            "nu": Measured(squares.mean(axis=1), lambda: squares),
            "bound": Measured(bound, lambda: (parts - bound[:, None] * deviations) / variance),
        }

    @functools.cached_property
    def _constants(self) -> Array:
        return np.array([[poincare_constant(each)] for each in self.plan.problem.inputs.values()])

    def warnings(self) -> list[Note]:
        total = self.estimates()["bound"].sum(axis=0).mean(axis=0)
        if (total < 1).any():
            errors = self.standard_errors("asymptotic").values["bound"]
            total = total + 4 * errors.sum(axis=0).mean(axis=0)
        notes = super().warnings()
        if short := self.outputs.named(total < 0.9):
            notes.append(Note.of("missed-jumps", SHORT, MethodWarning, short))
        return notes


@dataclass(frozen=True, eq=False)
class DerivativePlan(StepPlan):
    sampler: Sampler
    step: float

    @property
    def extendable(self) -> bool:
        return self.sampler.extendable

    def draw(self) -> dict[str, Array]:
        d = len(self.problem.names)
        discrete = np.flatnonzero([is_discrete(each) for each in self.problem.inputs.values()])
        points = self.sampler.stacked(self.n, d + len(discrete), self.streams)
        start = points[..., :d]
        end = start + np.where(start < 0.5, self.step, -self.step)
        end[..., discrete] = points[..., d:]
        step = self.problem.transform(end) - self.problem.transform(start)
        step[..., discrete] = 0
        turn = np.tile(np.arange(1, d + 1), (*start.shape[:2], 1))
        return {"start": start, "end": end, "turn": turn, "step": step}


def plan(request: Request, *, sampler: SamplerLike = "random", step: float = 1e-4) -> Plan:
    """`step` is in probability: for a uniform input, a share of its range."""
    request.refuse_groups()
    if not 1e-9 <= (step := finite_number("step", step)) <= 0.1:
        raise ValueError(f"step must lie between 1e-9 and 0.1, not {step!r}.")
    d, points = len(request.problem.names), sampler_named(sampler)
    n = points.size(request.most_rows(d + 1, FEWEST_ROWS), 2 * d, round_down=request.n is None)
    if n < FEWEST_ROWS:
        raise SizeError(f"One point has no variance: the smallest n that works is {FEWEST_ROWS}.")
    return DerivativePlan(request.problem, request.streams, n, True, points, step)


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, DerivativePlan):
        raise ValueError("This method needs the runs of a 'dgsm' design.")
    return functools.partial(Derivatives, plan, n=plan.n)
