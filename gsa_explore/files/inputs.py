"""A Problem from a table of inputs, a SALib parameter file, or a few typed lines."""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from gsa_explore.core import families
from gsa_explore.core.errors import listing, one_of, warn
from gsa_explore.core.problem import Problem
from gsa_explore.files.sheets import Source, readings
from gsa_explore.files.tables import MISSING, Table, find_table, meanings

MOST_INPUTS = 10_000
LISTS = ("values", "probabilities")
COLUMNS = {
    families.squeezed(c): c for c in ("name", "distribution", "group", *families.PARAMETERS)
} | {
    **dict.fromkeys(["min", "minimum", "lower"], "low"),
    **dict.fromkeys(["max", "maximum", "upper"], "high"),
    **dict.fromkeys(["std", "stdev", "standarddeviation"], "sd"),
    **dict.fromkeys(["categories", "levels", "labels", "choices"], "values"),
    "dist": "distribution",
    "peak": "mode",
}
REMARKS = re.compile(r"(unit|note|comment|description|meaning|source|reference)s?|", re.IGNORECASE)


class Declared(NamedTuple):
    """One input as its user wrote it."""

    name: str
    family: str
    parameters: dict[str, Any]
    group: str
    where: str


def read_inputs(file: str | Path | Source, **hints: str | None) -> Problem:
    """Read a table with the columns name, distribution and named parameters, or a SALib file.

    `encoding`, `decimal` and `sheet` settle a file that is ambiguous.
    """
    return problem_from(declared_in(Source.of(file, **hints)))


def problem_from(declared: Iterable[Declared]) -> Problem:
    inputs: dict[str, Any] = {}
    groups: dict[str, list[str]] = {}
    for name, family, parameters, group, where in declared:
        try:
            if name in inputs:
                raise ValueError(f"Input {name!r} is listed twice.")
            if not name:
                raise ValueError("An input needs a name.")
            inputs[name] = families.distribution(name, family or "uniform", parameters)
        except ValueError as error:
            raise ValueError(f"{where}: {error}") from None
        if not MISSING.fullmatch(group):
            same = next((each for each in groups if each.casefold() == group.casefold()), group)
            groups.setdefault(same, []).append(name)
    return Problem(inputs, groups=groups)


def declared_in(source: Source) -> list[Declared]:
    def is_header(cells: list[str]) -> bool:
        known = {COLUMNS.get(families.squeezed(cell)) for cell in cells}
        return "name" in known and bool(known & {"distribution", "low"})

    table = find_table(source, is_header)
    if table is None:
        return _salib_file(source)
    _check_count(table)
    keys = [COLUMNS.get(families.squeezed(name), "") for name in table.header]
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise ValueError(f"{source.name} has more than one column for {twice[0]!r}.")
    unknown = [
        n for n, key in zip(table.header, keys, strict=True) if not (key or REMARKS.fullmatch(n))
    ]
    if unknown:
        warn(
            f"{source.name}: ignored column {listing(unknown)}. Known: "
            f"{', '.join(families.PARAMETERS)}."
        )
    return [_declared(table, row, keys) for row in range(len(table.rows))]


def _check_count(table: Table) -> None:
    if len(table.rows) > MOST_INPUTS:
        raise ValueError(
            f"{table.source.name} has {len(table.rows):,} inputs; the limit is {MOST_INPUTS:,}."
        )


