"""Lesson 20."""

import functools
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array

# Boys in bed, of 763: British Medical Journal, 4 March 1978, p. 587, as read from its figure.
BOYS, COUNTS = 763, np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
PRIOR = Problem(
    {"infection": (1, 3), "recovery": (0.2, 0.8), "first_cases": (1, 5), "waning": (0.2, 1)}
)


@functools.cache
def prior_runs() -> tuple[Array, Array]:
    """The lesson's own inputs, and the boys who are ill on each day."""
    x = PRIOR.transform(np.random.default_rng(1).random((50_000, 4)))
    infection, recovery, first_cases, waning = x.T

    def change(state: Array) -> Array:
        at_risk, ill = state
        new = infection * at_risk * ill / BOYS
        return np.array([waning / 365 * (BOYS - at_risk - ill) - new, new - recovery * ill])

    states = [np.array([BOYS - first_cases, first_cases])]
    for _ in COUNTS[1:]:
        state = states[-1]
        for _ in range(10):
            state = state + 0.1 * change(state + 0.05 * change(state))
        states.append(state)
    return x, np.array(states)[:, 1].T


class Kept(NamedTuple):
    days: int
    x: Array
    curves: Array


class KeptRuns(Explorer):
    """The runs of an epidemic model that come close to the measured counts, and their inputs.

    Parameters
    ----------
    days : int
        The control "days of data": from 3 to 14.
    tolerance : int
        The control "tolerance": the largest misfit of a kept run, from 20 to 60 boys.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.KeptRuns(days=5)
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            "days": controls.slider("days of data", 14, 3, 14),
            "tolerance": controls.steps("tolerance", 25, [20, 25, 30, 40, 60]),
        }

    def compute(self, days: int, tolerance: int) -> Kept:
        x, curves = prior_runs()
        is_kept = np.mean((curves - COUNTS)[:, :days] ** 2, axis=1) < tolerance**2
        return Kept(days, x[is_kept], curves[is_kept])

    def draw(self, data: Kept) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        day, used, colour = np.arange(1, 15), slice(data.days), style.series_look(0).colour
        low, high = np.quantile(data.curves, [0.05, 0.95], axis=0)
        left.fill_between(day, low, high, color=colour, alpha=0.3, lw=0, label="90% of kept runs")
        left.plot(day, COUNTS, "o", color="black", mfc="white", label="unused")
        left.plot(day[used], COUNTS[used], "o", color="black", label="used")
        left.set(xlabel="day", ylabel="boys in bed", ylim=(0, 520))
        style.legend(left, "The counts")
        right.plot(*data.x[:800, :2].T, "o", color=colour, ms=2, alpha=0.6)
        right.set(xlabel="infection", ylabel="recovery", xlim=(1, 3), ylim=(0.2, 0.8))
        right.set_xticks([1, 1.5, 2, 2.5, 3], ["1", "1.5", "2", "2.5", "3"])
        style.heading(right, "Inputs of the kept runs")
        shares = data.x.std(axis=0) / prior_runs()[0].std(axis=0)
        spreads = (f"{name} {share:.0%}" for name, share in zip(PRIOR.names, shares, strict=True))
        return (
            f"{len(data.x):,} of 50,000 runs are kept. Each input's standard deviation, as a share "
            f"of what it was: {', '.join(spreads)}."
        )
