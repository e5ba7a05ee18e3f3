"""An exercise as a form that needs no Python: what its check says of every answer, in a table."""

import html
import itertools
import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from gsa_explore.course import questions
from gsa_explore.exercises.checking import FIELDS, check

Verdict = tuple[str, str]

# Every number of two digits. A check's verdicts must each hold over a range with one of them.
_SIZES = [float(f"{digits}e{power}") for power in range(-5, 8) for digits in range(10, 100)]
PROBES = [-size for size in reversed(_SIZES)] + [0.0] + _SIZES


def form(cells: list[Any], k: int) -> str:
    """For the exercise in cell `k`. It is empty if the answer is code, or has no set form."""
    asked = questions.form_in(cells, k)
    name = "".join(questions.CHECKED.findall(cells[k].source))
    if labels := re.findall(r'<button name="answer" value="([^"]*)"', asked):
        table: dict[str, Any] = {
            label: _said(questions.judge(name, label)) for label in map(html.unescape, labels)
        }
    elif asked and name in FIELDS:
        blanks = (questions.label_of(*blank) for blank in questions.BLANK.findall(cells[k].source))
        fields = "".join(map(_field, blanks, FIELDS[name]))
        asked, table = questions.around(name, f"{fields}<button>Check</button>"), verdicts(name)
    else:
        return ""
    return asked.replace(
        "<form ", f'<form hidden data-verdicts="{html.escape(json.dumps(table))}" '
    )


def _field(label: str, kind: Any) -> str:
    if kind is float:
        box = '<input name="number" maxlength="40" required autocomplete="off">'
        return f"<label>{label}: {box}</label>"
    if isinstance(kind, tuple):
        options = "".join(f"<option>{each}</option>" for each in ("", *kind))
        return f'<label>{label}: <select name="word" required>{options}</select></label>'
    boxes = (f'<label><input type="checkbox" name="word" value="{v}"> {v}</label>' for v in kind)
    return f"<fieldset><legend>{label}</legend>{''.join(boxes)}</fieldset>"


def verdicts(name: str) -> dict[str, Any]:
    """By the words that were chosen. With a number, the verdict is a list of ranges."""
    table: dict[str, Any] = {}
    for chosen in itertools.product(*map(_choices, FIELDS[name])):

        def verdict(number: float, chosen: tuple[Any, ...] = chosen) -> Verdict:
            answer = [number if each is float else each for each in chosen]
            return _said(check(name, answer if len(answer) > 1 else answer[0]))

        words = [w for each in chosen if each is not float for w in np.ravel(each).tolist()]
        table[" ".join(map(str, words))] = (
            {"ranges": ranges(verdict)} if float in chosen else verdict(0)
        )
    return table


def _choices(kind: Any) -> list[Any]:
    if isinstance(kind, list):
        sizes = range(len(kind) + 1)
        return [list(some) for size in sizes for some in itertools.combinations(kind, size)]
    return list(kind) if isinstance(kind, tuple) else [float]


def ranges(verdict: Callable[[float], Verdict]) -> list[tuple[float, Verdict]]:
    """Each verdict, with the largest number that gets it. The last holds beyond that too."""
    found, low, current = [], PROBES[0], verdict(PROBES[0])
    for probe in PROBES[1:]:
        while verdict(probe) != current:
            high = probe
            while low < (middle := (low + high) / 2) < high:
                low, high = (middle, high) if verdict(middle) == current else (low, middle)
            found.append((low, current))
            low, current = high, verdict(high)
        low = probe
    return [*found, (low, current)]


def _said(feedback: Any) -> Verdict:
    return feedback.verdict, feedback.message
