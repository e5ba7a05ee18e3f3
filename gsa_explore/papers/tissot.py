"""Tissot and Prieur (2010), a bias correction for random balance designs: the designs."""

import itertools
import warnings

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gsa_explore.analysis import sample
from gsa_explore.core.notes import GsaWarning
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.papers import setting
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding
from gsa_explore.papers.setting import ODD, Number, Numbers
from gsa_explore.plots import canvas, style

SEED = 2010
CELLS = 6  # along each axis of the cube


class Figure1(Experiment):
    """A search curve in three inputs, seen from each side."""

    name = "tissot-fig1"
    settings = (
        Number(
            "n",
            "points n",
            "The points on the curve.",
            301,
            (31, 101, 301, 1001, 3001),
            low=9,
            high=20_001,
            rule=ODD,
        ),
        Numbers(
            "frequencies",
            "frequencies",
            "How many times each input sweeps through its range.",
            (11, 21, 27),
            ((11, 21, 27), (1, 2, 3), (10, 20, 30), (11, 21, 32), (1, 9, 13), (41, 67, 107)),
            is_ours=True,
            low=1,
            high=10_000,
            fewest=3,
            most=3,
        ),
        setting.seed(SEED),
    )
    runs = 0  # no model is run

    def tabulate(self) -> pd.DataFrame:
        # The warnings are of biased estimates, and none is made.
        with warnings.catch_warnings(action="ignore", category=GsaWarning):
            design = sample(numbered_inputs(3), "fast", harmonics=4, **self.values)
        return pd.DataFrame(design.x, columns=design.problem.names)

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 3, height=3.4)
        colour, size = style.method_look("fast").colour, 4 if self.chosen.n < 1000 else 2
        for ax, (x, y) in zip(panels, itertools.combinations(self.table, 2), strict=True):
            ax.plot(self.table[x], self.table[y], ".", color=colour, ms=size)
            ax.set(xlabel=x, ylabel=y, aspect=1, xlim=(0, 1), ylim=(0, 1))
        first, second, third = self.chosen.frequencies
        title = f"fast, {self.chosen.n:,} runs, frequencies {first}, {second} and {third}"
        figure.suptitle(title, fontsize=11)
        return figure

    def judge(self) -> Finding:
        counts, _ = np.histogramdd(self.table.to_numpy(), CELLS, [(0, 1)] * 3)
        by_chance = (1 - 1 / counts.size) ** self.chosen.n
        return Finding(
            f"Cut the cube into {counts.size} equal cells: the curve leaves "
            f"{np.mean(counts == 0):.0%} of them empty, where as many random points would leave "
            f"about {by_chance:.0%}"
        )


class Figure2(Experiment):
    """Random points, a Latin hypercube, and RBD, which takes the centre of each cell."""

    name = "tissot-fig2"
    settings = (
        Number(
            "n",
            "points n",
            "The points of each design.",
            15,
            (5, 9, 15, 25, 41),
            low=5,
            high=201,
            rule=ODD,
        ),
        setting.seed(SEED),
    )
    runs = 0

    def tabulate(self) -> pd.DataFrame:
        n, rng = self.chosen.n, np.random.default_rng(self.chosen.rng)
        points = {name: SAMPLERS[name].draw(n, 2, rng) for name in ("random", "lhs")}
        points["rbd"] = sample(numbered_inputs(2), "rbd", **self.values).x
        rows = [(name, *point) for name, x in points.items() for point in x]
        return pd.DataFrame(rows, columns=["design", "x1", "x2"])

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 3, height=3.3)
        edges = np.linspace(0, 1, self.chosen.n + 1)
        for ax, (name, x) in zip(panels, self.table.groupby("design", sort=False), strict=True):
            for ends in ((edges, edges), (0, 1)), ((0, 1), (edges, edges)):
                style.segments(ax, *ends, color="#dddddd", lw=0.7)
            ax.plot(x.x1, x.x2, "o", color=style.BLUE, ms=5)
            ax.set(xlabel="x1", ylabel="x2", aspect=1, xlim=(0, 1), ylim=(0, 1))
            style.heading(ax, f"{name}, {self.chosen.n} runs")
        return figure

    def judge(self) -> Finding:
        n = self.chosen.n
        strips = (self.table.set_index("design") * n).astype(int)
        empty = 2 * n - strips.groupby("design").nunique().sum(axis=1)
        return Finding(
            f"Of the grid's {2 * n} rows and columns, the random points leave {empty['random']} "
            f"empty, the Latin hypercube {empty['lhs']} and RBD {empty['rbd']}"
        )
