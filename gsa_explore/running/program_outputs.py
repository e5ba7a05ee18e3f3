"""The numbers in what a program wrote. Text that could be read in two ways is refused."""

import contextlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

MOST_BYTES = 2**26
NUMBER = re.compile(
    r"[+-]?(\d*\.\d+[+-]\d{3}|(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?|nan|inf(inity)?)", re.IGNORECASE
)
# Fortran fills a field that overflows with stars.
ODD_VALUE = re.compile(r"[+-]?\b(nan|inf|infinity)\b|\*\*+|(?<![\w.])-[\d.]+", re.IGNORECASE)
MORE_DIGITS = re.compile(r"\.?\d|[edED][+-]?\d|[+-]\d{3}\b")


def compiled(patterns: Mapping[str, str] | None) -> dict[str, re.Pattern[str]]:
    if not isinstance(patterns, Mapping | None):
        raise ValueError("patterns must map each output's name to a regular expression.")
    found = {}
    for name, pattern in (patterns or {}).items():
        try:
            found[name] = re.compile(pattern, re.MULTILINE)
        except (re.error, TypeError) as error:
            raise ValueError(f"The pattern for {name!r} is not valid: {error}.") from None
        if found[name].groups != 1:
            raise ValueError(rf"The pattern for {name!r} needs one group, as in 'level = (\S+)'.")
    return found


def read(path: Path, patterns: dict[str, re.Pattern[str]]) -> Any:
    """An error's message is a clause, to follow "The program ended, but"."""
    if not path.is_file():
        raise ValueError(f"wrote no {path.name}")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"{path.name} is over the limit of {MOST_BYTES // 2**20} MB")
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    if patterns:
        return {name: _last_match(name, pattern, text) for name, pattern in patterns.items()}
    if text.lstrip().startswith(("{", "[")):
        with contextlib.suppress(ValueError, RecursionError):
            return json.loads(text)
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    if not lines:
        raise ValueError(f"{path.name} is empty")
    for layout in _numbers, _named_lines, _columns:
        with contextlib.suppress(ValueError):
            return layout(lines)
    raise ValueError(
        f"{path.name} is not numbers, 'name = number' lines, columns under a header, or JSON. "
        "Say where the outputs are, with patterns"
    )


def _number(text: str) -> float:
    if not NUMBER.fullmatch(text := text.strip()):
        raise ValueError(f"{text[:40]!r} is not a number")
    # Fortran writes 1.5D+02, and has no room for the letter in 1.5-104.
    return float(re.sub(r"d|(?<=\d)(?=[+-])", "e", text.lower()))


def _last_match(name: str, pattern: re.Pattern[str], text: str) -> float:
    """The last, since a solver may print a value at every step."""
    if not (found := list(pattern.finditer(text))):
        raise ValueError(f"nothing matches the pattern for {name!r}")
    last = found[-1]
    if MORE_DIGITS.match(text, last.end(1)):
        whole = text[last.start(1) :].split()[0][:40]
        raise ValueError(f"the pattern for {name!r} takes only {last[1]!r} of {whole!r}")
    if odd := _later_value(pattern, last, text):
        raise ValueError(f"the pattern for {name!r} cannot read the later {odd[:60]!r}")
    return _number(last[1])


def _later_value(pattern: re.Pattern[str], last: re.Match[str], text: str) -> str:
    """A later line that would match, were its value not NaN, stars or negative."""
    for odd in ODD_VALUE.finditer(text, last.end()):
        start, end = text.rfind("\n", 0, odd.start()) + 1, text.find("\n", odd.end())
        before, after = text[start : odd.start()], text[odd.end() : None if end < 0 else end]
        for gap in "", " ":  # stars, or a sign, may have taken the place of a space
            for found in pattern.finditer(before + gap + last[1] + after):
                if found.start(1) == len(before + gap) > found.start():
                    return (before + odd[0] + after).strip()
    return ""


def _cells(line: str) -> list[str]:
    """Split by one kind of mark, so that a decimal comma beside another mark is never one."""
    mark = next((each for each in ";\t," if each in line), None)
    return [cell.strip().strip('"') for cell in line.split(mark)]


def _numbers(lines: list[str]) -> Any:
    if all(re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", line) for line in lines):
        raise ValueError("one number with a decimal comma, or two numbers")
    return np.array([list(map(_number, _cells(line))) for line in lines]).squeeze()


def _named_lines(lines: list[str]) -> dict[str, float]:
    found = {}
    for line in lines:
        mark = next((each for each in "=:;\t, " if each in line), " ")
        name, _, value = (part.strip() for part in line.partition(mark))
        if not name or name in found or NUMBER.fullmatch(name):
            raise ValueError("not a new name")
        if mark == "," and re.search(r"\s[+-]?\d+,\d", line):
            raise ValueError("perhaps a decimal comma")
        found[name] = _number(value)
    return found


def _columns(lines: list[str]) -> dict[str, Any]:
    header, *rows = map(_cells, lines)
    if not rows or len(set(header)) < len(header) or any(map(NUMBER.fullmatch, header)):
        raise ValueError("no header")
    columns = zip(*([_number(cell) for cell in row] for row in rows), strict=True)
    return dict(zip(header, columns, strict=True))
