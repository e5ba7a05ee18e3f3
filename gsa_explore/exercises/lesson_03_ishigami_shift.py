"""The exercises of lesson 3."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, choice, exercise, expect
from gsa_explore.exercises.examples import pick_freeze_outputs


@exercise("03-spread", float)
def _spread(answer: Any) -> str:
    # On a log scale, so that 94, 100 and a factor measured over repeats all pass.
    expect(answer, 0, within=np.inf, otherwise="Give a number.")
    if not answer > 0:
        raise Wrong("Give the factor by which the runs must be multiplied.")
    growth = np.log(1003.5 / 103.5)
    mistakes = [
        (growth, "The error falls as the square root of n, not as n."),
        (growth / 2, "The square root is on the wrong side: undo it by squaring."),
        (-2 * growth, "That is upside down: a larger constant needs more runs."),
        (0, "That would be true of IA. The uncentred estimator's error grows with f0."),
    ]
    expect(np.log(answer), 2 * growth, mistakes, within=0.2)
    return "The mean grows about tenfold, so the runs must grow about a hundredfold: 94 times."


@exercise("03-ia")
def _ia(ia_first_order: Any) -> str:
    for f0 in 0, 100:
        a, b, ab, ba = (y[:64] for y in pick_freeze_outputs(f0))
        below = np.sum((a - b) ** 2 + (ab - ba) ** 2)
        right = 2 * np.sum((ab - a) * (b - ba)) / below
        total = np.sum((ab - a) ** 2 + (b - ba) ** 2) / below
        wrong_pairs = "Those pairs differ in input i alone, which gives its total index."
        one_pair = "That has only one pair on top. D estimates 4V, so the top needs two."
        mistakes = [
            (1 - right, "That is the share of the other inputs. Subtract it from 1."),
            (total, wrong_pairs),
            (1 - total, wrong_pairs),
            (1 - np.sum((b - ab) ** 2) / below, one_pair),
            (1 - np.sum((a - ba) ** 2) / below, one_pair),
            ((1 + right) / 2, "Jansen's half is not needed: it cancels between the top and D."),
            (1 - (1 - right) * below / np.sum((a - b) ** 2), "D has two squared differences."),
            (right / 2, "Half too small: a factor of 2 is missing."),
            (-right, "The sign is wrong: one of your differences is the wrong way round."),
        ]
        expect(ia_first_order(a, b, ab, ba), right, mistakes)
    return "That is IA's estimate, and it stayed the same with 100 added to every output."


choice(
    "03-additive",
    "b",
    "Changing the input had the same effect wherever the others stood, in every row tried.",
    {
        "a": "Equal indices say nothing of their size. With five rows both may be far off.",
        "c": "IA's two estimates differ by a sum of squares. It is zero only if every term is.",
    },
)


@exercise("03-contest")
def _contest(winners: Any) -> str:
    form = 'Answer in the form {"lhs": "name", "sobol": "name"}: "ia", "saltelli" or "neither".'
    if not isinstance(winners, Mapping) or set(winners) != {"lhs", "sobol"}:
        raise Wrong(form)
    lhs, sobol = (str(winners[sampler]).strip().lower() for sampler in ("lhs", "sobol"))
    if not {lhs, sobol} <= {"ia", "saltelli", "neither"}:
        raise Wrong(form)
    if lhs != "ia":
        raise Wrong("Look again at Latin hypercubes: the smaller first-order RMSE wins.")
    if sobol != "neither":
        raise Wrong(
            "Look again at Sobol' points. Did you change the sampler, and try both budgets?"
        )
    return "On Sobol' points, the winner changes with the budget."
