"""Lesson 00."""

import functools
from typing import Any, ClassVar, NamedTuple

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from gsa_explore import models, plots
from gsa_explore.analysis import analyze
from gsa_explore.core.indices import Indices
from gsa_explore.core.samplers import RNG
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.methods import METHODS, sobol_methods
from gsa_explore.models.river_flood import DIKE, INPUTS, water_level
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array, frozen

FLOOD = models.flood()
YEARS = 2**16
EDGES = np.arange(485, 571) / 10  # of the histogram's bars: a crest always falls on one
VALUE_FORMATS = {
    "flow": "{:,.0f} m³/s",
    "smoothness": "{:.1f}",
    "bed": "{:.2f} m",
    "upstream": "{:.2f} m",
    "width": "{:.1f} m",
}
USUAL_BED, TOWN = 50.0, 52.4  # levels in the sketch, in metres
HOUSES = (7.45, 0.55, 0.6), (8.1, 0.4, 1.5), (8.5, 0.7, 0.8), (9.35, 0.5, 0.55)  # x, width, height
EARTH, GRASS, WALL, ROOF = "#D9CBB0", "#5E8C4A", "#FBF3E0", "#7A3B2E"


class Years(NamedTuple):
    levels: Array
    crest: float
    known: dict[str, float]

    @property
    def risk(self) -> float:
        return float(np.mean(self.levels > self.crest))


@functools.cache
def _possible_inputs() -> Array:
    """Evenly spread, so that the histogram is smooth and its tail is right."""
    points = scipy.stats.qmc.Sobol(len(INPUTS), **{RNG: np.random.default_rng(0)}).random(YEARS)
    return frozen(FLOOD.problem.transform(points))


def _years(crest: float, known: dict[str, float]) -> Years:
    x = _possible_inputs().copy(order="F")
    for name, value in known.items():
        x[:, list(INPUTS).index(name)] = value
    return Years(water_level(x), crest, known)


def _percent_in_bars(levels: Array) -> Array:
    counts, _ = np.histogram(levels, len(EDGES) - 1, (EDGES[0], EDGES[-1]))
    return np.asarray(100 * counts / len(levels))


def _bands(ax: Axes, left: Any, right: Any, low: Array, high: Array, **look: Any) -> None:
    left, right, low, high = np.broadcast_arrays(left, right, low, high)
    corners = np.array([[left, low], [left, high], [right, high], [right, low]]).transpose(2, 0, 1)
    ax.add_collection(PolyCollection(list(corners), **look), autolim=False)


def _draw_valley(ax: Axes, years: Years) -> None:
    """The more often the water reaches a level, the deeper its colour there."""
    above_all = np.mean(years.levels > EDGES[-1])
    reached = np.minimum(np.cumsum(_percent_in_bars(years.levels)[::-1])[::-1] / 100 + above_all, 1)
    in_town = np.minimum(reached, years.risk)
    for left, right, colour, share in (0, 5.8, style.BLUE, reached), (5.8, 10, style.RED, in_town):
        shades = to_rgba_array([colour] * len(share), 0.85 * np.sqrt(share))
        _bands(ax, left, right, EDGES[:-1], EDGES[1:], facecolors=shades, lw=0, antialiased=False)

    bed, crest, foot = years.known.get("bed", USUAL_BED), years.crest, EDGES[0]
    ax.fill([0, 0, 3.7, 4.6, 10, 10], [foot, bed, bed, TOWN, TOWN, foot], color=EARTH, lw=0)
    ax.fill([4.6, 5.5, 6.1, 7.1], [TOWN, crest, crest, TOWN], color=GRASS, lw=0)
    x, width, height = np.transpose(HOUSES)
    eaves, ground = TOWN + height, np.full(len(x), TOWN)
    _bands(ax, x, x + width, ground, eaves, facecolor=WALL, edgecolor=ROOF, lw=0.7, zorder=2)
    middle = x + width / 2
    _bands(ax, middle - 0.07, middle + 0.07, ground, ground + 0.3, color=ROOF, lw=0, zorder=2)
    roofs = np.array([[x - 0.07, eaves], [middle, eaves + 0.5], [x + width + 0.07, eaves]])
    ax.add_collection(PolyCollection(list(roofs.transpose(2, 0, 1)), color=ROOF, lw=0, zorder=2))
    for place, level, name in (1.85, bed, "river bed"), (5.8, TOWN, "dike"), (8.65, TOWN, "town"):
        ax.text(place, level - 0.2, name, ha="center", va="top")
    ax.set(xlim=(0, 10), xticks=[], ylabel="metres above sea level")
    ax.text(5, foot - 0.25, "a sketch, cut across the valley", ha="center", va="top")


