"""Outputs from a file, joined to a design by run number."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.files.cells import folded
from gsa_explore.files.columns import Table, warn_of_rounding
from gsa_explore.files.counters import without_counters
from gsa_explore.files.runs import only_runs
from gsa_explore.files.sheets import Source, cleaned
from gsa_explore.files.tables import find_table
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

if TYPE_CHECKING:
    import pandas as pd


def read_outputs(
    design: Design,
    file: str | Path | Source,
    *,
    columns: list[str] | None = None,
    allow_gaps: bool = False,
    allow_more: bool = False,
    **hints: str | None,
) -> "pd.DataFrame | pd.Series":
    r"""Read a design's outputs from a file, in the order of the runs.

    Parameters
    ----------
    design : Design
        The runs that were made.
    file : path
        A table with a column "run" and one for each output, in any order of rows. Columns that are
        named like inputs are checked against the design.
    columns : list of str, optional
        The outputs to read. By default all.
    allow_gaps : bool
        Whether runs may be missing. They are then NaN, as failed runs are.
    allow_more : bool
        Whether to leave out runs after the design's last, which may be of a later stage.
    **hints
        `encoding`, `decimal` and `sheet`, to settle a file that is ambiguous.

    Returns
    -------
    Series or DataFrame
        Ready for `estimate`.

    Examples
    --------
    >>> from pathlib import Path
    >>> import gsa_explore as gsa
    >>> design = gsa.sample(gsa.Problem({"a": (0, 1)}), "rlhs", n=2, rng=1)
    >>> _ = Path("outputs.csv").write_text("run,level\n3,8.5\n0,1.5\n2,4.5\n1,2.5")
    >>> gsa.read_outputs(design, "outputs.csv").tolist()
    [1.5, 2.5, 4.5, 8.5]
    """
    import pandas as pd

    source = Source.of(file, **hints)
    table = find_table(source, lambda cells: "run" in cells and sum(map(bool, cells)) > 1)
    if table is None:
        raise ValueError(
            f"Found no header in {source.name} with a column 'run' and a column of outputs. "
            "Copy the run numbers from runs.csv: rows are matched by them, never by position."
        )
    table = only_runs(table)
    run_column = table.find("run")
    assert run_column is not None
    if allow_more:
        table = table.only(~(table.numbers(run_column) >= design.runs))
    runs, copies = _run_numbers(table, run_column, design.runs, allow_gaps), {run_column}
    names = [cleaned(name) for name in design.problem.names]
    for k, name in enumerate(names):
        column = table.find(name)
        if column is None:  # saved in a code page that lacks its letters
            column = table.find(name.encode("cp1252", "replace").decode("cp1252"))
        # In another letter case, a column may be a different input, or a chosen output.
        if column is not None and table.header[column] not in {*names, *(columns or ())} - {name}:
            _check_copy(
                table,
                column,
                runs,
                design.x[runs, k],
                design.problem.inputs[design.problem.names[k]],
            )
            copies.add(column)

    chosen = list(dict.fromkeys(chosen_columns(table, columns, copies)))
    y = np.full((len(chosen), design.runs), np.nan)
    for k, column in enumerate(chosen):
        values = table.numbers(column)
        warn_of_rounding(table, column, values)
        y[k, runs] = values
    labels = [str(table.header[column]) for column in chosen]
    return pd.DataFrame(y.T, columns=labels, copy=False).squeeze(axis="columns")


def chosen_columns(table: Table, wanted: list[str] | None, taken: set[int]) -> list[int]:
    """The columns named in `wanted`, or else every named column of numbers that is not taken."""
    if wanted:
        found = [table.find(cleaned(name)) for name in wanted]
        if None in found:
            raise ValueError(
                f"{table.source.name} has no column {wanted[found.index(None)]!r}. "
                f"Its columns are: {listing(table.header, 20)}."
            )
        return [column for column in found if column is not None]
    free = [k for k in range(len(table.header)) if k not in taken]
    usable = [k for k in free if table.header[k] and table.is_numeric(k)]
    if len(usable) > 1:
        advice = "If it is an output, name the outputs (--output COLUMN)."
        counted, usable = usable, without_counters(table, usable, advice)
        free = [k for k in free if k in usable or k not in counted]
    # Beside columns of numbers, true and false more likely say whether a run went well.
    usable = usable or [k for k in free if table.header[k] and table.is_true_or_false(k)]
    if not usable:
        raise ValueError(
            f"{table.source.name} has no column of numbers beside "
            f"{listing([table.header[k] for k in sorted(taken)])}."
        )
    if left := [
        repr(table.header[k])
        for k in free
        if k not in usable and (table.header[k] or any(table.spellings(k)))
    ]:
        table.source.warn(f"ignored column {listing(left)}, with no name or no numbers.")
    for column in usable:
        table.find(table.header[column])  # refuses a name that stands twice
    return usable


def _run_numbers(table: Table, column: int, count: int, allow_gaps: bool) -> Array:
    name, numbers = table.source.name, table.numbers(column)
    if len(bad := np.flatnonzero(~np.isfinite(numbers) | (np.nan_to_num(numbers) % 1 != 0))):
        cell = table.cell(bad[0], column)
        raise ValueError(f"{table.place(bad[0], column)}: {cell!r} is not a run number.")
    known = (numbers >= 0) & (numbers < count)
    seen = np.bincount(numbers[known].astype(int), minlength=count)
    faults: dict[str, Any] = {
        "is not in the design": [f"{run:.0f}" for run in numbers[~known]],
        "appears more than once": np.flatnonzero(seen > 1),
        "is missing": [] if allow_gaps else np.flatnonzero(seen == 0),
    }
    if found := [f"run {listing(runs)} {fault}" for fault, runs in faults.items() if len(runs)]:
        raise ValueError(f"In {name}, {'; '.join(found)}. The design has runs 0 to {count - 1}.")
    return numbers.astype(int)


def _check_copy(table: Table, column: int, runs: Array, expected: Array, distribution: Any) -> None:
    is_text = isinstance(distribution, Categorical) and not distribution.is_numeric
    if is_text:
        shown = [cleaned(str(distribution.labels[int(k)])) for k in expected]
        cells = table.cells(column)
        wrong = [row for row, cell in enumerate(cells) if folded(cell) != folded(shown[row])]
    else:
        shown, values = expected.tolist(), table.numbers(column)
        gaps = abs(values - expected) - 1e-6 * abs(expected)
        # A spreadsheet may have rounded the copy, so each is allowed half its last written place.
        wrong = [
            row
            for row in np.flatnonzero(~(gaps <= 0)).tolist()
            if not gaps[row] <= 0.5001 * table.number(table.cell(row, column), row, column)[1]
        ]
    if wrong:
        cell = table.cell(wrong[0], column)
        raise ValueError(
            f"{table.place(wrong[0], column)}: run {runs[wrong[0]]} has {cell!r}, but "
            f"the design has {shown[wrong[0]]} ({len(wrong):,} rows differ). These outputs belong "
            "to another design, such as one with another seed; or the rows were sorted apart from "
            "their run numbers."
        )
