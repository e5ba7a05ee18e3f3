"""Tables for a paper or a web page: rounded, and with every name left as text."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

DIGITS = 3
LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, these two would belong to the line break before it
    "*": "{*}",
    "-": "{-}",  # two would make a dash
}


def markdown(rows: Iterable[Sequence[Any]]) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", text)

    (head, *body), is_number = _texts(rows, escaped, lambda number: number)
    rule = ["--:" if each else "---" for each in is_number]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))


def latex(rows: Iterable[Sequence[Any]]) -> str:
    """A `tabular` that needs no package."""

    def escaped(text: str) -> str:
        return re.sub(r"-(?=-)|[^-]", lambda found: LATEX.get(found[0], found[0]), text)

    def as_maths(number: str) -> str:
        number = re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", number)
        return "$" + number.replace("inf", r"\infty") + "$"

    texts, is_number = _texts(rows, escaped, as_maths)
    head, *body = (" & ".join(row) + r" \\" for row in texts)
    columns = "".join("r" if each else "l" for each in is_number)
    lines = rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"
    return "\n".join([*lines, r"\end{tabular}", ""])


def _texts(
    rows: Iterable[Sequence[Any]], of_text: Callable[[str], str], of_number: Callable[[str], str]
) -> tuple[list[list[str]], list[bool]]:
    """Each cell as it is printed, and for each column whether it holds numbers."""

    def printed(cell: Any) -> str:
        if not _is_number(cell):
            return of_text("" if cell is None else " ".join(str(cell).split()))
        if math.isnan(cell):
            return ""
        is_whole = isinstance(cell, numbers.Integral) or 10**DIGITS - 0.5 <= abs(cell) < 1e9
        return of_number(str(round(cell)) if is_whole else f"{cell:z.{DIGITS}g}")

    head, *body = rows
    is_number = [all(_is_number(row[k]) for row in body) for k in range(len(head))]
    return [[printed(cell) for cell in row] for row in (head, *body)], is_number


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)
