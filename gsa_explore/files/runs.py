"""Which rows of a table are runs."""

import collections
import itertools
import re

import numpy as np

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.files.cells import MISSING, folded, is_number, meanings
from gsa_explore.files.columns import Table
from gsa_explore.files.counters import FEWEST_VALUES, WHOLE, is_counter
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

MOST_SUMMARY_ROWS = 12
SUMMARY = re.compile(
    r"(grand |sub)?(mean|average|avg|median|min(imum)?|max(imum)?|totals?|sum|count|var(iance)?"
    r"|sd|st(d|andard)?\.? ?(dev(iation)?)?|mittelwert|summe|moyenne|somme)[.:]?",
    re.IGNORECASE,
)


def only_runs(table: Table) -> Table:
    """Without rows of units, remarks and summaries. A warning names the lines left out."""
    _check_alignment(table)
    worded = _worded(table)
    others = worded | _labelled_summaries(table) | _after_the_count(table, worded)
    is_run = np.ones(len(table.rows), dtype=bool)
    is_run[list(others)] = False
    others |= _last_summaries(table, np.flatnonzero(is_run))
    is_run[list(others)] = False
    if not others or len(others) == len(table.rows):
        return table
    _check_one_table(table, worded, np.flatnonzero(is_run))
    table.source.warn(
        f"left out line {listing([table.rows[k][0] for k in sorted(others)])}"
        ": not runs, but units, remarks or summaries such as a mean."
    )
    return table.only(is_run)


def _check_alignment(table: Table) -> None:
    """Between spaces an empty cell leaves no trace, so the cells after it move left."""
    if table.delimiter != " " or not table.short_lines:
        return
    name, width = table.source.name, len(table.header)
    if len(table.short_lines) == len(table.rows):
        raise ValueError(
            f"The header of {name} has {width} names ({listing(table.header)}), but its rows have "
            "fewer cells. Put quotes around names with spaces, or save it with commas."
        )
    short = set(table.short_lines)
    if unsure := [n for n, cells in table.rows if n in short and sum(map(is_number, cells)) > 1]:
        warn(
            f"{name}, line {listing(unsure)}: fewer than {width} cells. The last ones were taken "
            "as missing; if it is others, write NaN in their place.",
            FileWarning,
        )


def _check_one_table(table: Table, worded: set[int], runs: Array) -> None:
    """Other names, with runs above and below them, would put numbers in the wrong columns."""
    known = [table.header, *(cells for _, cells in table.rows[: runs[0]])]  # units, too
    for line, cells in (table.rows[k] for k in sorted(worded) if runs[0] < k < runs[-1]):
        names = {cell for cell in cells if not MISSING.fullmatch(cell)}
        is_header = len(names) >= max(2, sum(map(bool, table.header)))
        if is_header and not any([*map(folded, cells)] == [*map(folded, k)] for k in known):
            raise ValueError(
                f"{table.source.name}, line {line}, seems to start another table, with the columns "
                f"{listing(cells)}. Keep one table in a file, or remove that line."
            )


