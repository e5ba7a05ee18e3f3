"""First-order and total indices as bars, with their intervals."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from gsa_explore.core.indices import Indices
from gsa_explore.core.intervals import Interval
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import expect


def indices(
    result: Indices,
    *,
    output: str | int | None = None,
    interval: Interval | None = None,
    exact: Indices | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw first-order and total indices as bars.

    Parameters
    ----------
    result : Result or Indices
        An estimate, or exact indices.
    output : str or int, optional
        By name or position. By default all the outputs, weighted by variance.
    interval : Interval, optional
        By default `result.interval()`.
    exact : Indices, optional
        Values to mark.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> ax = gsa.plots.indices(gsa.analyze(model, n=256, rng=1), exact=model.exact)
    """
    expect(result, Indices, "a Result")
    if not result.orders:
        raise ValueError(
            f"There are no Sobol' indices here, only {' and '.join(result.measures)}. "
            "plots.measures draws those."
        )
    if exact is not None and exact.names != result.names:
        raise ValueError(f"The exact indices are of {exact.names}, not {result.names}.")
    title, colour, row = None, style.GREY, 0
    if isinstance(result, Result):
        title, colour = (
            f"{result.method}, {result.runs:,} runs",
            style.method_look(result.method)[0],
        )
        if output is None and len(result.outputs) > 1:
            title += f", {len(result.outputs)} outputs weighted by variance"
            result, interval = result.aggregate(), None
        else:
            row = style.position("output", output, result.outputs)
            title += f", output {result.outputs[row]}" if len(result.outputs) > 1 else ""
            interval = interval or (result.interval() if result.interval_kinds else None)

    ax = style.axes(ax)
    orders = [order for order in result.orders if order != "second"]
    width = 0.76 / len(orders)
    for k, order in enumerate(orders):
        x = np.arange(len(result.names)) + (k - (len(orders) - 1) / 2) * width
        heights = np.atleast_2d(result.listed(order))[row]
        face = style.mixed(colour, "white", 0.2 if order == "first" else 0.8)
        label = "first order" if order == "first" else order
        rectangles(ax, x, width * 0.92, 0 * x, heights, face, colour, label)
        last = k == len(orders) - 1
        if interval and isinstance(result, Result):
            _, low, high = result.with_bounds(order, interval)
            name = interval.label if last else ""
            style.segments(ax, (x, x), (low[row], high[row]), color="black", lw=1.2, label=name)
        if exact is not None:
            style.mark_exact(ax, x, exact.listed(order), width / 2, label=last)
    ax.plot([-1, len(result.names)], [0, 0], color="black", lw=0.6)
    ax.set_ylabel("share of the output's variance")
    style.name_ticks(ax, result.names)
    style.legend(ax, title and style.literal(title))
    return ax


def rectangles(
    ax: Axes, x: Array, width: float, low: Array, high: Array, face: str, edge: str, label: str = ""
) -> None:
    """Many rectangles as one artist: `ax.bar` takes ten times as long."""
    left, right = x - width / 2, x + width / 2
    corners = np.array([[left, low], [left, high], [right, high], [right, low]]).transpose(2, 0, 1)
    shapes = PolyCollection(list(corners), facecolor=face, edgecolor=edge, label=label)
    ax.add_collection(shapes, autolim=False)
    ax.update_datalim(corners.reshape(-1, 2))
    ax.autoscale()
