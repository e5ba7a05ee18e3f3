"""Fast redrawing of one figure, for explorers.

Text and ticks take most of matplotlib's time, and mostly stay the same from one picture to the
next. So they are painted once, kept as small bitmaps, and stamped onto each new picture.
"""

import struct
import zlib
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

from gsa_explore.core.arrays import Array

MOST_WORDS, MOST_PARTS = 300, 16


class Stamps:
    """Bitmaps of things painted before. The least recently used are forgotten."""

    def __init__(self, most: int):
        self._most = most
        self._known: dict[Hashable, tuple[int, int, Array]] = {}

    def press(
        self, on: RendererAgg, key: Hashable, paint: Callable[[], RendererAgg], x: int, y: int
    ) -> None:
        """`paint` is called only for a new key. (x, y) is where its lower left corner goes."""
        stamp = self._known.pop(key, None) or _cropped(np.asarray(paint().buffer_rgba())[::-1])
        self._known[key] = left, bottom, pixels = stamp
        if len(self._known) > self._most:
            del self._known[next(iter(self._known))]
        on.draw_image(on.new_gc(), x + left, y + bottom, pixels)


def _cropped(pixels: Array) -> tuple[int, int, Array]:
    inked = pixels.view(np.uint32)[..., 0] >= 2**24
    rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
    if not len(rows):
        return 0, 0, pixels[:1, :1].copy()
    return columns[0], rows[0], pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()


class WordRenderer(RendererAgg):
    """Paints each piece of text once."""

    def __init__(self, figure: Figure, words: Stamps):
        super().__init__(int(figure.bbox.width), int(figure.bbox.height), figure.dpi)
        self._words = words

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *more: Any, **named: Any
    ) -> None:
        edge = int(2 * self.points_to_pixels(prop.get_size_in_points()))
        length = edge * (len(s) // 2 + 3)
        width, height = {0: (length, 2 * edge), 90: (2 * edge, length)}.get(round(angle), (0, 0))
        if not width:
            return super().draw_text(gc, x, y, s, prop, angle, *more, **named)

        def paint() -> RendererAgg:
            alone = RendererAgg(width, height, self.dpi)
            ink = alone.new_gc()
            ink.set_foreground(gc.get_rgb())
            alone.draw_text(ink, edge, height - edge, s, prop, angle, *more, **named)
            return alone

        key = s, hash(prop), angle, tuple(gc.get_rgb())
        self._words.press(self, key, paint, round(x) - edge, round(self.height - y) - edge)


class LivePicture:
    """Turns a figure with fixed margins into PNG bytes, again and again."""

    def __init__(self, figure: Figure):
        self._figure = figure
        words, self._parts = Stamps(MOST_WORDS), Stamps(MOST_PARTS)
        self._picture, self._scratch = WordRenderer(figure, words), WordRenderer(figure, words)

    def png(self) -> bytes:
        pixels = np.asarray(self._picture.buffer_rgba())
        pixels[:] = 255
        for number, ax in enumerate(self._figure.axes):
            if ax.get_visible():
                self._draw(number, ax)
        return _encoded(pixels)

    def _draw(self, number: int, ax: Axes) -> None:
        ax.apply_aspect()
        place = number, ax.bbox.bounds
        if ax.axison:
            for axis in ax.xaxis, ax.yaxis:
                self._stamp(axis, (place, _look_of(axis)))
        spines = ax.spines.values() if ax.axison else ()
        drawn = *ax.images, *ax.collections, *ax.patches, *ax.lines, *spines, *ax.texts
        for artist in sorted(drawn, key=lambda artist: artist.get_zorder()):
            artist.draw(self._picture)
        if (legend := ax.get_legend()) and legend.get_visible():
            self._stamp(legend, (place, legend.get_gid()))

    def _stamp(self, artist: Any, key: Hashable) -> None:
        def paint() -> RendererAgg:
            self._scratch.clear()
            artist.draw(self._scratch)
            return self._scratch

        self._parts.press(self._picture, key, paint, 0, 0)


def _look_of(axis: XAxis | YAxis) -> Hashable:
    ticks = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(list(ticks))
    view = tuple(axis.get_view_interval())
    return (
        axis.axis_name,
        view,
        axis.get_scale(),
        axis.get_label_text(),
        tuple(ticks),
        tuple(labels),
    )


def _encoded(pixels: Array) -> bytes:
    """A PNG with no row filters. Choosing them takes Pillow three times as long as the rest."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)
    rows[:, 1:] = pixels.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
