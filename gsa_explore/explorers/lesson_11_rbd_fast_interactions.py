"""Lesson 11."""

import itertools
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import estimate, sample
from gsa_explore.core.problem import Problem
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.methods.spectral.configurations import Configuration, configurations
from gsa_explore.plots import spectra, style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array


class Peaks(NamedTuple):
    shares: Array  # at the frequencies 0, 1, 2...
    frequencies: tuple[int, int]
    exact_pair: float


class InteractionPeaks(Explorer):
    """The spectrum of Y = X1 + X2 + c X1 X2 along a search curve.

    Parameters
    ----------
    c : float
        The control "interaction c": from 0 to 3.
    omega2 : int
        The control "frequency 2": 23, 37, 47 or 61.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.InteractionPeaks(c=1)
    """

    panels, height = 1, 3.2
    margins: ClassVar = {"bottom": 0.16, "top": 0.84}
    problem = Problem({"x1": (-1, 1), "x2": (-1, 1)})
    omega1, n, highest_shown = 10, 1009, 80

    def make_controls(self) -> dict[str, Any]:
        return {
            "c": controls.slider("interaction c", 1.0, 0.0, 3.0, 0.25),
            "omega2": controls.steps("frequency 2", 37, [23, 37, 47, 61]),
        }

    def compute(self, c: float, omega2: int) -> Peaks:
        omega = self.omega1, omega2
        design = sample(self.problem, "fast", n=self.n, frequencies=omega, harmonics=4, rng=1)
        x1, x2 = design.x.T
        shares = spectra.signal(design, x1 + x2 + c * x1 * x2, 0, None).shares()
        return Peaks(shares, omega, c**2 / (6 + c**2))

    def draw(self, data: Peaks) -> str:
        ax, shown = style.axes(self.axes[0]), np.arange(1, self.highest_shown + 1)
        style.segments(ax, (shown, shown), (0, data.shares[shown]), color="black", lw=2)
        for k, omega in enumerate(data.frequencies):
            colour, marker, _ = style.series_look(k)
            own = shown[shown % omega == 0]
            ax.plot(own, data.shares[own], marker, color=colour, label=f"harmonics of x{k + 1}")
        tall = shown[data.shares[shown] > 0.01]
        for frequency in tall:
            ax.text(frequency, data.shares[frequency] + 0.025, str(frequency), ha="center")
        ax.set(xlabel="frequency", ylabel="share of the variance")
        ax.set(xlim=(0, self.highest_shown + 1), ylim=(-0.02, 0.6))
        style.legend(ax, f"fast, {self.n:,} runs")
        listed = ", ".join(f"{data.shares[k]:.2f} at {k}" for k in tall)
        return f"The peaks hold {listed}. The exact index of the pair is {data.exact_pair:.2f}."


class Configurations(Explorer):
    """Which pairs of inputs each RBD-FAST configuration covers.

    Parameters
    ----------
    d : int
        The control "inputs d": from 4 to 25.
    used : int
        The control "show the first": from 1 to 6.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Configurations(d=9)
    """

    panels, height = 1, 4.0
    margins: ClassVar = {"right": 0.46, "top": 0.92, "bottom": 0.12}

    def make_controls(self) -> dict[str, Any]:
        return {
            "d": controls.slider("inputs d", 9, 4, 25),
            "used": controls.slider("show the first", 2, 1, 6),
        }

    def compute(self, d: int, used: int) -> tuple[tuple[Configuration, ...], int]:
        return configurations(d), used

    def draw(self, data: tuple[tuple[Configuration, ...], int]) -> str:
        (splits, used), ax = data, style.axes(self.axes[0])
        d, covered = sum(map(len, splits[0])), set()
        everything = np.array(list(itertools.combinations(range(1, d + 1), 2))).T
        ax.plot(*everything, ".", color="#bbbbbb", ms=4, label="not yet covered")
        for c, groups in enumerate(splits[:used]):
            own = [(i + 1, j + 1) for group in groups for i, j in itertools.combinations(group, 2)]
            covered.update(own)
            colour, marker, _ = style.series_look(c)
            listed = " | ".join(" ".join(str(i + 1) for i in group) for group in groups)
            label = f"{c + 1}:  {listed}" if d <= 16 else f"configuration {c + 1}"
            ax.plot(*np.transpose(own), marker, color=colour, ms=min(9, 150 / d), label=label)
        ax.set(xlabel="one input of the pair", ylabel="the other input")
        ax.set(xlim=(0.3, d - 0.3), ylim=(1.3, d + 0.7))
        ax.locator_params(integer=True, nbins=9)
        title = f"{d} inputs: {len(splits[:used])} of {len(splits)} configurations"
        style.legend(ax, title, beside=True)
        largest = max(len(group) for groups in splits for group in groups)
        return (
            f"{len(covered)} of the {everything.shape[1]} pairs are covered. "
            f"The largest group has {largest} inputs."
        )


class PairEstimates(Explorer):
    """The estimates of all 28 pairs of the g-function, from one RBD-FAST design.

    Parameters
    ----------
    n : int
        The control "runs per curve": 501, 2001, 4001 or 8001.
    pair_harmonics : int
        The control "pair harmonics": from 2 to 12.
    show_raw : bool
        The control "show the raw estimates".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.PairEstimates(n=4001)
    """

    panels, is_slow = 1, True  # new settings need a new search for frequencies
    margins: ClassVar = {"bottom": 0.23}
    model = models.g_function()

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": controls.steps("runs per curve", 4001, [501, 2001, 4001, 8001]),
            "pair_harmonics": controls.slider("pair harmonics", 9, 2, 12),
            "show_raw": controls.checkbox("show the raw estimates", False),
            "seed": controls.seed(),
        }

    def compute(self, seed: int, show_raw: bool, **sizes: Any) -> tuple[Result, Result]:
        design = sample(self.model.problem, "rbd-fast", rng=seed, **sizes)
        y = self.model(design.x)
        return estimate(design, y), estimate(design, y, correct_bias=False)

    def draw(self, data: tuple[Result, Result]) -> str:
        assert self.model.exact is not None
        ax, exact = style.axes(self.axes[0]), self.model.exact.listed("second")
        ranking, x = np.argsort(-exact.round(9), kind="stable"), np.arange(len(exact))
        shown = {"corrected": data[0]} | ({"raw": data[1]} if self.settings["show_raw"] else {})
        for label, result in shown.items():
            colour, marker, _ = spectra.estimate_look("rbd-fast", label == "corrected")
            ax.plot(x, result.listed("second")[ranking], marker, color=colour, label=label)
        style.mark_exact(ax, x, exact[ranking], 0.5, label=True)
        style.name_ticks(ax, [result.labels("second")[k] for k in ranking], "pair")
        ax.set_ylabel("second-order index")
        style.legend(ax, f"rbd-fast, {result.runs:,} runs")
        sums = (f"{result.listed('second').sum():z.2f} {label}" for label, result in shown.items())
        return f"Sum of the pairs: {exact.sum():.2f} exact, {', '.join(sums)}."
