"""Runs that follow no design, from one table."""

import collections
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gsa_explore.diagnostics.given_tables import warn_of_near_labels
from gsa_explore.files.cells import MISSING, TYPESET, folded, is_number
from gsa_explore.files.columns import Table, warn_of_rounding
from gsa_explore.files.counters import is_counter, without_counters
from gsa_explore.files.outputs import chosen_columns
from gsa_explore.files.runs import only_runs
from gsa_explore.files.sheets import Source, cleaned
from gsa_explore.files.tables import any_table, find_table
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

if TYPE_CHECKING:
    import pandas as pd

MOST_LABELS = 20
Columns = str | int | Sequence[str | int]


def read_data(
    file: str | Path | Source,
    outputs: Columns,
    *,
    inputs: Columns | None = None,
    **hints: str | None,
) -> tuple["pd.DataFrame", Any]:
    r"""Read inputs and outputs from one table, for `estimate_from_data`.

    A column of a few text labels is a category. Run numbers are left out, and so are rows of units
    or summaries.

    Parameters
    ----------
    file : path
        A table with a row for each run.
    outputs : str, int or list
        The columns of outputs, by name or by number from 1.
    inputs : str, int or list, optional
        The columns of inputs. By default all the others.
    **hints
        `encoding`, `decimal` and `sheet`, to settle a file that is ambiguous.

    Returns
    -------
    tuple
        `x` and `y`, as pandas objects.

    Examples
    --------
    >>> from pathlib import Path
    >>> import gsa_explore as gsa
    >>> _ = Path("runs.csv").write_text("rain,slope,flow\n2.5,0.1,7.1\n1.5,0.3,4.2\n4.0,0.2,9.9")
    >>> x, y = gsa.read_data("runs.csv", "flow")
    >>> x.columns.tolist(), y.tolist()
    (['rain', 'slope'], [7.1, 4.2, 9.9])
    """
    import pandas as pd

    wanted, named = _listed(outputs), _listed(inputs)
    if not wanted:
        raise ValueError("Say which column of the table is the output.")
    table = only_runs(_table_with(Source.of(file, **hints), wanted[0]))
    taken = _columns(table, wanted)
    y = {}
    for column in taken:
        y[str(table.header[column])] = values = table.numbers(column)
        warn_of_rounding(table, column, values)
    x = {}
    for column in _columns(table, named) if named else _others(table, taken):
        name = str(table.header[column])
        if column in taken:
            raise ValueError(f"Column {name!r} is given both as an input and as an output.")
        table.find(name)  # refuses a name that stands twice
        if not named and len(set(table.spellings(column))) == 1:
            values = np.zeros(1)
        else:
            values = _input(table, column)
        if values.min() == values.max() and not named:
            table.source.warn(f"ignored column {name!r}, which does not vary.")
        else:
            x[name] = values
    runs = range(len(table.rows))
    return pd.DataFrame(x, runs, copy=False), pd.DataFrame(y).squeeze(axis="columns")


class Preview(NamedTuple):
    """What a reader needs to choose the columns for `read_data`."""

    names: list[str]
    outputs: list[str]  # those that could be one
    inputs: list[str]  # those that could be, without run numbers, notes and constants
    first_rows: "pd.DataFrame"
    runs: int


def preview(source: Source) -> Preview:
    import pandas as pd

    # With no numbers at all, a row of names still gives the more exact complaint.
    table = any_table(source) or find_table(source, lambda cells: sum(map(bool, cells)) > 1)
    if table is None:
        raise ValueError(
            f"Found no table in {source.name}. It needs a row with the names of two or more "
            "columns, and under it a row for each run."
        )
    table = only_runs(table)
    columns = {str(name): k for k, name in enumerate(table.header) if name}
    outputs, inputs = [], []
    for name, k in columns.items():
        if is_counter(table, k):
            continue
        is_numeric = table.is_numeric(k) or table.is_true_or_false(k)
        if is_numeric:
            outputs.append(name)
        labels = {*table.spellings(k)}
        is_category = len(labels) <= MOST_LABELS and "" not in labels
        if len(labels) > 1 and (is_category or _is_mostly_numbers(table, k)):
            inputs.append(name)
    if not outputs:
        raise ValueError(f"{source.name} has no column of numbers to take as the output.")
    first = [cells for _, cells in table.rows[:3]]
    first_rows = pd.DataFrame({name: [row[k] for row in first] for name, k in columns.items()})
    return Preview([*columns], outputs, inputs, first_rows, len(table.rows))


