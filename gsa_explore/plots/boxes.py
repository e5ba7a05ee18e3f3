"""The spread of estimates over repeats, as boxes with whiskers at the extremes."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from gsa_explore.comparison.standings import Comparison
from gsa_explore.core.indices import labels
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import expect


def boxplots(
    comparison: Comparison,
    *,
    order: str = "first",
    budget: int | None = None,
    output: str | int | None = None,
    inputs: Sequence[str | int] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the minimum, quartiles and maximum of the estimates over the repeats.

    Parameters
    ----------
    comparison : Comparison
        What `compare` returned.
    order : str
        "first", "second", "total", or the name of a measure.
    budget : int, optional
        By default the largest.
    output : str or int, optional
        By name or position. By default the first.
    inputs : list, optional
        Those to show, by name or position. By default all.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> comparison = gsa.compare(gsa.models.ishigami(), ["ia", "rlhs"], budgets=[256], rng=1)
    >>> ax = gsa.plots.boxplots(comparison)
    """
    expect(comparison, Comparison, "what compare() returns")
    order = style.or_main_measure(order, comparison.quantities)
    y_label = style.order_label(order)
    budgets = sorted({trial.budget for trial in comparison.trials})
    budget = (comparison.largest_budget(order) or budgets[-1]) if budget is None else budget
    trials = [t for t in comparison.trials if t.budget == budget and order in t.estimates]
    if not trials:
        raise ValueError(f"No method gave a {y_label} at budget {budget}. Budgets run: {budgets}.")
    row = style.position("output", output, trials[0].outputs)
    names = labels(order, comparison.names)
    shown = [style.position("input", each, names) for each in inputs or range(len(names))]
    looks = style.method_looks({trial.label: trial.method for trial in comparison.trials})

    ax = style.axes(ax)
    series = {
        f"{t.label}, {t.runs:,} runs": (t.estimates[order][:, row, shown], looks[t.label])
        for t in trials
    }
    exact, called = (
        comparison.exact_values(order),
        "reference run" if comparison.reference else "exact",
    )
    grouped_boxes(ax, series, [names[k] for k in shown], exact[row, shown], called)
    ax.set(xlabel="pair" if order == "second" else "input")
    ax.set_ylabel(f"{y_label}, {comparison.repeats} repeats")
    style.legend(ax, columns=3 if ax.bbox.width > 5 * ax.figure.dpi else 2)
    return ax


def grouped_boxes(
    ax: Axes,
    series: Mapping[str, tuple[Array, style.Look]],
    names: Sequence[str],
    exact: Array | None = None,
    exact_label: str = "exact",
    hollow: Collection[str] = (),
) -> None:
    """At each name, one box for each series of values `(repeats, names)`.

    The series whose labels are in `hollow` have no fill, which shows without colour vision.
    """
    centres, width = np.arange(len(names)), 0.8 / len(series)
    for k, (label, (values, look)) in enumerate(series.items()):
        x = centres + (k - (len(series) - 1) / 2) * width
        least, lower, median, upper, most = np.percentile(values, [0, 25, 50, 75, 100], axis=0)
        style.segments(ax, (x, x), (least, most), color=look.colour, lw=1.1, zorder=0.5)
        face = "white" if label in hollow else style.mixed(look.colour, "white", 0.65)
        rectangles(ax, x, 0.8 * width, lower, upper, face, look.colour)
        ax.plot(x, median, look.marker, color=look.colour, ms=4.5, label=style.literal(label))
    if exact is not None:
        style.mark_exact(ax, centres, exact, 0.45, label=exact_label)
    style.name_ticks(ax, names)
