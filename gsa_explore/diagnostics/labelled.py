"""Outputs in a pandas table or a dict, whose labels may say which run each row belongs to."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.diagnostics.output_shapes import as_numbers
from gsa_explore.support.errors import OutputError, listing


def in_run_order(y: Any, design: Design) -> Any:
    """Joined on a column or index named "run", or on an index that numbers every run.

    Missing runs become NaN. Columns that repeat the design's inputs are checked, and left out.
    """
    if not (isinstance(y, Mapping) or hasattr(y, "iloc")):
        return y
    import pandas as pd

    y = pd.DataFrame(y) if isinstance(y, Mapping) else y
    if named := [column for column in getattr(y, "columns", ()) if _is_run(column)]:
        y = y.set_index(named[0])
    if _is_run(y.index.name):
        y = y.set_axis(_run_numbers(y.index, design.runs)).reindex(range(design.runs))
    elif y.index.dtype.kind in "iu" and len(y) == design.runs and not y.index.has_duplicates:
        y = y.sort_index() if y.index.max() - y.index.min() == design.runs - 1 else y
    if y.ndim == 1 or len(y) != design.runs:
        return y
    return y.drop(columns=[name for name in design.problem.names if _is_input(y, name, design)])


def _is_run(label: Any) -> bool:
    return str(label).strip().casefold() == "run"


def _run_numbers(index: Any, runs: int) -> Any:
    numbers = as_numbers(index, "The run numbers")
    if len(strange := numbers[~np.isin(numbers, np.arange(runs))]):
        raise OutputError(
            f"The design's runs are numbered from 0 to {runs - 1:,}, but the table has run "
            f"{listing([f'{number:g}' for number in strange])}."
        )
    values, counts = np.unique(numbers.astype(int), return_counts=True)
    if (counts > 1).any():
        raise OutputError(f"The table has run {listing(values[counts > 1])} more than once.")
    return numbers.astype(int)


def _is_input(table: Any, name: str, design: Design) -> bool:
    """An output may merely share an input's name: then its values differ."""
    if list(table.columns).count(name) != 1 or table.shape[1] == 1:
        return False
    given = as_numbers(table[name], f"The column {name!r}")
    known = ~np.isnan(given)
    ours = design.x[known, design.problem.names.index(name)]
    slack = {"rtol": 1e-5, "atol": 1e-5 * ours.std()} if known.any() else {}
    if np.allclose(given[known], ours, **slack):
        return bool(known.any())
    if np.allclose(np.sort(given[known]), np.sort(ours), **slack):
        raise OutputError(
            f"The column {name!r} holds the design's values in another order, so the rows are not "
            "in the order of the runs. Add a column 'run', with each row's number in the design."
        )
    return False
