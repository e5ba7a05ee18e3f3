"""The exercises of lesson 7."""

import itertools
from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, exercise, expect, filled, number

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
        if array.shape not in [(q * q, q), (q * q, q + 1)]:
            raise Wrong(f"For q = {q}, expected shape {q * q, q + 1}, but got {array.shape}.")
        if not np.isin(array, range(q)).all():
            raise Wrong("Levels must lie between 0 and q - 1: take the remainder, with % q.")
        for i, j in itertools.combinations(range(array.shape[1]), 2):
            if len(set(array[:, i] * q + array[:, j])) < q * q:
                raise Wrong(f"Columns {i} and {j} do not show every pair of levels, for q = {q}.")
    if array.shape[1] == q:
        return "These q columns are an orthogonal array, but there is room for one more. Find it!"
    return "All q + 1 columns, and every two of them show every pair of levels once."


@exercise("07-closed")
def _closed(mean_product: Any) -> str:
    y, y2 = np.random.default_rng(0).normal(size=(2, 3, 3))
    every = [np.mean(y * y2[:, order]) for order in itertools.permutations(range(3))]
    mistakes = [
        (every[0], "That is one pairing only: each row with the row in the same place."),
        (y.mean() * y2.mean(), "That pairs rows of different levels too."),
        (np.mean(y.mean(0) * y2.mean(0)), "A level is a row of the matrix: use axis=1."),
        (np.sum(y.mean(1) * y2.mean(1)), "Take the mean over the levels, not the sum."),
        (np.mean(every) - np.mean([y, y2]) ** 2, "That is the covariance: do not subtract m."),
    ]
    expect(mean_product(y, y2), np.mean(every), mistakes)
    return "That equals the mean over every pairing, with no loop over them."


number(
    "07-left-over",
    0.75,
    "Exactly 0.75, all from the term 3bcd. No input or pair shows it, so c and d look idle here. "
    "Only total indices would reveal that they matter.",
    [
        (0.25, "That is the share that is explained, by the pair a, b. What is left?"),
        (0.5, "second_order holds each pair twice, as [i, j] and [j, i]. Halve its sum."),
        (1, "That is what single inputs leave. Subtract the pairs too."),
    ],
    within=0.1,
)
