"""Inputs as their user wrote them, and the Problem that they make."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.files.cells import is_number
from gsa_explore.files.columns import Table
from gsa_explore.files.correlations import Partners
from gsa_explore.files.runs import SUMMARY
from gsa_explore.inputs import families
from gsa_explore.support.errors import listing, one_of

MOST_INPUTS = 10_000
FAMILY_WORDS = {*map(families.squeezed, families.FAMILIES), *families.OTHER_NAMES}
FIXED_WORDS = ("constant", *(k for k, v in families.OTHER_NAMES.items() if v == "constant"))
# Families whose bounds say all, so that equal bounds leave one value.
BY_BOUNDS = ("", "uniform", "loguniform", "triangular", "integer")


class Declared(NamedTuple):
    """One input. An empty `group` is none."""

    name: str
    family: str
    parameters: dict[str, Any]
    group: str
    where: str
    unit: str = ""
    description: str = ""
    correlation: Partners = ()


def problem_from(declared: Iterable[Declared]) -> Problem:
    declared = list(declared)
    inputs: dict[str, Any] = {}
    groups: dict[str, list[str]] = {}
    units, descriptions = {}, {}
    for each in declared:
        try:
            if each.name in inputs:
                raise ValueError(f"Input {each.name!r} is listed twice.")
            if not each.name:
                raise ValueError("An input needs a name.")
            inputs[each.name] = as_meant(each)
            families.distribution(each.name, *inputs[each.name])  # so that an error has its line
        except ValueError as error:
            raise ValueError(f"{each.where}: {error}") from None
        if each.group:
            groups.setdefault(each.group, []).append(each.name)
        if each.unit:
            units[each.name] = each.unit
        if each.description:
            descriptions[each.name] = each.description
    correlation = correlation_of(declared)
    return Problem.from_named(
        inputs, groups=groups, units=units, descriptions=descriptions, correlation=correlation
    )


def correlation_of(declared: list[Declared]) -> dict[tuple[str, str], float]:
    names, pairs = {each.name: None for each in declared}, dict[tuple[str, str], float]()
    for each in declared:
        for other, value in each.correlation:
            try:
                pair = each.name, one_of("input in correlation", other, names)
                if pairs.setdefault(pair, value) != value:
                    raise ValueError(f"The correlation with {other!r} is given twice.")
            except ValueError as error:
                raise ValueError(f"{each.where}: {error}") from None
    return pairs


def as_meant(declared: Declared) -> tuple[str, dict[str, Any]]:
    """A fixed input's value may stand in any column, or in both bounds."""
    family, parameters = families.squeezed(declared.family), declared.parameters
    family = families.OTHER_NAMES.get(family, family)
    values = {v for each in parameters.values() for v in (each if type(each) is list else [each])}
    has_bounds = family in BY_BOUNDS and {"low", "high"} <= parameters.keys()
    is_fixed = family in FIXED_WORDS or has_bounds or (not family and [*parameters] == ["value"])
    if is_fixed and len(values) == 1 and isinstance(value := values.pop(), float):
        return "constant", {"value": value}
    return declared.family or "uniform", parameters


def check_count(file: str, count: int) -> None:
    if count > MOST_INPUTS:
        raise ValueError(f"{file} has {count:,} inputs; the limit is {MOST_INPUTS:,}.")


def without_totals(table: Table, name: int) -> Table:
    """Without last rows, named like a summary, whose numbers are the sums or means of the rest."""
    end = len(table.rows)
    while end and SUMMARY.fullmatch(table.rows[end - 1][1][name]):
        end -= 1
    for count in range(max(end, 2), len(table.rows)):
        if all(_sums_up(table, row, count, name) for row in range(count, len(table.rows))):
            table.source.warn(
                f"left out line {listing([n for n, _ in table.rows[count:]])}"
                ", which only sums up the lines above. If it is an input, give it another name."
            )
            return table.only(np.arange(len(table.rows)) < count)
    return table


def _sums_up(table: Table, row: int, count: int, name: int) -> bool:
    written = {k: cell for k, cell in enumerate(table.rows[row][1]) if cell and k != name}
    if not written or not all(map(is_number, written.values())):
        return False
    above = np.array([table.numbers_among(table.cells(k)[:count]) for k in written])
    values, places = np.transpose([table.number(cell, row, k) for k, cell in written.items()])
    label, figures = table.rows[row][1][name], np.nansum(above, axis=1)
    if re.search("mean|av|mittel|moy", label, re.IGNORECASE):
        figures /= np.maximum(np.isfinite(above).sum(axis=1), 1)
    slack = np.where(places < 1, 0.51 * places, 0) + 1e-9 * abs(values)
    # Inputs may share their bounds, and then so does their mean.
    is_telling = not (above == values[:, None]).all(axis=0).any()
    return is_telling and bool((abs(figures - values) <= slack).all())


def _is_family(label: str) -> bool:
    word = families.squeezed(label.partition("(")[0])
    return word in FAMILY_WORDS or word in ("log", "lin", "linear")


def warn_of_strays(file: str, declared: list[Declared]) -> None:
    """Of a comment that was read as an input, and of distributions read as groups."""
    if marked := [
        repr(each.name) for each in declared if re.match(r"#(?!of |per )\w|//", each.name)
    ]:
        warn(
            f"{file}: {listing(marked)} was read as an input. A comment starts with '# '.",
            FileWarning,
        )
    names = {each.name for each in declared}
    labels = {each.group: None for each in declared if not each.family and each.group not in names}
    if found := [repr(label) for label in labels if _is_family(label)]:
        warn(
            f"{file}: {listing(found)} stands in the column of groups, so it was read as a group "
            "of uniform inputs. A distribution comes after the group, as in: b 5 8 NA norm.",
            FileWarning,
        )
