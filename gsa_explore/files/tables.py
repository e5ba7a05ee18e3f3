"""Finding the table among a file's rows, and reading its numbers without guessing."""

import functools
import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.arrays import Array
from gsa_explore.core.errors import listing, warn
from gsa_explore.files.sheets import Reading, Row, Source, Stored, readings

MOST_CELLS, MOST_TITLE_ROWS = 20_000_000, 100
MISSING = re.compile(r"|[+-]?nan|n/?a|null|none|<na>|#[\w/]+[!?]?|[-–—]", re.IGNORECASE)
INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
NUMBER = re.compile(
    r"([+-]?) ?([0-9.,' ]*[0-9][.,]?)(?:[ed]([+-]?[0-9]{1,4}))? ?(%?)", re.IGNORECASE
)
TYPESET = str.maketrans("−–\u2019", "--'")
# The digits of a number, for each decimal mark. Thousands come in threes, and never after a 0.
DIGITS = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)(?:[{mark}]([0-9]*))?")
    for mark, other in (".,", ",.")
}


def meanings(cell: str) -> dict[str, tuple[float, float]]:
    """For each decimal mark under which the cell is a number: its value, and its last place."""
    found = {}
    if number := NUMBER.fullmatch(cell if cell.isascii() else cell.translate(TYPESET)):
        sign, digits, exponent, percent = number.groups()
        power = int(exponent or 0) - 2 * len(percent)
        for mark in "." if isinstance(cell, Stored) else ".,":
            if parts := DIGITS[mark].fullmatch(digits):
                whole, fraction = re.sub(r"\D", "", parts[1]), parts[2] or ""
                if exponent is None or whole == parts[1]:
                    value = float(f"{sign}{whole}.{fraction}0e{power}")
                    found[mark] = value, float(f"1e{power - len(fraction)}")
    return found


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    delimiter: str
    header: list[str]
    rows: list[Row]

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def find(self, name: str) -> int | None:
        """The column with this name: as written, or else in any letter case."""
        for same in str, str.casefold:
            if found := [k for k, each in enumerate(self.header) if same(each) == same(name)]:
                if len(found) > 1:
                    raise ValueError(f"{self.source.name} has more than one column {name!r}.")
                return found[0]
        return None

    def place(self, row: int, column: int) -> str:
        return f"{self.source.name}, line {self.rows[row][0]}, column {self.header[column]!r}"

    def is_numeric(self, column: int) -> bool:
        return any(map(meanings, self.cells(column)))

    def numbers(self, column: int) -> Array:
        """NaN for an empty cell or a mark of a missing value."""
        cells = self.cells(column)
        if not re.search(r"[^-+.0-9eE\n]", "\n".join(cells)) and self.decimal == ".":
            try:
                return np.array(cells, dtype=float)
            except ValueError:
                pass
        return np.array([self.number(cell, row, column)[0] for row, cell in enumerate(cells)])

    def number(self, cell: str, row: int, column: int) -> tuple[float, float]:
        """The value, and the size of its last written place."""
        found = meanings(cell)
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


def find_table(source: Source, is_header: Callable[[list[str]], bool]) -> Table | None:
    """The table under the row that `is_header` accepts, given its cells in lower case."""
    found = []
    for reading in readings(source):
        header = None
        for line, cells in itertools.islice(reading.rows(), MOST_TITLE_ROWS):
            cells = [cells[0].lstrip("# ") if cells[0][:1] == "#" else cells[0], *cells[1:]]
            if is_header([cell.casefold() for cell in cells]):
                header = line, cells  # the last one, as a title row may use the same word
            elif header and any(map(meanings, cells)):
                break
        if header:
            found.append((reading, *header))
    if len(found) > 1 and found[0][0].is_sheet:
        sheets = listing([repr(reading.key) for reading, *_ in found])
        raise ValueError(
            f"{source.name} has such a table on sheets {sheets}. Choose one (--sheet)."
        )
    return _table(source, *found[0]) if found else None


def _table(source: Source, reading: Reading, header_line: int, header: list[str]) -> Table:
    rows: list[Row] = []
    width = max(k for k, name in enumerate(header, 1) if name)
    for line, cells in reading.rows():
        is_comment = (cells[0][:1] == "#" and not any(cells[1:])) or cells[0][:2] == "# "
        if line <= header_line or cells == header or is_comment:
            continue
        if any(cells[width:]):
            raise ValueError(
                f"{source.name}, line {line}, has more cells than the {width} columns of its "
                "header. If commas are both delimiter and decimal mark, save it with semicolons."
            )
        rows.append((line, cells[:width] + [""] * (width - len(cells))))
        if len(rows) * width > MOST_CELLS:
            raise ValueError(f"{source.name} has more than {MOST_CELLS:,} cells, the limit.")
    if not rows:
        raise ValueError(f"{source.name} has a header, but no rows under it.")
    return Table(source, "" if reading.is_sheet else reading.key, header[:width], rows)


def warn_of_rounding(table: Table, column: int, values: Array) -> None:
    """Rounding adds noise to the outputs, which would pass for interaction."""
    rows = np.flatnonzero(np.isfinite(values))[:500]
    cells = table.cells(column)
    if len(rows) < 20 or all(re.fullmatch(r"[+-]?\d+(\.0)?", cells[row]) for row in rows):
        return  # whole numbers are more likely counts
    step = np.median([table.number(cells[row], row, column)[1] for row in rows])
    spread = np.ptp(np.percentile(values[rows], [2, 98]))
    if 0 < spread < 30 * step:
        warn(
            f"The values of {table.header[column]!r} in {table.source.name} are written in steps "
            f"of {step:g}, which is coarse beside their spread. If they were rounded, the indices "
            "are off: save them with more digits."
        )
