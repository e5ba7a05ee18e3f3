"""The value of information."""

import numpy as np
from matplotlib.axes import Axes

from gsa_explore.decisions.information import InformationValue
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.errors import expect


def information(value: InformationValue, *, ax: Axes | None = None) -> Axes:
    """Draw what each input or group is worth learning, beside the worth of learning everything.

    Parameters
    ----------
    value : InformationValue
        What `value_of_information` returned.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> x = np.random.default_rng(1).normal(size=(1000, 2))
    >>> ax = gsa.plots.information(gsa.value_of_information(x, x * [1, 2]))
    """
    expect(value, InformationValue, "what value_of_information() returns")
    ax, x = style.axes(ax), np.arange(len(value.names))
    face = style.mixed(style.BLUE, "white", 0.5)
    rectangles(ax, x, 0.6, 0 * x, value.evppi, face, style.BLUE, "this alone (EVPPI)")
    ends, label = value.evppi_interval, f"{100 * value.level:g}% interval"
    style.segments(ax, (x, x), (ends.low, ends.high), color="black", lw=1.2, label=label)
    edges, whole = [-1, len(x)], value.evpi_interval
    ax.fill_between(edges, whole.low, whole.high, color=style.RED, alpha=0.13, lw=0)
    ax.plot(edges, [value.evpi] * 2, color=style.RED, ls="--", label="everything (EVPI)")
    ax.plot(edges, [0, 0], color="black", lw=0.6)
    ax.set_ylabel("mean gain, in the payoffs' units")
    style.name_ticks(ax, value.names, "what is learnt before choosing")
    title = f"From {value.runs:,} runs. With no more information, choose “{value.best}”"
    style.legend(ax, style.literal(title))
    return ax
