"""A few runs as tables of numbers, with the cells that they share in colour."""

from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from gsa_explore.plots import style
from gsa_explore.support.arrays import Array

MOST_ROWS, MOST_COLUMNS = 30, 24
# Pale, dark and between, so that they differ without colour vision too.
ORIGINS = ("#CFE6F5", "#A34700", "#7FCEB8")
PLAIN = "#F2F2F2"


def runs(
    tables: Mapping[str, ArrayLike],
    *,
    names: Sequence[str],
    outputs: Mapping[str, ArrayLike] | None = None,
    match: Sequence[str] = (),
    digits: int = 3,
    ax: Axes | None = None,
) -> Axes:
    """Draw a few runs as tables side by side, with the cells that they share in colour.

    A cell has the colour of the first table that holds its value in that column.

    Parameters
    ----------
    tables : dict
        Each is `(runs, inputs)`, under its title.
    names : list of str
        Of the inputs.
    outputs : dict, optional
        A column y for some of the tables, by title.
    match : list of str
        Colour these inputs alone: rows that agree in all of them get the same colour.
    digits : int
        To show in a cell.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> design = gsa.sample(gsa.models.ishigami().problem, "rlhs", n=4, rng=1)
    >>> ax = gsa.plots.runs(design.split(design.x), names=design.problem.names, match=["x1"])
    """
    x = {title: np.asarray(table, dtype=float) for title, table in tables.items()}
    y = {title: np.asarray(values, dtype=float) for title, values in (outputs or {}).items()}
    _check(x, y, names)
    matched = [style.position("input", name, names) for name in match]
    fills = _by_value(x, matched) if matched else _by_origin(x)
    rows = max(map(len, x.values()))

    ax = style.axes(ax, (9, 0.3 * rows + 0.9))
    left, corners, colours = 0.0, [], []
    for title, table in x.items():
        headings, fill = list(names), fills[title]
        if title in y:
            table, headings = np.column_stack([table, y[title]]), [*names, "y"]
            fill = np.column_stack([fill, np.full(len(fill), "#FFFFFF")])
        middle = left + len(headings) / 2
        ax.text(middle, -1.3, style.literal(title), ha="center", va="center", weight="bold")
        for k, heading in enumerate(headings):
            ax.text(left + k + 0.5, -0.45, style.literal(heading), ha="center", va="center", size=8)
        for (row, k), value in np.ndenumerate(table):
            corners.append(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + np.array([left + k, row]))
            colours.append(fill[row, k])
            text, ink = _number(value, digits), style.ink_on(str(fill[row, k]))
            ax.text(left + k + 0.5, row + 0.53, text, ha="center", va="center", size=9, color=ink)
        left += len(headings) + 0.5
    ax.add_collection(PolyCollection(corners, facecolors=colours, edgecolors="#999999", lw=0.6))
    ax.set(xlim=(-0.05, left - 0.45), ylim=(rows + 0.1, -1.8))
    ax.set_axis_off()
    return ax


def _check(x: dict[str, Array], y: dict[str, Array], names: Sequence[str]) -> None:
    if not x or any(each.shape[1:] != (len(names),) or not len(each) for each in x.values()):
        raise ValueError(f"Each table needs a row for each run, and {len(names)} columns.")
    for title, values in y.items():
        if title not in x or values.shape != (len(x[title]),):
            raise ValueError(
                f"The outputs {title!r} need a table of that name, and one for each row."
            )
    if max(map(len, x.values())) > MOST_ROWS or len(x) * len(names) + len(y) > MOST_COLUMNS:
        raise ValueError(f"Only {MOST_ROWS} rows and {MOST_COLUMNS} columns in all can be read.")


def _by_origin(x: dict[str, Array]) -> dict[str, Array]:
    fills = {title: np.full(table.shape, PLAIN) for title, table in x.items()}
    sources = 0
    for source_title, source in x.items():
        if (fills[source_title] == PLAIN).any():
            for title, table in x.items():
                is_shared = (table[:, None] == source).any(axis=1) & (fills[title] == PLAIN)
                fills[title][is_shared] = ORIGINS[sources % len(ORIGINS)]
            sources += 1
    return fills


def _by_value(x: dict[str, Array], columns: list[int]) -> dict[str, Array]:
    """From pale to dark, as the values rise."""

    values = sorted({tuple(row) for table in x.values() for row in table[:, columns]})
    shades = mpl.colormaps["viridis_r"](np.linspace(0, 0.9, len(values)))
    shade_of = dict(zip(values, map(mpl.colors.to_hex, shades), strict=True))
    fills = {title: np.full(table.shape, PLAIN) for title, table in x.items()}
    for title, table in x.items():
        fills[title][:, columns] = [[shade_of[tuple(row)]] for row in table[:, columns]]
    return fills


def _number(value: float, digits: int) -> str:
    """So many significant digits, but never an exponent for a number of ordinary size."""
    if 10**digits - 0.5 <= abs(value) < 1e6 or (abs(value) < 1e6 and value % 1 == 0):
        return f"{value:z.0f}"
    return f"{value:#.{digits}g}".rstrip(".")
