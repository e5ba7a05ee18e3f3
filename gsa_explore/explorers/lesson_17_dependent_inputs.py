"""Lesson 17."""

from typing import Any, ClassVar, NamedTuple

from gsa_explore import models, plots
from gsa_explore.analysis import estimate, sample
from gsa_explore.core.problem import Problem
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array

FLOOD = models.flood()
ROWS, SHOWN = 2048, 500


class Correlated(NamedTuple):
    correlation: float
    x: Array  # some draws of the inputs
    result: Result


def _study(model: models.Benchmark, problem: Problem, correlation: float, seed: int) -> Correlated:
    design = sample(problem, "kucherenko", n=ROWS, rng=seed)
    y = model(design.x)
    return Correlated(correlation, design.x[:: design.runs // ROWS][:SHOWN], estimate(design, y))


class SharedVariance(Explorer):
    """Two correlated inputs, and the indices of the sum x1 + x2 + 2 x3.

    Parameters
    ----------
    correlation : float
        The control "correlation": from -0.95 to 0.95.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.SharedVariance(correlation=0)
    """

    margins: ClassVar = {"width_ratios": (2, 3), "wspace": 0.22, "top": 0.84, "left": 0.07}

    def make_controls(self) -> dict[str, Any]:
        return {
            "correlation": controls.slider("correlation", 0, -0.95, 0.95, 0.05),
            "seed": controls.seed(),
        }

    def compute(self, correlation: float, seed: int) -> Correlated:
        model = models.correlated_sum(round(correlation, 2))
        return _study(model, model.problem, round(correlation, 2), seed)

    def draw(self, data: Correlated) -> str:
        cloud, bars = map(style.axes, self.axes)
        cloud.plot(data.x[:, 1], data.x[:, 2], ".", color=style.BLUE, ms=3)
        cloud.set(xlim=(-3.8, 3.8), ylim=(-3.8, 3.8), xlabel="x2", ylabel="x3")
        style.heading(cloud, f"{SHOWN} draws of the two inputs")
        exact = models.correlated_sum(data.correlation).exact
        assert exact is not None
        plots.indices(data.result, exact=exact, ax=bars)
        bars.set_ylim(-0.05, 1.05)
        return (
            f"The output's variance is {exact.variance:.1f}. Exactly, x2 has a first-order index "
            f"of {exact.first_order[1]:.2f} and a total of {exact.total_order[1]:.2f}."
        )


class TwoBedLevels(Explorer):
    """The flood's indices, when the bed's levels at the town and upstream are correlated.

    Parameters
    ----------
    correlation : float
        The control "correlation": from 0 to 0.95.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.TwoBedLevels(correlation=0)
    """

    margins: ClassVar = SharedVariance.margins

    def make_controls(self) -> dict[str, Any]:
        return {
            "correlation": controls.slider("correlation", 0, 0, 0.95, 0.05),
            "seed": controls.seed(),
        }

    def compute(self, correlation: float, seed: int) -> Correlated:
        problem = Problem(FLOOD.problem.inputs, correlation={("bed", "upstream"): correlation})
        return _study(FLOOD, problem, correlation, seed)

    def draw(self, data: Correlated) -> str:
        cloud, bars = map(style.axes, self.axes)
        cloud.plot(data.x[:, 2], data.x[:, 3], ".", color=style.BLUE, ms=3)
        cloud.set(xlim=(49, 51), ylim=(54, 56), yticks=[54, 55, 56], xticks=[49, 50, 51])
        cloud.set(xlabel="bed at the town (m)", ylabel="bed upstream (m)")
        style.heading(cloud, f"{SHOWN} possible rivers")
        plots.indices(data.result, ax=bars)
        bars.set_ylim(-0.04, 0.74)
        _, smoothness, bed, upstream, _ = data.result.first_order
        return (
            f"First-order estimates: bed {bed:z.2f}, smoothness {smoothness:z.2f}, "
            f"upstream {upstream:z.2f}."
        )
