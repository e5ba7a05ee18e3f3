"""The exercises of lesson 14."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.exercises.checking import Wrong, exercise, expect, number, pair

RBD_BIAS = 0.0135  # of the flow's index; 200 repeats find it to within about 0.002

number(
    "14-slope",
    10 ** (1 / 0.8),
    "With a slope of -0.5 it would have been 100.",
    [
        (100, "That is for a slope of -0.5."),
        (10**0.8, "Solve k ** -0.8 = 0.1 for k."),
        (8, "The axes are logarithmic: the error is multiplied by k ** -0.8."),
        (12.5, "The axes are logarithmic: the error is multiplied by k ** -0.8."),
        (10**-1.25, "A smaller error takes more runs, so k is above 1."),
    ],
    within=0.5,
)


@exercise("14-estimator")
def _estimator(jansen: Any) -> str:
    model = models.ishigami()
    design = sample(model.problem, n=2**14, rng=0)
    a, b, *hybrids = design.split(model(design.x)).values()
    ab = np.array(hybrids)
    assert model.exact is not None
    first, total = model.exact.first_order, model.exact.total_order
    mistakes = [
        (1 - total, "A and AB share all but the input. Use the matrix that shares only it."),
        (1 - first, "That is the share of the other inputs. Subtract it from 1."),
        (2 * first - 1, "Take half the mean square."),
        (first.mean(), "Average along axis=1, to keep one mean for each input."),
        (1 - (1 - first) * b.std(), "Divide by the variance, not the standard deviation."),
        (1 - (1 - first) * b.var(), "Divide by the variance of the outputs."),
    ]
    expect(_first_order(jansen(a.copy(), b.copy(), ab.copy())), first, mistakes, within=0.02)
    # Every sound estimator gets this far. A shift of half a standard deviation between the two
    # runs tells them apart: it leaves a covariance as it is, and takes 1/8 off Jansen's.
    moved = _first_order(jansen(a.copy(), b.copy(), np.tile(b + b.std() / 2, (len(ab), 1))))
    expect(
        moved,
        np.full(len(ab), 7 / 8),
        within=0.02,
        otherwise="That estimates the index, but not by Jansen's squared differences.",
    )
    return "Now register it, and race it in the arena. How does it do on x3, whose index is 0?"


def _first_order(returned: Any) -> Any:
    """An estimator may also return the pair (first, total)."""
    return returned[0] if isinstance(returned, tuple) and len(returned) == 2 else returned


@exercise("14-contest", ("rbd", "rank"), float)
def _contest(answer: Any) -> str:
    winner, bias = pair(answer, "Give a pair: the winner's name, and its largest bias.")
    if str(winner).strip().lower() != "rbd":
        raise Wrong('The winner is the one of "rbd" and "rank" with the smaller RMSE, not bias.')
    expect(
        abs(bias),
        RBD_BIAS,
        [(0.001, "That is too small: is it the margin, or the bias of rank?")],
        within=0.003,
        otherwise="Read largest_bias in the winner's row, from 200 repeats on the flood.",
    )
    return "rbd has the larger bias, and a real one. It wins because it is much less noisy."