def _declared(table: Table, row: int, keys: list[str]) -> Declared:
    line, cells = table.rows[row]
    parameters: dict[str, Any] = {}
    for column, (key, cell) in enumerate(zip(keys, cells, strict=True)):
        if key in LISTS and cell:
            separator = next((each for each in "|;," if each in cell), " ")
            items = [item.strip() for item in cell.split(separator)]
            is_numeric = key == "probabilities" or all(map(meanings, items))
            parameters[key] = [table.number(i, row, column)[0] if is_numeric else i for i in items]
        elif key in families.PARAMETERS and math.isfinite(
            value := table.number(cell, row, column)[0]
        ):  # an infinite bound is the same as none
            parameters[key] = value
        elif key in families.PARAMETERS and cell[:1] == "#":
            raise ValueError(f"{table.place(row, column)} holds the spreadsheet error {cell}.")
    text = dict(zip(keys, cells, strict=True))
    where = f"{table.source.name}, line {line}"
    if text.get("distribution") == "":
        raise ValueError(f"{where}: {text['name']!r} has no distribution. Is it an input?")
    return Declared(
        str(text["name"]), text.get("distribution", ""), parameters, text.get("group", ""), where
    )


def _salib_file(source: Source) -> list[Declared]:
    """Lines of `name lower upper [group [distribution]]`, with no header."""
    # Commas last, since in "a;0,5;1,5" they are not the delimiter.
    for reading in sorted(readings(source), key=lambda each: each.key == ","):
        rows = []
        for line, cells in reading.rows():
            comment = next((k for k, cell in enumerate(cells) if cell[:1] == "#"), len(cells))
            cells = cells[: max((k + 1 for k in range(comment) if cells[k]), default=0)]
            if cells and not (3 <= len(cells) <= 5 and all(map(meanings, cells[1:3]))):
                break
            if cells:
                rows.append((line, cells + [""] * (5 - len(cells))))
        else:
            if rows and not (reading.key == "," and any(meanings(row[4]) for _, row in rows)):
                table = Table(
                    source, reading.key, ["name", "lower", "upper", "group", "dist"], rows
                )
                _check_count(table)
                return [_salib_line(table, row) for row in range(len(rows))]
    raise ValueError(
        f"Found no inputs in {source.name}. Expected a header with the columns name and "
        "distribution, and named parameters such as low and high; or a SALib parameter file, "
        "whose every line is: name lower upper [group [distribution]]."
    )


def _salib_line(table: Table, row: int) -> Declared:
    line, (name, *bounds, group, family) = table.rows[row]
    where, values = (
        f"{table.source.name}, line {line}",
        [table.number(b, row, k)[0] for k, b in enumerate(bounds, 1)],
    )
    family = "unif" if MISSING.fullmatch(family) else family.lower()
    return Declared(
        str(name), family, families.salib_parameters(name, family, values), group, where
    )


def declared_by_lines(text: str) -> list[Declared]:
    """Lines such as `load: normal, mean=10, sd=2, group=forces`."""
    declared = []
    for line, typed in enumerate(text.splitlines(), 1):
        if not typed.strip():
            continue
        name, colon, rest = (part.strip() for part in typed.rpartition(":"))
        family, *settings = (part.strip() for part in rest.split(","))
        if not colon or not all("=" in setting for setting in settings):
            raise ValueError(
                f"Line {line}: write an input as 'load: normal, mean=10, sd=0.5', with named "
                "parameters and decimal points."
            )
        pairs = [[part.strip() for part in setting.split("=", 1)] for setting in settings]
        keys = [COLUMNS.get(families.squeezed(key), key) for key, _ in pairs]
        for key in keys:
            one_of(f"parameter on line {line}:", key, ("group", *families.PARAMETERS))
        row = line, [name, family, *(value for _, value in pairs)]
        header = ["name", "distribution", *keys]
        declared.append(_declared(Table(Source("Inputs", b""), ",", header, [row]), 0, header))
    return declared


def as_lines(declared: Iterable[Declared]) -> str:
    """The inverse of `declared_by_lines`."""

    def written(value: Any) -> str:
        return (
            "|".join(map(str, value)) if isinstance(value, list) else repr(value).removesuffix(".0")
        )

    lines = []
    for each in declared:
        settings = [f"{key}={written(value)}" for key, value in each.parameters.items()]
        settings += [] if MISSING.fullmatch(each.group) else [f"group={each.group}"]
        lines.append(", ".join([f"{each.name}: {each.family or 'uniform'}", *settings]))
    return "\n".join(lines)
