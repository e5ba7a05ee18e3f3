"""A plain sample of runs, drawn or given."""

import functools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.plan import Plan, Request
from gsa_explore.core.samplers import Sampler, SamplerLike, sampler_named
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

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

    @property
    def caveat(self) -> str:
        return "" if self.sampler is None else self.sampler.caveat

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


def independent_runs(request: Request, sampler: SamplerLike, fewest: int, why: str) -> SamplePlan:
    """`why` says what is wrong with even points, and has a place for their name."""
    request.refuse_groups()
    points, advice = sampler_named(sampler), " Use sampler='random' or 'lhs'."
    if points.is_sobol or points.most_rows < np.inf:
        raise SizeError(
            why.format("Sobol' points" if points.is_sobol else "optimised points") + advice
        )
    n = request.most_rows(1, fewest)
    check_size(n, fewest)
    plan = SamplePlan(request.problem, request.streams, n, points)
    if points.is_own:
        first = plan.draws["points"][0]
        if Rows.of(first, first, np.arange(n)).neighbours_are_related():
            raise SizeError(why.format(f"points of the sampler {points.draw}") + advice)
    return plan


def sample_plan(request: Request, *, sampler: SamplerLike = "random") -> SamplePlan:
    """Random by default: neighbours along one axis of a Sobol' sequence are not independent."""
    why = (
        "Neighbouring {} are placed to differ, which biases an estimator that compares neighbours."
    )
    return independent_runs(request, sampler, FEWEST_RUNS, why)
