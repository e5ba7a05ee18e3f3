"""Lesson 5: what a measurement buys, and what the inputs' distributions decide."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models
from gsa_explore.core.indices import Indices
from gsa_explore.core.samplers import latin_hypercube
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.models.sulfate_forcing import INPUTS
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

RULES = {"keep them, as published": "lognormal", "draw again": "truncated", "set to 1": "capped"}


class Measured(NamedTuple):
    name: str
    percentile: int
    before: Array
    after: Array
    remaining: Array  # share of the variance left, if the input is at percentile 1, 2, ..., 99
    first_order: float
    shows_all: bool


class Measurement(Explorer):
    """The forcing before and after one input is measured, and the variance that remains.

    Parameters
    ----------
    name : str
        The control "measure".
    percentile : int
        The control "its percentile": from 1 to 99.
    shows_all : bool
        The control "show every outcome".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Measurement(name="L")
    """

    runs = 20_000

    def make_controls(self) -> dict[str, Any]:
        return {
            "name": controls.menu("measure", INPUTS, "L"),
            "percentile": controls.slider("its percentile", 50, 1, 99),
            "shows_all": controls.checkbox("show every outcome", False),
        }

    def __init__(self, **settings: Any):
        self.model = models.radiative_forcing()
        points = latin_hypercube(self.runs, len(INPUTS), np.random.default_rng(0))
        self.x = self.model.problem.transform(points)
        super().__init__(**settings)

    def compute(self, name: str, percentile: int, shows_all: bool) -> Measured:
        exact, k = self.model.exact, self.model.problem.names.index(name)
        assert exact is not None
        distribution, power = self.model.problem.inputs[name], INPUTS[name][2]
        values = distribution.ppf(np.arange(1, 100) / 100)
        known = self.x.copy(order="F")
        known[:, k] = values[percentile - 1]
        # In a product, the variance that remains goes as the square of the known factor.
        relative = values ** (2 * power) / distribution.moment(2 * power)
        first = exact.first_order[k]
        before, after = self.model(self.x), self.model(known)
        return Measured(name, percentile, before, after, (1 - first) * relative, first, shows_all)

    def draw(self, data: Measured) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        edges = np.linspace(-6, 0, 61)
        for y, colour, dashes, label in (
            (data.before, style.GREY, "--", "today"),
            (data.after, style.BLUE, "-", f"once {data.name} is known"),
        ):
            density = np.histogram(y, edges)[0] / len(y) / (edges[1] - edges[0])
            left.plot((edges[1:] + edges[:-1]) / 2, density, dashes, color=colour, label=label)
        left.set(xlabel="forcing (W/m²)", ylabel="probability density", ylim=(0, None))
        style.legend(left, f"{self.runs:,} runs each")
        left_now = data.remaining[data.percentile - 1]
        right.plot(data.percentile, left_now, "o", color="black", label="this outcome", zorder=3)
        right.axhline(1, color=style.GREY, ls="--", label="today")
        caption = f"This outcome leaves {left_now:.0%} of today's variance."
        if data.shows_all:
            right.plot(range(1, 100), data.remaining, color=style.BLUE, label="every outcome")
            right.axhline(1 - data.first_order, color=style.RED, ls=":", label="their average")
            caption += (
                f" Averaged over all outcomes, measuring {data.name} removes "
                f"{data.first_order:.1%}: its first-order index."
            )
        top = 1.25 * max(1, data.remaining[-1] if data.shows_all else left_now)
        right.set(xlabel=f"percentile at which {data.name} is found", xlim=(-1, 101), ylim=(0, top))
        right.set_ylabel("variance, relative to today")
        style.legend(right, columns=2)
        return caption


class Mended(NamedTuple):
    name: str
    values: Array  # of that input, at evenly spaced probabilities
    exact: Indices
    published: Indices


class ImpossibleFractions(Explorer):
    """The distribution of one fraction in the forcing model, and the exact first-order indices.

    Parameters
    ----------
    fractions : str
        The control "values above 1": "lognormal", "truncated" or "capped".
    name : str
        The control "histogram of": "Y", "T" or "1-Rs".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.ImpossibleFractions(fractions="lognormal")
    """

    margins: ClassVar = {"width_ratios": [1, 1.7]}

    def make_controls(self) -> dict[str, Any]:
        return {
            "fractions": controls.menu("values above 1", RULES.items(), "lognormal"),
            "name": controls.menu("histogram of", ["Y", "T", "1-Rs"]),
        }

    def compute(self, fractions: str, name: str) -> Mended:
        model, published = models.radiative_forcing(fractions), models.radiative_forcing().exact
        assert model.exact is not None
        assert published is not None
        probabilities = np.tile((np.arange(5000)[:, None] + 0.5) / 5000, len(INPUTS))
        values = model.problem.transform(probabilities)[:, model.problem.names.index(name)]
        return Mended(name, values, model.exact, published)

    def draw(self, data: Mended) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        # Bins hold their right edge, so that a value of exactly 1 counts as possible.
        ends = np.arange(1, 33) / 20
        shares = 100 * np.diff(np.searchsorted(data.values, ends, "right"), prepend=0)
        shares = shares / len(data.values)
        for part, face, label in (ends <= 1, style.SKY, "possible"), (ends > 1, "black", "above 1"):
            heights = shares[part]
            rectangles(left, ends[part] - 0.025, 0.05, 0 * heights, heights, face, "white", label)
        left.axvline(1, color=style.GREY, ls="--")
        left.set(xlabel=data.name, ylabel="share of the runs (%)", xlim=(0, 1.6), ylim=(0, None))
        style.legend(left)

        first, names = data.exact.first_order, data.exact.names
        x = np.arange(len(names), dtype=float)
        rectangles(right, x, 0.7, 0 * x, first, "#CCCCCC", style.GREY, "with your choice")
        style.mark_exact(right, x, data.published.first_order, 0.45, label="as published")
        style.name_ticks(right, names)
        right.set(ylabel="exact first-order index", ylim=(0, 0.22))
        style.legend(right)
        leaders = ", ".join(f"{names[k]} {first[k]:.3f}" for k in np.argsort(-first)[:4])
        return (
            f"{data.name} exceeds 1 in {np.mean(data.values > 1):.1%} of the runs. "
            f"The largest indices: {leaders}."
        )
