"""Lesson 02b."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

SAMPLER_NAMES = {"random": "random points", "lhs": "Latin hypercube", "sobol": "Sobol' points"}


class Coverings(NamedTuple):
    points: dict[str, Array]  # by sampler, (n, 2)
    counts: dict[str, Array]  # by sampler, the points in each cell, (across, up)


class ThreeSamplers(Explorer):
    """Random, Latin hypercube and Sobol' points in a square, with the empty cells shaded.

    Parameters
    ----------
    cells : str
        The control "cut into": "vertical strips", "horizontal strips" or "squares".
    n : int
        The control "points n": 4, 16 or 64.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.ThreeSamplers(cells="vertical strips")
    """

    panels, height = 3, 3.4
    margins: ClassVar = {"left": 0.07, "right": 0.98, "wspace": 0.27, "top": 0.86, "bottom": 0.16}

    def make_controls(self) -> dict[str, Any]:
        return {
            "cells": controls.menu("cut into", ["vertical strips", "horizontal strips", "squares"]),
            "n": controls.steps("points n", 16, [4, 16, 64]),
            "seed": controls.seed(),
        }

    def compute(self, cells: str, n: int, seed: int) -> Coverings:
        across = {"vertical strips": n, "horizontal strips": 1, "squares": round(n**0.5)}[cells]
        edges = [np.linspace(0, 1, count + 1) for count in (across, n // across)]
        rng = np.random.default_rng(seed)
        points = {name: SAMPLERS[name].draw(n, 2, rng) for name in SAMPLER_NAMES}
        counts = {name: np.histogramdd(u, edges)[0] for name, u in points.items()}
        return Coverings(points, counts)

    def draw(self, data: Coverings) -> str:
        said = []
        for ax, (name, label) in zip(self.axes, SAMPLER_NAMES.items(), strict=True):
            counts = data.counts[name]
            across, up = counts.shape
            column, row = np.nonzero(counts == 0)
            if len(column):
                middle, shade = (column + 0.5) / across, style.mixed(style.ORANGE, "white", 0.5)
                rectangles(ax, middle, 1 / across, row / up, (row + 1) / up, shade, shade)
            x, y = np.arange(1, across) / across, np.arange(1, up) / up
            style.segments(ax, (x, x), (0, 1), color=style.GREY, lw=0.4)
            style.segments(ax, (0, 1), (y, y), color=style.GREY, lw=0.4)
            ax.plot(*data.points[name].T, "o", color="black", ms=3.5, clip_on=False)
            ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="u of the first input")
            ax.set_ylabel("u of the second input")
            style.heading(ax, f"{label}\n{len(column)} of {counts.size} cells empty")
            said.append(f"{label}, {len(column)}")
        return f"Empty cells: {'; '.join(said)}."
