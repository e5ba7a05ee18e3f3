"""The look that all plots share. Shape always repeats what colour says."""

import itertools
import math
import re
import zlib
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from gsa_explore.methods import METHODS, all_measures, leading
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing, one_of

# From Okabe and Ito's and from Paul Tol's palettes, both made for every kind of colour vision.
GREEN, RED, PINK = "#009E73", "#D55E00", "#CC79A7"
BLUE, ORANGE, SKY = "#0072B2", "#E69F00", "#56B4E9"
COLOURS = (GREEN, RED, PINK, BLUE, ORANGE, "#882255", "#999933", "#332288", SKY, "#117733")
SPARE_COLOURS = ("#444444", "#E377C2", "#17BECF", "#8C564B", "#7F3C8D", "#80BA5A", "#B8860B")
MARKERS = "Ds^ov<>PXphd*"
DASHES = ("-", "--", "-.", ":")
GREY = "#777777"
ALIKE = 0.35  # colours closer than this, in red, green and blue, need different dashes

ORDER_LABELS = {
    "first": "first-order index",
    "second": "second-order index",
    "total": "total index",
}


class Look(NamedTuple):
    colour: str
    marker: str
    dashes: str


def series_look(k: int) -> Look:
    """For the k-th of several inputs or parts."""
    colour = COLOURS[(k + 3) % len(COLOURS)]
    return Look(colour, MARKERS[(k + 3) % len(MARKERS)], DASHES[k % len(DASHES)])


def method_look(method: str, variant: int = 0, taken: Collection[str] = ()) -> Look:
    """A method keeps its colour everywhere. Variants of one method differ in shade and shape.

    One whose row has no look gets it from its name, and avoids the colours that are `taken`.
    """
    k, count = zlib.crc32(method.encode()), len(SPARE_COLOURS)
    spare = [SPARE_COLOURS[(k + step) % count] for step in range(count)]
    by_name = min(spare, key=lambda each: each.lower() in taken), MARKERS[k % len(MARKERS)]
    colour, marker = (METHODS[method].look if method in METHODS else None) or by_name
    if variant:
        marker = MARKERS[(MARKERS.find(marker) + 4 * variant) % len(MARKERS)]
    return Look(mixed(colour, "black", 1 - 0.65**variant), marker, DASHES[variant % len(DASHES)])


def method_looks(method_of_label: dict[str, str]) -> dict[str, Look]:
    methods, looks = list(method_of_label.values()), {}
    taken = {method_look(each).colour for each in methods if each in METHODS and METHODS[each].look}
    for k, (label, method) in enumerate(method_of_label.items()):
        looks[label] = method_look(method, methods[:k].count(method), taken)
        taken.add(looks[label].colour)
    return looks


def told_apart(looks: dict[str, Look]) -> dict[str, Look]:
    """There are more methods than clearly different colours."""
    apart: dict[str, Look] = {}
    for label, look in looks.items():
        taken = {
            other.dashes
            for other in apart.values()
            if np.linalg.norm(np.subtract(to_rgb(look.colour), to_rgb(other.colour))) < ALIKE
        }
        free = (dashes for dashes in (look.dashes, *DASHES) if dashes not in taken)
        apart[label] = look._replace(dashes=next(free, look.dashes))
    return apart


def mixed(colour: str, other: str, share: float) -> str:
    red, green, blue = np.array(to_rgb(colour)) * (1 - share) + np.array(to_rgb(other)) * share
    return to_hex((red, green, blue))


def ink_on(colour: str) -> str:
    """Black or white, whichever can be read on this colour."""
    return "black" if np.dot(to_rgb(colour), [0.3, 0.59, 0.11]) > 0.5 else "white"


def literal(text: Any) -> str:
    """Users' text stays text: matplotlib would read $...$ as a formula."""
    return str(text).replace("$", r"\$")


def axes(ax: Axes | None, size: tuple[float, float] = (7.5, 3.8)) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=size, layout="constrained", facecolor="white")
    for side in "top", "right":
        ax.spines[side].set_visible(False)
    return ax


def legend(ax: Axes, title: str | None = None, *, beside: bool = False, columns: int = 4) -> None:
    """Outside the axes, so never over data: above them, under `title`, or to their right."""
    # Found by hand, since matplotlib would leave out a user's name that starts with "_".
    drawn: list[Any] = [*ax.collections, *ax.lines]
    handles = [each for each in drawn if not re.fullmatch(r"(_child\d+)?", each.get_label())]
    labels = [re.sub("^_", " _", each.get_label()) for each in handles]
    if title:
        heading(ax, title, above=0 if beside else math.ceil(len(handles) / columns))
    colours = [each.get_color() if each in ax.lines else each.get_facecolor() for each in handles]
    entries = repr((beside, columns, labels, [np.ravel(c).tolist() for c in colours]))
    if (last := ax.get_legend()) and last.get_gid() == entries:
        last.set_visible(True)
        return
    place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1.01), "ncols": columns}
    if beside:
        place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "ncols": 1 + len(handles) // 16}
    ax.legend(
        handles,
        labels,
        frameon=False,
        fontsize=9,
        borderaxespad=0,
        borderpad=0.1,
        columnspacing=1.1,
        handletextpad=0.4,
        labelspacing=0.3,
        **place,
    ).set_gid(entries)


