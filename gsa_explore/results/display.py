"""A result as a short table, in plain text and in HTML."""

import html
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.intervals import Interval
from gsa_explore.methods import leading, measure_named
from gsa_explore.results.estimates import Estimates
from gsa_explore.results.remarks import notes_on
from gsa_explore.support.arrays import Array

MOST_ROWS, MOST_PAIRS, MOST_OUTPUTS = 15, 5, 6


@dataclass(frozen=True)
class Report:
    title: str
    tables: list[list[list[str]]]  # the first row of each is its heading
    notes: list[str]

    def text(self) -> str:
        lines = [self.title]
        for table in self.tables:
            widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
            for label, *cells in table:
                padded = [cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True)]
                lines.append("  ".join([label.ljust(widths[0]), *padded]))
        return "\n".join(lines + self.notes)

    def html(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            inner = "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells)
            return f"<tr>{inner}</tr>"

        tables = "".join(
            f'<table style="margin-left:0"><thead>{row(heading, "th")}</thead>'
            f"<tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
            for heading, *body in self.tables
        )
        notes = "".join(f"<p><small>{html.escape(note)}</small></p>" for note in self.notes)
        # The two classes stop MathJax from reading a name such as $a_$ as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{html.escape(self.title)}</b>'
            f"{tables}{notes}</div>"
        )


def report(
    result: Estimates,
    interval: Interval | None,
    output: int | None = None,
    more: str = ".to_frame()",
) -> Report:
    """With several outputs, the table of the one chosen, or of all weighted by variance.

    Measures that cannot be weighted are shown for each of a few outputs, or else for the first.
    `more` is where the reader finds the whole table.
    """
    what = "Sobol' indices" if result.orders else "Sensitivity measures"
    title = f"{what} by {result.method}, {result.runs:,} runs"
    several = output is None and len(result.outputs) > 1
    if several and not result.can_aggregate and len(result.outputs) <= MOST_OUTPUTS:
        return _one_after_another(result, interval, more)
    if several and result.can_aggregate:
        title += f", {len(result.outputs)} outputs weighted by variance"
        weighted = result.aggregate()
        values = {order: weighted.listed(order) for order in result.quantities}
        cells = {order: [f"{value:z.3f}" for value in values[order]] for order in values}
        notes = [f"See {more} for each output's indices and intervals."]
    else:
        title += f", {interval.label}" if interval else ""
        title += f": {result.outputs[output or 0]}" if several or output is not None else ""
        found = {
            o: np.array(result.with_bounds(o, interval))[:, output or 0] for o in result.quantities
        }
        values = {order: ends[0] for order, ends in found.items()}
        cells = {order: _cells(order, *ends) for order, ends in found.items()}
        notes = [f"The first of {len(result.outputs)} outputs; see {more}."] if several else []

    if (error := result.diagnostics.get("cv_error")) is not None:
        worst = np.nanmax(np.atleast_1d(error)[slice(None) if output is None else output])
        share = f"{worst:.2g}" if worst >= 1e-6 else "under a millionth"  # the rest is rounding
        notes.append(f"Cross-validated error of the surrogate: {share} of the variance.")
    if (r2 := result.diagnostics.get("r2")) is not None:
        of = f" of {result.outputs[output or 0]}" if len(result.outputs) > 1 else ""
        notes.append(f"R² of the straight-line fit{of}: {np.atleast_1d(r2)[output or 0]:.3f}.")

    singles = [order for order in result.quantities if order != "second"]
    ranked = values[leading(singles)]
    shown = _largest(ranked if result.orders else np.fmin(abs(ranked), np.inf), MOST_ROWS)
    heading = ["input", *("first order" if order == "first" else order for order in singles)]
    tables = [[heading, *([result.names[k], *(cells[o][k] for o in singles)] for k in shown)]]
    if len(shown) < len(result.names):
        notes.append(f"The {len(shown)} largest of {len(result.names)} inputs; see {more}.")
    if "second" in values and len(labels := result.labels("second")):
        shown = _largest(values["second"], MOST_PAIRS)
        tables.append([["pair", "second order"], *([labels[k], cells["second"][k]] for k in shown)])
        if len(shown) < len(labels):
            notes.append(f"The {len(shown)} largest of {len(labels):,} pairs; see {more}.")
    return Report(title, tables, [*notes, *notes_on(result, interval, output)])


def _one_after_another(result: Estimates, interval: Interval | None, more: str) -> Report:
    parts = {name: report(result, interval, k, more) for k, name in enumerate(result.outputs)}
    tables = [
        [[f"{heading[0]}, for {name}", *heading[1:]], *body]
        for name, part in parts.items()
        for heading, *body in part.tables
    ]
    notes = dict.fromkeys(note for part in parts.values() for note in part.notes)
    first, part = next(iter(parts.items()))
    return Report(part.title.removesuffix(f": {first}"), tables, [*notes])


def _largest(values: Array, count: int) -> Array:
    return np.sort(np.argsort(-values, kind="stable")[:count])


def _cells(order: str, estimates: Array, lows: Array, highs: Array) -> list[str]:
    form = measure_named(order).form
    return [
        f"{estimate:z{form}}" + ("" if np.isnan(low) else f" [{low:z6{form}}, {high:z6{form}}]")
        for estimate, low, high in zip(estimates, lows, highs, strict=True)
    ]
