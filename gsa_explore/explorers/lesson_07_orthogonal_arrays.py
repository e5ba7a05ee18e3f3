"""Lesson 7: which orthogonal arrays exist, and what averaging over pairings gains."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.methods.replicated import orthogonal_arrays
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array, pairs


class Columns(NamedTuple):
    q: int
    counts: Array  # (other column, level in column 0, level in the other)
    broken_pairs: int


class ArrayColumns(Explorer):
    """Column 0 of an array against three others: a mark for each pair of levels that occurs.

    Parameters
    ----------
    q : int
        The control "levels q": from 4 to 13.
    arithmetic : str
        The control "arithmetic": "modulo q" or "finite field".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.ArrayColumns(q=5)
    """

    panels = 3
    margins: ClassVar = {"top": 0.9, "left": 0.06}

    def make_controls(self) -> dict[str, Any]:
        return {
            "q": controls.slider("levels q", 5, 4, 13),
            "arithmetic": controls.menu("arithmetic", ["modulo q", "finite field"]),
        }

    def compute(self, q: int, arithmetic: str) -> Columns:
        rows, columns = np.arange(q * q), np.arange(q)
        if arithmetic == "modulo q":
            array = (rows // q + columns[:, None] * (rows % q)) % q
        else:
            array = orthogonal_arrays.field(q).symbols(columns, rows)
        counts = [np.bincount(array[0] * q + other, minlength=q * q) for other in array[1:4]]
        broken = sum(
            len(set(array[i] * q + array[j])) < q * q for i, j in zip(*pairs(q), strict=True)
        )
        return Columns(q, np.reshape(counts, (3, q, q)), broken)

    def draw(self, data: Columns) -> str:
        for j, (ax, counts) in enumerate(zip(self.axes, data.counts, strict=True), 1):
            most = counts.max()
            colour, marker = (style.BLUE, "o") if most == 1 else (style.RED, "s")
            ax.plot(*np.nonzero(counts), marker, color=colour, ms=70 / data.q)
            span, ticks = (-0.6, data.q - 0.4), range(0, data.q, 1 + data.q // 8)
            style.axes(ax).set(xlim=span, ylim=span, xticks=ticks, yticks=ticks)
            ax.set(xlabel="level in column 0", ylabel=f"level in column {j}")
            style.heading(ax, "every pair once" if most == 1 else f"gaps; each mark {most} times")
        self.axes[1].set_xlabel(f"level in column 0 ({self.settings['arithmetic']})")
        return (
            f"{data.q**2} rows, in {self.settings['arithmetic']} arithmetic. Of all the "
            f"{data.q * (data.q - 1) // 2} pairs of columns, {data.broken_pairs} have gaps."
        )


class Pairings(Explorer):
    """The error of one first-order estimate against the number of pairings that it averages.

    Parameters
    ----------
    shown : str
        The control "input with": "the largest index" or "the smallest index".
    model : str
        The control "model": "Bratley" or "Ishigami".
    q : int
        The control "levels q": 5, 7, 9, 11 or 13.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Pairings(shown="the largest index")
    """

    kappas, panels, is_slow = (1, 4, 16, 64), 1, True

    def make_controls(self) -> dict[str, Any]:
        return {
            "shown": controls.menu("input with", ["the largest index", "the smallest index"]),
            "model": controls.menu("model", ["Bratley", "Ishigami"]),
            "q": controls.steps("levels q", 7, [5, 7, 9, 11, 13]),
            "seed": controls.seed(),
        }

    def compute(self, shown: str, model: str, q: int, seed: int) -> Comparison:
        methods: list[Any] = [("rep18a", {"kappa": kappa}) for kappa in (*self.kappas, None)]
        benchmark = controls.BENCHMARKS[model]()
        return compare(benchmark, methods, budgets=[2 * q * q], repeats=50, rng=seed, level=None)

    def draw(self, data: Comparison) -> str:
        exact = data.exact_values("first")[0]
        # The sort is stable, so that of Bratley's two equal indices the last is shown.
        ranked = np.argsort(-exact.round(12), kind="stable")
        k = ranked[0 if self.settings["shown"] == "the largest index" else -1]
        errors = np.array([trial.estimates["first"][:, 0, k] - exact[k] for trial in data.trials])
        *some, every = np.sqrt((errors**2).mean(axis=1))
        colour, marker, _ = style.method_look("rep18a")
        (ax,), runs = self.axes, data.trials[0].runs
        ax.plot(self.kappas, some, color=colour, marker=marker, label="random pairings")
        ax.axhline(every, color="black", ls="--", lw=1, label="all pairings")
        style.axes(ax).set(xlabel="pairings averaged, κ", ylabel=f"RMSE, {data.repeats} repeats")
        style.log_axis(ax, "x")
        ax.set_xticks(self.kappas)
        ax.set_ylim(0.0003, 0.5)
        style.log_axis(ax, "y")
        style.legend(ax, f"{data.names[k]}, whose exact index is {exact[k]:.4f}; {runs} runs")
        return (
            f"For {data.names[k]}, the error is {some[0]:.4f} with one pairing and {every:.4f} "
            f"with all: a factor of {some[0] / every:.1f}."
        )
