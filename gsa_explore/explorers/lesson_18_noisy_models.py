"""Lesson 18."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import plots
from gsa_explore.analysis import estimate, sample
from gsa_explore.core.problem import Problem
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.inputs.marginals import LARGEST_SEED
from gsa_explore.models.school_epidemic import INPUTS, pupils_infected
from gsa_explore.plots import bars, style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array

OUTBREAKS, ROWS = 1000, 1024
DICE = {
    "the seed is an input": "input",
    "new dice in every run": "fresh",
    "one seed for all runs": "fixed",
}


class Outbreaks(Explorer):
    """The sizes of many outbreaks that differ only in their seed.

    Parameters
    ----------
    first_cases : int
        The control "first cases": from 1 to 5.
    r0 : float
        The control "r0": from 1.5 to 4.
    immune : int
        The control "immune pupils": from 0 to 60.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Outbreaks(first_cases=5)
    """

    panels = 1
    margins: ClassVar = {"left": 0.075}

    def make_controls(self) -> dict[str, Any]:
        return {
            "first_cases": controls.slider("first cases", 5, 1, 5),
            "r0": controls.slider("r0", 2.5, 1.5, 4, 0.1),
            "immune": controls.slider("immune pupils", 20, 0, 60),
            "seed": controls.seed(),
        }

    def compute(self, first_cases: int, r0: float, immune: int, seed: int) -> Array:
        x = np.tile([r0, immune, first_cases, 0.0], (OUTBREAKS, 1))
        x[:, 3] = seed * OUTBREAKS + np.arange(OUTBREAKS)
        return pupils_infected(x)

    def draw(self, data: Array) -> str:
        ax = style.axes(self.axes[0])
        counts = np.bincount(data.astype(int) // 5, minlength=21)
        face = style.mixed(style.BLUE, "white", 0.5)
        bars.rectangles(ax, np.arange(21) * 5 + 2.5, 5, 0 * counts, counts, face, style.BLUE)
        top = 100 * (counts.max() // 100 + 1)
        ax.plot([data.mean()] * 2, [0, top], "--", color="black", label="mean")
        ax.set(xlim=(0, 105), ylim=(0, top), xlabel="pupils infected", ylabel="outbreaks")
        style.legend(ax, f"{OUTBREAKS:,} runs with the same three inputs")
        return f"The mean is {data.mean():.0f} pupils, and the standard deviation {data.std():.0f}."


class Handling(NamedTuple):
    dice: str
    result: Result


class HiddenDice(Explorer):
    """The epidemic's indices, for three ways of handling its random numbers.

    Parameters
    ----------
    dice : str
        The control "dice": "input", "fresh" or "fixed".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.HiddenDice(dice="input")
    """

    panels, is_slow = 1, True
    margins: ClassVar = {"left": 0.075}

    def make_controls(self) -> dict[str, Any]:
        return {"dice": controls.menu("dice", DICE.items(), "input"), "seed": controls.seed()}

    def compute(self, dice: str, seed: int) -> Handling:
        inputs = {name: INPUTS[name] for name in ("r0", "immune", "first_cases")}
        inputs["shoe_size"] = "uniform", {"low": 30, "high": 45}
        if dice == "input":
            inputs["seed"] = INPUTS["seed"]
        design = sample(Problem.from_named(inputs), n=ROWS, rng=seed)
        seeds = {
            "input": design.x[:, -1],
            "fresh": np.random.default_rng(seed).integers(LARGEST_SEED, size=design.runs),
            "fixed": np.full(design.runs, seed),
        }[dice]
        y = pupils_infected(np.column_stack([design.x[:, :3], seeds]))
        return Handling(dice, estimate(design, y))

    def draw(self, data: Handling) -> str:
        ax = plots.indices(data.result, ax=self.axes[0])
        ax.set_ylim(-0.1, 1.05)
        return (
            f"The total index of the shoe size is {data.result.total_order[3]:.2f}. "
            f"The output's variance is {data.result.variance:,.0f}."
        )
