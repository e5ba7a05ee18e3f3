"""A Problem from a table of inputs, a SALib parameter file, or a few typed lines."""

import contextlib
import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gsa_explore.core.problem import Problem
from gsa_explore.files.cells import MISSING, TRUTHS, folded, is_ledger_negative, is_number
from gsa_explore.files.columns import Table
from gsa_explore.files.correlations import as_cell, partners_in
from gsa_explore.files.declared import (
    FAMILY_WORDS,
    FIXED_WORDS,
    Declared,
    as_meant,
    check_count,
    warn_of_strays,
    without_totals,
)
from gsa_explore.files.declared import problem_from as problem_from
from gsa_explore.files.input_columns import (
    COLUMNS,
    REMARKS,
    is_header,
    is_more_than_a_remark,
    keys_of,
)
from gsa_explore.files.salib_inputs import salib_inputs
from gsa_explore.files.sheets import Source
from gsa_explore.files.tables import UNIT, find_table
from gsa_explore.inputs import families
from gsa_explore.support.errors import listing, one_of

LISTS = ("values", "probabilities")


def read_inputs(file: str | Path | Source, **hints: str | None) -> Problem:
    r"""Read the inputs of a model from a file.

    Parameters
    ----------
    file : path
        A table with the columns name, distribution and named parameters; or a SALib file.
    **hints
        `encoding`, `decimal` and `sheet`, to settle a file that is ambiguous.

    Returns
    -------
    Problem

    Examples
    --------
    >>> from pathlib import Path
    >>> import gsa_explore as gsa
    >>> _ = Path("inputs.csv").write_text("name,distribution,mean,sd\nload,normal,10,2")
    >>> gsa.read_inputs("inputs.csv")
    Problem(load: normal(mean=10, sd=2))
    """
    return problem_from(declared_in(Source.of(file, **hints)))


def declared_in(source: Source) -> list[Declared]:
    table = find_table(source, is_header, is_more_than_a_remark)
    declared = _from_table(table) if table else _with_no_header(source)
    warn_of_strays(source.name, declared)
    return declared


def _with_no_header(source: Source) -> list[Declared]:
    try:
        return salib_inputs(source)
    except ValueError as error:
        with contextlib.suppress(ValueError):  # a comment may be a header after all
            if table := find_table(source, is_header):
                problem_from(declared := _from_table(table))
                return declared
        raise error from None


def _from_table(table: Table) -> list[Declared]:
    source, keys = table.source, keys_of(table.header)
    check_count(source.name, len(table.rows))
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise ValueError(f"{source.name} has more than one column for {twice[0]!r}.")
    table = without_totals(table, keys.index("name"))
    for k, key in enumerate(keys):
        words = set(map(families.squeezed, table.cells(k))) - {""}
        if not key and "distribution" not in keys and words and words <= FAMILY_WORDS:
            keys[k] = "distribution"
    unknown = [
        n for n, key in zip(table.header, keys, strict=True) if not (key or REMARKS.fullmatch(n))
    ]
    if unknown:
        source.warn(f"ignored column {listing(unknown)}. Known: {', '.join(families.PARAMETERS)}.")
    if skipped := [line for line, cells in table.comments if sum(map(is_number, cells)) > 1]:
        source.warn(f"line {listing(skipped)} starts with a comment mark, so it is no input.")
    rows, first = range(len(table.rows)), table.rows[0][1]
    if len(rows) > 1 and UNIT.fullmatch(first[keys.index("name")]) and _has_no_values(first, keys):
        source.warn(f"left out line {table.rows[0][0]}, which holds units and is no input.")
        rows = rows[1:]
    return _grouped(source, [_declared(table, row, keys) for row in rows])


def _has_no_values(cells: list[str], keys: list[str]) -> bool:
    own = [
        c
        for c, key in zip(cells, keys, strict=True)
        if key in (*families.PARAMETERS, "distribution")
    ]
    return all(UNIT.fullmatch(cell) and not is_number(cell) for cell in own)


