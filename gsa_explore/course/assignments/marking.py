"""What the hidden tests share: whose work this is, and how near an answer must be."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from numpy.typing import ArrayLike

from gsa_explore.comparison.repeats import compare
from gsa_explore.core.indices import ORDERS
from gsa_explore.core.problem import Problem
from gsa_explore.course.assignments.personal import normalised
from gsa_explore.support.arrays import Array

ROUNDING = 0.002
STANDARD_ERRORS = 5  # a class of hundreds gives thousands of numbers, and none should fail by luck
PILOT_ROWS = 23**2  # a size that orthogonal arrays can take too
PILOT_REPEATS = 100


def submitter(typed: str) -> str:
    """Whose submission nbgrader is marking. Only outside marking is it the one that was typed."""
    if os.environ.get("NBGRADER_EXECUTION") != "autograde":
        return typed
    shell: Any = get_ipython()
    student = Path(shell.starting_dir).parent.name  # autograded/STUDENT/ASSIGNMENT
    if normalised(student) != normalised(typed):
        print(f"This is marked as the work of {student!r}, but its STUDENT is {typed!r}.")
    return student


def standard_errors(model: Any, problem: Problem, method: str, n: int, **options: Any) -> Any:
    """By order, for n rows: the spread of many small studies, scaled by the square-root law."""
    pilot = compare(
        model,
        [(method, {"n": PILOT_ROWS, **options})],
        problem=problem,
        budgets=[100 * PILOT_ROWS],  # n sets the size
        repeats=PILOT_REPEATS,
        level=None,
        progress=False,
        rng=0,
    )
    estimates: dict[str, Array] = pilot.trials[0].estimates
    scale = np.sqrt(PILOT_ROWS / n)
    return {o: scale * estimates[o][:, 0].std(axis=0, ddof=1) for o in ORDERS if o in estimates}


def assert_near(answer: ArrayLike, exact: ArrayLike, standard_error: ArrayLike = 0) -> None:
    found, wanted = np.asarray(answer, dtype=float), np.asarray(exact, dtype=float)
    allowed = ROUNDING + STANDARD_ERRORS * np.asarray(standard_error, dtype=float)
    if found.shape != wanted.shape or not (abs(found - wanted) <= allowed).all():
        raise AssertionError(
            f"Expected {wanted.round(4)} to within {allowed.round(4)}, but got {found.round(4)}."
        )
