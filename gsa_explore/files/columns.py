"""A table of text cells, and reading its numbers without guessing."""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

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

ENDS = 14  # rows: more than a table may have of summaries


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    delimiter: str
    header: list[str]
    rows: Sequence[Row]
    short_lines: Sequence[int] = ()  # those whose last cells were filled in as empty
    comments: Sequence[Row] = ()  # under the header
    parsed: dict[int, Any] = field(default_factory=dict)  # every column, if pandas read them

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][1][column]

    def cells(self, column: int) -> list[str]:
        if isinstance(labels := self.parsed.get(column), list):
            return labels
        return [cells[column] for _, cells in self.rows]

    def spellings(self, column: int) -> list[str]:
        """Its cells; of a long column of plain numbers, enough to show every kind that it has."""
        if not isinstance(values := self.parsed.get(column), np.ndarray):
            return self.cells(column)
        if column not in self._telling_rows:
            is_whole = (values >= 0) & (values == np.floor(values))
            kinds = ~is_whole, np.isnan(values), np.isfinite(values), values != values[0]
            ends = *range(len(values))[:ENDS], *range(len(values))[-ENDS:]
            self._telling_rows[column] = sorted({*ends, *(int(each.argmax()) for each in kinds)})
        return [self.cell(row, column) for row in self._telling_rows[column]]

    @functools.cached_property
    def _telling_rows(self) -> dict[int, list[int]]:
        return {}

    def only(self, is_kept: Array) -> "Table":
        """With some of its rows."""
        if not self.parsed:
            return replace(self, rows=[*itertools.compress(self.rows, is_kept)])
        parsed = {
            k: [*itertools.compress(each, is_kept)] if isinstance(each, list) else each[is_kept]
            for k, each in self.parsed.items()
        }
        return replace(self, rows=self.rows[is_kept], parsed=parsed)  # type: ignore[call-overload]

    def find(self, name: str) -> int | None:
        """The column with this name: as written, or else in any letter case."""
        for same, columns in self._by_name.items():
            if found := columns.get(same(name)):
                if len(found) > 1:
                    raise ValueError(f"{self.source.name} has more than one column {name!r}.")
                return found[0]
        return None

    @functools.cached_property
    def _by_name(self) -> dict[Callable[[str], str], dict[str, list[int]]]:
        found: dict[Any, Any] = {str: {}, str.casefold: {}, folded: {}}
        for same, (k, name) in itertools.product(found, enumerate(self.header)):
            found[same].setdefault(same(name), []).append(k)
        return found

    def place(self, row: int, column: int) -> str:
        return f"{self.source.name}, line {self.rows[row][0]}, column {self.header[column]!r}"

    def is_numeric(self, column: int) -> bool:
        if column in self.parsed:
            values = self.parsed[column]
            return not isinstance(values, list) and not np.isnan(values).all()
        return any(map(is_number, self.cells(column)))

    def is_true_or_false(self, column: int) -> bool:
        cells = set(self.spellings(column))
        words = {cell.casefold() for cell in cells if not MISSING.fullmatch(cell)}
        return bool(words) and words <= TRUTHS.keys()

    def numbers(self, column: int) -> Array:
        """NaN for an empty cell or a mark of a missing value. True and false are 1 and 0."""
        if isinstance(values := self.parsed.get(column), np.ndarray):
            return values
        cells = self.cells(column)
        if (values := self._plain_numbers(cells)) is not None:
            return values
        if self.is_true_or_false(column):
            return np.array([TRUTHS.get(cell.casefold(), np.nan) for cell in cells])
        return np.array([self.number(cell, row, column)[0] for row, cell in enumerate(cells)])

    def any_numbers(self, column: int) -> Array:
        """NaN for whatever is not plainly a number."""
        if isinstance(values := self.parsed.get(column), list):
            return np.full(len(values), np.nan)
        return self.numbers_among(self.cells(column)) if values is None else values

    def numbers_among(self, cells: list[str]) -> Array:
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
    if len(rows) < 20 or not table.is_numeric(column):
        return
    if not (values[rows] % 1).any() and np.ptp(values[rows]) <= 1:
        return  # 0 and 1, however they are written
    spread = np.ptp(np.percentile(values[rows], [2, 98]))
    with np.errstate(all="ignore"):
        steps = values[rows] / 10 ** np.floor(np.log10(spread / 30))
        if np.mean(abs(steps - steps.round()) <= 1e-9 * abs(steps)) < 0.5:
            return  # too fine to need a look at the text
    cells = {row: table.cell(row, column) for row in rows}
    if all(re.fullmatch(r"[+-]?\d+(\.0)?", cell) for cell in cells.values()):
        return  # whole numbers are more likely counts
    step = np.median([table.number(cell, row, column)[1] for row, cell in cells.items()])
    if 0 < spread < 30 * step:
        warn(
            f"The values of {table.header[column]!r} in {table.source.name} are written in steps "
            f"of {step:g}, which is coarse beside their spread. If they were rounded, the indices "
            "are off: save them with more digits.",
            FileWarning,
        )
