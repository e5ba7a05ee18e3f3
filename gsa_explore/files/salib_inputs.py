"""SALib's parameter file: lines of `name lower upper [group [distribution]]`, with no header."""

import itertools
import re
from collections.abc import Iterator

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.files.cells import MISSING, is_number
from gsa_explore.files.columns import Table
from gsa_explore.files.declared import Declared, check_count, without_totals
from gsa_explore.files.sheets import Reading, Row, Source, readings
from gsa_explore.files.tables import MOST_TITLE_ROWS, PROSE, any_table
from gsa_explore.inputs import families
from gsa_explore.support.errors import listing

HEADER = ["name", "lower", "upper", "group", "dist"]
HEADINGS = ("", "name", "names", "parameter", "parameters", "param", "variable", "variables")
RENAME = (
    "Found no inputs in {}, whose columns are: {}. Rename that of the names to 'name', and those "
    "of the bounds to 'low' and 'high'. An input that is not uniform needs its family in a column "
    "'distribution', such as 'loguniform', or 'constant' with a 'value'."
)
MEAN_AND_SD = re.compile(r"\b(mean|mu)\W+(sd|std|stdev|sigma)\b", re.IGNORECASE)


def salib_inputs(source: Source) -> list[Declared]:
    table = without_totals(_table(source), 0)
    check_count(source.name, len(table.rows))
    declared = [_declared(table, row) for row in range(len(table.rows))]
    # Groups may be numbered, from 0 or 1. Other numbers there were more likely meant as values.
    numbers = {each.group for each in declared if is_number(each.group)}
    numbers -= {str(k) for k in range(len(numbers) + 1)}
    if odd := [each for each in declared if each.group in numbers]:
        warn(
            f"{odd[0].where}: {odd[0].group} was read as the name of a group, since a line is: "
            "name lower upper group. For a third parameter, use a table with a header.",
            FileWarning,
        )
    if not any(each.family for each in declared) and MEAN_AND_SD.search(_comments(source, table)):
        warn(
            f"{source.name} has a comment about a mean and an sd, but with no distribution its "
            "numbers were read as uniform bounds. A normal input is written: b 5 8 NA norm.",
            FileWarning,
        )
    # An input with no group is a group of its own name, which others may join.
    labels = {each.group for each in declared}
    return [
        each._replace(group=each.name) if not each.group and each.name in labels else each
        for each in declared
    ]


def _comments(source: Source, table: Table) -> str:
    """Those above the first input."""
    rows = next(each for each in readings(source) if each.key == table.delimiter).rows()
    return " ".join(cell for line, cells in rows if line < table.rows[0][0] for cell in cells)


def _lines(reading: Reading) -> Iterator[Row]:
    for line, cells in reading.rows():
        comment = next((k for k, cell in enumerate(cells) if cell[:1] == "#"), len(cells))
        if cells := cells[: max((k + 1 for k in range(comment) if cells[k]), default=0)]:
            yield line, cells


def _titles(reading: Reading) -> list[int]:
    """The lines above the first input, unless one could be a header, or an input with a slip."""
    titles: list[Row] = []
    for line, cells in itertools.islice(_lines(reading), MOST_TITLE_ROWS):
        if not _fault(cells, reading.key):
            # Words for each column, right above them, may say that the numbers are no bounds.
            above = titles[-1][1] if titles and titles[-1][0] == line - 1 else []
            is_header = 3 <= len(above) <= 5 and not PROSE & {*above}
            return [] if is_header else [each for each, _ in titles]
        words = re.split(r"[\s,;|]+", " ".join(cells))
        numbers = [bool(re.fullmatch(r"[-+]?[\d.]+(e\S+)?", word)) for word in words]
        if any(numbers[1:2]) or sum(numbers) > 1:
            break
        titles.append((line, cells))
    return []


def _fault(cells: list[str], delimiter: str) -> str:
    if not 3 <= len(cells) <= 5:
        return f"expected 3 to 5 cells, but found {len(cells)}"
    if words := [cell for cell in cells[1:3] if not is_number(cell)]:
        return f"{words[0][:40]!r} is not a number"
    if delimiter == "," and any(map(is_number, cells[4:])):
        return "commas seem to be both delimiter and decimal mark"
    return ""


def _table(source: Source) -> Table:
    most_read, nearest = 0, ""
    # Commas last, since in "a;0,5;1,5" they are not the delimiter.
    for reading in sorted(readings(source), key=lambda each: each.key == ","):
        rows: list[Row] = []
        faults: list[str] = []
        titles = _titles(reading)
        for line, cells in itertools.islice(_lines(reading), len(titles), None):
            if fault := _fault(cells, reading.key):
                faults.append(f"{source.name}, line {line}: {fault}.")
            else:
                rows.append((line, cells + [""] * (5 - len(cells))))
            if len(faults) > 20:
                break
        if rows and not faults:
            if titles:
                source.warn(f"left out line {listing(titles)}, as a title and no input.")
            return Table(source, reading.key, HEADER, _without_heading(source, rows))
        if len(rows) > most_read:
            most_read, nearest = len(rows), faults[0]
    if not nearest and (table := any_table(source)) and table.header[0] != "column 1":
        raise ValueError(RENAME.format(source.name, listing(table.header, 12)))
    raise ValueError(
        f"{nearest or f'Found no inputs in {source.name}.'} Expected a header with the columns "
        "name and distribution, and named parameters such as low and high; or a SALib parameter "
        "file, whose every line is: name lower upper [group [distribution]]."
    )


def _without_heading(source: Source, rows: list[Row]) -> list[Row]:
    """pandas numbers the columns that have no name, which makes a header look like an input."""
    line, cells = rows[0]
    written = [cell for cell in cells[1:] if cell]
    is_heading = cells[0].casefold() in HEADINGS
    first = 0 if is_heading else 1 if cells[0] == "0" else None
    if len(rows) == 1 or first is None:
        return rows
    if written == [str(first + k) for k in range(len(written))]:
        source.warn(f"line {line} was taken as a header, over: name, lower, upper.")
        return rows[1:]
    if is_heading and cells[0]:
        source.warn(f"line {line} was read as an input called {cells[0]!r}, not a header.")
    return rows


def _declared(table: Table, row: int) -> Declared:
    line, (name, *bounds, group, family) = table.rows[row]
    where = f"{table.source.name}, line {line}"
    values = [table.number(bound, row, k)[0] for k, bound in enumerate(bounds, 1)]
    family = "" if MISSING.fullmatch(family) else family.lower()
    try:
        parameters = families.salib_parameters(name, family or "unif", values)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    return Declared(str(name), family, parameters, "" if group == "NA" else str(group), where)
