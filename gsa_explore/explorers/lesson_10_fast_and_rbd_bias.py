"""Lesson 10."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gsa_explore import models, plots
from gsa_explore.analysis import estimate, sample
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.design import Design
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.methods.spectral.formulas import power
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.papers.tissot_bias import predicted_bias
from gsa_explore.plots import spectra, style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

SPOT, HEIGHT = 0.08, 5  # the side of a square in the middle, and what it adds to the output
# Each model, and its exact first-order variances and whole variance.
SMALL_MODELS: dict[str, Any] = {
    "slope": (lambda x: x[:, 0] + 2 * x[:, 1], [1 / 12, 4 / 12], 5 / 12),
    "step": (lambda x: x[:, 0] + (x[:, 1] > 0.5), [1 / 12, 1 / 4], 1 / 3),
    "spot": (
        lambda x: x.sum(axis=1) + HEIGHT * (abs(x - 0.5) < SPOT / 2).all(axis=1),
        [1 / 12 + HEIGHT**2 * SPOT**3 * (1 - SPOT)] * 2,
        1 / 6 + HEIGHT**2 * SPOT**2 * (1 - SPOT**2),
    ),
}
EFFECTS: dict[str, Callable[[Array], Array]] = {
    "a straight line": lambda x: x,
    "a jump": lambda x: np.where(x > 0.5, 1.0, 0.0),
    "a V": lambda x: abs(2 * x - 1),
}
MOST_WAVES = 30


class Rebuilt(NamedTuple):
    t: Array
    y: Array
    waves: Array  # the mean, plus the waves that are used
    shares: Array  # at the frequencies 1, 2...
    used: int


class SumOfWaves(Explorer):
    """An output during one sweep of its input, rebuilt from waves, and its spectrum.

    Parameters
    ----------
    effect : str
        The control "the model is": "a straight line", "a jump" or "a V".
    used : int
        The control "up to frequency": from 1 to 30.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.SumOfWaves(effect="a straight line")
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            "effect": controls.menu("the model is", EFFECTS),
            "used": controls.slider("up to frequency", 1, 1, MOST_WAVES),
        }

    def compute(self, effect: str, used: int) -> Rebuilt:
        t = np.arange(1001) / 1001
        y = EFFECTS[effect](2 * abs(t - t.round()))
        waves = np.fft.irfft(np.fft.rfft(y)[: used + 1], len(y))
        return Rebuilt(t, y, waves, power(y, np.arange(1, MOST_WAVES + 1)) / y.var(), used)

    def draw(self, data: Rebuilt) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        left.plot(data.t, data.y, color="#bbbbbb", lw=4, label="output")
        left.plot(data.t, data.waves, color=style.BLUE, lw=1.5, label="mean + waves used")
        left.set(xlabel="time t", ylabel="output", ylim=(-0.2, 1.2))
        style.legend(left, "One sweep of the input, up and down")
        frequencies = np.arange(1, MOST_WAVES + 1)
        style.segments(right, (frequencies, frequencies), (0, data.shares), color=style.GREY)
        for part, fill, label in (
            (np.s_[: data.used], style.BLUE, "used"),
            (np.s_[data.used :], "white", "left out"),
        ):
            look: dict[str, Any] = {"color": style.BLUE, "mfc": fill, "ms": 5, "label": label}
            right.plot(frequencies[part], data.shares[part], "o", **look)
        right.set(xlabel="frequency", ylabel="share of the variance", ylim=(-0.04, 1.04))
        style.legend(right, "The spectrum")
        return f"The waves used hold {data.shares[: data.used].sum():.1%} of the variance."


class Curve(NamedTuple):
    model: str
    design: Design
    y: Array
    estimates: Array
    exact: Array


