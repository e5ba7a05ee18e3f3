"""Kucherenko's indices and Shapley effects from runs that follow no design.

A run's nearest neighbour in some inputs stands in for a partner that shares them (Broto, Bachoc
and Depecker 2020). No copula is assumed: the table itself says how the inputs move together.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from gsa_explore.core.estimator import Bias, Estimator, Fit, Orders, StandardErrors
from gsa_explore.core.notes import DataWarning, MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.seeds import ESTIMATOR
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.methods.dependent.design import each_and_the_rest, subsets
from gsa_explore.methods.dependent.formulas import shapley_weights
from gsa_explore.methods.given_data.design import SamplePlan, check_size
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError
from gsa_explore.support.memory import require_memory

FEWEST_RUNS, MOST_INPUTS, MOST_SEARCHES = 100, 10, 5 * 10**6
TOO_FAR = 0.05  # of the variance: more than this between neighbours in all inputs is warned of
CAVEAT = "Neighbours share their inputs only nearly. The interval allows for that, and is cautious."
FAR = (
    "Runs that are nearest in all inputs still differ by {gap:.0%} of the variance of {outputs}, "
    "and the estimates may be off by as much. The runs are too few for so many inputs, or the "
    "output is noisy, or an input is missing."
)
PATTERN = (
    "The rows are not independent draws: they repeat runs, or follow a pattern as a Sobol' "
    "sequence or another design does. That biases this method."
)


def for_kucherenko(plan: SamplePlan) -> Fit:
    d = _checked_groups(plan)
    none, all_but, only = np.split(np.eye(2 * d + 2)[1:], [1, d + 1])
    return _fit(plan, each_and_the_rest(d), {"first": none - only, "total": all_but})


def for_shapley(plan: SamplePlan) -> Fit:
    d = _checked_groups(plan)
    return _fit(plan, subsets(d), {"shapley": shapley_weights(d)})


def _checked_groups(plan: SamplePlan) -> int:
    check_size(plan.n, FEWEST_RUNS)
    if (count := len(plan.problem.names)) > MOST_INPUTS:
        raise SizeError(
            f"No run has a near neighbour in {count} inputs: on given runs, this method stops at "
            f"{MOST_INPUTS}. Make new runs with its own design."
        )
    return len(plan.problem.groups)


def _fit(plan: SamplePlan, table: Array, weights: dict[str, Array]) -> Fit:
    if plan.n > (most := MOST_SEARCHES // len(table)):
        raise SizeError(
            f"With these inputs, the limit is {most:,} runs. Use a random part of them."
        )
    return functools.partial(Neighbours, plan, table, weights, n=plan.n)


@dataclass(frozen=True, eq=False)
class Neighbours(Estimator):
    """Each quantity is a sum, with its `weights`, of the variance that each subset leaves."""

    plan: SamplePlan
    table: Array  # of subsets: all, none, and then the others
    weights: dict[str, Array]
    outputs: Outputs
    n: int

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"asymptotic": CAVEAT}

    def head(self, n: int) -> "Neighbours":
        return replace(self, n=n)

    def estimates(self) -> Orders:
        return {name: value[:, None] for name, (value, _) in self._found.items()}

    def standard_errors(self, kind: str) -> StandardErrors:
        return StandardErrors({name: error[:, None] for name, (_, error) in self._found.items()})

    def bias(self, kind: str) -> Bias:
        """Distance adds to what a subset seems to leave: about `_gap` at most, in all inputs."""
        inputs = self.table[:, self.plan.problem.group_of_input].sum(axis=1)
        is_blurred = (inputs > 1) & (inputs < inputs[0])
        below, above = (
            {
                name: np.multiply.outer(np.maximum(sign * each, 0) @ is_blurred, self._gap[None])
                for name, each in self.weights.items()
            }
            for sign in (1, -1)
        )
        return Bias(below, above)

    def diagnostics(self) -> dict[str, Array]:
        return {"neighbour_gap": self._gap}

    def warnings(self) -> list[Note]:
        rows = self._rows
        notes = rows.warnings() if rows.repeats or rows.is_one_at_a_time() else []
        if far := self.outputs.named(self._gap > TOO_FAR):
            gap = float(np.nanmax(self._gap))
            notes.append(Note.of("far-neighbours", FAR, MethodWarning, far, gap=gap))
        if self._has_pattern:
            notes.append(Note.of("patterned-rows", PATTERN, DataWarning))
        return notes

    def why_unreliable(self, kind: str) -> str:
        return "The interval is unreliable: it needs independent rows." if self._has_pattern else ""

    @functools.cached_property
    def _rows(self) -> Rows:
        kept = self.outputs.kept
        runs = np.arange(self.n) if kept is None else np.flatnonzero(kept[0, : self.n])
        # In random order, or the row that stands for each draw would always be its first.
        order = next(self.plan.streams.generators(ESTIMATOR)).permutation(runs)
        return Rows.of(self.plan.x, self.outputs.y[0], order).one_of_each_draw()

    @functools.cached_property
    def _runs(self) -> Array:
        return np.sort(self._rows.runs)

    @functools.cached_property
    def _y(self) -> Array:
        return _standardised(self.outputs.standardised()[0, self._runs])

    @functools.cached_property
    def _x(self) -> Array:
        x = self.plan.x[self._runs] / abs(self.plan.x).max(axis=0)
        return np.nan_to_num(_standardised(x))

    @functools.cached_property
    def _places(self) -> Array:
        """Ranks between -1 and 1. A tiny jitter chooses at random among equal values."""
        ranks = scipy.stats.rankdata(self.plan.x[self._runs], axis=0)
        jitter = next(self.plan.streams.generators(ESTIMATOR)).random(ranks.shape) / 1000
        return np.asarray(2 * (ranks + jitter) / len(ranks) - 1)

    def _residuals(self, inputs: Array) -> Array:
        """Less a trend in the shared inputs, which leaves the same variance with less bias."""
        trend = np.hstack([self._x[:, inputs], *(self._places[:, inputs] ** k for k in range(5))])
        slopes = np.linalg.pinv(trend.T @ trend, 1e-10, hermitian=True) @ (trend.T @ self._y)
        return np.asarray(self._y - trend @ slopes)

    def _left(self, subset: Array) -> tuple[Array, Array]:
        """The share of the variance that a subset leaves, and each run's influence on that."""
        if not subset.any():
            return self._y.var(axis=0), 0 * self._y
        inputs = subset[self.plan.problem.group_of_input]
        places, y = self._places[:, inputs], self._residuals(inputs)
        nearest = _nearest(places)
        jumps = (y - y[nearest]) ** 2 / 2
        left = jumps.mean(axis=0)
        influences = jumps - left
        np.add.at(influences, nearest, jumps - left)  # a run also counts as another's neighbour
        return left, influences - left * (self._y**2 - 1)

    @functools.cached_property
    def _gap(self) -> Array:
        """What all the inputs seem to leave, though they leave nothing."""
        return self._left(self.table[0])[0]

    @functools.cached_property
    def _found(self) -> dict[str, tuple[Array, Array]]:
        """The estimates and their standard errors."""
        weights = np.vstack(list(self.weights.values()))
        require_memory(2 * len(weights) * self._y.size, "This estimate", "Use fewer outputs.")
        values, influences = np.zeros(1), np.zeros(1)
        for subset, weight in zip(self.table, weights.T, strict=True):
            if not subset.all():
                left, influence = self._left(subset)
                values = values + np.multiply.outer(weight, left)
                influences = influences + np.multiply.outer(weight, influence)
        errors = np.linalg.norm(influences, axis=1) / len(self._y)
        parts = (np.split(each, len(self.weights)) for each in (values, errors))
        return dict(zip(self.weights, zip(*parts, strict=True), strict=True))

    @functools.cached_property
    def _has_pattern(self) -> bool:
        return any(map(self._follows_a_pattern, range(len(self.plan.problem.names))))

    def _follows_a_pattern(self, i: int) -> bool:
        """Among independent draws, the nearest run is no more alike than the next few are."""
        y = self._residuals(np.array([i]))[np.argsort(self._places[:, i])]
        alike = np.array([(y[lag:] * y[:-lag]).mean(axis=0) for lag in range(1, min(17, len(y)))])
        chance = 8 * (y**2).mean(axis=0) / np.sqrt(len(y))
        return bool((np.ptp(alike, axis=0) > np.maximum(chance, TOO_FAR)).any())


def _nearest(places: Array) -> Array:
    """Each row's nearest other. Large leaves, searched one after another, save time."""
    tree, nearest = scipy.spatial.KDTree(places, leafsize=48), np.empty(len(places), int)
    nearest[tree.indices] = tree.query(places[tree.indices], k=[2])[1][:, 0] % len(places)
    return nearest


def _standardised(table: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray((table - table.mean(axis=0)) / table.std(axis=0))