def _grouped(source: Source, declared: list[Declared]) -> list[Declared]:
    """Labels that differ in letter case only are one group, unless they are inputs' names."""
    names = {each.name for each in declared}
    first: dict[str, str] = {}
    meant = {}
    for label in dict.fromkeys(each.group for each in declared):
        meant[label] = label if label in names else first.setdefault(folded(label), label)
        if meant[label] != label:
            source.warn(f"group {label!r} was read as {meant[label]!r}. Rename it if it is not.")
    return [each._replace(group=meant[each.group]) for each in declared]


def _declared(table: Table, row: int, keys: list[str]) -> Declared:
    line, cells = table.rows[row]
    text = {key: str(cell) for key, cell in zip(keys, cells, strict=True)}
    family = text.get("distribution", "")
    has_bounds = bool(text.get("low") or text.get("high"))
    bounds = [TRUTHS.get(text.get(key, "").casefold()) for key in ("low", "high")]
    if bounds == [0, 1] and families.squeezed(family) in ("", "uniform", "unif"):  # a switch
        cells = ["" if key in ("low", "high") else c for key, c in zip(keys, cells, strict=True)]
        keys, cells, family = [*keys, "values"], [*cells, "0|1"], "categorical"
    is_fixed = families.squeezed(family) in FIXED_WORDS or not (family or has_bounds)
    parameters: dict[str, Any] = {}
    for column, (key, cell) in enumerate(zip(keys, cells, strict=True)):
        if key == "value" and not is_fixed:
            continue  # the nominal value of an input that varies
        if key in LISTS and cell:
            marks = "|;" if re.fullmatch(r"[-\d,]*\d( [-\d,]*\d)+", cell) else "|;,"  # 0,5 1,5
            separator = next((each for each in marks if each in cell), " ")
            items = [item.strip() for item in cell.split(separator)]
            is_numeric = key == "probabilities" or all(
                is_number(item) and not is_ledger_negative(item) for item in items
            )
            parameters[key] = [table.number(i, row, column)[0] if is_numeric else i for i in items]
        elif key in families.PARAMETERS and math.isfinite(
            value := table.number(cell, row, column)[0]
        ):  # an infinite bound is the same as none
            parameters[key] = value
        elif key in families.PARAMETERS and cell[:1] == "#":
            raise ValueError(f"{table.place(row, column)} holds the spreadsheet error {cell}.")
    where = f"{table.source.name}, line {line}"
    mean, sd = text.get("mean", ""), text.get("sd", "")
    if sd.endswith("%") and mean and not mean.endswith("%"):
        raise ValueError(f"{where}: is the sd, {sd}, a share of the mean? Write it as a number.")
    if text.get("distribution") == "" and [*parameters] != ["value"]:
        raise ValueError(f"{where}: {text['name']!r} has no distribution. Is it an input?")
    group = "" if MISSING.fullmatch(text.get("group", "")) else text["group"]
    remarks = text.get("unit", ""), text.get("description", "")
    partners = partners_in(text.get("correlation", ""), where)
    return Declared(text["name"], family, parameters, group, where, *remarks, partners)


def declared_by_lines(text: str) -> list[Declared]:
    """Lines such as `load: normal, mean=10, sd=2, group=forces`."""
    declared = []
    for line, typed in enumerate(unicodedata.normalize("NFC", text).splitlines(), 1):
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
            one_of(
                f"parameter on line {line}:", key, ("group", "correlation", *families.PARAMETERS)
            )
        row = line, [name, family, *(value for _, value in pairs)]
        header = ["name", "distribution", *keys]
        each = _declared(Table(Source("Inputs", b""), ",", header, [row]), 0, header)
        # Typed out, even "none" is the name of a group.
        declared.append(
            each._replace(group=dict(zip(header, row[1], strict=True)).get("group", ""))
        )
    return declared


def as_lines(declared: Iterable[Declared]) -> str:
    """The inverse of `declared_by_lines`."""

    def written(value: Any) -> str:
        return (
            "|".join(map(str, value)) if isinstance(value, list) else repr(value).removesuffix(".0")
        )

    lines = []
    for each in declared:
        family, parameters = as_meant(each)
        settings = [f"{key}={written(value)}" for key, value in parameters.items()]
        settings += [f"group={each.group}"] if each.group else []
        settings += [f"correlation={as_cell(each.correlation)}"] if each.correlation else []
        lines.append(", ".join([f"{each.name}: {family}", *settings]))
    return "\n".join(lines)
