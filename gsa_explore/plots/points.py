"""Where a design runs the model, seen along two inputs."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from gsa_explore.core.design import Design
from gsa_explore.plots import style
from gsa_explore.support.errors import expect, one_of

MOST_RUNS = 10**6


def design(
    design: Design,
    *,
    inputs: Sequence[str | int] = (0, 1),
    parts: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a design's runs along two inputs, marked by matrix.

    Parameters
    ----------
    design : Design
        What `sample` returned.
    inputs : list
        Two inputs, by name or position.
    parts : list of str, optional
        Keys of `design.split`. By default the first four.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> ax = gsa.plots.design(gsa.sample(gsa.models.ishigami().problem, n=8, rng=1))
    """
    expect(design, Design, "what sample() returns")
    if design.runs > MOST_RUNS:
        raise ValueError(f"{design.runs:,} runs are too many to draw: the limit is {MOST_RUNS:,}.")
    names = design.problem.names
    if len(inputs) != 2 or len(names) < 2:
        raise ValueError("A scatter plot needs two inputs, as in inputs=('x1', 'x3').")
    across, up = (style.position("input", each, names) for each in inputs)
    matrices = design.split(design.x[:, [across, up]])

    ax = style.axes(ax, (5, 4.6))
    size = 7 if design.n <= 32 else 4 if design.n <= 512 else 2
    for k, part in enumerate(parts or list(matrices)[:4]):
        colour, marker, _ = style.series_look(k)
        x, y = matrices[one_of("part", part, matrices)].T
        # Later parts are hollow and larger, since a hybrid can land exactly on another point.
        fill, grown = (colour, size) if k < 2 else ("none", size * 1.3)
        ax.plot(x, y, marker, color=colour, mfc=fill, ms=grown, label=style.literal(part))
    ax.set(xlabel=style.literal(names[across]), ylabel=style.literal(names[up]))
    style.legend(ax, style.literal(f"{design.method}, {design.runs:,} runs"))
    return ax
