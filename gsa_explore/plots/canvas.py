"""Figures that pyplot does not know about: they are never shown twice, and never leak."""

import contextlib
import io
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

DPI = 100
SHARP = 2  # pixels of a picture to each one that it takes up, for dense screens
WIDTH = 9.0  # inches: fits a notebook on a 1366 px screen
MISSING_LETTER = r"Glyph \d+ .*missing from|Matplotlib currently does not support"
# With the metadata that each leaves out.
FORMATS = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.6, fit: bool = True, **grid: Any
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels. `fit=False` keeps the margins in `grid`, and draws much faster."""
    # Opaque white, so that it reads the same in a dark theme.
    figure = Figure((WIDTH, height), DPI, facecolor="white", layout="constrained" if fit else None)
    FigureCanvasAgg(figure)
    return figure, list(figure.subplots(rows, columns, squeeze=False, gridspec_kw=grid).flat)


def wipe(ax: Axes) -> None:
    """Remove the data but keep the ticks, whose creation is most of the cost of `ax.clear()`."""
    for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images):
        artist.remove()
    if legend := ax.get_legend():
        legend.set_visible(False)  # style.legend shows it again if its entries are the same
    ax.containers.clear()
    ax.relim()
    ax.set_autoscale_on(True)


def png(figure: Figure, dpi: float = DPI) -> bytes:
    return encoded(figure, "png", dpi)


def encoded(figure: Figure, format: str, dpi: float) -> bytes:
    buffer = io.BytesIO()
    # The figure's own size, whatever the user's settings for savefig say.
    figure.savefig(
        buffer, format=format, dpi=dpi, bbox_inches=figure.bbox_inches, metadata=FORMATS[format]
    )
    return buffer.getvalue()


def for_the_web(figure: Figure) -> tuple[str, bytes]:
    """A PNG; or, if our font lacks one of its letters, an SVG that the browser's fonts fill in."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", MISSING_LETTER)
        with contextlib.suppress(UserWarning):
            return "png", png(figure)
        warnings.filterwarnings("ignore", MISSING_LETTER)
        with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gsa-explore"}):
            return "svg+xml", encoded(figure, "svg", DPI)


def shown_as(figure: Figure, description: str) -> dict[str, Any]:
    """A notebook's metadata for a sharp picture of this figure."""
    return {"alt": description, "width": round(figure.get_figwidth() * DPI)}
