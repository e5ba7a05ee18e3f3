"""Each printed solution passes its check, and each usual mistake gets its own feedback.

answers/ has a file for each lesson. For each exercise, its WRONG lists a piece of the solution, a
mistake in its place, and words of the feedback. Its RIGHT lists a piece, and another right answer.
"""

import re
import runpy
from pathlib import Path

import nbformat
import pytest
from helpers import LESSONS, case, without_magics

from gsa_explore.course.editions import solution_code
from gsa_explore.exercises import check
from gsa_explore.exercises.checking import EXERCISES

PARTS = {"exercise", "hint", "solution"}


def exercises():
    for path in LESSONS:
        cells = nbformat.read(path, 4).cells
        imports = without_magics(next(cell.source for cell in cells if cell.cell_type == "code"))
        tagged = [cell for cell in cells if PARTS & {*cell.metadata.get("tags", ())}]
        tagged = [cell for cell in tagged if "pencil" not in cell.metadata.tags]
        for blank, hint, solution in zip(tagged[::3], tagged[1::3], tagged[2::3], strict=True):
            assert hint.source.startswith("<details>")
            (name,) = re.findall(r'check\("([^"]+)"', blank.source)
            yield (
                name,
                (f"{imports}\n{BEFORE.get(name, '')}", blank.source, solution_code(solution)),
            )


ANSWERS = [runpy.run_path(str(p)) for p in sorted(Path(__file__).parent.glob("answers/*.py"))]
# BEFORE stands in for the cells of its lesson that an answer builds on.
WRONG, RIGHT, BEFORE = (
    {name: cases for lesson in ANSWERS for name, cases in lesson.get(kind, {}).items()}
    for kind in ("WRONG", "RIGHT", "BEFORE")
)
FOUND = dict(exercises())
# Each answer to these repeats a whole study, so `make test` tries only their first mistake.
DEAR = [
    "03-contest",
    "04-variance",
    "05-group",
    "06-overtopping",
    "08-pairs",
    "09-early",
    "12-survey",
    "13-depth",
    "14-contest",
    "16-yes-no",
]
MISTAKES = [
    case(name, *mistake, id=f"{name}-{k}", is_repeat=name in DEAR and k > 0)
    for name, mistakes in WRONG.items()
    for k, mistake in enumerate(mistakes)
]
OTHER_ANSWERS = [
    case(name, *answer, id=f"{name}-{k}", is_repeat=name in DEAR)
    for name, answers in RIGHT.items()
    for k, answer in enumerate(answers)
]


def feedback(imports, code):
    *body, last = code.splitlines()
    namespace = {}
    exec("\n".join([imports, *body]), namespace)
    return eval(last, namespace)


def test_lessons_checks_and_wrong_answers_list_the_same_exercises():
    assert set(FOUND) == set(EXERCISES) == set(WRONG) >= set(DEAR)


@pytest.mark.parametrize("name", FOUND)
def test_the_solution_is_accepted_and_the_blank_is_unanswered(name):
    imports, blank, solution = FOUND[name]
    assert feedback(imports, blank).verdict == "Unanswered"
    assert feedback(imports, solution).correct


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize(("name", "right", "wrong", "expected"), MISTAKES)
def test_mistakes_are_recognised(name, right, wrong, expected):
    imports, _, solution = FOUND[name]
    assert right in solution
    result = feedback(imports, solution.replace(right, wrong, 1))
    assert result.verdict == "Not yet"
    assert expected in result.message


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize(("name", "printed", "other"), OTHER_ANSWERS)
def test_other_right_answers_are_accepted(name, printed, other):
    imports, _, solution = FOUND[name]
    assert printed in solution
    result = feedback(imports, solution.replace(printed, other, 1))
    assert result.correct, result


@pytest.mark.parametrize("name", FOUND)
@pytest.mark.parametrize(
    "nonsense", [None, "<b>", float("nan"), [], lambda *_: 1 / 0, lambda *_: 0.123]
)
def test_nonsense_is_rejected_without_raising(name, nonsense):
    result = check(name, nonsense)
    assert result.verdict == "Not yet"
    assert result._repr_html_().count("<b>") == 1


@pytest.mark.parametrize("answer", ["about 100", "100x", "93,9", "~94 times"])
def test_text_is_read_as_a_person_would(answer):
    assert check("03-spread", answer).correct


@pytest.mark.parametrize(
    ("name", "answer", "said"),
    [
        ("03-spread", (93, 9), "not a list of 2 numbers. In Python, decimals take a point"),
        ("03-spread", "a hundred", "Give a single number, in digits."),
        ("03-spread", "about 10", "square root of n"),
        ("04-interactions", "-0.9 -0.9 -0.9", "Correct"),
        ("04-interactions", "-0,9; -0,9; -0,9", "Correct"),
        ("10-missing", "4, truncation", "Correct"),
    ],
)
def test_the_reply_is_in_plain_words(name, answer, said):
    assert said in repr(check(name, answer))


@pytest.mark.parametrize("name", FOUND)
@pytest.mark.parametrize("answer", ["about 100", "93,9", "-0.9 -0.9 -0.9", "what?", (93, 9), 7])
def test_no_reply_speaks_like_a_traceback(name, answer):
    assert not re.search(r"Error|got str|shape \(", check(name, answer).message)
