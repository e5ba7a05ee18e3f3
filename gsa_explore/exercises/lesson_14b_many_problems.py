"""The exercises of lesson 14b."""

from typing import Any

import numpy as np

from gsa_explore.comparison.suite_standings import Standings
from gsa_explore.exercises.checking import Wrong, WrongForm, choice, exercise, filled, number
from gsa_explore.methods import METHODS

ALREADY_ENTERED = ("straight line", "no idea")
# Guesses and lines stay far below this, and every sound formula is above it.
SOUND_KENDALL = 0.7

number(
    "14b-kendall",
    0,
    "Three pairs are in the right order, and three are swapped.",
    [
        (1 / 2, "That is the share of pairs in the right order. Take off the share swapped."),
        (2 / 3, "More than one pair is swapped: compare the first input with each of the others."),
        (1 / 3, "Three pairs are swapped. Have you counted the first input with the third?"),
        (-1 / 2, "Count pairs of inputs, not inputs."),
    ],
    within=0.01,
)

choice(
    "14b-tie",
    "unknown",
    "The interval holds 0, so these problems cannot tell which is better. More problems might.",
    {
        "new": "The interval of the difference holds 0, so that lead may be luck.",
        "jansen": "Jansen's formula is behind on these problems, if not by enough to be sure.",
        "equal": "A tie does not make them equal: the interval also holds real differences.",
    },
)


@exercise("14b-own")
def _own(answer: Any) -> str:
    if not isinstance(filled(answer), Standings):
        raise WrongForm("Pass what gsa.compare_suite returned.")
    own = [
        label
        for label, name in answer.methods.items()
        if name not in ALREADY_ENTERED and (name not in METHODS or METHODS[name].is_own)
    ]
    if not own or len(own) == len(answer.methods):
        raise Wrong("Race an estimator of your own against at least one of the library's.")
    if len(answer.problems) < 20:
        raise Wrong("Use at least 20 problems: with fewer, nearly everything is a tie.")
    if len(failures := answer.failures.query("method == @own[-1]")):
        raise Wrong(f"Your method failed on {failures.problem.iloc[0]}: {failures.reason.iloc[0]}")
    errors, order = (answer.by_problem("total", by).get(own[-1]) for by in ("mae", "kendall"))
    if errors is None:
        raise Wrong('Your method gives no totals. Return a dict with the key "total".')
    if np.median(order) < SOUND_KENDALL:
        raise Wrong(
            f"It ranks the inputs poorly: its Kendall's τ is {np.median(order):.2f}. Are you "
            "comparing runs that differ in the one input alone?"
        )
    if np.median(errors) > 0.018:
        raise Wrong(
            "It puts the inputs in a good order, but its values are far off. Check the factor "
            "in front, and that you divide by the variance."
        )
    row = answer.ranking("total").set_index("method").loc[own[-1]]
    ties = f", tied with {row.tied_with}" if row.tied_with else ""
    return f"{own[-1]} is in the standings, at rank {row['rank']} by its error{ties}."
