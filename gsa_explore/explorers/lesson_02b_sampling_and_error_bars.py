"""Lesson 02b."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.intervals import KINDS
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

SAMPLER_NAMES = {"random": "random points", "lhs": "Latin hypercube", "sobol": "Sobol' points"}
OTHER_SOBOL_NAMES = {
    "sobol-shuffled": "Sobol', shuffled",
    "sobol-shift": "Sobol', shifted",
    "sobol-owen": "Sobol', Owen's scrambling",
}
REPLICATES = 8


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


class IntervalCoverage(Explorer):
    """Many studies' 95% intervals for one first-order index, against its exact value.

    Parameters
    ----------
    sampler : str
        The control "sampler": "random", "lhs", "sobol", "sobol-shuffled", "sobol-shift" or
        "sobol-owen".
    n : int
        The control "rows n": steps from 8 to 1024.
    kind : str
        The control "interval": "asymptotic", "bootstrap", "replicates" or "walsh".
    model : str
        The control "model": "flood" or "Ishigami".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.IntervalCoverage(sampler="random")
    """

    panels, is_slow = 1, True
    repeats = 200  # with 50, chance hides the difference between a coverage of 95% and of 85%

    def make_controls(self) -> dict[str, Any]:
        samplers = [(label, name) for name, label in (SAMPLER_NAMES | OTHER_SOBOL_NAMES).items()]
        return {
            "sampler": controls.menu("sampler", samplers, "random"),
            "n": controls.powers_of_two("rows n", 512, 8, 1024),
            "kind": controls.menu(
                "interval", [(kind.replace("walsh", "Walsh"), kind) for kind in KINDS], "asymptotic"
            ),
            "model": controls.menu("model", ["flood", "Ishigami"]),
            "seed": controls.seed(),
        }

    def compute(self, sampler: str, n: int, kind: str, model: str, seed: int) -> Comparison:
        replicates = REPLICATES if kind == "replicates" else 1
        if n < 2 * replicates:
            raise ValueError(f"{replicates} replicates need at least {2 * replicates} rows in all.")
        if kind == "walsh" and sampler != "sobol-shuffled":
            raise ValueError("The Walsh interval needs the sampler “Sobol', shuffled”.")
        f = controls.BENCHMARKS[model]()
        return compare(
            f,
            [("saltelli", {"sampler": sampler, "replicates": replicates})],
            budgets=[n * (len(f.problem.names) + 2)],
            repeats=self.repeats,
            rng=seed,
            kind=kind,
            progress=False,
        )

    def draw(self, data: Comparison) -> str:
        ax, trial = style.axes(self.axes[0]), data.trials[0]
        exact = data.exact_values("first")[0, 0]
        estimate, low, high = (
            part["first"][:, 0, 0] for part in (trial.estimates, trial.low, trial.high)
        )
        study, covers = np.arange(1, data.repeats + 1), (low <= exact) & (exact <= high)
        hit, miss = style.method_look("saltelli"), style.Look("black", "X", "-")
        for which, look, label, size in (covers, hit, "covers", 2.2), (~covers, miss, "misses", 5):
            x, colour = study[which], look.colour
            style.segments(ax, (x, x), (low[which], high[which]), color=colour, lw=size / 4)
            ax.plot(x, estimate[which], look.marker, color=colour, ms=size, label=label)
        ax.axhline(exact, color="black", ls="--", lw=1, label="exact")
        # One scale for each cost, so that samplers and kinds of interval can be compared by eye.
        reach = max(16 / trial.runs**0.5, 1.05 * np.nanmax(abs(np.array([low, high]) - exact)))
        ax.set_ylim(exact - reach, exact + reach)
        ax.set(xlim=(-1, data.repeats + 2), xlabel="study")
        ax.set(ylabel=f"first-order index of {data.names[0]}")
        style.legend(ax, f"{trial.runs:,} runs a study, {trial.interval}")
        return (
            f"{covers.sum()} of {data.repeats} intervals ({covers.mean():.0%}) cover the exact "
            f"value. On average they reach {np.mean(high - low) / 2:.3f} to each side. The "
            f"estimates have a standard deviation of {estimate.std(ddof=1):.3f}."
        )
