"""Lesson 4: what makes a product hard."""

import re
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models, plots
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.papers import azzini
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

MOST_INPUTS = 12
ORDERS = {"total indices": "total", "first-order indices": "first"}


class GFunction(Explorer):
    """The exact indices of a g-function, and boxplots of two estimators of them.

    Parameters
    ----------
    a : str
        The control "coefficients a".
    order : str
        The control "boxes show": "total" or "first".
    n : int
        The control "rows for IA": 16, 32, 64, 128, 256 or 512.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.GFunction(a="0, 0")
    """

    is_slow = True  # with many inputs
    margins: ClassVar = {"width_ratios": [1, 1.25], "bottom": 0.18}  # many names are turned

    def make_controls(self) -> dict[str, Any]:
        return {
            "a": controls.text("coefficients a", "0, 0"),
            "order": controls.menu("boxes show", ORDERS.items(), "total"),
            "n": controls.powers_of_two("rows for IA", 128, 16, 512),
            "seed": controls.seed(azzini.SEED),
        }

    def compute(self, a: str, order: str, n: int, seed: int) -> tuple[Comparison, str]:
        model = models.g_function(read_numbers(a))
        return azzini.contest(model, n, repeats=30, seed=seed), order

    def draw(self, data: tuple[Comparison, str]) -> str:
        comparison, order = data
        assert comparison.exact is not None
        style.legend(plots.indices(comparison.exact, ax=self.axes[0]), "Exact indices")
        plots.boxplots(comparison, order=order, ax=self.axes[1])
        exact = comparison.exact_values(order)
        errors = [
            f"{np.sqrt(np.mean((trial.estimates[order] - exact) ** 2)):.3f} for {trial.label}"
            for trial in comparison.trials
        ]
        return (
            f"Inputs acting alone explain {comparison.exact.first_order.sum():.1%} of the "
            f"variance. The root-mean-square error of the estimates is {' and '.join(errors)}."
        )


class Tail(NamedTuple):
    outputs: Array
    carried: Array  # share of the variance in the 1, 2, 3... runs furthest from the mean


class HeavyTail(Explorer):
    """A histogram of a g-function's outputs, and the variance that its extreme runs carry.

    Parameters
    ----------
    d : int
        The control "inputs": from 1 to 12.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.HeavyTail(d=2)
    """

    runs = 100_000

    def make_controls(self) -> dict[str, Any]:
        return {"d": controls.slider("inputs", 2, 1, MOST_INPUTS), "seed": controls.seed()}

    def compute(self, d: int, seed: int) -> Tail:
        y = models.g_function([0] * d)(np.random.default_rng(seed).random((d, self.runs)).T)
        squares = np.sort((y - y.mean()) ** 2)[::-1]
        return Tail(y, np.cumsum(squares) / squares.sum())

    def draw(self, data: Tail) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        counts, edges = np.histogram(data.outputs, 50)
        middles, floor = (edges[1:] + edges[:-1]) / 2, np.full(len(counts), 0.5)
        heights = np.maximum(counts, floor)
        rectangles(left, middles, edges[1] - edges[0], floor, heights, style.SKY, style.BLUE)
        left.set(xlabel="output", ylabel="number of runs", ylim=(0.5, 1.5 * self.runs))
        style.log_axis(left, "y")
        style.heading(left, f"{self.runs:,} runs")

        taken = np.unique(np.geomspace(1, self.runs, 200).astype(int))
        share = data.carried[self.runs // 100 - 1]
        right.plot(100 * taken / self.runs, 100 * data.carried[taken - 1], color=style.BLUE)
        right.plot(1, 100 * share, "o", color="black", label="the most extreme 1% of the runs")
        right.set(xlim=(100 / self.runs, 100), ylim=(0, 102))
        right.set(xlabel="runs taken, most extreme first (%)", ylabel="variance they carry (%)")
        style.log_axis(right, "x")
        style.legend(right)
        return (
            f"Half of the outputs are below {np.median(data.outputs):.2f}, and the largest is "
            f"{data.outputs.max():.1f}. The most extreme 1% of the runs carry {share:.0%} of the "
            "variance."
        )


def read_numbers(text: str) -> list[float]:
    if re.search(r"\d,\d", text) and re.search(r";|\d\s+[-+\d]|,\s", text) and "." not in text:
        raise ValueError("Write decimals with a point, as in 0.5, and put a space after a comma.")
    words = re.findall(r"[^\s,;()\[\]]+", text.replace("−", "-"))
    if not 1 <= len(words) <= MOST_INPUTS:
        raise ValueError(f"Give 1 to {MOST_INPUTS} coefficients, not {len(words)}.")
    numbers = []
    for word in words:
        try:
            numbers.append(float(word))
        except ValueError:
            raise ValueError(f"{word[:20]!r} is not a number. Write, say: 0, 0.5, 9.") from None
    return numbers
