"""Finding the table among a file's rows, and which name belongs to which column."""

import csv
import itertools
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from gsa_explore.files.cells import MISSING, folded, is_number
from gsa_explore.files.columns import Table
from gsa_explore.files.plain_body import lines_below, read_columns
from gsa_explore.files.sheets import Reading, Row, Source, readings
from gsa_explore.support.errors import listing

MOST_CELLS, MOST_TITLE_ROWS = 20_000_000, 100
FEWEST_PLAIN_CELLS = 5000  # below which pandas saves nothing
COMMENT_MARK = re.compile(r"(#+|%+|!|//) ?")
COUNT_OF = re.compile(r"[#%] ?(of|per) ")  # a name, as in "# of wells"
UNIT = re.compile(r"|[\[(].*[\])]|[-–—%1]|.*[/°^²³].*|[kcmµMG]?(m|g|s|Pa|N|W|J|V|Hz|l|L)[23]?|[Kh]")

PROSE = {"the", "is", "are", "of", "for", "and", "with", "by", "in", "on"}
Test = Callable[[list[str]], bool]


class Header(NamedTuple):
    reading: Reading
    line: int
    names: list[str]
    is_comment: bool = False
    fits: bool = False  # the first row of numbers under it
    cuts_numbers: bool = True  # False if a cell of that row still holds several
    rival: int = 0  # the line of another comment that would do as well


def find_table(source: Source, is_header: Test, in_comment: Test | None = None) -> Table | None:
    """The table under the row that `is_header` accepts, given its cells in lower case.

    A row behind a comment mark must also pass `in_comment`.
    """
    found = [h for each in readings(source) if (h := _header(each, is_header, in_comment))]
    if found and (best := _best(found)).rival:
        raise ValueError(
            f"{source.name}: lines {best.rival} and {best.line} could each be the header. "
            "Remove the one that is not."
        )
    return _table(source, found) if found else None


def any_table(source: Source) -> Table | None:
    """The table of numbers, whatever its columns are called. With no header, they are numbered."""
    found = [each for reading in readings(source) if (each := _above_numbers(reading))]
    found.sort(key=lambda each: -each[0])
    headers = [header for _, header in found if header.reading.is_sheet or header is found[0][1]]
    return _table(source, headers) if headers else None


def _best(found: list[Header]) -> Header:
    return max(found, key=lambda each: (each.fits, each.cuts_numbers))


def _width(cells: list[str]) -> int:
    return max((k for k, cell in enumerate(cells, 1) if cell), default=0)


def _is_comment(cells: list[str], reading: Reading) -> bool:
    """Not `#N/A`, nor a name such as `#cells` or `% clay` that has numbers beside it."""
    if not (mark := COMMENT_MARK.match(cells[0])):
        return False
    if COUNT_OF.match(cells[0]) and any(map(is_number, cells[1:])):
        return False
    if cells[0][0] != "#":
        return not any(map(is_number, cells[1:])) or (reading.key == " " and mark[0] == cells[0])
    if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cells[0]):
        return not any(cells[1:])
    return mark[0] != "#" or cells[0] == "#" or reading.key == " " or not any(cells[1:])


def _spellings(cells: list[str], reading: Reading) -> Iterator[list[str]]:
    """The names that a row may hold, likeliest first."""
    mark = COMMENT_MARK.match(cells[0])
    if not mark or COUNT_OF.match(cells[0]) or any(cell[:1] == cells[0][0] for cell in cells[1:]):
        yield cells
    if not mark:
        return
    first = cells[0][mark.end() :]
    if reading.key == " " and all(cell.endswith(",") for cell in cells[1:-1]):
        first, cells = first.rstrip(","), [cell.rstrip(",") for cell in cells]
    if first:
        yield [first, *cells[1:]]
    else:  # the mark alone: it stands before the names, or over a column of row numbers
        both = [cells[1:], ["", *cells[1:]]]
        yield from both if reading.key == " " else reversed(both)
    if not reading.is_sheet:  # np.savetxt writes the header as typed, whatever the delimiter
        text = re.sub(r"^\w+: ", "", reading.key.join([first, *cells[1:]]).strip())
        for delimiter in r" ?[,;|] ?", " ":
            yield re.split(delimiter, text)


def _header(reading: Reading, is_header: Test, in_comment: Test | None = None) -> Header | None:
    found: list[Header] = []
    below: list[str] = []
    for line, cells in itertools.islice(reading.rows(), MOST_TITLE_ROWS):
        is_comment = bool(COMMENT_MARK.match(cells[0]))
        spellings = [
            Header(reading, line, names, is_comment)
            for names in _spellings(cells, reading)
            if any(names) and is_header(words := [folded(name) for name in names])
            if not (is_comment and in_comment) or in_comment(words)
        ]
        if found and not spellings and not _is_comment(cells, reading):
            below = cells
            if any(map(is_number, cells)):
                break
        found += spellings
    has_row_numbers = bool(below) and below[0].isdecimal()
    cuts = not any(re.search(r"\d[;| ][-+]?\d", cell) and not is_number(cell) for cell in below)
    found = [
        each._replace(fits=_width(below) <= _width(each.names) <= len(below), cuts_numbers=cuts)
        for each in found
        if each.names[0] or not each.is_comment or has_row_numbers or reading.key != " "
    ]

    def merit(header: Header) -> tuple[bool, bool, bool]:
        is_plain = not header.is_comment and _width(header.names) + 1 >= _width(below)
        return header.fits or is_plain, not header.is_comment, not _is_remark(header.names)

    # Among equals the last row is best, as a title may use the same word.
    best = max(found, key=lambda each: (merit(each), each.line), default=None)
    if best is None or not (best.is_comment and best.fits):
        return best
    equals = (each for each in found if merit(each) == merit(best) and each.names != best.names)
    return best._replace(rival=next((e.line for e in equals if e.line != best.line), 0))


