"""Fast redrawing of one figure, for explorers.

Laying out text takes most of matplotlib's time, and the same words and numbers come back from one
picture to the next. So each is painted once, kept as a small bitmap, and stamped where it belongs.
"""

import struct
import zlib
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from gsa_explore.support.arrays import Array

MOST_STAMPS = 200


class Stamp(NamedTuple):
    pixels: Array
    left: int  # from the anchor
    bottom: int
    size: tuple[float, float]  # of the text's box, which is more than its ink


class LivePicture:
    """Turns a figure with fixed margins into PNG bytes, again and again."""

    def __init__(self, figure: Figure):
        self._figure = figure
        size = int(figure.bbox.width), int(figure.bbox.height), figure.dpi
        self._picture, self._scratch = RendererAgg(*size), RendererAgg(*size)
        self._stamps: dict[Hashable, Stamp] = {}

    def png(self) -> bytes:
        pixels = np.asarray(self._picture.buffer_rgba())
        pixels[:] = 255
        for ax in self._figure.axes:
            if ax.get_visible():
                self._draw(ax)
        return _encoded(pixels)

    def _draw(self, ax: Axes) -> None:
        ax.apply_aspect()
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            self._axis(ax, axis)
        spines = ax.spines.values() if ax.axison else ()
        drawn = *ax.images, *ax.collections, *ax.patches, *ax.lines, *spines
        for artist in sorted(drawn, key=lambda artist: artist.get_zorder()):
            artist.draw(self._picture)
        for text in ax.texts:
            self._write(text.get_text(), text, text.get_transform().transform(text.get_position()))
        if (legend := ax.get_legend()) and legend.get_visible():
            key = ax.bbox.bounds, legend.get_gid()
            self._press(self._stamp(key, lambda: legend, (0, 0)), (0, 0))

    def _axis(self, ax: Axes, axis: XAxis | YAxis) -> None:
        """Ticks, their labels and the axis label, where matplotlib would put them."""
        along, formatter = int(axis is ax.yaxis), axis.get_major_formatter()
        values = axis.get_majorticklocs()
        tick: Any = axis.majorTicks[0]
        labels = formatter.format_ticks(list(values))
        if tick.gridline.get_visible() or formatter.get_offset() or len(axis.get_minorticklocs()):
            return axis.draw(self._picture)
        start, stop = ax.bbox.get_points()[:, along]
        limits = axis.get_transform().transform(np.array([*axis.get_view_interval(), *values]))
        places = start + (stop - start) * (limits[2:] - limits[0]) / (limits[1] - limits[0])
        edge, points = ax.bbox.min[1 - along], self._figure.dpi / 72

        def at(place: float, inset: float) -> tuple[float, float]:
            return (edge - inset, place) if along else (place, edge - inset)

        length = tick.get_tick_padding() * points
        thickness = max(1, round(tick.tick1line.get_markeredgewidth() * points))
        gap, depth = length + tick.get_pad() * points, 0.0
        pixels = np.asarray(self._picture.buffer_rgba())[::-1]
        for place, label in zip(places, labels, strict=True):
            if start - 0.01 <= place <= stop + 0.01:
                mark = slice(round(edge - length), round(edge))
                line = slice(round(place) - thickness // 2, round(place) + (thickness + 1) // 2)
                pixels[(line, mark) if along else (mark, line)][..., :3] = 0
                depth = max(depth, self._write(label, tick.label1, at(place, gap))[1 - along])
        inset = gap + depth + axis.labelpad * points
        self._write(axis.get_label_text(), axis.label, at((start + stop) / 2, inset))

    def _write(self, words: str, like: Any, place: Any) -> tuple[float, float]:
        """Stamp `words` in the style of another text, and return their width and height."""
        look = like.get_horizontalalignment(), like.get_verticalalignment(), like.get_rotation()
        width, height = self._figure.bbox.size
        anchor = int({"left": 20, "right": width - 20}.get(look[0], width / 2)), int(height / 2)

        def make() -> Text:
            text = Text(*anchor, words, rotation_mode=like.get_rotation_mode())
            text.update_from(like)
            text.set(
                transform=IdentityTransform(), figure=self._figure, clip_on=False, visible=True
            )
            return text

        key = words, look, hash(like.get_fontproperties()), str(like.get_color())
        stamp = self._stamp(key, make, anchor)
        self._press(stamp, place)
        return stamp.size

    def _stamp(self, key: Hashable, make: Callable[[], Artist], anchor: tuple[int, int]) -> Stamp:
        """The least recently used stamps are forgotten."""
        if (stamp := self._stamps.pop(key, None)) is None:
            artist = make()
            self._scratch.clear()
            artist.draw(self._scratch)
            pixels = np.asarray(self._scratch.buffer_rgba())[::-1]
            inked = pixels.view(np.uint32)[..., 0] >= 2**24
            rows, columns = (np.flatnonzero(inked.any(axis=k)).tolist() or [0] for k in (1, 0))
            size = (
                artist.get_window_extent(self._scratch).size if isinstance(artist, Text) else (0, 0)
            )
            cropped = pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()
            stamp = Stamp(cropped, columns[0] - anchor[0], rows[0] - anchor[1], (size[0], size[1]))
        self._stamps[key] = stamp
        if len(self._stamps) > MOST_STAMPS:
            del self._stamps[next(iter(self._stamps))]
        return stamp

    def _press(self, stamp: Stamp, place: Any) -> None:
        x, y = round(place[0]) + stamp.left, round(place[1]) + stamp.bottom
        self._picture.draw_image(self._picture.new_gc(), x, y, stamp.pixels)


def _encoded(pixels: Array) -> bytes:
    """A PNG of each row's difference from the one above, which is mostly runs of zeros.

    Pillow would try every filter on every row, and search for longer repeats.
    """
    height, width, _ = pixels.shape
    flat, rows = pixels.reshape(height, -1), np.empty((height, 1 + 4 * width), dtype=np.uint8)
    rows[:, 0], rows[0, 1:] = 2, flat[0]  # PNG's filter 2, "Up"
    np.subtract(flat[1:], flat[:-1], out=rows[1:, 1:])
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + packer.compress(rows.data) + packer.flush(), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