def _is_mostly_numbers(table: Table, column: int) -> bool:
    cells = [cells[column] for _, cells in itertools.islice(table.rows, 1000)]
    return sum(map(is_number, cells)) > len(cells) / 2


def _listed(columns: Columns | None) -> list[str]:
    given = () if columns is None else columns
    several = not isinstance(given, str) and np.iterable(given)
    return [cleaned(str(each)) for each in (given if several else [given])]  # type: ignore[union-attr]


def _table_with(source: Source, output: str) -> Table:
    def is_header(cells: list[str]) -> bool:
        return folded(output) in cells and sum(map(bool, cells)) > 1

    # A number may stand in any row, so it cannot tell which is the header.
    table = (not is_number(output) and find_table(source, is_header)) or any_table(source)
    if table is None:
        raise ValueError(f"Found no header in {source.name} with the column {output!r} and inputs.")
    return table


def _columns(table: Table, wanted: list[str]) -> list[int]:
    found = []
    for name in wanted:
        if not name.isdecimal() or table.find(name) is not None:
            found += chosen_columns(table, [name], set())
        elif 1 <= int(name) <= len(table.header) and table.header[int(name) - 1]:
            found.append(int(name) - 1)
        else:
            raise ValueError(
                f"{table.source.name} has no column {name} to use. Its columns, counted from 1, "
                f"are: {listing([repr(each) for each in table.header], 20)}."
            )
    return found


def _others(table: Table, taken: list[int]) -> list[int]:
    free = [
        k
        for k, name in enumerate(table.header)
        if k not in taken and (name or any(table.spellings(k)))
    ]
    free = without_counters(table, free, "If it is an input, name the inputs (--input COLUMN).")
    if nameless := [k + 1 for k in free if not table.header[k]]:
        table.source.warn(f"ignored column {listing(nameless)}, which has no name.")
    return [k for k in free if table.header[k]]


def _input(table: Table, column: int) -> Array:
    counts = collections.Counter(table.spellings(column))
    is_category = not table.is_numeric(column)
    if not is_category and len(counts) <= MOST_LABELS:
        # Labels may include numbers, as in low, high, 2050. One word alone is more likely a slip.
        words = [
            n for cell, n in counts.items() if not (is_number(cell) or MISSING.fullmatch(cell))
        ]
        is_category = sum(words) > 1
    values = _category(table, column) if is_category else table.numbers(column)
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise ValueError(
            f"{table.place(bad[0], column)}: an input has no value. Fill in or remove the row."
        )
    return values


def _category(table: Table, column: int) -> Array:
    cells, name = table.cells(column), table.header[column]
    spellings = sorted(set(cells))
    labels, code = np.unique([folded(c).translate(TYPESET) for c in spellings], return_inverse=True)
    codes = np.array([*map(dict(zip(spellings, code.tolist(), strict=True)).get, cells)])
    if len(labels) > MOST_LABELS:
        raise ValueError(
            f"Column {name!r} holds text with more than {MOST_LABELS} different labels. If it is "
            "no input, name the inputs (--input COLUMN)."
        )
    if len(spellings) > len(labels):
        table.source.warn(
            f"the labels of {name!r} ({listing(spellings)}) were read as "
            f"{len(labels)}, whatever their letter case or kind of dash or apostrophe. Rename "
            "those that differ in meaning."
        )
    warn_of_near_labels(name, labels.tolist())
    is_missing = np.array([bool(MISSING.fullmatch(each)) and each != "none" for each in labels])
    return np.where(is_missing[codes], np.nan, codes)
