"""Which columns of a table only count its runs."""

import re

import numpy as np

from gsa_explore.files.cells import folded, is_number
from gsa_explore.files.columns import Table
from gsa_explore.support.errors import listing

FEWEST_VALUES = 10
WHOLE = re.compile(r"[0-9]{1,15}([.,]0*)?|[0-9]\.[0-9]+[eE]\+[0-9]+")
COUNTER = re.compile(
    r"|unnamed: \d+|(.*[ _.])?(run|id|index|idx|row|no|nr|number|case|sample|trial|iter(ation)?"
    r"|sim(ulation)?|reali[sz]ation|job|eval(uation)?)[ _]?(id|no|nr|num(ber)?|#)?\.?"
)


def is_counter(table: Table, column: int) -> bool:
    """Whether it holds run numbers. Its contents decide; its name only settles doubtful ones."""
    cells, is_named = table.spellings(column), bool(COUNTER.fullmatch(folded(table.header[column])))
    if not all(map(WHOLE.fullmatch, cells)):
        return is_named and len(set(cells)) == len(cells) and not any(map(is_number, cells))
    values = table.any_numbers(column)
    if len(values) < 3 or not np.isfinite(values).all() or (values % 1).any():
        return False
    steps = np.diff(values)
    if not is_named:
        return bool(values[0] <= 1 and steps.min() > 0 and np.mean(steps == 1) > 0.8)
    distinct = len(np.unique(values) if column in table.parsed else set(cells))
    if distinct == len(values):  # perhaps with gaps, or sorted by another column
        return bool(steps.min() > 0 or np.ptp(values) < 2 * len(values))
    counts_up = values.min() <= 1 and np.isin(steps, (0, 1)).mean() > 0.8
    return distinct >= FEWEST_VALUES and bool(counts_up)


def without_counters(table: Table, columns: list[int], advice: str) -> list[int]:
    """Says which it leaves out, but for our own `run` and an index with no name."""
    counters = [k for k in columns if is_counter(table, k)]
    if named := [
        repr(table.header[k]) for k in counters if folded(table.header[k]) not in ("run", "")
    ]:
        table.source.warn(f"ignored column {listing(named)}, which only counts the runs. {advice}")
    return [k for k in columns if k not in counters]
