"""Runs that follow no design, from one table."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.core.arrays import Array
from gsa_explore.core.errors import warn
from gsa_explore.files.outputs import chosen_columns
from gsa_explore.files.sheets import Source, cleaned
from gsa_explore.files.tables import MISSING, Table, find_table, warn_of_rounding

if TYPE_CHECKING:
    import pandas as pd

MOST_LABELS = 20
COUNTERS = ("run", "id", "index", "row", "")


def read_data(
    file: str | Path | Source,
    outputs: str | list[str],
    *,
    inputs: list[str] | None = None,
    **hints: str | None,
) -> tuple["pd.DataFrame", Any]:
    """`(x, y)` for `estimate_from_data`. By default every column but the outputs is an input.

    A column of a few text labels is a category. Run numbers are left out.
    """
    import pandas as pd

    source, wanted = Source.of(file, **hints), [outputs] if isinstance(outputs, str) else outputs
    name = cleaned(wanted[0]).casefold()
    table = find_table(source, lambda cells: name in cells and sum(map(bool, cells)) > 1)
    if table is None:
        raise ValueError(
            f"Found no header in {source.name} with the column {wanted[0]!r} and inputs."
        )
    y = {}
    for column in (taken := chosen_columns(table, wanted, set())):
        y[str(table.header[column])] = values = table.numbers(column)
        warn_of_rounding(table, column, values)
    others = [
        k
        for k, each in enumerate(table.header)
        if k not in taken and each.casefold() not in COUNTERS
    ]
    x = {}
    for column in chosen_columns(table, inputs, set()) if inputs else others:
        table.find(table.header[column])  # refuses a name that stands twice
        values = _input(table, column)
        if np.ptp(values) == 0 and not inputs:
            warn(f"{source.name}: ignored column {table.header[column]!r}, which does not vary.")
        else:
            x[str(table.header[column])] = values
    return pd.DataFrame(x, index=range(len(table.rows))), pd.DataFrame(y).squeeze(axis="columns")


def _input(table: Table, column: int) -> Array:
    cells = [cell.casefold() for cell in table.cells(column)]
    if table.is_numeric(column):
        values = table.numbers(column)
    else:
        labels, codes = np.unique(cells, return_inverse=True)
        if len(labels) > MOST_LABELS:
            raise ValueError(
                f"Column {table.header[column]!r} holds text with more "
                f"than {MOST_LABELS} different "
                "labels. If it is no input, name the inputs (--input COLUMN)."
            )
        values = np.where(
            [bool(MISSING.fullmatch(c)) and c != "none" and len(labels) > 1 for c in cells],
            np.nan,
            codes,
        )
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise ValueError(
            f"{table.place(bad[0], column)}: an input has no value. Fill in or remove the row."
        )
    return values
