"""Pictures of a race over many problems."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from gsa_explore.comparison.scores import SCORES
from gsa_explore.comparison.suite_standings import Standings
from gsa_explore.plots import style
from gsa_explore.support.errors import counted, expect, one_of

ROUNDING = 1e-12  # an error below this is none
LARGEST_FACTOR = 1000


def against_cost(standings: Standings, order: str, by: str, bands: bool, ax: Axes | None) -> Axes:
    table = standings.curves(order, by)
    is_error = SCORES[by].best == 0
    ax = style.axes(ax)
    for label, look in _looks(standings, {*table.method}).items():
        own = table[(table.method == label) & (table.runs > 0) & (table[by] != SCORES[by].worst)]
        own = own.sort_values("runs").dropna(subset=by)
        name = style.literal(label) + ("" if len(own) else " (no score)")
        line: dict[str, Any] = {"marker": look.marker, "ls": look.dashes}
        ax.plot(own.runs, own[by], color=look.colour, label=name, **line)
        if bands:
            style.band(
                ax, own.runs.to_numpy(), own.low.to_numpy(), own.high.to_numpy(), look.colour
            )
    if is_error:
        style.error_axis(ax)
    elif by == "coverage":
        ax.axhline(
            standings.settings.level or 0, color="black", dashes=(2, 1), lw=1, label="as stated"
        )
    style.log_axis(ax, "x")
    ax.grid(True, color="#e5e5e5")
    average = "mean" if by == "coverage" else "median"
    ax.set(xlabel="model runs spent", ylabel=f"{SCORES[by].label} ({average})")
    shaded = "; bands: 95% intervals" if bands and table.low.notna().any() else ""
    style.legend(ax, _title(standings, order) + shaded, beside=True)
    return ax


def profiles(
    standings: Standings,
    *,
    order: str = "total",
    by: str = "mae",
    budget: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the share of problems on which each method is within a factor of the best.

    A curve starts at the share that the method wins, and the higher it runs the better.

    Parameters
    ----------
    standings : Standings
        What `compare_suite` returned.
    order : str
        "first", "second", "total", or the name of a measure.
    by : str
        "mae" or "rmse"; or "kendall" or "savage", whose error is 1 less the score.
    budget : int, optional
        By default the largest.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    References
    ----------
    Dolan, E. D. and Moré, J. J. (2002). Benchmarking optimization software with performance
    profiles. Mathematical Programming 91, 201-213.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> race = gsa.compare_suite(gsa.models.suite("papers"), ["saltelli", "ia"], budgets=[999])
    >>> ax = gsa.plots.profiles(race)
    """
    expect(standings, Standings, "what compare_suite() returns")
    score = SCORES[one_of("score for a profile", by, [*SCORES][:-1])]
    scores = standings.by_problem(order, by, budget)
    values = np.array([*scores.values()])
    errors = np.where(values == score.worst, np.inf, abs(values - score.best)).mean(axis=2)
    errors = np.maximum(errors, ROUNDING)
    best = errors.min(axis=0)
    factors = dict(zip(scores, errors / np.where(np.isinf(best), 1, best), strict=True))
    finite = np.concatenate([[2], *(each[np.isfinite(each)] for each in factors.values())])
    end = 1.1 * min(finite.max(), LARGEST_FACTOR)

    ax = style.axes(ax)
    for label, look in _looks(standings, {*factors}).items():
        ordered = np.sort(factors[label])
        x = np.unique([1, *ordered[ordered < end], end])
        shares = np.searchsorted(ordered, x, side="right") / len(ordered)
        line: dict[str, Any] = {"marker": look.marker, "markevery": 0.2, "ms": 5, "ls": look.dashes}
        ax.step(x, shares, where="post", color=look.colour, label=style.literal(label), **line)
    ax.set(xscale="log", xlim=(1, end), ylim=(0, 1.02), ylabel="share of problems")
    error = score.label if score.best == 0 else f"1 − {score.label}"
    ax.set_xlabel(f"within this factor of the best method's {error}")
    style.log_axis(ax, "x")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(True, color="#e5e5e5")
    title = f"{_title(standings, order)}, a budget of {budget or standings.budgets[-1]:,} runs"
    style.legend(ax, title, beside=True)
    return ax


def winners(
    standings: Standings, *, order: str = "total", by: str = "mae", ax: Axes | None = None
) -> Axes:
    """Map the best method by the number of inputs and the budget. A tie is pale, and says so.

    Parameters
    ----------
    standings : Standings
        What `compare_suite` returned.
    order, by : str
        As for `Standings.ranking`.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> race = gsa.compare_suite(gsa.models.suite("papers"), ["saltelli", "ia"], budgets=[999])
    >>> ax = gsa.plots.winners(race)
    """
    expect(standings, Standings, "what compare_suite() returns")
    table, looks = standings.winners(order, by), style.method_looks(dict(standings.methods))
    columns = table.drop_duplicates("inputs_from")
    ax = style.axes(ax)
    letters = max(8, int(ax.bbox.width / ax.figure.dpi * 12.5 / len(columns)))
    for k, cell in enumerate(table.itertuples()):
        x, y = divmod(k, len(standings.budgets))
        colour = looks[cell.winner].colour if cell.winner else "white"
        face = style.mixed(colour, "white", 0.75 if cell.ties else 0)
        ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=face, edgecolor="white", lw=2))
        lines = textwrap.wrap(cell.winner or "no result", letters, max_lines=2, placeholder="…")
        lines += [f"tied with {counted(cell.ties, 'other')}"] if cell.ties else []
        text = style.literal("\n".join(lines))
        ax.text(x, y, text, ha="center", va="center", fontsize=9, color=style.ink_on(face))
    ranges = [
        f"{' to '.join(map(str, sorted({each.inputs_from, each.inputs_to})))}\n"
        f"({counted(each.problems, 'problem')})"
        for each in columns.itertuples()
    ]
    ax.set_xticks(range(len(ranges)), ranges)
    ax.set_yticks(range(len(standings.budgets)), [f"{at:,}" for at in standings.budgets])
    ax.set(xlim=(-0.5, len(ranges) - 0.5), ylim=(-0.5, len(standings.budgets) - 0.5))
    ax.set(xlabel="inputs", ylabel="budget, in model runs")
    style.heading(ax, f"The best by the {SCORES[by].label} of the {style.order_label(order)}")
    return ax


def _looks(standings: Standings, shown: set[str]) -> dict[str, style.Look]:
    looks = style.told_apart(style.method_looks(dict(standings.methods)))
    return {label: look for label, look in looks.items() if label in shown}


def _title(standings: Standings, order: str) -> str:
    return f"The {style.order_label(order)}, {counted(len(standings.problems), 'problem')}"
