"""Morris (1991): the mean and spread of each input's effect, over long steps on a coarse grid."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.problem import Problem
from gsa_explore.diagnostics.outputs import ROUNDING
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.inputs.shapes import is_discrete, scale_of
from gsa_explore.methods.other_measures.estimator import Measured
from gsa_explore.methods.other_measures.steps import FEWEST_ROWS, StepPlan, Steps
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, true_or_false, whole_number

MOST_LEVELS = 1000
IN_STEP = (
    "The model uses {inputs}, but its steps changed {outputs} by round-off alone. Its effect "
    "may repeat with the length of the steps, as an angle's does. Before you screen it out, try "
    "other levels=, or method='saltelli'."
)
MEANING = (
    "Each input was moved alone, from several places. mu is the mean change in the output, scaled "
    "to the input's whole range, and mu_star the mean size of that change. sigma is its spread: "
    "large if the input acts along a curve, or through other inputs."
)


class Morris(Steps):
    measures = (
        Measure("mu", "μ, mean effect", ".4g", if_missing="a group or a category has no direction"),
        Measure("mu_star", "μ*, mean absolute effect", ".4g", MEANING, screens="relatively"),
        Measure("sigma", "\N{GREEK SMALL LETTER SIGMA}, spread of the effects", ".4g"),
    )

    def formula(self, inputs: tuple[Array, Array], y: Array, output: int) -> dict[str, Measured]:
        turn, step = inputs
        unit = self.outputs.sd[output]  # so that no square overflows
        effects = self.changes(turn, y) / step
        is_known = np.isfinite(effects)
        count = is_known.sum(axis=1)

        def mean(values: Array) -> Array:
            return np.asarray(np.where(is_known, values, 0).sum(axis=1) / count)

        def influences(values: Array) -> Array:
            """A step that failed has none, and the others have more."""
            centre, gain = mean(values)[:, None], len(y) / count[:, None] - 1
            return np.where(is_known, values + gain * (values - centre), centre)

        signed = np.where(self._has_direction[:, None], effects, np.nan)
        deviations = signed - mean(signed)[:, None]
        deviations[abs(deviations) < 8 * ROUNDING * np.nanmax(abs(y))] = 0
        squares = (deviations / unit) ** 2
        sigma = np.sqrt(mean(squares) * count / (count - 1))
        return {
            "mu": Measured(mean(signed), lambda: influences(signed)),
            # Campolongo, Cariboni and Saltelli (2007): effects of opposite sign must not cancel.
            "mu_star": Measured(mean(abs(effects)), lambda: influences(abs(effects))),
            "sigma": Measured(
                unit * sigma,
                lambda: unit * influences(squares) / (2 * sigma[:, None] + 1e-300),
                # Effects of ±c have equal influence, so dividing by n - 1 is the whole error.
                below=unit * sigma / (2 * count - 2),
            ),
        }

    def warnings(self) -> list[Note]:
        """An input that is never read changes nothing at all. One that cancels leaves round-off."""
        size = self.estimates()["mu_star"].mean(axis=1)
        cancels = (size > 0) & (size < 64 * ROUNDING * self.outputs.sd)
        if not cancels.any():
            return super().warnings()
        names = itertools.compress(self.plan.problem.groups, cancels.any(axis=1))
        outputs = self.outputs.named(cancels.any(axis=0))
        return [*super().warnings(), Note.of("in-step", IN_STEP, MethodWarning, outputs, names)]

    @functools.cached_property
    def _has_direction(self) -> Array:
        """A move of a group, or between categories, is neither up nor down."""
        problem = self.plan.problem
        is_category = [isinstance(each, Categorical) for each in problem.inputs.values()]
        return np.asarray(np.bincount(problem.group_of_input, np.add(is_category, 1)) == 1)


@dataclass(frozen=True, eq=False)
class MorrisPlan(StepPlan):
    levels: int

    @property
    def keeps_broken_rows(self) -> bool:
        return True

    @property
    def extendable(self) -> bool:
        return True

    def draw(self) -> dict[str, Array]:
        d, group = len(self.problem.names), self.problem.group_of_input
        u = np.stack([rng.random((self.n, 3, d)) for rng in self.streams.generators()])
        start, end, step = np.empty((3, len(u), self.n, d))
        for k in range(d):
            start[..., k], end[..., k], step[..., k] = self._move(k, u[..., 0, k], u[..., 1, k])
        firsts = np.unique(group, return_index=True)[1]
        turn = 1 + u[..., 2, firsts].argsort(axis=-1)
        return {"start": start, "end": end, "turn": turn, "step": step[..., firsts]}

    def _move(self, k: int, u: Array, other: Array) -> tuple[Array, Array, Array]:
        """Start, end and step, in probability. A move crosses half the levels, up or down."""
        distribution, p = self.problem.inputs[self.problem.names[k]], self.levels
        if isinstance(distribution, Categorical):  # a new draw, so the labels' order is no matter
            return u, other, np.full(u.shape, 0.5)
        if is_discrete(distribution):  # a grid could miss a value altogether
            start, end = u, (u + 0.5) % 1
        else:
            level = np.floor(u * p)
            both = np.array([level, (level + p // 2) % p])
            # The middles of p equally likely slices keep an input out of its far tails.
            start, end = both / (p - 1) if _spans_range(self.problem, k) else (both + 0.5) / p
        return start, end, end - start


def _spans_range(problem: Problem, k: int) -> bool:
    """Morris's own grid, from end to end, is for a uniform input that moves alone."""
    name = problem.names[k]
    is_alone = (name,) in problem.groups.values()
    return is_alone and not np.isnan(scale_of(problem.inputs[name], lambda u: u))


def checked_levels(name: str, levels: int) -> int:
    if (levels := whole_number(name, levels, 2, MOST_LEVELS)) % 2:
        raise ValueError(f"{name} must be even, so that all are equally likely, not {levels}.")
    return levels


def plan(request: Request, *, levels: int = 4, radial: bool = False) -> Plan:
    n = request.most_rows(len(request.problem.groups) + 1, FEWEST_ROWS)
    if n < FEWEST_ROWS:
        raise SizeError(
            f"One trajectory has no spread: the smallest n that works is {FEWEST_ROWS}."
        )
    settings = true_or_false("radial", radial), checked_levels("levels", levels)
    return MorrisPlan(request.problem, request.streams, n, *settings)


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, MorrisPlan):
        raise ValueError("This method needs the runs of a 'morris' design.")
    return functools.partial(Morris, plan, n=plan.n)
