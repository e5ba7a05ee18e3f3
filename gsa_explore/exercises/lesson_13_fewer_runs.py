"""The exercises of lesson 13."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, exercise, number
from gsa_explore.models.river_flood import INPUTS

number(
    "13-chaos",
    [4 / 9, 8 / 9],
    "The parts are 4, 1 and 4. The constant adds no variance.",
    [
        ([2 / 5, 4 / 5], "Square the coefficients."),
        ([4 / 34, 8 / 34], "The constant is the mean: it is no part of the variance."),
        ([4 / 9, 4 / 9], "The total includes the joint term."),
        ([4, 8], "Those are parts of the variance. Divide them by the whole."),
        ([8 / 9, 4 / 9], "Give the first-order index first."),
        ([4 / 9, 1 / 9], "The second number is the total index of X1, not an index of X2."),
    ],
    within=0.01,
)


@exercise("13-depth", list(models.flood().problem.names))
def _depth(answer: Any) -> str:
    chosen = _words(answer, list(INPUTS))
    if large := sorted(chosen & {"flow", "smoothness"}):
        raise Wrong(
            f"The total index of {large[0]} is far above 0.02. List the inputs whose totals are "
            "below it, from method='pce'."
        )
    if chosen == {"upstream", "width"}:
        raise Wrong("Those two can be fixed for the level. Did you give the depth as the output?")
    if chosen != {"bed", "upstream", "width"}:
        raise Wrong("There are more. Read the totals from 'pce': 'rank' has none, and is noisy.")
    return (
        "A higher bed lifts the water with it, and changes the depth only a little, through the "
        "slope. So the survey that helps the council most would hardly help the ferry."
    )


@exercise("13-choose")
def _choose(answer: Any) -> str:
    designed = {"saltelli", "control-variate"}
    if chosen := designed & _words(answer, ["rank", "pce", "rbd", *sorted(designed)]):
        raise Wrong(f"{min(chosen)!r} needs the runs of a pick-freeze design, and these are not.")
    return (
        "Both 'rank' and 'pce' take any table. 'rank' assumes no smoothness, and with 50,000 runs "
        "its noise is small. A polynomial rounds off a jump, but often still gives good indices: "
        "read its cross-validated error. Best of all, run both and compare."
    )


def _words(answer: Any, known: list[str]) -> set[str]:
    """One or more of the known words, from a collection or from a text with commas."""
    given = answer.split(",") if isinstance(answer, str) else answer
    words = {str(each).strip().lower() for each in given} if np.iterable(given) else set()
    if not words or not words <= set(known):
        raise Wrong(f"Answer with a list of names from: {', '.join(map(repr, known))}.")
    return words
