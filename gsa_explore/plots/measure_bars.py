"""Measures that are no Sobol' indices: as bars, and in Morris's plane."""

import numpy as np
from matplotlib.axes import Axes

from gsa_explore.core.indices import Indices
from gsa_explore.core.intervals import Interval
from gsa_explore.methods import leading, measure_named
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.results.result import Result
from gsa_explore.support.errors import expect

MOST_NAMED = 10


def title_of(result: Result, row: int) -> str:
    output = f", output {result.outputs[row]}" if len(result.outputs) > 1 else ""
    return style.literal(f"{result.method}, {result.runs:,} runs{output}")


def measures(
    result: Indices,
    *,
    measure: str | None = None,
    output: str | int | None = None,
    interval: Interval | None = None,
    exact: Indices | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one measure as bars, with its interval or noise level.

    Parameters
    ----------
    result : Result or Indices
        With measures.
    measure : str, optional
        By default the method's main one.
    output : str or int, optional
        By name or position. By default the first.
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
    >>> ax = gsa.plots.measures(gsa.analyze(gsa.models.ishigami(), method="pawn", n=500, rng=1))
    """
    if not isinstance(result, Indices) or not result.measures:
        raise ValueError("Expected a Result with measures. For Sobol' indices, use plots.indices.")
    if exact is not None and exact.names != result.names:
        raise ValueError(f"The exact values are of {exact.names}, not {result.names}.")
    measure = measure or leading([*result.measures])
    values, title, colour, row = np.atleast_2d(result.listed(measure)), None, style.GREY, 0
    if isinstance(result, Result):
        row = style.position("output", output, result.outputs)
        title, colour = title_of(result, row), style.method_look(result.method).colour
        interval = interval or (result.interval() if result.interval_kinds else None)

    ax, x, heights = style.axes(ax), np.arange(len(result.names)), values[row]
    face = style.mixed(colour, "white", 0.4)
    rectangles(ax, x, 0.6, 0 * x, np.nan_to_num(heights), face, colour)
    if isinstance(result, Result) and interval and measure in interval.measures:
        _, low, high = result.with_bounds(measure, interval)
        ends = low[row], high[row]
        style.segments(ax, (x, x), ends, color="black", lw=1.2, label=interval.label)
    if (noise := result.measures.get(measure_named(measure).noise)) is not None:
        level = (np.atleast_2d(noise)[row],) * 2
        style.segments(ax, (x - 0.45, x + 0.45), level, color="black", lw=2, label="noise level")
    p = result.measures.get("p_value")
    if p is not None and (is_chance := np.atleast_2d(p)[row] > 0.05).any():
        label = "could be chance (p > 0.05)"
        ax.plot(x[is_chance], heights[is_chance], "o", color="black", mfc="white", label=label)
    if (is_missing := np.isnan(heights)).any():
        ax.plot(x[is_missing], 0 * x[is_missing], "x", color="black", label="not known")
    if exact is not None and measure in exact.measures:
        style.mark_exact(ax, x, exact.listed(measure), 0.38, label=True)
    ax.plot([-1, len(x)], [0, 0], color="black", lw=0.6)
    ax.set_ylabel(measure_named(measure).label)
    style.name_ticks(ax, result.names)
    style.legend(ax, title)
    return ax


def morris_plane(
    result: Result,
    *,
    output: str | int | None = None,
    interval: Interval | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each input's mean absolute effect against the spread of its effects.

    An input far to the right matters. One high up acts along a curve, or through others.

    Parameters
    ----------
    result : Result
        Of the method "morris".
    output : str or int, optional
        By name or position. By default the first.
    interval : Interval, optional
        By default `result.interval()`.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    References
    ----------
    Morris, M. D. (1991). Factorial sampling plans for preliminary computational experiments.
    Technometrics 33, 161-174.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> result = gsa.analyze(gsa.models.forty_inputs(), method="morris", n=30, rng=1)
    >>> ax = gsa.plots.morris_plane(result)
    """
    expect(result, Result, "a Result")
    row = style.position("output", output, result.outputs)
    interval = interval or (result.interval() if "mu_star" in result.measures else None)
    x, low, high = (each[row] for each in result.with_bounds("mu_star", interval))
    sigma = np.atleast_2d(result.listed("sigma"))[row]
    if np.isnan(x).all():
        raise ValueError(f"Output {result.outputs[row]!r} is constant, so it has no effects.")
    has_sigma, y = ~np.isnan(sigma), np.nan_to_num(sigma)

    ax, colour = style.axes(ax, (6, 4.6)), style.method_look(result.method).colour
    reach = 1.1 * max(x.max(), y.max())
    ax.plot([0, reach], [0, reach], ":", color=style.GREY, label="spread = μ*")
    label = interval.label if interval else ""
    style.segments(ax, (low, high), (y, y), color=colour, lw=1, alpha=0.6, label=label)
    ax.plot(x[has_sigma], y[has_sigma], "o", color=colour, ms=5)
    if not has_sigma.all():
        hollow = x[~has_sigma], y[~has_sigma]
        ax.plot(*hollow, "s", color=colour, mfc="white", label="spread not defined")
    largest = np.argsort(-x, kind="stable")[:MOST_NAMED]
    named = [k for k in largest if x[k] > x.max() / 10 or len(x) <= MOST_NAMED]
    heights: dict[int, float] = {}
    for k in sorted(named, key=y.__getitem__):  # each name stands a line above any that is near
        above = [h + reach / 22 for j, h in heights.items() if abs(x[j] - x[k]) < reach / 12]
        heights[k] = max([y[k], *above])
        name = style.literal(style.shortened(result.names[k]))
        backing = {"fc": ax.get_facecolor(), "ec": "none", "pad": 0}
        ax.annotate(name, (x[k], heights[k]), (4, 4), textcoords="offset points", bbox=backing)
        if heights[k] > y[k]:
            ax.vlines(x[k], y[k], heights[k] + reach / 50, color=style.GREY, lw=0.6)
    ax.set(xlabel=style.order_label("mu_star"), ylabel=style.order_label("sigma"))
    ax.set_xlim(left=-reach / 30)
    ax.set_ylim(-reach / 30, reach)
    style.legend(ax, title_of(result, row), columns=2)
    return ax
