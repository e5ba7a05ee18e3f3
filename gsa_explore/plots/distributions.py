"""What the measures beyond variance look at: the output in slices, and the runs that matter."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods import leading
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.other_measures.pawn import slices_of
from gsa_explore.methods.other_measures.regional import Regional
from gsa_explore.methods.other_measures.sample import Column
from gsa_explore.plots import style
from gsa_explore.plots.measure_bars import title_of
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import expect, whole_number

MOST_SLICES, MOST_POINTS, BINS = 12, 5000, 24


def conditional(
    result: Result,
    *,
    input: str | int | None = None,
    output: str | int | None = None,
    slices: int = 5,
    density: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the output's distribution in each slice of one input.

    "pawn" measures the gaps between these curves, and "delta" the areas between the densities.

    Parameters
    ----------
    result : Result
        Of a method that reads a plain sample, such as those two.
    input : str or int, optional
        By name or position. By default the most important.
    output : str or int, optional
        By name or position. By default the first.
    slices : int
        How many.
    density : bool
        Whether to draw densities, and not cumulative distributions.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> result = gsa.analyze(gsa.models.ishigami(), method="pawn", n=500, rng=1)
    >>> ax = gsa.plots.conditional(result, input="x3")
    """
    expect(result, Result, "a Result")
    row = style.position("output", output, result.outputs)
    x, y = _runs(result, row)
    k = _ranking(result, row)[0] if input is None else style.position("input", input, result.names)
    labels = _labels(result, k)
    column = Column(x[:, k], 0 < len(labels) <= MOST_SLICES)
    slice_of = slices_of(column, whole_number("slices", slices, 2, MOST_SLICES))
    low, high = np.quantile(y, [0.002, 0.998])
    edges = np.linspace(*((low, high) if low < high else (y.min(), y.max() + 1e-9)), BINS + 1)

    def curve(values: Array) -> tuple[Array, Array]:
        if density:
            heights = np.histogram(values, edges)[0] / len(values) / np.diff(edges)
            return (edges[1:] + edges[:-1]) / 2, heights
        shares = np.linspace(0, 1, 401)
        return np.quantile(values, shares, method="inverted_cdf"), shares

    ax, count = style.axes(ax), slice_of.max() + 1
    for s in range(count):
        least, most = np.quantile(column.values[slice_of == s], [0, 1])
        name = f"{least:.4g} to {most:.4g}" if most > least else f"{least:.4g}"
        name = labels[int(least)] if labels and most == least else name
        colour, dashes = mpl.colormaps["viridis"](0.9 * s / max(count - 1, 1)), style.DASHES[s % 4]
        ax.plot(*curve(y[slice_of == s]), color=colour, ls=dashes, label=style.literal(name))
    ax.plot(*curve(y), color="black", lw=2.4, label="all runs")
    margin = np.ptp(edges) / 30
    ax.set(xlim=(edges[0] - margin, edges[-1] + margin), xlabel=style.literal(result.outputs[row]))
    ax.set_ylabel("density" if density else "share of runs at or below")
    which = style.literal(style.shortened(result.names[k]))
    style.legend(ax, f"In slices of {which}; {title_of(result, row)}", beside=True)
    return ax


def outcome(
    result: Result,
    *,
    inputs: Sequence[str | int] | None = None,
    output: str | int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the runs, with those that have the outcome marked.

    Parameters
    ----------
    result : Result
        Of the method "regional".
    inputs : list, optional
        Two to draw along, by default the most important; or one, against the output.
    output : str or int, optional
        By name or position. By default the first.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> result = gsa.analyze(gsa.models.flood(), method="regional", n=2000, above=54, rng=1)
    >>> ax = gsa.plots.outcome(result)
    """
    expect(result, Result, "a Result")
    if not isinstance(estimator := result.estimator, Regional):
        given = "a saved one" if result.stored_runs else repr(result.method)
        raise ValueError(f"This plot needs a result of method='regional', not {given}.")
    row = style.position("output", output, result.outputs)
    chosen = [inputs] if isinstance(inputs, str | int) else inputs or _ranking(result, row)[:2]
    if len(shown := [style.position("input", each, result.names) for each in chosen]) > 2:
        raise ValueError("A scatter plot shows one input or two, as in inputs=('x1', 'x3').")
    x, y = _runs(result, row)
    is_marked, ax = estimator.marks(y, row), style.axes(ax, (6, 4.6))
    points, rng = [x[:, k] for k in shown] + [y], np.random.default_rng(0)
    ax.set_ylabel(style.literal(result.outputs[row]))
    for place, (k, axis) in enumerate(zip(shown, (ax.xaxis, ax.yaxis), strict=False)):
        axis.set_label_text(style.literal(result.names[k]))
        if len(values := np.unique(points[place])) <= MOST_SLICES:  # or the runs hide each other
            gap = np.diff(values).min(initial=np.ptp(values))
            points[place] = points[place] + gap * rng.uniform(-0.3, 0.3, len(y))
            axis.set_ticks(values)
        if labels := _labels(result, k):
            axis.set_ticks(range(len(labels)), [*map(style.literal, labels)])
    is_shown = rng.permutation(len(y)) < MOST_POINTS
    for own, marker, colour, name in (
        (~is_marked, ".", style.SKY, "the other runs"),
        (is_marked, "x", style.RED, f"{estimator.outcome(row)} ({is_marked.mean():.1%} of runs)"),
    ):
        across, up = (each[own & is_shown] for each in points[:2])
        ax.plot(across, up, marker, color=colour, ms=3.5, label=style.literal(name))
    style.legend(ax, title_of(result, row))
    return ax


def _runs(result: Result, row: int) -> tuple[Array, Array]:
    plan, outputs = result.plan, result.checked_outputs
    stored = result.stored_runs
    if (
        stored
        and stored.x is not None
        and result.measures
        and stored.x.shape[1] == len(result.names)
    ):
        return stored.x, stored.y[:, row]
    if not isinstance(plan, SamplePlan) or plan.problem.names != result.names:
        raise ValueError("This plot needs a plain sample of runs, as for 'delta' or 'pawn'.")
    kept = slice(None) if outputs.kept is None else outputs.kept.ravel()
    return plan.x[kept], outputs.y[..., row].ravel()[kept]


def _ranking(result: Result, row: int) -> list[int]:
    sizes = abs(np.atleast_2d(result.listed(leading(result.quantities)))[row])
    return [int(k) for k in np.argsort(-sizes, kind="stable")]


def _labels(result: Result, k: int) -> list[str]:
    """Those of a category that the model receives by position."""
    each = result.problem and result.problem.inputs[result.names[k]]
    if not isinstance(each, Categorical) or each.is_numeric:
        return []
    return [style.shortened(str(label)) for label in each.labels]
