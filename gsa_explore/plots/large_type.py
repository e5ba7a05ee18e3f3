"""A figure for the back of a room: drawn on a smaller page, with its text fitted again."""

import itertools
import math
import pickle
import textwrap

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from gsa_explore.plots import style

ZOOM = 1.5  # of type, lines and markers, against the figure's width
TEXT_HEIGHT = 0.5  # inches more for each row of panels, since wrapping adds lines
SLACK = 0.93  # letters differ a little in width from one resolution or format to another


def enlarged(original: Figure) -> Figure:
    figure: Figure = pickle.loads(pickle.dumps(original))  # a deepcopy stays tied to the original
    FigureCanvasAgg(figure)
    rows = [list(row) for _, row in itertools.groupby(figure.axes, _row)]
    width, height = figure.get_size_inches() / ZOOM
    figure.set_size_inches(width, height + TEXT_HEIGHT * len(rows))
    _share_legend(figure)
    for first, *others in rows:
        for ax in others:
            if ax.get_ylabel() == first.get_ylabel():
                ax.set_ylabel("")
    for title in figure.texts:
        _wrap(title, SLACK * figure.bbox.width)
    # Text that is too wide would squeeze the panels, so they are first laid out without it.
    for ax in figure.axes:
        for heading in _headings(ax):
            heading.set_in_layout(False)
        if (legend := ax.get_legend()) and not _has_legend_beside(ax):
            legend.set_in_layout(False)
    figure.draw_without_rendering()
    for ax in figure.axes:
        _refit(ax)
    figure.draw_without_rendering()
    for ax in figure.axes:
        _wrap(ax.yaxis.label, ax.bbox.height / SLACK)
    return figure


def _share_legend(figure: Figure) -> None:
    """Legends that all say the same become one, under the panels."""
    legends = [legend for ax in figure.axes if (legend := ax.get_legend())]
    entries = {tuple(text.get_text() for text in legend.get_texts()) for legend in legends}
    if len(legends) > 1 and len(entries) == 1:
        labels, handles = entries.pop(), [each for each in legends[0].legend_handles if each]
        shared = figure.legend(
            handles, labels, loc="outside lower center", ncols=5, frameon=False, fontsize=9
        )
        if footnote := figure.get_supxlabel():  # it would be in the same place
            shared.set_title(textwrap.fill(footnote, 80), FontProperties(size=9))
            figure.supxlabel("")
        for legend in legends:
            legend.remove()


def _refit(ax: Axes) -> None:
    room, rows = ax.bbox.width, 0
    _wrap(ax.xaxis.label, room)
    ticks = [label.get_window_extent().padded(2.5) for label in ax.get_xticklabels()]
    if any(one.overlaps(other) for one, other in itertools.pairwise(ticks)):
        ax.tick_params("x", labelrotation=90)
    if (legend := ax.get_legend()) and _has_legend_beside(ax):
        room += legend.get_window_extent().width
    elif legend:
        entries = len(legend.get_texts())
        for columns in range(entries, 0, -1):
            legend.set_gid(None)  # or it would be kept as it is
            style.legend(ax, columns=columns)
            legend, rows = ax.get_legend(), math.ceil(entries / columns)
            assert legend is not None
            if legend.get_window_extent().width <= room:
                break
    for heading in _headings(ax):
        _wrap(heading, room)
        style.heading(ax, heading.get_text(), above=rows)


def _wrap(text: Text, pixels: float) -> None:
    """Into the fewest lines that fit, of about equal length."""
    words = text.get_text()
    for lines in range(2, 6):
        box = text.get_window_extent()
        if (box.height if text.get_rotation() else box.width) <= pixels:
            return
        tries = (
            textwrap.wrap(words, letters, break_long_words=False, break_on_hyphens=False)
            for letters in itertools.count(1)
        )
        text.set_text("\n".join(next(each for each in tries if len(each) <= lines)))


def _row(ax: Axes) -> int:
    place = ax.get_subplotspec()
    return place.rowspan.start if place else 0


def _headings(ax: Axes) -> list[Text]:
    return [text for text in ax.texts if text.get_gid() == "heading"]


def _has_legend_beside(ax: Axes) -> bool:
    legend = ax.get_legend()
    return legend is not None and legend.get_window_extent().x0 >= ax.bbox.x1
