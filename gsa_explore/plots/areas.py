"""Indices of a series of outputs, stacked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from gsa_explore.methods import measure_named
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import whole_number

HATCHES = ("", "//", "", "..", "", "\\\\", "xx")
RUNNERS_UP, OTHERS = "#777777", "#bbbbbb"


def cumulative_area(
    result: Result,
    *,
    order: str = "first",
    x: ArrayLike | None = None,
    xlabel: str = "output",
    largest: int = 12,
    ax: Axes | None = None,
) -> Axes:
    """Stack the indices of a series of outputs, with a band for each input or pair.

    Negative estimates are stacked below zero, not clipped, and a line gives the net sum.

    Parameters
    ----------
    result : Result
        With several outputs.
    order : str
        "first", "second", "total", or the name of a measure.
    x : array, optional
        Where the outputs stand, such as their times.
    xlabel : str
        What `x` is.
    largest : int
        So many get a band of their own. The rest share a grey one.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.influenza()
    >>> ax = gsa.plots.cumulative_area(gsa.analyze(model, n=1024, rng=1), x=model.times)
    """
    if not isinstance(result, Result) or len(result.outputs) < 2:
        raise ValueError("A cumulative area plot needs a Result with several outputs.")
    if not measure_named(order).is_share and order in result.measures:
        raise ValueError(f"Values of {order} are not shares of a whole, so they cannot be stacked.")
    values = result.listed(order).T
    places = np.arange(1, len(result.outputs) + 1) if x is None else np.asarray(x, dtype=float)
    if places.shape != (len(result.outputs),):
        raise ValueError(
            f"x needs a value for each of {len(result.outputs)} outputs: {places.shape}"
        )
    ax = style.axes(ax, (8.5, 4.2))
    stack(ax, places, values, result.labels(order), whole_number("largest", largest))
    ax.set(xlabel=style.literal(xlabel), ylabel=f"{style.order_label(order)}, stacked")
    style.legend(ax, style.literal(f"{result.method}, {result.runs:,} runs"), beside=True)
    return ax


def stack(
    ax: Axes,
    x: Array,
    values: Array,
    labels: list[str],
    largest: int,
    runners_up: int = 0,
    by: Array | None = None,
) -> None:
    """`values` is `(labels, x)`. After the `largest`, so many `runners_up` share a band.

    They are the largest in `by`, if it is given.
    """
    ranking = np.argsort(-np.nan_to_num(values if by is None else by).mean(axis=1), kind="stable")
    shown, following, rest = np.split(ranking, [largest, largest + runners_up])
    bands = [
        (labels[k], values[k], style.series_look(n).colour, HATCHES[n % len(HATCHES)])
        for n, k in enumerate(np.sort(shown))
    ]
    for word, members, grey in ("next", following, RUNNERS_UP), ("other", rest, OTHERS):
        if len(members):
            bands.append((f"{word} {len(members)}, net", values[members].sum(axis=0), grey, ""))
    top, bottom, areas = np.zeros(len(x)), np.zeros(len(x)), []
    for label, band, colour, hatch in bands:
        outlines = []
        for edge, part in (top, band.clip(min=0)), (bottom, band.clip(max=0)):
            outlines.append(np.array([[*x, *x[::-1]], [*edge, *(edge + part)[::-1]]]).T)
            edge += np.nan_to_num(part)
        face, name = style.mixed(colour, "white", 0.3), style.literal(label)
        area = PolyCollection(
            outlines, facecolor=face, edgecolor="white", lw=0.3, hatch=hatch, label=name
        )
        areas.append(area)
    for area in reversed(areas):  # so that the legend reads in the order of the stack
        ax.add_collection(area, autolim=False)
    ax.update_datalim([(x.min(), bottom.min()), (x.max(), top.max())])
    ax.plot(x, values.sum(axis=0), color="black", lw=1.4, label="net sum")
    ax.axhline(0, color="black", lw=0.6)
    ax.set_xlim(x.min(), x.max())
