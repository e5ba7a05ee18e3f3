"""Lesson 6: partners in two replicated designs, and what they save with many inputs."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models, plots
from gsa_explore.analysis import sample
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

ISHIGAMI = models.ishigami()
NAMES = ISHIGAMI.problem.names


class Paired(NamedTuple):
    column: int
    small: tuple[Array, Array, Array]  # P, P', and each row's partner
    y: Array
    partner_y: Array


def _paired(n: int, column: int, seed: int) -> tuple[Array, Array, Array]:
    design = sample(ISHIGAMI.problem, "rlhs", n=n, rng=seed)
    x, x2 = design.split(design.x).values()
    rank = np.argsort(np.argsort(x[:, column]))
    return x, x2, np.argsort(x2[:, column])[rank]


class RowPairs(Explorer):
    """Rows of two replicated designs, joined where they share the chosen input.

    Parameters
    ----------
    name : str
        The control "pair by": "x1", "x2" or "x3".
    n : int
        The control "dots, at right": steps from 8 to 4096.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.RowPairs(name="x1")
    """

    margins: ClassVar = {"left": 0.02, "width_ratios": [1.5, 1], "wspace": 0.2}

    def make_controls(self) -> dict[str, Any]:
        return {
            "name": controls.menu("pair by", NAMES),
            "n": controls.powers_of_two("dots, at right", 2048, 8, 4096),
            "seed": controls.seed(2),
        }

    def compute(self, name: str, n: int, seed: int) -> Paired:
        column = NAMES.index(name)
        x, x2, partner = _paired(n, column, seed)
        return Paired(column, _paired(6, column, seed), ISHIGAMI(x), ISHIGAMI(x2)[partner])

    def draw(self, data: Paired) -> str:
        left, right = self.axes
        (x, x2, partner), k = data.small, data.column
        face = style.mixed(style.ORANGE, "white", 0.5)
        rectangles(
            left, np.array([k, k + 5.0]), 0.95, np.full(2, -5.5), np.full(2, 0.5), face, face
        )
        for shift, table, title in (0, x, "P"), (5, x2, "P'"):
            left.text(shift + 1, 1.4, title, ha="center", weight="bold")
            for column, name in enumerate(NAMES):
                left.text(shift + column, 0.7, name, ha="center")
                for row, value in enumerate(table[:, column]):
                    left.text(shift + column, -row, f"{value:z.2f}", ha="center", va="center")
        style.segments(left, (2.6, 4.4), (-np.arange(6), -partner), color="black", marker=".")
        left.set(xlim=(-0.6, 7.6), ylim=(-5.6, 1))
        left.set_axis_off()
        right.plot(data.y, data.partner_y, ".", color=style.method_look("rlhs").colour, ms=2)
        style.axes(right).set(xlim=(-11, 18), ylim=(-11, 18))
        right.set(xlabel="output of a row of P", ylabel="output of its partner in P'")
        assert ISHIGAMI.exact is not None
        correlation, exact = (
            np.corrcoef(data.y, data.partner_y)[0, 1],
            ISHIGAMI.exact.first_order[k],
        )
        style.heading(right, f"correlation {correlation:z.2f} (exact: {exact:.2f})")
        return (
            f"Paired by {NAMES[k]}. Left: six rows of each design. Right: {len(data.y):,} pairs of "
            f"partners, from {2 * len(data.y):,} runs."
        )


class ManyInputs(Explorer):
    """First-order estimates of a g-function by pick-freeze and by rlhs, at equal cost.

    Parameters
    ----------
    d : int
        The control "inputs d": 3, 6, 12, 24 or 48.
    budget : int
        The control "model runs": 250, 500, 1000 or 2000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.ManyInputs(d=3)
    """

    panels, is_slow = 1, True  # with many inputs

    def make_controls(self) -> dict[str, Any]:
        return {
            "d": controls.steps("inputs d", 3, [3, 6, 12, 24, 48]),
            "budget": controls.steps("model runs", 1000, [250, 500, 1000, 2000]),
            "seed": controls.seed(),
        }

    def compute(self, d: int, budget: int, seed: int) -> Comparison:
        model = models.g_function([0, 1] + [99] * (d - 2))
        methods: list[Any] = [("janon", {"sampler": "lhs", "label": "janon"}), "rlhs"]
        return compare(model, methods, budgets=[budget], repeats=50, rng=seed, level=None)

    def draw(self, data: Comparison) -> str:
        plots.boxplots(data, inputs=[0, 1, 2], ax=self.axes[0]).set_ylim(-0.8, 1.05)
        janon, rlhs = data.trials
        return (
            f"The first three of {len(data.names)} inputs are shown. For each index, janon can "
            f"afford {janon.n:,} pairs of partners, and rlhs {rlhs.n:,}."
        )
