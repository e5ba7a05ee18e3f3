"""The outputs of a spectral method along one input's curve, and their spectrum."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from gsa_explore.core.design import Design
from gsa_explore.diagnostics.output_shapes import as_outputs
from gsa_explore.methods.spectral.design import CurvePlan, checked_reading
from gsa_explore.methods.spectral.formulas import in_curve_order, power
from gsa_explore.methods.spectral.frequencies import folded
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError

FLOOR = 1e-7
RAW = style.Look(style.BLUE, "x", "--")


def estimate_look(method: str, corrected: bool) -> style.Look:
    """Corrected estimates have their method's look, and all raw ones share another."""
    return style.method_look(method) if corrected else RAW


class Signal(NamedTuple):
    name: str
    y: Array
    marked: Array  # the frequencies of the input's harmonics
    is_shuffled: bool

    def shares(self) -> Array:
        """The share of the variance at the frequencies 0 (none), 1, 2..."""
        scaled = (self.y - self.y.mean()) / self.y.std()
        return power(scaled, np.arange(len(self.y) // 2 + 1))


def signal(design: Design, y: ArrayLike, wanted: str | int, harmonics: int | None) -> Signal:
    """The first replicate, on the curve where the input swings fastest."""
    plan = getattr(design, "plan", None)
    if not isinstance(plan, CurvePlan):
        raise ValueError(
            "This plot needs the design of a spectral method, such as 'rbd' or 'fast'."
        )
    values = as_outputs(y, design.runs)
    if values.ndim > 1 or not np.isfinite(values).all() or np.ptp(values) == 0:
        raise OutputError("This plot needs one output that is finite and varies, such as y[:, 0].")
    i = style.position("input", wanted, design.problem.varying.names)
    c = int(plan.omega[:, i].argmax())
    group = next(k for k, members in enumerate(plan.configurations[c]) if i in members)
    own = values[None, None, c * plan.n : (c + 1) * plan.n]
    reading = plan.reading if harmonics is None else checked_reading(harmonics)
    return Signal(
        style.literal(design.problem.varying.names[i]),
        in_curve_order(own, plan.places(c)[:1, group])[0, 0],
        folded(np.arange(1, reading.harmonics + 1) * plan.omega[c, i], plan.n),
        len(plan.configurations[c]) > 1,
    )


def reordered(
    design: Design,
    y: ArrayLike,
    input: str | int = 0,
    *,
    harmonics: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the outputs in the order of an input's curve, with the part that its harmonics explain.

    Parameters
    ----------
    design : Design
        Of a spectral method, such as "rbd".
    y : array
        One output, on `design.x`.
    input : str or int
        By name or position.
    harmonics : int, optional
        By default the design's.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> design = gsa.sample(model.problem, "rbd", n=501, rng=1)
    >>> ax = gsa.plots.reordered(design, model(design.x), "x2")
    """
    along = signal(design, y, input, harmonics)
    n, coefficients = len(along.y), np.fft.rfft(along.y)
    kept = np.isin(np.arange(len(coefficients)), [0, *along.marked])
    ax = style.axes(ax)
    ax.plot(along.y, ".", color="#aaaaaa", ms=3, label="runs")
    fit = np.fft.irfft(coefficients * kept, n)
    ax.plot(fit, color=style.BLUE, lw=1.8, label=f"{len(along.marked)} harmonics")
    ax.set(xlabel=f"place on the curve of {along.name}", ylabel="output")
    style.legend(ax, f"{design.method}, {design.runs:,} runs")
    return ax


def spectrum(
    design: Design,
    y: ArrayLike,
    input: str | int = 0,
    *,
    harmonics: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each frequency's share of the variance, with an input's harmonics and any noise floor.

    Parameters
    ----------
    design, y, input, harmonics
        As for `reordered`.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami()
    >>> design = gsa.sample(model.problem, "rbd", n=501, rng=1)
    >>> ax = gsa.plots.spectrum(design, model(design.x), "x2")
    """
    along = signal(design, y, input, harmonics)
    shares, ax = along.shares(), style.axes(ax)
    draw_spectrum(ax, shares, {along.name: along.marked})
    if along.is_shuffled:
        noise = np.delete(shares, [0, *along.marked]).mean()
        ax.axhline(noise, color="black", ls="--", lw=1.2, label="noise floor")
        ax.set_ylim(min(1e-5, noise / 10 + FLOOR), 2)
        style.log_axis(ax, "x")
    style.legend(ax, f"{design.method}, {design.runs:,} runs")
    return ax


def draw_spectrum(ax: Axes, shares: Array, marked: dict[str, Array]) -> None:
    shown = shares.clip(min=FLOOR)
    ax.plot(np.arange(1, len(shares)), shown[1:], color="#b5b5b5", lw=0.7)
    for k, (name, frequencies) in enumerate(marked.items()):
        colour, marker, _ = style.series_look(k)
        label, fill = f"harmonics of {name}", "none" if k else colour
        ax.plot(
            frequencies,
            shown[frequencies],
            marker,
            color=colour,
            mfc=fill,
            ms=5 + 4 * k,
            label=label,
        )
    ax.set(xlabel="frequency", ylabel="share of the variance", ylim=(FLOOR / 2, 2))
    style.log_axis(ax, "y")
