"""The exercises of lessons 10 and 11."""

import itertools
from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, exercise, expect, number

number(
    "10-alias",
    101 - 80,
    "80 is past n/2, and folds back to 101 - 80. An input at frequency 21 would share it.",
    [(80, "Only frequencies up to n/2 exist on 101 points."), (30, "Reflect about n/2 = 50.5.")],
)

number(
    "10-bias",
    2 * 10 / 401,
    "Ten harmonics take in 10 of the 200 frequencies, and so 5% of the noise.",
    [
        (10 / 401, "There are only n/2 frequencies: the fraction is 2 × 10 / n."),
        (0, "That is the true index."),
    ],
    within=0.0015,
)


@exercise("10-correct")
def _correct(corrected_index: Any) -> str:
    n, harmonics = 101, 6
    y = 3 + np.cos(2 * np.pi * np.arange(n) / n) + np.random.default_rng(0).normal(size=n)
    power = abs(np.fft.rfft(y)) ** 2
    raw, fraction = power[1 : harmonics + 1].sum() / power[1:].sum(), 2 * harmonics / n

    def mended(share: float, part: float = fraction) -> float:
        return share - part / (1 - part) * (1 - share)

    mistakes = [
        (raw, "That is the raw estimate. Now subtract the noise."),
        (raw - fraction * (1 - raw), "Nearly: the formula divides by 1 - λ."),
        (mended(raw, fraction / 2), "λ is 2 × harmonics / n."),
        (mended(power[1:harmonics].sum() / power[1:].sum()), "The slice stops one harmonic short."),
        (
            mended(power[1 : harmonics + 1].sum() / power.sum()),
            "Frequency 0 is the mean: leave it out.",
        ),
    ]
    expect(corrected_index(y, harmonics), mended(raw), mistakes)
    return "That is Eq. 30 of the paper, and all there is to RBD."


number(
    "11-cost",
    6 * 10_001,
    "The first prime with q² ≥ 20 is 5, which makes 6 configurations.",
    [
        (5 * 10_001, "There are q + 1 configurations."),
        (190 * 10_001, "A configuration covers many pairs."),
    ],
)


@exercise("11-count")
def _count(pair_terms: Any) -> str:
    for limit in 4, 9:
        right = 2 * limit * (limit - 1)
        mistakes = [
            (2 * limit * (limit + 1), "A term with k = 0 or l = 0 belongs to one input alone."),
            (right / 4, "k and l may be negative too."),
            (2 * (limit - 1) * (limit - 2), "|k| + |l| may equal the limit."),
        ]
        expect(pair_terms(limit), right, mistakes)
    return "For a limit of 9 that is 144, against 20 for an input alone."


@exercise("11-cover")
def _cover(splits: Any) -> str:
    if len(splits) != 3:
        raise Wrong("Give three configurations.")
    covered = set()
    for groups in splits:
        if sorted(i for group in groups for i in group) != [1, 2, 3, 4, 5]:
            raise Wrong(f"{groups} must hold each of the inputs 1 to 5 once.")
        if max(map(len, groups)) > 3:
            raise Wrong("A group may have three inputs at most.")
        covered |= {pair for group in groups for pair in itertools.combinations(sorted(group), 2)}
    if missing := set(itertools.combinations(range(1, 6), 2)) - covered:
        raise Wrong(f"These pairs never share a group: {sorted(missing)}.")
    return "All ten pairs, in three configurations where the grid would take four."
