"""Lesson 08."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style

STUDIES = 10
SHIFTS = {"sal02": -0.18, "rep18b": 0.18}


class SameCost(Explorer):
    """Ten independent studies of a Morokoff function, with a mark for each estimate.

    Parameters
    ----------
    show : str
        The control "show": "sal02 alone" or "both methods".
    seed : int
        Each seed gives another random draw.
    d : int
        The control "inputs d": from 3 to 30.
    q : int
        The control "levels q": steps from 7 to 31.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.SameCost(show="sal02 alone")
    """

    is_slow = True

    def make_controls(self) -> dict[str, Any]:
        return {
            "show": controls.menu("show", ["sal02 alone", "both methods"]),
            "seed": controls.seed(),
            "d": controls.slider("inputs d", 12, 3, 30),
            "q": controls.steps("levels q", 23, [7, 9, 11, 13, 16, 19, 23, 27, 31]),
        }

    def compute(self, show: str, d: int, q: int, seed: int) -> Comparison:
        if q < d - 1:
            raise ValueError(
                f"An array with q = {q} has only {q + 1} columns, too few for {d} inputs."
            )
        methods: list[Any] = ["rep18b"] if show == "both methods" else []
        methods.append(("sal02", {"sampler": "random", "label": "sal02"}))
        model, runs = models.morokoff(np.geomspace(1, 10, d)), q * q * (d + 2)
        return compare(
            model, methods, budgets=[runs], repeats=STUDIES, rng=seed, level=None, progress=False
        )

    def draw(self, data: Comparison) -> str:
        inputs, sentences = np.arange(1, len(data.names) + 1), []
        for ax, order in zip(self.axes, ("first", "total"), strict=True):
            exact, errors = data.exact_values(order)[0], []
            for trial in reversed(data.trials):
                colour, marker, _ = style.method_look(trial.method)
                estimates = trial.estimates[order][:, 0]
                places = np.tile(inputs + SHIFTS[trial.method], STUDIES)
                ax.plot(places, estimates.ravel(), marker, color=colour, ms=3, label=trial.label)
                errors.append(f"{np.sqrt(np.mean((estimates - exact) ** 2)):.3f} ({trial.label})")
            style.mark_exact(ax, inputs, exact, 0.45, label=True)
            style.axes(ax).set(xlabel="input number", ylabel=style.order_label(order))
            ax.locator_params("x", integer=True, nbins=6)
            style.legend(ax, f"{trial.runs:,} runs a study")
            sentences.append(f"RMSE of the {style.order_label(order)}: {', '.join(errors)}.")
        return " ".join(sentences)
