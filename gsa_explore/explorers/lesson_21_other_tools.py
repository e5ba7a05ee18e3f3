"""Lesson 21."""

from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array


class Readings(NamedTuple):
    x2: Array
    y: Array
    prcc: float
    total: float


class PartialRanks(Explorer):
    """The partial rank correlation of an input, beside its exact total index.

    Parameters
    ----------
    weight : float
        The control "weight w": from 0.05 to 5, in steps.
    shape : str
        The control "shape": "straight" or "V-shaped".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.PartialRanks(weight=0.1)
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            "weight": controls.steps("weight w", 5, [0.05, 0.1, 0.2, 0.5, 1, 2, 5]),
            "shape": controls.menu("shape", ["straight", "V-shaped"]),
            "seed": controls.seed(),
        }

    def compute(self, weight: float, shape: str, seed: int) -> Readings:
        x1, x2 = np.random.default_rng(seed).uniform(-1, 1, (2, 1000))
        y = x1 + weight * (x2 if shape == "straight" else 2 * abs(x2) - 1)
        # Partial correlations are the inverse of the correlation matrix, rescaled.
        inverse = np.linalg.inv(np.corrcoef(stats.rankdata([x1, x2, y], axis=1)))
        prcc = -inverse[1, 2] / np.sqrt(inverse[1, 1] * inverse[2, 2])
        return Readings(x2, y, float(prcc), weight**2 / (1 + weight**2))

    def draw(self, data: Readings) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        left.plot(data.x2, data.y, "o", color=style.GREY, ms=2)
        left.set(xlabel="x2", ylabel="output")
        style.heading(left, "1,000 random runs")
        for k, value in enumerate([data.prcc, data.total]):
            colour = style.series_look(k).colour
            rectangles(right, np.array([k]), 0.6, np.zeros(1), np.array([value]), colour, colour)
        right.set(ylabel="value for x2", ylim=(-0.12, 1.05))
        style.name_ticks(right, ["PRCC", "total index"], "measure")
        style.heading(right, "Two readings of x2")
        return f"The PRCC of x2 is {data.prcc:.2f}, and its total index is {data.total:.3f}."
