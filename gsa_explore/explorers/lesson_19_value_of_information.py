"""Lesson 19."""

import functools
from typing import Any, ClassVar

import numpy as np

from gsa_explore import models
from gsa_explore.core.samplers import sobol
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.models.river_flood import DIKE, POWERS
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

DAMAGE, SURVEYS = 40, ("smoothness", "bed")
PERCENTILES = np.arange(200) / 2 + 0.25


@functools.cache
def savings(name: str) -> Array:
    """The mean damage that one more metre prevents, at each percentile of this input."""
    flood = models.flood()
    problem, u = flood.problem, np.tile(sobol(512, 5, np.random.default_rng(0)), (200, 1))
    u[:, problem.names.index(name)] = np.repeat(PERCENTILES / 100, 512)
    x = problem.transform(u)
    # The depth goes as a power of the flow, so the flow that reaches a crest can be solved for.
    flow, bed = x[:, 0], x[:, 2]
    reaching = [
        flow * ((crest - bed) / (flood(x) - bed)) ** (1 / POWERS["flow"])
        for crest in (DIKE, DIKE + 1)
    ]
    now, raised = problem.inputs["flow"].sf(reaching)
    return np.asarray(DAMAGE * (now - raised).reshape(200, -1).mean(axis=1))


def worth(name: str, cost: float) -> float:
    gains = savings(name) - cost
    return float(gains.clip(min=0).mean() - max(gains.mean(), 0))


class WorthKnowing(Explorer):
    """What a higher dike saves for each finding of a survey, and what the survey is worth.

    Parameters
    ----------
    cost : float
        The control "cost of raising": from 0.1 to 5.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.WorthKnowing(cost=1.2)
    """

    margins: ClassVar = {"width_ratios": [1.8, 1]}

    def make_controls(self) -> dict[str, Any]:
        return {"cost": controls.slider("cost of raising", 0.6, 0.1, 5, 0.1)}

    def compute(self, cost: float) -> tuple[float, list[float]]:
        return cost, [worth(name, cost) for name in SURVEYS]

    def draw(self, data: tuple[float, list[float]]) -> str:
        (cost, values), (left, right) = data, (style.axes(ax) for ax in self.axes)
        for k, name in enumerate(SURVEYS):
            colour, _, dashes = style.series_look(k)
            left.plot(
                PERCENTILES, savings(name), color=colour, ls=dashes if k == 0 else "-.", label=name
            )
            rectangles(
                right, np.array([k]), 0.6, np.zeros(1), np.array([values[k]]), colour, colour
            )
        left.plot([0, 100], [cost, cost], color="black", dashes=(2, 1), label="cost of raising")
        left.set(xlabel="what the survey finds, as a percentile", xlim=(0, 100), ylim=(0, 6))
        left.set_ylabel("damage saved, millions a year")
        style.legend(left, "What raising the dike saves")
        right.set(ylabel="EVPPI, millions a year", ylim=(0, 0.5))
        style.name_ticks(right, SURVEYS, "survey")
        style.heading(right, "What a survey is worth")
        choice = "raises the dike" if savings("bed").mean() > cost else "leaves the dike as it is"
        return (
            f"With no survey, the town {choice}. The smoothness is worth {values[0]:.2f} million a "
            f"year, and the bed {values[1]:.2f}."
        )
