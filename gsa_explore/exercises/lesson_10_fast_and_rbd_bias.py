"""The exercises of lesson 10."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, exercise, expect, filled, number, pair

number(
    "10-alias",
    101 - 80,
    "80 is past n/2, and folds back to 101 - 80. An input at frequency 21 would share it.",
    [
        (80, "That is the harmonic itself, but 101 runs show frequencies up to n/2 only."),
        (30, "A frequency above n/2 is reflected: it appears at n minus itself."),
        (-21, "A frequency has no sign: give its size."),
        (1, "That is the fifth harmonic. The first harmonic is 20 itself."),
    ],
)


number(
    "10-bias",
    2 * 10 / 401,
    "Ten harmonics take in 10 of the 200 frequencies, and so 5% of the noise.",
    [
        (10 / 401, "There are only n/2 frequencies: the fraction is 2 × 10 / n."),
        (0, "That is the true index. The raw estimate also collects noise."),
        (5, "Give a share between 0 and 1, not a percentage."),
    ],
    within=0.002,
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
    answer = filled(corrected_index(y, harmonics))
    # H of the (n - 1)/2 frequencies are read, so this fraction is as right as the library's.
    other = mended(raw, 2 * harmonics / (n - 1))
    is_other = isinstance(answer, float) and abs(answer - other) < 1e-8
    expect(answer, other if is_other else mended(raw), mistakes)
    return "That is corrected RBD. The fast Fourier transform finds all the waves in one call."


@exercise("10-missing", float, ("interference", "aliasing", "truncation", "noise"))
def _missing(answer: Any) -> str:
    harmonics, cause = pair(answer, 'Give a number and a word, such as (7, "aliasing").')
    mistakes = [
        (2, "x2's effect has two humps, but a sweep passes them twice. Run it and see."),
        (3, "With 3 harmonics the estimate is still near zero. Does your loop count from 1?"),
        *((more, "That is enough, but fewer will do.") for more in range(5, 11)),
    ]
    expect(harmonics, 4, mistakes)
    others = {
        "interference": "In RBD the other inputs are shuffled, so they have no peaks to interfere.",
        "aliasing": "Aliasing needs frequencies above n/2, and these are far below it.",
        "noise": "Noise would not hide an index of 0.44 at every seed.",
    }
    word = str(cause).strip().lower()
    if word != "truncation":
        raise Wrong(others.get(word, f"Choose 'truncation' or one of {list(others)}."))
    return (
        "The effect of x2 has two humps, and a sweep passes them going up and again coming down. "
        "It is a wave of frequency 4, which three harmonics miss entirely."
    )
