"""A result as one self-contained web page, with a reading in plain words."""

import base64
import contextlib
import html
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gsa_explore import plots
from gsa_explore.core.intervals import Interval
from gsa_explore.core.problem import Problem
from gsa_explore.files.writing import PAGES
from gsa_explore.methods import METHODS, leading, measure_named
from gsa_explore.plots import canvas
from gsa_explore.reports import measure_reading, runs
from gsa_explore.reports.reading import reading
from gsa_explore.results.remarks import DEPENDENT
from gsa_explore.results.result import Result
from gsa_explore.results.some_runs import valid_outputs
from gsa_explore.support.paths import format_of, replacing

MOST_PICTURED, MOST_PAIRS = 6, 20
INDICES = (
    "An input's first-order index is the share of the output's variance that it explains alone; "
    "its total index adds its interactions."
)
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 920px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } img { max-width: 100% }
td, th { border: 0; border-bottom: 1px solid #ccc; padding: 2px 12px; text-align: right }
.warning { border-left: 4px solid #D55E00; padding-left: 8px }
"""


def report_html(
    result: Result,
    problem: Problem | None = None,
    interval: Interval | None = None,
    model: str = "",
    reword: Callable[[str], str] = str,
) -> str:
    """`model` is its formula, if it has one. `reword` puts advice in the terms of a command."""
    interval = interval or (result.interval() if result.interval_kinds else None)
    about = f"The model is y = {model}. " if model else ""
    about += f"Method {result.method}, {result.runs:,} model runs, seed {result.seed}."
    row = METHODS.get(result.method)  # a user's own may be registered in another process only
    meaning = INDICES if result.orders else measure_reading.meaning(result)
    if result.orders and result.inputs_are_dependent:
        meaning = f"The indices are shares of the output's variance. {DEPENDENT}"
    if pairs_given := result.problem and result.problem.correlation:
        named = [f"{one} and {other}, {value:g}" for (one, other), value in pairs_given.items()]
        meaning += f" Correlations of the inputs' normal scores: {'; '.join(named)}."
    elif not (row and row.allows_dependence):
        meaning += " Inputs are taken as independent."
    read = reading if result.orders else measure_reading.reading
    parts = [
        "<h1>Sensitivity analysis</h1>",
        _paragraph(f"{about} {meaning}"),
        "<h2>Warnings and notes</h2>",
        *(_paragraph(reword(text), "warning") for text in result.warnings),
        _paragraph(
            f"{interval.label}. {reword(interval.note)}" if interval else "There are no intervals."
        ),
    ]
    if result.orders or measure_named(leading(result.quantities)).never_negative:
        parts.append(
            _paragraph("Estimates are not clipped: noise can make a small index negative.")
        )
    if problem is not None:
        parts += ["<h2>Inputs</h2>", _table(problem.to_frame(), "{:.4g}")]
    if len(result.outputs) > 1 and result.orders:
        parts += [
            "<h2>All outputs</h2>",
            _picture("Indices weighted by variance", plots.indices, result),
        ]
    pictured = np.argsort(-np.atleast_1d(result.variance), kind="stable")[:MOST_PICTURED]
    table, points = result.to_frame(interval), runs.some_runs(result)
    for k, (name, rows) in enumerate(table.groupby("output", sort=False)):
        parts += [
            f"<h2>Output: {html.escape(name)}</h2>",
            *(_paragraph(reword(text)) for text in read(result, k, interval)),
        ]
        pairs = rows[rows["order"] == "second"].nlargest(MOST_PAIRS, "estimate")
        shown = rows[(rows["order"] != "second") | rows.index.isin(pairs.index)]
        is_pictured = k in pictured and not rows["estimate"].isna().all()
        if is_pictured:
            parts += _pictures(result, k, interval)
        shown = shown.drop(columns="output")
        if result.orders:
            parts.append(_table(shown, "{:z.3f}"))
        else:
            parts.append(_table(shown.rename(columns={"order": "measure"}), "{:z.4g}"))
        if len(shown) < len(rows):
            parts.append(_paragraph(f"Only the {MOST_PAIRS} largest pairs are listed."))
        if is_pictured:
            parts += _runs(result, k, points, problem)
            parts += ["<h3>Convergence</h3>", _convergence(result, k)]
    head = f'<meta charset="utf-8"><title>Sensitivity analysis</title><style>{STYLE}</style>'
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n'
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def write_report(
    result: Result,
    path: str | Path,
    *,
    problem: Problem | None = None,
    interval: Interval | None = None,
) -> None:
    """Save a result as one self-contained web page.

    It has the indices, a reading in plain words, the output's distribution, and a scatter plot for
    each of up to 60 inputs.

    Parameters
    ----------
    result : Result
        What to report.
    path : path
        The HTML file.
    problem : Problem, optional
        To preview the inputs too.
    interval : Interval, optional
        By default `result.interval()`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.write_report(gsa.analyze(gsa.models.ishigami(), n=256, rng=1), "report.html")
    """
    format_of(path, PAGES)
    page = report_html(result, problem, interval)
    with replacing(path) as stream:
        stream.write(page.encode())


def _pictures(result: Result, output: int, interval: Interval | None) -> list[str]:
    what, bars = ("Indices", plots.indices) if result.orders else ("Measures", plots.measures)
    parts = [_picture(f"{what} with intervals", bars, result, output=output, interval=interval)]
    if (row := METHODS.get(result.method)) and (picture := row.picture):
        plot, options = getattr(plots, picture.plot), dict(picture.options, output=output)
        if "interval" in inspect.signature(plot).parameters:
            options["interval"] = interval
        # A saved result lacks what some of them need.
        with contextlib.suppress(ValueError) if result.stored_runs else contextlib.nullcontext():
            parts.append(_picture(picture.description, plot, result, **options))
    return parts


def _runs(
    result: Result, output: int, points: runs.Points | None, problem: Problem | None
) -> list[str]:
    y = valid_outputs(result)[1][:, output]
    sd = result.checked_outputs.sd[output]
    low, median, high = np.percentile(y, [5, 50, 95])
    mean = result.checked_outputs.mean[output]
    parts = [
        "<h3>Its distribution</h3>",
        _paragraph(
            f"Mean {mean:.4g}, standard deviation {sd:.4g}, median "
            f"{median:.4g}. Nine runs in ten lie between {low:.4g} and {high:.4g}."
        ),
        _image("A histogram of the output", runs.histogram(y, result.outputs[output])),
    ]
    if points is None:
        return parts
    which = "each input" if points.x.shape[1] <= runs.MOST_INPUTS else f"{runs.MOST_INPUTS} inputs"
    source = "by the surrogate" if runs.has_curves(result, output) else "in slices of the runs"
    return [
        *parts,
        f"<h3>Against {which}</h3>",
        _paragraph(
            f"{len(points.x):,} runs, with the most important input first. The black line is the "
            f"mean output, {source}, with a 95% band in grey: the more it moves, the larger the "
            "input's first-order index."
        ),
        _image("Scatter plots of the output", runs.scatter_plots(points, result, output, problem)),
    ]


def _convergence(result: Result, output: int) -> str:
    if result.stored_runs:
        return _paragraph(result.why_no_convergence)
    if not result.has_convergence:
        return _paragraph(
            "Part of this design is not a smaller design, so there is no running "
            "estimate. With replicates there would be."
        )
    order = leading(result.quantities)
    return _picture(
        "Estimates as runs accumulate", plots.convergence, result, order=order, output=output
    )


def _paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{html.escape(text)}</p>'


def _table(table: Any, number: str) -> str:
    return str(table.to_html(index=False, border=0, na_rep="", float_format=number.format))


def _picture(description: str, plot: Any, result: Result, **options: Any) -> str:
    figure, (ax,) = canvas.new_figure()
    plot(result, ax=ax, **options)
    return _image(description, figure)


def _image(description: str, figure: Figure) -> str:
    kind, content = canvas.for_the_web(figure)
    data = base64.b64encode(content).decode()
    return f'<img alt="{html.escape(description)}" src="data:image/{kind};base64,{data}">'