def _is_remark(names: list[str]) -> bool:
    """Units or prose."""
    return all(map(UNIT.fullmatch, names)) or bool(PROSE & {*names}) or names[0].endswith(":")


def _above_numbers(reading: Reading) -> tuple[float, Header] | None:
    """The share of cells that are numbers when the file is cut this way, and their header."""
    rows = list(itertools.islice(reading.rows(), 2 * MOST_TITLE_ROWS))
    body = [(line, cells) for line, cells in rows if not _is_comment(cells, reading)]
    filled = [cells for _, cells in body if _width(cells) > 1 and any(map(is_number, cells))]
    if not filled:
        return None
    typical = filled[len(filled) // 2]
    numeric, width = [k for k, cell in enumerate(typical) if is_number(cell)], _width(typical)

    def is_run(cells: list[str]) -> bool:
        """Even with one slip in it, or it would pass for a header."""
        own = [cells[k] for k in numeric if k < len(cells)]
        words = sum(not (is_number(cell) or MISSING.fullmatch(cell)) for cell in own)
        has_fraction = any(is_number(cell) and not cell.isdecimal() for cell in own)
        return len(own) == len(numeric) and any(map(is_number, own)) and words <= has_fraction

    start, first = next((line, cells) for line, cells in body if is_run(cells))
    share, labels = len(numeric) / width, [cell for cell in first if cell]
    if len(labels) > 2 and labels == [str(k) for k in range(len(labels))]:  # as pandas writes
        return share, Header(reading, start, first)
    above = Reading(reading.key, reading.is_sheet, lambda: (r for r in rows if r[0] <= start))
    own = [folded(cell) for cell in first]
    widest = max(map(len, filled))  # a last column, such as of notes, may be mostly empty
    header = _header(above, lambda names: width - 1 <= _width(names) <= widest and names != own)
    if header and _width(header.names) > 1 and (header.fits or not header.is_comment):
        return share, header._replace(reading=reading)
    width = max(map(_width, filled))
    return share, Header(reading, start - 1, [f"column {k + 1}" for k in range(width)])


def _table(source: Source, found: list[Header]) -> Table:
    if len(found) > 1 and found[0].reading.is_sheet:
        sheets = listing([repr(header.reading.key) for header in found])
        raise ValueError(
            f"{source.name} has such a table on sheets {sheets}. Choose one (--sheet)."
        )
    header = _best(found)
    reading, names = header.reading, header.names[: _width(header.names)]
    if table := _plain_table(source, reading, header.line, names):
        return table
    rows: list[Row] = []
    comments: list[Row] = []
    written: list[str] = []
    for line, cells in reading.rows():
        if line == header.line:
            written = cells
        elif line > header.line and cells not in (written, header.names):
            (comments if _is_comment(cells, reading) else rows).append((line, cells))
        if source.is_limited and len(rows) * len(names) > MOST_CELLS:
            raise _too_large(source)
    if not rows:
        raise ValueError(f"{source.name} has a header, but no rows under it.")
    if not header.is_comment and _has_row_names(rows, len(names), reading.key):
        names = ["", *names]
    width, short = len(names), []
    for line, cells in rows:
        if any(cells[width:]):
            raise ValueError(
                f"{source.name}, line {line}, has more cells than the {width} columns of its "
                "header. If commas are both delimiter and decimal mark, save it with semicolons."
            )
        if len(cells) < width:
            short.append(line)
        cells[:] = cells[:width] + [""] * (width - len(cells))
    delimiter = "" if reading.is_sheet else reading.key
    return Table(source, delimiter, names, rows, short, comments)


def _plain_table(source: Source, reading: Reading, line: int, names: list[str]) -> Table | None:
    if reading.open is None:
        return None
    most = MOST_CELLS // len(names) if source.is_limited else math.inf
    if (rows := lines_below(reading, line, len(names), most)) is None:
        raise _too_large(source)
    if len(rows) < 2 or len(rows) * len(names) < FEWEST_PLAIN_CELLS:
        return None
    try:
        first = list(rows[: max(2, min(MOST_TITLE_ROWS, FEWEST_PLAIN_CELLS // len(names)))])
    except (ValueError, csv.Error):  # a line that is not one row
        return None
    decimal = Table(source, reading.key, names, first).decimal
    if decimal is None or not (columns := read_columns(rows, decimal)):
        return None
    return Table(replace(source, decimal=decimal), reading.key, names, rows, parsed=columns)


def _too_large(source: Source) -> ValueError:
    return ValueError(f"{source.name} has more than {MOST_CELLS:,} cells, the limit.")


def _has_row_names(rows: list[Row], width: int, delimiter: str) -> bool:
    """R's write.table starts each row with its name, and gives that column no header."""
    if any(len(cells) != width + 1 for _, cells in rows) or not any(c[-1] for _, c in rows):
        return False
    if delimiter == "," and not any("." in cell for _, cells in rows for cell in cells):
        return False  # the extra cell may come from a decimal comma
    names = {cells[0] for _, cells in rows}
    are_words = not any(map(is_number, names)) and all(is_number(c[1]) for _, c in rows)
    return len(names) == len(rows) and (are_words or all(map(str.isdecimal, names)))
