"""A table of text cells, and reading its numbers without guessing."""

import contextlib
import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.files.cells import (
    INFINITE,
    MISSING,
    TRUTHS,
    folded,
    is_ledger_negative,
    is_number,
    meanings,
)
from gsa_explore.files.sheets import Row, Source
from gsa_explore.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    delimiter: str
    header: list[str]
    rows: list[Row]
    short_lines: Sequence[int] = ()  # those whose last cells were filled in as empty
    comments: Sequence[Row] = ()  # under the header

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def find(self, name: str) -> int | None:
        """The column with this name: as written, or else in any letter case."""
        for same in str, str.casefold, folded:
            if found := [k for k, each in enumerate(self.header) if same(each) == same(name)]:
                if len(found) > 1:
                    raise ValueError(f"{self.source.name} has more than one column {name!r}.")
                return found[0]
        return None

    def place(self, row: int, column: int) -> str:
        return f"{self.source.name}, line {self.rows[row][0]}, column {self.header[column]!r}"

    def is_numeric(self, column: int) -> bool:
        return any(map(is_number, self.cells(column)))

    def is_true_or_false(self, column: int) -> bool:
        words = {cell.casefold() for cell in set(self.cells(column)) if not MISSING.fullmatch(cell)}
        return bool(words) and words <= TRUTHS.keys()

    def numbers(self, column: int) -> Array:
        """NaN for an empty cell or a mark of a missing value. True and false are 1 and 0."""
        cells = self.cells(column)
        if (values := self._plain_numbers(cells)) is not None:
            return values
        if self.is_true_or_false(column):
            return np.array([TRUTHS.get(cell.casefold(), np.nan) for cell in cells])
        return np.array([self.number(cell, row, column)[0] for row, cell in enumerate(cells)])

    def numbers_among(self, cells: list[str]) -> Array:
        """NaN for whatever is not plainly a number."""
        if (values := self._plain_numbers(cells)) is not None:
            return values
        mark = self.decimal or "."
        found = (meanings(cell) or {mark: (np.nan, 0)} for cell in cells)
        return np.array([each.get(mark, next(iter(each.values())))[0] for each in found])

    def _plain_numbers(self, cells: list[str]) -> Array | None:
        if not re.search(r"[^-+.0-9eE\n]", "\n".join(cells)) and self.decimal == ".":
            with contextlib.suppress(ValueError):
                return np.array(cells, dtype=float)
        return None

    def number(self, cell: str, row: int, column: int) -> tuple[float, float]:
        """The value, and the size of its last written place."""
        found = meanings(cell)
        if is_ledger_negative(cell) and not self._is_ledger:
            raise ValueError(
                f"{self.place(row, column)}: {cell!r} may or may not be negative, since other "
                "numbers here start with a minus sign. Write them all that way."
            )
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if found and self.decimal:
            return found[self.decimal]
        if found:
            raise ValueError(
                f"{self.place(row, column)}: {cell!r} could be {found['.'][0]:g} or "
                f"{found[','][0]:g}. Say which mark is the decimal one "
                "(--decimal . or --decimal ,)."
            )
        if MISSING.fullmatch(cell) or INFINITE.fullmatch(cell):
            return float(cell) if INFINITE.fullmatch(cell) else np.nan, 0
        raise ValueError(f"{self.place(row, column)}: {cell[:40]!r} is not a number.")

    @functools.cached_property
    def _is_ledger(self) -> bool:
        """Whether the table has no other way to write a negative number. If so, it warns once."""
        cells = (cell for _, cells in self.rows for cell in cells)
        if any(cell[:1] in "-−–" and is_number(cell) for cell in cells):
            return False
        self.source.warn("numbers written as (1.5) or 1.5- were read as negative.")
        return True

    @functools.cached_property
    def decimal(self) -> str | None:
        """The mark that the plain cases agree on, to settle a case such as 1,234."""
        if self.source.decimal:
            return self.source.decimal
        marks: set[str] = set()
        commas = False
        for _, cells in self.rows:
            for cell in cells:
                commas |= "," in cell and bool(meanings(cell))
                if ("," in cell or ("." in cell and "." not in marks)) and type(cell) is str:
                    found = meanings(cell)
                    marks |= found.keys() if len(found) == 1 else set()
        if not marks and not commas and self.delimiter != ";":
            return "."
        return marks.pop() if len(marks) == 1 else None


def warn_of_rounding(table: Table, column: int, values: Array) -> None:
    """Rounding adds noise to the outputs, which would pass for interaction."""
    rows = np.flatnonzero(np.isfinite(values))[:500]
    cells = table.cells(column)
    if len(rows) < 20 or not table.is_numeric(column):
        return
    if all(re.fullmatch(r"[+-]?\d+(\.0)?", cells[row]) for row in rows):
        return  # whole numbers are more likely counts
    if not (values[rows] % 1).any() and np.ptp(values[rows]) <= 1:
        return  # 0 and 1, however they are written
    step = np.median([table.number(cells[row], row, column)[1] for row in rows])
    spread = np.ptp(np.percentile(values[rows], [2, 98]))
    if 0 < spread < 30 * step:
        warn(
            f"The values of {table.header[column]!r} in {table.source.name} are written in steps "
            f"of {step:g}, which is coarse beside their spread. If they were rounded, the indices "
            "are off: save them with more digits.",
            FileWarning,
        )
