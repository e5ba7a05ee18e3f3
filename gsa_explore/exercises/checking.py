"""Judging an answer. A check never raises on one, so Run All goes past any exercise."""

import html
import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from gsa_explore.files.typed import answers_meant
from gsa_explore.results.result import Result
from gsa_explore.support.errors import counted, one_of

Judge = Callable[[Any], str]

EXERCISES: dict[str, Judge] = {}
# The answers that a `choice` or a `number` knows, with the right one last.
KNOWN_ANSWERS: dict[str, list[Any]] = {}
FIELDS: dict[str, tuple[Any, ...]] = {}
MOST_PARTS = 4  # of an answer whose words are read in every way
_COLOURS = {"Correct": "#009E73", "Not yet": "#D55E00", "Unanswered": "#888888"}


@dataclass(frozen=True)
class Feedback:
    """What `check` says of an answer.

    Attributes
    ----------
    verdict : str
        "Correct", "Not yet" or "Unanswered".
    message : str
        Why, or what to look at next.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.exercises.check("00-read", "x3").correct
    True
    """

    verdict: str
    message: str
    is_about_form: bool = False

    @property
    def correct(self) -> bool:
        """Whether the answer is right."""
        return self.verdict == "Correct"

    def __repr__(self) -> str:
        return f"{self.verdict}. {self.message}"

    def _repr_html_(self) -> str:
        return (
            f'<div style="border-left:4px solid {_COLOURS[self.verdict]};padding-left:8px">'
            f"<b>{self.verdict}.</b> {html.escape(self.message)}</div>"
        )


class Wrong(Exception):
    """Raised by a judge, with what to tell the student."""


class WrongForm(Wrong):
    """The answer is not even of the kind that is asked for."""


class Blank(Exception):
    """The student has not replaced the `...` yet."""


def check(exercise: str, answer: Any) -> Feedback:
    """Check the answer to an exercise of the lessons.

    Parameters
    ----------
    exercise : str
        Its name, as the lesson gives it.
    answer
        Text is read as a person would, as in "about 100" or "93,9", if it is not right as it is.

    Returns
    -------
    Feedback

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.exercises.check("00-read", "x2")
    Not yet. The two bars of x2 are equal: everything it does, it does alone.
    """
    judge = EXERCISES[one_of("exercise", exercise, EXERCISES)]
    found = _judged(judge, answer)
    if found.correct or not _holds_text(answer):
        return found
    others = [_judged(judge, each) for each in _readings(answer)]
    # The most telling reply: to a right reading, or else to one of the right form.
    return min([found, *others], key=lambda each: (not each.correct, each.is_about_form))


def _holds_text(answer: Any) -> bool:
    parts = answer if isinstance(answer, tuple | list) else [answer]
    return len(parts) <= MOST_PARTS and any(isinstance(part, str) for part in parts)


def _readings(answer: Any) -> list[Any]:
    if isinstance(answer, str):
        return answers_meant(answer)
    parts = [answers_meant(part) if isinstance(part, str) else [part] for part in answer]
    return [list(each) for each in itertools.product(*parts)]


def _judged(judge: Judge, answer: Any) -> Feedback:
    try:
        return Feedback("Correct", judge(filled(answer)))
    except Blank:
        return Feedback("Unanswered", "Replace the ... with your answer, and run the cell again.")
    except Wrong as wrong:
        return Feedback("Not yet", str(wrong), isinstance(wrong, WrongForm))
    except Exception as error:
        if callable(answer):
            return Feedback("Not yet", f"Trying your answer raised {type(error).__name__}: {error}")
        return Feedback("Not yet", "That is not the kind of answer that is asked for.", True)


def exercise(name: str, *fields: Any) -> Callable[[Judge], Judge]:
    """Register a judge. It returns why the answer is right, or raises `Wrong`.

    With `fields`, the book can ask for the answer. Each part of it is `float` (one at most), a
    tuple to choose one from, or a list to choose several from.
    """
    if fields:
        FIELDS[name] = fields

    def add(judge: Judge) -> Judge:
        EXERCISES[name] = judge
        return judge

    return add


def filled(answer: Any) -> Any:
    if answer is ...:
        raise Blank
    if answer is None:
        raise Wrong("That is None. Does your function end with a return?")
    return answer


def pair(answer: Any, otherwise: str) -> tuple[Any, Any]:
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise WrongForm(otherwise)
    return filled(answer[0]), filled(answer[1])


def whole_result(answer: Any, source: str = "gsa.analyze") -> Result:
    if not isinstance(filled(answer), Result):
        raise Wrong(f"Pass the whole result of {source}.")
    return cast(Result, answer)


def expect(
    answer: Any,
    right: Any,
    mistakes: Iterable[tuple[Any, str]] = (),
    *,
    within: float = 1e-8,
    otherwise: str = "That is not it. Open the hint below.",
) -> None:
    """Pass if `answer` is close to `right`, or else name the mistake that it matches."""
    for part in answer if isinstance(answer, tuple | list) else ():
        filled(part)
    try:
        given = np.asarray(filled(answer), dtype=float)
    except (TypeError, ValueError):
        raise WrongForm(f"Give {_described(np.shape(right))}, in digits.") from None

    def matches(value: Any) -> bool:
        return given.shape == np.shape(value) and bool(np.all(abs(given - value) <= within))

    if matches(right):
        return
    for value, explanation in mistakes:
        if matches(value):
            raise Wrong(explanation)
    if given.shape != np.shape(right):
        wanted = f"Give {_described(np.shape(right))}, and not {_described(given.shape)}."
        if isinstance(answer, tuple) and given.size == 2 * np.size(right):
            wanted += " In Python, decimals take a point, as in 0.5."
        raise WrongForm(wanted)
    raise Wrong(otherwise)


def _described(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"a table of {' × '.join(map(str, shape))} numbers"
    return f"a list of {counted(shape[0], 'number')}" if shape else "a single number"


def names_in(answer: Any, known: tuple[str, ...]) -> set[str]:
    """The inputs that an answer names, in any order and any case."""
    words = re.findall(r"\w+", answer) if isinstance(answer, str) else answer
    by_lower_case = {name.lower(): name for name in known}
    try:
        names = {by_lower_case[str(word).lower()] for word in words}
    except (KeyError, TypeError):
        names = set()
    if not names:
        raise WrongForm(f"Answer with a list of names, from {', '.join(map(repr, known))}.")
    return names


def number(
    name: str, right: Any, why: str, mistakes: Iterable[tuple[Any, str]], within: float = 1e-8
) -> None:
    """An exercise whose answer is a number, or a list of them."""
    known = list(mistakes)
    KNOWN_ANSWERS[name] = [*(value for value, _ in known), right]

    @exercise(name)
    def judge(answer: Any) -> str:
        expect(answer, right, known, within=within)
        return why


def choice(name: str, right: str, why: str, others: Mapping[str, str]) -> None:
    """An exercise whose answer is one of a few words."""
    KNOWN_ANSWERS[name] = [*others, right]

    @exercise(name)
    def judge(answer: Any) -> str:
        word = str(answer).strip().lower()
        if word == right.lower():
            return why
        options = ", ".join(repr(option) for option in sorted([right, *others]))
        explanations = {option.lower(): text for option, text in others.items()}
        if word in explanations:
            raise Wrong(explanations[word])
        raise WrongForm(f"Answer with one of {options}.")
