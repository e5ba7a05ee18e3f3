"""Estimators for any sample of independent inputs, with no special design."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from gsa_explore.core.arrays import Array, pairs
from gsa_explore.core.errors import SizeError, listing
from gsa_explore.core.method import Estimator, Fit, Orders, Plan, Request
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.samplers import Sampler, sampler_named
from gsa_explore.core.seeds import ESTIMATOR

FEWEST_RUNS = 10


@dataclass(frozen=True, eq=False)
class SamplePlan(Plan):
    """n runs with no structure: drawn by a sampler, or brought by the user."""

    sampler: Sampler | None = None
    given: Array | None = None
    has_distributions: bool = True  # False if the problem holds only the ranges of given data

    @property
    def runs(self) -> int:
        return self.n

    @property
    def runs_per_row(self) -> int:
        return 1

    @property
    def extendable(self) -> bool:
        return self.sampler is not None and self.sampler.extendable

    def draw(self) -> dict[str, Array]:
        assert self.sampler is not None
        return {"points": self.sampler.stacked(self.n, len(self.problem.names), self.streams)}

    @functools.cached_property
    def x(self) -> Array:
        if self.given is not None:
            return self.given
        return self.problem.transform(np.concatenate(self.draws["points"]))

    def rows(self, start: int, stop: int) -> Array:
        return self.x[start:stop].copy(order="F")

    def parts(self) -> Array:
        return np.full(self.n, "sample")


def check_size(n: int, fewest: int = FEWEST_RUNS) -> None:
    if n < fewest:
        raise SizeError(f"{n} runs are too few: the smallest n that works is {fewest}.")


def sample_plan(request: Request, *, sampler: str = "random") -> SamplePlan:
    """Random by default: neighbours along one axis of a Sobol' sequence are not independent."""
    request.refuse_groups()
    points = sampler_named(sampler)
    if points.is_sobol:
        raise SizeError(
            "Neighbouring Sobol' points are placed to differ, which biases an estimator that "
            "compares neighbours. Use sampler='random' or 'lhs'."
        )
    n = request.most_rows(1, FEWEST_RUNS)
    check_size(n)
    return SamplePlan(request.problem, request.streams, n, points)


def neighbours(y: Array) -> Array:
    """Chatterjee's idea, as in Gamboa, Gremaud, Klein and Lagnoux (2022).

    Sorted along one input, neighbouring runs nearly share that input and nothing else, as a
    pick-freeze pair does.
    """
    return np.asarray((y * np.roll(y, 1, axis=-1)).mean(axis=-1))


@dataclass(frozen=True, eq=False)
class Sorted(Estimator):
    """First-order indices from a `statistic` of the standardised outputs, sorted by each input."""

    statistic: Callable[[Array], Array]
    plan: SamplePlan
    outputs: Outputs
    n: int

    def head(self, n: int) -> "Sorted":
        return replace(self, n=n)

    def estimates(self) -> Orders:
        x = self.plan.x.reshape(len(self.plan.streams), self.plan.n, -1)
        y = self.outputs.standardised()
        first = np.empty((x.shape[-1], len(y), y.shape[-1]))
        for r, rng in enumerate(self.plan.streams.generators(ESTIMATOR)):
            # Shuffled first, so that ties fall in random order and not in the order of the table.
            runs = rng.permutation(self.n)
            if self.outputs.kept is not None:
                runs = runs[self.outputs.kept[r, runs]]
            with np.errstate(all="ignore"):
                scaled = y[r, runs].T - y[r, runs].sum(axis=0)[:, None] / len(runs)
                scaled /= np.sqrt((scaled**2).sum(axis=1, keepdims=True) / len(runs))
                for i, column in enumerate(x[r, runs].T):
                    first[i, r] = self.statistic(scaled[:, np.argsort(column, kind="stable")])
        return {"first": first}

    def doubts(self) -> list[str]:
        return dependence(self.plan, self.n)


def sorted_by(statistic: Callable[[Array], Array], plan: Plan) -> Fit:
    if not isinstance(plan, SamplePlan):
        raise ValueError("This method needs independent runs, and this design's runs share values.")
    if len(plan.problem.groups) < len(plan.problem.names):
        raise SizeError("Runs cannot be sorted by a group. For groups, use method='pce'.")
    return functools.partial(Sorted, statistic, plan, n=plan.n)


def prepare_rank(plan: Plan) -> Fit:
    return sorted_by(neighbours, plan)


def dependence(plan: SamplePlan, n: int) -> list[str]:
    """A warning for given inputs whose ranks, or distances from their median, go together."""
    if plan.given is None:
        return []
    x, names = plan.given[:n], plan.problem.names
    d = len(names)
    ranks = scipy.stats.rankdata(x, axis=0) / (n + 1) - 0.5
    features = np.hstack([ranks, abs(ranks)])
    features -= features.mean(axis=0)
    lengths = np.linalg.norm(features, axis=0)
    features /= np.where(lengths > 1e-9, lengths, np.inf)
    strength = abs(features.T @ features).reshape(2, d, 2, d).max(axis=(0, 2))
    # Independent inputs pass this limit in about one table in a thousand.
    chance = np.tanh(-scipy.special.ndtri(1e-3 / (4 * d * d)) / np.sqrt(max(n - 3, 1)))
    tied = [
        f"{names[i]!r} and {names[j]!r}"
        for i, j in zip(*pairs(d), strict=True)
        if strength[i, j] > max(chance, 0.1)
    ]
    if not tied:
        return []
    return [
        f"The inputs are dependent: {listing(tied, 5)}. Sobol' indices assume independent inputs; "
        "here each index includes the effects of the inputs that move with it."
    ]
