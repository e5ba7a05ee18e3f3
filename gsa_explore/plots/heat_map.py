"""Second-order indices as a heat map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from gsa_explore.core.indices import Indices
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import pairs
from gsa_explore.support.errors import expect

MOST_NUMBERED = 8


def second_order(
    result: Indices, *, output: str | int | None = None, ax: Axes | None = None
) -> Axes:
    """Draw each pair's pure interaction, on a scale that is centred on zero.

    Parameters
    ----------
    result : Result or Indices
        With second-order indices.
    output : str or int, optional
        By name or position. By default all the outputs, weighted by variance.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> ax = gsa.plots.second_order(gsa.models.ishigami().exact)
    """
    expect(result, Indices, "a Result")
    if not result.listed("second").size:
        raise ValueError("Second-order indices need at least two inputs.")
    title, row = "", 0
    if isinstance(result, Result):
        title = f"{result.method}, {result.runs:,} runs"
        if output is None and len(result.outputs) > 1:
            title, result = title + ", outputs weighted by variance", result.aggregate()
        else:
            row = style.position("output", output, result.outputs)
    d = len(result.names)
    matrix = result.second_order.reshape(-1, d, d)[row]
    largest = np.nanmax(abs(matrix), initial=1e-12)

    ax = style.axes(ax, (5.6, 4.4))
    image = ax.imshow(matrix, "PuOr", interpolation="nearest", vmin=-largest, vmax=largest)
    ax.set_facecolor("#cccccc")
    for i, j in zip(*pairs(d if d <= MOST_NUMBERED else 0), strict=True):
        ink = style.ink_on(to_hex(tuple(image.to_rgba(matrix[i, j]))))
        for x, y in (i, j), (j, i):
            ax.text(x, y, f"{matrix[i, j]:z.3f}", color=ink, ha="center", va="center", fontsize=8)
    style.name_ticks(ax, result.names)
    ax.set_yticks(ax.get_xticks(), [label.get_text() for label in ax.get_xticklabels()])
    ax.set(xlim=(-0.5, d - 0.5), ylabel="input")
    ax.figure.colorbar(image, ax=ax, label=style.order_label("second"))
    style.heading(ax, style.literal(title))
    return ax