def legend_above_all(figure: Figure, like: Axes, title: str | None = None) -> None:
    """One legend for panels that all show the series of `like`."""
    entries = like.get_legend_handles_labels()
    place: dict[str, Any] = {"loc": "outside upper center", "ncols": 4, "title": title}
    figure.legend(*entries, frameon=False, fontsize=9, title_fontsize=9, **place)


def heading(ax: Axes, title: str, above: int = 0) -> None:
    """Plain text over `above` rows of legend. A real title is slow to place."""
    for earlier in [text for text in ax.texts if text.get_gid() == "heading"]:
        earlier.remove()
    lift = ScaledTranslation(0, (4 + 12 * above) / 72, ax.figure.dpi_scale_trans)
    ax.text(0, 1, title, transform=ax.transAxes + lift, fontsize=10, va="bottom", gid="heading")


def segments(ax: Axes, x: Sequence[Any], y: Sequence[Any], **look: Any) -> None:
    """Lines from (x[0], y[0]) to (x[1], y[1]), for arrays of ends, as one quick artist."""
    ends = np.broadcast_arrays(*x, np.nan, *y, np.nan)
    ax.plot(np.ravel(ends[:3], order="F"), np.ravel(ends[3:], order="F"), **look)


def name_ticks(ax: Axes, labels: Sequence[str], what: str = "input") -> None:
    """One tick for each label, thinned and turned when they would collide."""
    room = ax.bbox.width / ax.figure.dpi * 12  # characters
    neighbours = max((len(a + b) / 2 for a, b in itertools.pairwise(labels)), default=0)
    crowded = len(labels) * (neighbours + 0.5) > room
    step = int(np.ceil(len(labels) * 2.4 / room)) or 1
    shown = [literal(shortened(label)) for label in labels[::step]]
    ticks = list(range(0, len(labels), step))
    ax.set_xlim(-0.6, len(labels) - 0.4)
    ax.set_xlabel(what)
    old = ax.xaxis.get_majorticklocs().tolist()
    if (old, ax.xaxis.get_major_formatter().format_ticks(old)) != (ticks, shown):
        ax.set_xticks(ticks, shown, rotation=90 if crowded else 0)


def shortened(label: str, most: int = 24) -> str:
    return label if len(label) <= most else label[: most - 1] + "…"


def log_axis(ax: Axes, which: str) -> None:
    """A logarithmic axis with plain numbers, which also draw far faster than powers of ten."""
    if getattr(ax, f"get_{which}scale")() != "log":
        ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    low, high = sorted(axis.get_view_interval())
    most_decades = 2 if which == "x" and ax.bbox.width < 3 * ax.figure.dpi else 3
    steps = (1,) if high > 10**most_decades * low else (1, 3) if high > 20 * low else (1, 2, 5)
    are_long = which == "x" and low < 1e-4  # such as 1e-05, side by side
    axis.set_major_locator(LogLocator(subs=steps, numticks=6 if are_long else 9))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(plain_number))


def error_axis(ax: Axes) -> None:
    """An exact fit has only rounding errors, which would squash every other line."""
    ax.set_yscale("log")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], min(1e-6, ax.get_ylim()[1] / 100)))
    log_axis(ax, "y")


def band(ax: Axes, x: Array, low: Array, high: Array, colour: str) -> None:
    """Around a line; or an upright bar, where there is one point. An infinite end is left open."""
    high = np.where(np.isinf(high), 10 * np.max(high, where=np.isfinite(high), initial=0.1), high)
    if len({*x}) == 1:
        ax.vlines(x, low, high, color=colour, alpha=0.4, lw=3)
    else:
        ax.fill_between(x, low, high, color=colour, alpha=0.16, lw=0)


def plain_number(value: float, _tick: float | None = None) -> str:
    if value >= 1e6:
        return f"{value / 1e6:g}M"
    return f"{value / 1e3:g}K" if value >= 1e4 else f"{value:g}"


def mark_exact(
    ax: Axes, positions: Array, values: Array, half_width: float, label: bool | str
) -> None:
    if not np.isnan(values).all():
        ends = positions - half_width, positions + half_width
        name = "exact" if label is True else label or ""
        segments(
            ax, ends, (values, values), color="black", dashes=(2, 1), lw=1.3, label=name, zorder=4
        )


def order_label(order: str) -> str:
    labels = ORDER_LABELS | {name: each.label or name for name, each in all_measures().items()}
    return labels[one_of("order", order, labels)]


def or_main_measure(order: str, quantities: Sequence[str]) -> str:
    """Where there are no first-order indices, what leads takes the place of that default."""
    is_lacking = order == "first" and quantities and order not in quantities
    return leading(quantities) if is_lacking else order


def position(what: str, wanted: str | int | None, names: Sequence[str]) -> int:
    """Which of `names` is meant, by name or by number. It may be left out if there is one."""
    if wanted is None and len(names) == 1:
        return 0
    if wanted in names:
        return list(names).index(str(wanted))
    if isinstance(wanted, int | np.integer) and -len(names) <= wanted < len(names):
        return int(wanted) % len(names)
    given = "" if wanted is None else f", not {wanted!r}"
    raise ValueError(f"Choose one {what}, by position or by name ({listing(names)}){given}.")
