"""The exercises of lessons 06 to 09."""

import itertools
from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, filled, number

number(
    "06-cost",
    5000,
    "Every index uses all the runs. janon would have had 200 pairs for each.",
    [(200, "That is janon's number, n = 10,000 / (d + 1)."), (10_000, "A pair takes two runs.")],
)


@exercise("06-pairing")
def _pairing(first_order: Any) -> str:
    model = models.ishigami()
    design = sample(model.problem, "rlhs", n=2000, rng=0)
    x, twin = design.split(design.x).values()
    y, y_twin = model(x), model(twin)
    for k in 0, 1:
        order, twin_order = np.argsort(x[:, k]), np.argsort(twin[:, k])
        unpaired = (y, y_twin), (y[order], y_twin), (y, y_twin[twin_order])
        advice = "Those rows are not partners. Sort each design's outputs by its own column."
        mistakes = [(np.corrcoef(*pair)[0, 1], advice) for pair in unpaired]
        right = np.corrcoef(y[order], y_twin[twin_order])[0, 1]
        expect(first_order(x[:, k], y, twin[:, k], y_twin), right, mistakes, within=0.003)
    return "Sorting is all it takes, and sorting costs no model runs."


choice(
    "06-limits",
    "b",
    "rlhs sees only what inputs do alone. Fixing an input needs its total index.",
    {
        "a": "The missing 60% is in interactions, and this input may be part of them.",
        "c": "First-order indices add up to 1 only for an additive model.",
    },
)

number(
    "07-levels",
    16,
    "16 = 2⁴ is the first power of a prime that is at least 14. That makes 512 runs.",
    [
        (14, "14 is large enough, but is not a power of a prime."),
        (15, "15 is not a power of a prime."),
        (17, "17 works, but need q be prime itself? Powers of a prime work too."),
        (13, "q = 13 gives only 14 columns."),
    ],
)


@exercise("07-array")
def _array(orthogonal_array: Any) -> str:
    for q in 3, 7:
        array = np.asarray(filled(orthogonal_array(q)))
        if array.shape != (q * q, q):
            raise Wrong(f"For q = {q}, expected shape {q * q, q}, but got {array.shape}.")
        if not np.isin(array, range(q)).all():
            raise Wrong("Levels must lie between 0 and q - 1: take the remainder, with % q.")
        for i, j in itertools.combinations(range(q), 2):
            if len(set(array[:, i] * q + array[:, j])) < q * q:
                raise Wrong(f"Columns {i} and {j} do not show every pair of levels, for q = {q}.")
    return "Every two columns show every pair of levels once. A column of b makes one more."


@exercise("07-closed")
def _closed(mean_product: Any) -> str:
    y, twin = np.random.default_rng(0).normal(size=(2, 3, 3))
    every = [np.mean(y * twin[:, order]) for order in itertools.permutations(range(3))]
    mistakes = [
        (every[0], "That is one pairing only: each row with the row in the same place."),
        (y.mean() * twin.mean(), "That pairs rows of different levels too."),
        (np.mean(y.mean(0) * twin.mean(0)), "A level is a row of the table: use axis=1."),
    ]
    expect(mean_product(y, twin), np.mean(every), mistakes)
    return "That equals the mean over every pairing, with no loop over them."


number(
    "08-cost",
    19**2 * 22,
    "q = 19 gives exactly 20 columns, and each of 22 matrices has 361 rows.",
    [
        (2 * 19**2, "That counts the two arrays alone. Totals need one more matrix an input."),
        (23**2 * 22, "q need only be at least d - 1."),
        (19 * 22, "A matrix has q² rows."),
    ],
)


@exercise("08-pairs")
def _pairs(answer: Any) -> str:
    exact = models.morokoff([2] * 8).exact
    assert exact is not None
    right = exact.listed("second").sum()
    mistakes = [
        (2 * right, "The symmetric matrix holds each pair twice."),
        (exact.first_order.sum(), "That is the sum of the first-order indices."),
    ]
    hint = "The sum is noisy: use q = 127 and replicates=4, as the exercise says."
    expect(answer, right, mistakes, within=0.1, otherwise=hint)
    return f"Exactly {right:.3f}, from 28 pairs of only {right / 28:.3f} each."


number(
    "09-weights",
    0.18,
    "The second time has nine times the variance, so it nearly decides the answer.",
    [
        (0.5, "That is the plain mean. Weight each time by its variance."),
        (0.3, "Weight by the variance, not by the standard deviation."),
    ],
    within=0.002,
)


@exercise("09-selection")
def _selection(fair_sum: Any) -> str:
    first, second = np.random.default_rng(0).normal(size=(2, 66))
    ranking = np.argsort(first)
    twice = "That chooses and measures in the same study, which is the trap."
    mistakes = [
        (first[ranking[-19:]].sum(), twice),
        (np.sort(second)[-19:].sum(), twice),
        (second[ranking[:19]].sum(), "argsort puts the smallest first."),
    ]
    expect(fair_sum(first, second, 19), second[ranking[-19:]].sum(), mistakes)
    return "The second study's noise had no say in the choice, so it averages out."
