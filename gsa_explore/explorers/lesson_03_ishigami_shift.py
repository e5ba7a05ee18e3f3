"""Lesson 3: what a constant does to two estimators, and which of them keeps S below ST."""

from typing import Any, ClassVar

import numpy as np

from gsa_explore import models
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.papers import azzini

RIVALS = {
    "Sobol-Saltelli, uncentred": "sobol-saltelli",
    "Saltelli, centred": "saltelli",
    "a correlation (lesson 8)": "sal02",
}


class IshigamiShift(Explorer):
    """Boxplots of two estimators of the Ishigami indices, as a constant f0 is added.

    Parameters
    ----------
    f0 : float
        The control "f0": from -100 to 100.
    n : int
        The control "rows for IA": 8, 16, 32, 64, 128 or 256.
    rival : str
        The control "IA's rival": "sobol-saltelli", "saltelli" or "sal02".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.IshigamiShift(f0=0)
    """

    slow_controls = ("n", "rival")

    def make_controls(self) -> dict[str, Any]:
        return {
            "f0": controls.slider("f0", 0, -100, 100, 0.5),
            "n": controls.powers_of_two("rows for IA", 64, 8, 256),
            "rival": controls.menu("IA's rival", RIVALS.items(), "sobol-saltelli"),
            "seed": controls.seed(azzini.SEED),
        }

    def compute(self, f0: float, n: int, rival: str, seed: int) -> Comparison:
        return azzini.contest(models.ishigami(f0=f0), n, rival=rival, seed=seed)

    def draw(self, data: Comparison) -> str:
        azzini.draw_both_orders(self.axes, data)
        # A fixed scale, or IA's boxes would seem to shrink as the others grow.
        self.axes[0].set_ylim(-1, 1.5)
        estimates = {trial.label: trial.estimates["first"] for trial in data.trials}
        spreads = [f"{np.std(v[:, 0, 0], ddof=1):.3f} by {label}" for label, v in estimates.items()]
        outside = sum(int((abs(values - 0.25) > 1.25).sum()) for values in estimates.values())
        return (
            f"The first-order estimates of x1 have a standard deviation of {' and '.join(spreads)}."
            + (f" {outside} estimates lie outside the left frame." if outside else "")
        )


class FirstAgainstTotal(Explorer):
    """First-order against total estimates of one Ishigami input, over 100 repeats.

    Parameters
    ----------
    name : str
        The control "input": "x1", "x2" or "x3".
    n : int
        The control "rows for IA": steps from 1 to 256.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.FirstAgainstTotal(name="x1")
    """

    panels = 1
    widest = (-1, 1.5)  # of either axis
    margins: ClassVar = {"right": 0.6}

    def make_controls(self) -> dict[str, Any]:
        return {
            "name": controls.menu("input", ["x1", "x2", "x3"]),
            "n": controls.powers_of_two("rows for IA", 64, 1, 256),
            "seed": controls.seed(azzini.SEED),
        }

    def compute(self, name: str, n: int, seed: int) -> tuple[Comparison, int]:
        comparison = azzini.contest(models.ishigami(), n, seed=seed)
        return comparison, comparison.names.index(name)

    def draw(self, data: tuple[Comparison, int]) -> str:
        comparison, k = data
        azzini.draw_first_against_total(self.axes[0], comparison, k)
        # With very few rows, the rival's wild estimates would squeeze IA's into a dot.
        ax, (low, high) = self.axes[0], self.widest
        ax.set(xlim=np.clip(ax.get_xlim(), low, high), ylim=np.clip(ax.get_ylim(), low, high))
        pairs = np.hstack(
            [[t.estimates[order][:, 0, k] for order in azzini.ORDERS] for t in comparison.trials]
        )
        outside = int(((pairs < low) | (pairs > high)).any(axis=0).sum())
        counts = [
            f"{np.sum((t.estimates['first'] - t.estimates['total'])[:, 0, k] > 1e-12)} by {t.label}"
            for t in comparison.trials
        ]
        return (
            f"Repeats above the diagonal, where no true indices can lie: {', '.join(counts)}."
            + (f" Points outside the frame: {outside}." if outside else "")
        )
