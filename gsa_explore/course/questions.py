"""Exercises that need no code, as buttons or a box, and the verdict on what was given."""

import html
import re
from typing import Any

from gsa_explore.course.editions import is_tagged
from gsa_explore.exercises import Feedback, check
from gsa_explore.exercises.checking import EXERCISES
from gsa_explore.exercises.options import options

MOST_CHARACTERS = 200
BLANK = re.compile(r"(?m)^(\w+) = \(?\.\.\.[^#\n]*(?:# *(.*))?$")
CHECKED = re.compile(r'(?m)^check\("([^"]+)", ')


def is_by_hand(solution: str) -> bool:
    """Whether its code calls nothing but the check."""
    return re.findall(r"(\w+)\(", solution) == ["check"]


def form_in(cells: list[Any], k: int) -> str:
    """For the exercise in cell `k` of a lesson."""
    solution = next((cell.source for cell in cells[k:] if is_tagged(cell, "solution")), "")
    code = "".join(re.findall(r"(?s)```python\n(.*?)```", solution))
    return form(cells[k - 1].source, cells[k].source, code, is_tagged(cells[k], "typed"))


def form(question: str, blank: str, solution: str, is_typed: bool = False) -> str:
    """From an exercise's text, its cell and its solution's code.

    It is empty if the answer is code. `is_typed` says that it is not, though finding it takes some.
    """
    found, blanks = CHECKED.search(blank), BLANK.findall(blank)
    if not found or not blanks or found[1] not in EXERCISES:
        return ""
    if not is_typed and len(blank.strip().splitlines()) > len(blanks) + 1:
        return ""  # it starts with code to build on
    labels = list(options(found[1]))
    if not labels and len(blanks) == 1 and is_by_hand(solution):
        labels = _quoted_answers(found[1], question)
    if labels:
        fields = "<span>Your answer:</span>" + "".join(
            f'<button name="answer" value="{label}" aria-pressed="false">{label}</button>'
            for label in map(html.escape, labels)
        )
    elif is_typed or is_by_hand(solution):
        fields = "".join(_box(*each) for each in blanks) + "<button>Check</button>"
    else:
        return ""
    return around(found[1], fields)


def around(exercise: str, fields: str) -> str:
    return (
        f'<form class="gsa-question" data-exercise="{html.escape(exercise)}">'
        f'<div>{fields}</div><p role="status"></p></form>'
    )


def label_of(name: str, comment: str) -> str:
    label = "Your answer" if name == "answer" else name.replace("_", " ").capitalize()
    hint = f" ({comment.removesuffix(', in quotes')})" if comment else ""
    return html.escape(label + hint)


def _box(name: str, comment: str) -> str:
    return (
        f'<label>{label_of(name, comment)}: <input name="answer" maxlength="{MOST_CHARACTERS}" '
        'required autocomplete="off" autocapitalize="off"></label>'
    )


def judge(exercise: str, *given: str) -> Feedback:
    """`given` is a button's label, or what was typed in each box. It is never run."""
    if sum(map(len, given)) > MOST_CHARACTERS:
        return Feedback("Not yet", f"An answer has {MOST_CHARACTERS} characters at most.")
    if len(given) != 1:
        return check(exercise, given)
    return check(exercise, options(exercise).get(given[0], given[0]))


def _quoted_answers(exercise: str, question: str) -> list[str]:
    """The words that a question quotes, if the check takes some of them and not the others."""
    words = list(dict.fromkeys(re.findall(r'`"([^"`]+)"`', question)))
    return words if len({check(exercise, word).correct for word in words}) == 2 else []