def _draw_histogram(ax: Axes, years: Years, longest: float) -> None:
    colours = np.where(EDGES[:-1] > years.crest - 0.05, style.RED, style.SKY)
    percent = _percent_in_bars(years.levels)
    _bands(ax, 0, percent, EDGES[:-1], EDGES[1:], facecolors=colours, edgecolor="white", lw=0.3)
    if years.known:
        before = _percent_in_bars(_years(years.crest, {}).levels)
        ax.plot(before, (EDGES[:-1] + EDGES[1:]) / 2, color="black", lw=1)
        ax.plot([0.66 * longest, 0.71 * longest], [49.1, 49.1], color="black", lw=1)
        ax.text(0.725 * longest, 49.1, "before we knew", va="center", size=9)
    verdict = f"chance of a flood: {_as_percent(years.risk)}"
    ink = style.mixed(style.RED, "black", 0.2)
    ax.text(longest, 56.2, verdict, ha="right", va="bottom", size=14, color=ink)
    ax.text(longest, years.crest - 0.15, f"crest, {years.crest:.1f} m", ha="right", va="top")
    ax.set(xlim=(0, longest), xlabel="% of the runs in each 10 cm band")


def _as_percent(risk: float) -> str:
    return f"{risk:.1%}" if risk >= 0.001 else "under 0.1%"


class _Flood(Explorer):
    height = 3.4
    margins: ClassVar = {"left": 0.065, "top": 0.91, "wspace": 0.09, "width_ratios": (1, 1.1)}

    def crest_slider(self) -> Any:
        slider = controls.slider("dike's crest (m)", DIKE, 53, 56, 0.1)
        slider.readout_format = ".1f"
        return slider

    def draw_years(self, years: Years, title: str, longest: float) -> None:
        valley, histogram = self.axes
        _draw_valley(valley, years)
        _draw_histogram(histogram, years, longest)
        for ax in self.axes:
            ax.plot(ax.get_xlim(), [years.crest] * 2, color="black", lw=1, dashes=(4, 3))
            style.axes(ax).set_ylim(EDGES[0], EDGES[-1])
        style.heading(valley, title)
        style.heading(histogram, f"The year's highest water level, in {YEARS:,} model runs")


class FloodRisk(_Flood):
    """The river, the dike and the town, beside a histogram of the year's highest water level.

    Parameters
    ----------
    crest : float
        The control "dike's crest (m)": from 53 to 56.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.FloodRisk(crest=54)
    """

    def make_controls(self) -> dict[str, Any]:
        return {"crest": self.crest_slider()}

    def compute(self, crest: float) -> Years:
        return _years(crest, {})

    def draw(self, data: Years) -> str:
        self.draw_years(data, "Will the dike hold next year?", longest=6.5)
        return f"The water tops a crest at {data.crest:.1f} m in {_as_percent(data.risk)} of runs."


class FloodSurvey(_Flood):
    """The histogram of the water level when one input is known, and before it was.

    Parameters
    ----------
    known : str
        The control "we know the": "flow", "smoothness", "bed", "upstream" or "width".
    percentile : int
        The control "low to high": from 5 to 95.
    crest : float
        The control "dike's crest (m)": from 53 to 56.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.FloodSurvey(known="width")
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            "known": controls.menu("we know the", INPUTS, "width"),
            "percentile": controls.slider("low to high", 50, 5, 95, 5),
            "crest": self.crest_slider(),
        }

    def compute(self, known: str, percentile: int, crest: float) -> Years:
        values = FLOOD.problem.transform(np.full(len(INPUTS), percentile / 100))
        return _years(crest, {known: float(values[list(INPUTS).index(known)])})

    def draw(self, data: Years) -> str:
        ((name, value),) = data.known.items()
        shown = VALUE_FORMATS[name].format(value)
        self.draw_years(data, f"Suppose we knew: {name} = {shown}", longest=9)
        before = _years(data.crest, {})
        return (
            f"Variance of the level: {before.levels.var():.2f} m² before, "
            f"{data.levels.var():.2f} m² now. "
            f"Chance of a flood: {_as_percent(before.risk)} before, {_as_percent(data.risk)} now."
        )


class FirstLook(Explorer):
    """Bars of each input's estimated share of the output's variance, beside the exact share.

    Parameters
    ----------
    model : str
        The control "model": "Ishigami", "g-function", "Bratley", "radiative forcing" or "flood".
    budget : int
        The control "most runs": 100, 300, 1000, 3000, 10000 or 50000.
    method : str
        The control "method".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.FirstLook(model="flood")
    """

    panels, height = 1, 3.2

    def _on_change(self, change: Any) -> None:
        # Methods that fit a surrogate are too slow to follow a drag.
        self.is_slow = METHODS[self.settings["method"]].is_slow
        self.controls["budget"].continuous_update = not self.is_slow
        super()._on_change(change)

    def make_controls(self) -> dict[str, Any]:
        return {
            "model": controls.menu("model", controls.BENCHMARKS, "flood"),
            "budget": controls.steps("most runs", 300, [100, 300, 1000, 3000, 10_000, 50_000]),
            "method": controls.menu("method", sobol_methods(), "saltelli"),
            "seed": controls.seed(),
        }

    def compute(self, model: str, budget: int, method: str, seed: int) -> tuple[Result, Any]:
        benchmark = controls.BENCHMARKS[model]()
        return analyze(benchmark, method=method, budget=budget, rng=seed), benchmark.exact

    def draw(self, data: tuple[Result, Indices]) -> str:
        result, exact = data
        plots.indices(result, exact=exact, ax=self.axes[0])
        orders = [order for order in result.orders if order != "second"]
        error = np.max([abs(result.listed(order) - exact.listed(order)) for order in orders])
        return f"With {result.runs:,} runs, the worst estimate is off by {error:.3f}."