class SearchCurve(Explorer):
    """A FAST search curve in two inputs, and the spectrum of the outputs along it.

    Parameters
    ----------
    omega1 : int
        The control "frequency 1": from 1 to 50.
    omega2 : int
        The control "frequency 2": from 1 to 50.
    n : int
        The control "model runs n": 19, 41, 101, 201, 501 or 1001.
    harmonics : int
        The control "harmonics": from 1 to 9.
    model : str
        The control "model": "slope", "step" or "spot".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.SearchCurve(omega1=5)
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            "omega1": controls.slider("frequency 1", 5, 1, 50),
            "omega2": controls.slider("frequency 2", 7, 1, 50),
            "n": controls.steps("model runs n", 201, [19, 41, 101, 201, 501, 1001]),
            "harmonics": controls.slider("harmonics", 4, 1, 9),
            "model": controls.menu("model", SMALL_MODELS),
            "seed": controls.seed(),
        }

    def compute(self, omega1: int, omega2: int, model: str, seed: int, **sizes: Any) -> Curve:
        function, alone, variance = SMALL_MODELS[model]
        design = sample(numbered_inputs(2), "fast", frequencies=(omega1, omega2), rng=seed, **sizes)
        y = function(design.x)
        return Curve(model, design, y, estimate(design, y).first_order, np.divide(alone, variance))

    def draw(self, data: Curve) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        if data.model == "spot":
            middle = np.array([0.5])
            rectangles(
                left, middle, SPOT, middle - SPOT / 2, middle + SPOT / 2, style.ORANGE, "black"
            )
        if data.design.n > 20 * max(data.design.sizes["frequencies"]):
            left.plot(*data.design.x.T, color="#dddddd", lw=0.8)
        left.plot(*data.design.x.T, ".", color=style.method_look("fast").colour, ms=4)
        left.set(xlabel="x1", ylabel="x2", xlim=(0, 1), ylim=(0, 1))
        style.heading(left, f"fast, {data.design.runs:,} runs")
        signals = [spectra.signal(data.design, data.y, k, None) for k in range(2)]
        spectra.draw_spectrum(right, signals[0].shares(), {s.name: s.marked for s in signals})
        style.legend(right)
        return " ".join(
            f"S{k + 1} is estimated as {data.estimates[k]:.3f} (exact: {data.exact[k]:.3f})."
            for k in range(2)
        )


class Balanced(NamedTuple):
    design: Design
    y: Array
    column: int
    raw: float
    corrected: float


class NoiseFloor(Explorer):
    """RBD outputs reordered along one input of the g-function, and their spectrum.

    Parameters
    ----------
    name : str
        The control "input".
    n : int
        The control "model runs n": 101, 251, 501, 1001 or 2001.
    harmonics : int
        The control "harmonics": from 1 to 40.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.NoiseFloor(name="x1")
    """

    model = models.g_function()

    def make_controls(self) -> dict[str, Any]:
        return {
            "name": controls.menu("input", self.model.problem.names),
            "n": controls.steps("model runs n", 501, [101, 251, 501, 1001, 2001]),
            "harmonics": controls.slider("harmonics", 10, 1, 40),
            "seed": controls.seed(),
        }

    def compute(self, name: str, seed: int, **sizes: Any) -> Balanced:
        design = sample(self.model.problem, "rbd", rng=seed, **sizes)
        y, k = self.model(design.x), self.model.problem.names.index(name)
        raw, corrected = (estimate(design, y, correct_bias=c).first_order[k] for c in (False, True))
        return Balanced(design, y, k, raw, corrected)

    def draw(self, data: Balanced) -> str:
        plots.reordered(data.design, data.y, data.column, ax=self.axes[0])
        plots.spectrum(data.design, data.y, data.column, ax=self.axes[1])
        assert self.model.exact is not None
        return (
            f"The marked harmonics hold {data.raw:.4f} of the variance: that is the raw estimate. "
            f"The exact index is {self.model.exact.first_order[data.column]:.4f}."
        )


class BiasCurves(Explorer):
    """The measured bias of RBD against the predicted one: by size of index, and by n.

    Parameters
    ----------
    n : int
        The control "model runs n": 251, 501, 1001 or 2001.
    harmonics : int
        The control "harmonics": from 1 to 25.
    correct_bias : bool
        The control "correct the bias".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.BiasCurves(n=501)
    """

    model = models.g_function([0, 1, 2, 99])

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": controls.steps("model runs n", 501, [251, 501, 1001, 2001]),
            "harmonics": controls.slider("harmonics", 10, 1, 25),
            "correct_bias": controls.checkbox("correct the bias", False),
            "seed": controls.seed(),
        }

    def compute(self, n: int, seed: int, **options: Any) -> tuple[Comparison, int]:
        budgets = [n // 4, n // 2, n]
        comparison = compare(self.model, ["rbd"], budgets=budgets, repeats=60, rng=seed, **options)
        # The correction predicts no bias, as if no harmonic caught any noise.
        return comparison, 0 if options["correct_bias"] else options["harmonics"]

    def draw(self, data: tuple[Comparison, int]) -> str:
        (comparison, harmonics), (left, right) = data, (style.axes(ax) for ax in self.axes)
        exact, sizes = comparison.exact_values("first")[0], [t.runs for t in comparison.trials]
        errors = np.array([t.estimates["first"][:, 0] - exact for t in comparison.trials])
        bias, noise = errors.mean(axis=1), 2 * errors.std(axis=1) / np.sqrt(comparison.repeats)
        colour, marker, _ = spectra.estimate_look("rbd", corrected=not harmonics)
        shares, runs = np.linspace(0, 0.7, 2), np.geomspace(50, 2200, 40)
        for ax, line, predicted, x, shown in (
            (left, shares, predicted_bias(sizes[-1], shares, harmonics), exact, np.s_[-1]),
            (right, runs, predicted_bias(runs, exact[-1], harmonics), sizes, np.s_[:, -1]),
        ):
            ax.plot(line, predicted, "--", color="black", lw=1, label="predicted")
            style.segments(
                ax, (x, x), (bias[shown] - noise[shown], bias[shown] + noise[shown]), color=colour
            )
            ax.plot(x, bias[shown], marker, color=colour, label="measured")
        left.set(xlabel="exact first-order index", ylabel="bias")
        left.set_ylim(min(-0.03, bias[-1].min() - 0.02), max(0.1, bias[-1].max() + 0.02))
        style.legend(left, f"Four inputs, n = {sizes[-1]:,}, {comparison.repeats} repeats")
        right.set(xlabel="model runs n", ylabel="bias", ylim=(-0.05, max(0.25, bias.max() + 0.05)))
        style.log_axis(right, "x")
        style.legend(right, "The weakest input")
        expected = predicted_bias(sizes[-1], exact[-1], harmonics)
        return (
            f"The weakest input has a bias of {bias[-1, -1]:z.3f} (predicted: {expected:.3f}), "
            f"and the strongest of {bias[-1, 0]:z.3f}."
        )