def _after_the_count(table: Table, worded: set[int]) -> set[int]:
    """Last rows with a word, such as P95, where every run has its number."""
    rows = np.delete(np.arange(len(table.rows)), list(worded))
    cells = [table.cell(k, 0) for k in rows[-MOST_SUMMARY_ROWS - 1 :]]
    words = itertools.takewhile(lambda cell: cell and not WHOLE.fullmatch(cell), reversed(cells))
    end = len(rows) - len(list(words))
    # A lone word under a name may be a slip, which is better refused.
    fewest = 2 if table.header[0] and not SUMMARY.fullmatch(cells[-1]) else 1
    if not fewest <= len(rows) - end <= min(MOST_SUMMARY_ROWS, end // 2):
        return set()
    above = table.only(np.isin(np.arange(len(table.rows)), rows[:end]))
    return set(rows[end:].tolist()) if is_counter(above, 0) else set()


def _worded(table: Table) -> set[int]:
    """Rows with no number, and with no label that a run has. The unit of a ratio may be 1."""
    rows = () if table.parsed else table.rows  # each row that pandas read has a number
    found = {k for k, (_, cells) in enumerate(rows) if not any(map(is_number, cells))}
    first = table.rows[0][1]
    words = sum(
        not (is_number(cell) or MISSING.fullmatch(cell)) and is_number(below)
        for cell, below in zip(first, table.rows[len(table.rows) // 2][1], strict=True)
    )
    if words > 1 and all(cell in ("1", "(1)") for cell in first if is_number(cell)):
        found.add(0)
    if first == [f"({k + 1})" for k in range(len(first))]:  # the columns' numbers, as in print
        found.add(0)
    if not found or 2 * len(found) > len(table.rows):
        return set()
    runs = [cells for k, (_, cells) in enumerate(table.rows) if k not in found]
    labels = [
        {cell for cell in set(column) if not (is_number(cell) or MISSING.fullmatch(cell))}
        for column in zip(*runs, strict=True)
    ]
    return {k for k in found if not any(map(set.__contains__, labels, table.rows[k][1]))}


def _labelled_summaries(table: Table) -> set[int]:
    """A word such as "mean" marks a summary, unless it is one of a category's labels."""
    found: set[int] = set()
    for column in range(len(table.header)):
        if not any(map(SUMMARY.fullmatch, set(table.spellings(column)))):
            continue
        cells = table.cells(column)
        words = collections.Counter(filter(SUMMARY.fullmatch, cells))
        rest = {cell for cell in cells if cell and cell not in words}
        is_category = not rest or len(rest) < (len(cells) - words.total()) / 4
        if is_category and "" not in cells:
            is_last = words.keys() >= set(cells[-words.total() :])
            if not is_last or max(words.values()) > 1:
                continue
        quantiles = [cell for cell in rest if cell.endswith("%")]  # as pandas' describe() has
        marks = {*words, *(quantiles if len(quantiles) < FEWEST_VALUES else ())}
        found |= {k for k, cell in enumerate(cells) if cell in marks}
    return found


def _last_summaries(table: Table, rows: Array) -> set[int]:
    """Last rows that hold statistics of the rows above, whatever their label, or with none."""
    if len(rows) < 2 * FEWEST_VALUES:
        return set()
    if len(rows) < len(table.rows):
        table = table.only(np.isin(np.arange(len(table.rows)), rows))
    columns, places, last = [], [], range(len(rows))[-MOST_SUMMARY_ROWS:]
    for column in range(len(table.header)):
        cells = table.spellings(column)
        kinds = {*(np.unique(table.any_numbers(column)[:1000]) if table.parsed else cells[:1000])}
        # A counter, or an input with few values, may well end on its own mean or maximum.
        if len(kinds) >= FEWEST_VALUES and not all(map(str.isdecimal, cells[: -len(last)])):
            values = table.any_numbers(column)
            if np.isfinite(values[: -len(last)]).sum() > 2:
                columns.append(values)
                places.append([_last_place(table.cell(row, column)) for row in last])
    if not columns:
        return set()
    slack = 0.51 * np.transpose(places)
    for count in range(min(MOST_SUMMARY_ROWS, len(rows) // 3), 0, -1):
        if _may_be_telling(columns[0][-count:], slack[-count:, 0], columns[0][:-count]):
            values = np.transpose(columns)
            if _are_statistics(values[-count:], slack[-count:], values[:-count]):
                return set(rows[-count:].tolist())
    return set()


def _may_be_telling(last: Array, slack: Array, above: Array) -> bool:
    """A look at one column, which spares nearly every table the work on all of them."""
    with np.errstate(all="ignore"):
        gaps = abs(last - _telling(above[np.isfinite(above)])[:, None])
    return not (gaps > slack + 2e-9 * abs(last)).all()


def _telling(above: Array) -> Array:
    """The statistics that a true run would hardly equal. The last is the standard deviation."""
    count, total = np.isfinite(above).sum(axis=0), np.nansum(above, axis=0)
    squares = np.nansum((above - total / count) ** 2, axis=0)
    variance = squares / (count - 1)
    return np.array([total / count, total, np.sqrt(squares / count), variance, np.sqrt(variance)])


def _last_place(cell: str) -> float:
    return min((place for _, place in meanings(cell).values()), default=0)


def _are_statistics(last: Array, slack: Array, above: Array) -> bool:
    is_written = np.isfinite(last)
    if is_written.sum(axis=1).min() < 2:
        return False
    with np.errstate(all="ignore"):
        above = np.where(np.isfinite(above), above, np.nan)
        telling = _telling(above)
        # These may also be a true run, such as the last corner of a grid.
        usual = [np.nanmin(above, 0), np.nanmax(above, 0), np.nanmedian(above, 0)]
        gaps = abs(last - np.array([*telling, *usual])[:, None])
        # The more columns that must agree, the less a coarse rounding can do so by chance.
        near = telling[-1] * np.minimum(0.1, 200 ** (-2 / is_written.sum(axis=1, keepdims=True)))
        is_equal = gaps <= np.minimum(slack + 1e-9 * abs(last), near)
    matches = (is_equal | ~is_written).all(axis=2)
    return bool(matches.any(axis=0).all() and matches[: len(telling)].any())
