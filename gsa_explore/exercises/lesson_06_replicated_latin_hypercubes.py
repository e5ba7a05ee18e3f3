"""The exercises of lesson 6."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.exercises.checking import choice, exercise, expect, number

number(
    "06-cost",
    5000,
    "Every index uses all the runs. janon would have had 200 pairs for each.",
    [
        (200, "That is janon's number, n = 10,000 / (d + 1). rlhs runs only two matrices."),
        (196, "That is lesson 2's number, n = 10,000 / (d + 2). rlhs runs only two matrices."),
        (102, "The inputs do not share the pairs out: each of them uses every run."),
        (10_000, "A pair takes two runs."),
    ],
)


@exercise("06-pairing")
def _pairing(first_order: Any) -> str:
    model = models.ishigami()
    design = sample(model.problem, "rlhs", n=5000, rng=0)
    x, x2 = design.split(design.x).values()
    y, y2 = model(x), model(x2)
    for k in 0, 1:
        order, order2 = np.argsort(x[:, k]), np.argsort(x2[:, k])
        unpaired = (y, y2), (y[order], y2), (y, y2[order2])
        advice = "Those rows are not partners. Sort each design's outputs by its own column."
        mistakes = [(np.corrcoef(*pair)[0, 1], advice) for pair in unpaired]
        right = np.corrcoef(y[order], y2[order2])[0, 1]
        mistakes += [
            (np.cov(y[order], y2[order2])[0, 1], "Divide that covariance by the variance."),
            (np.corrcoef(y[order], y2[order2]), "Take the entry [0, 1] of that matrix."),
            (
                1,
                "That is 1. Correlate the outputs of partners, not their inputs or sorted outputs.",
            ),
        ]
        # Wide enough for any sound estimator of the correlation.
        expect(first_order(x[:, k], y, x2[:, k], y2), right, mistakes, within=0.02)
    return "Finding the partners is only bookkeeping: it costs no model runs."


number(
    "06-overtopping",
    0.62,
    "About 0.6, against 0.01 for the water level. The dike is mostly overtopped when several "
    "inputs are bad at once, so here a small first-order index is no reason to fix an input.",
    [
        (0.38, "That is what the inputs explain alone. Interactions have the rest."),
        (0.01, "That is the share for the water level. Analyse overtopped, not flood."),
    ],
    within=0.06,
)


choice(
    "06-limits",
    "b",
    "rlhs sees only what inputs do alone. Fixing an input needs its total index.",
    {
        "a": "The missing 60% is in interactions, and this input may be part of them.",
        "c": "First-order indices add up to 1 only for an additive model.",
    },
)
