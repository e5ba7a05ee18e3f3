"""How far an index of RBD may be off: by noise, and by the harmonics that it leaves unread."""

import numpy as np
import scipy

from gsa_explore.methods.given_data.spread import Spread, influences_given, spread_of
from gsa_explore.support.arrays import Array

# Look this many times further up the spectrum. Even after a jump, whose harmonics fade most
# slowly, that band holds 3/4 of what is unread; twice its power leaves room for noise.
FURTHER, UNREAD_PER_BAND = 4, 2


def of_curve(harmonics: int, correct_bias: bool, y: Array) -> Spread:
    """`y` has variance 1, and its last axis is in the order of the input's curve."""
    n = y.shape[-1]
    if n < 2 * harmonics + 3:
        return Spread(*np.full((len(Spread._fields), *y.shape[:-1]), np.nan))
    spectrum = scipy.fft.rfft(y)
    power = 2 * abs(spectrum / n) ** 2
    top = max(harmonics, min(FURTHER * harmonics, n // 4))
    read = power[..., 1 : harmonics + 1].sum(axis=-1)
    band = power[..., harmonics + 1 : top + 1].sum(axis=-1)
    noise = 2 * (1 - read - band) / (n - 2 * top)  # at each frequency
    excess, chance = band - (top - harmonics) * noise, np.sqrt(top - harmonics) * noise

    curve = scipy.fft.irfft(spectrum[..., : harmonics + 1], n)
    stretch = 1 / (1 - 2 * harmonics / n) if correct_bias else 1
    spread = spread_of(stretch * influences_given(curve, y, read))
    return spread._replace(
        below=0 * noise if correct_bias else harmonics * noise,
        above=UNREAD_PER_BAND * np.maximum(0, excess),
        lasting=UNREAD_PER_BAND * np.maximum(0, excess - 3 * chance),
    )
