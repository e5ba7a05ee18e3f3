"""Ways to place n points in the unit cube. Each returns an `(n, dimensions)` array."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from gsa_explore.core.notes import DesignWarning, warn
from gsa_explore.core.optimised_points import spread_out
from gsa_explore.core.own_sampler import OwnDraw
from gsa_explore.core.seeds import DESIGN, Streams, stream
from gsa_explore.support.arrays import Array
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import SizeError, one_of

SamplerLike = str | Callable[..., Any]

SOBOL_BITS = 30
SOBOL_DIMENSIONS = 21_201
RNG = "seed" if IN_BROWSER else "rng"  # Pyodide's older SciPy has another name for it
ASSUMED = (
    "The interval takes the rows of the sampler {} for independent and uniform. If they are more "
    "even than chance, it is usually too wide; if they cluster, too narrow. Sample with "
    "replicates= for one that assumes only that each design is a uniform draw of its own."
)
NOT_RANDOM = (
    "The sampler {} gives the same points every time, so replicates and repeats would show no "
    "error at all. Make it draw from its rng, or let the engine scramble."
)


def random(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    return rng.random((n, dimensions))


def latin_hypercube(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    """One point in each of n equal slices of every axis (McKay, Beckman and Conover 1979)."""
    # In place, where scipy.stats.qmc holds three copies: at n = 2**20 that is 300 MB.
    columns = rng.random((dimensions, n))
    columns += np.arange(n)
    columns /= n
    return rng.permuted(columns, axis=1, out=columns).T


def optimised_hypercube(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    return spread_out(latin_hypercube(n, dimensions, rng))


def _sobol_points(n: int, dimensions: int, rng: np.random.Generator | None) -> Array:
    """The sequence up to the power of two that reaches n; scrambled when `rng` is given."""
    options = {"scramble": rng is not None, "bits": SOBOL_BITS, RNG: rng}
    engine = scipy.stats.qmc.Sobol(dimensions, **options)
    # On its first call SciPy copies all points to put the origin in front. Ask for it alone.
    points = np.empty((1 << (n - 1).bit_length(), dimensions))
    points[0] = engine.random(1)
    for start in range(1, len(points), 2**14):
        points[start : start + 2**14] = engine.random(min(2**14, len(points) - start))
    return points


def sobol(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    """SciPy's scrambling: a random linear map of the digits, then a digital shift."""
    points = _sobol_points(n, dimensions, rng)[:n]
    points += 2.0 ** -(SOBOL_BITS + 1)  # the centre of the last digit's cell, so never 0
    return points


def sobol_shuffled(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    """`sobol`, with its columns in a random order.

    Some pairs of columns are correlated however they are scrambled. In a fixed order, they spoil
    the same index for every seed.
    """
    order = rng.permutation(dimensions)
    return sobol(n, dimensions, rng)[:, order]


def sobol_shift(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    """Cranley and Patterson's rotation: one random shift of all points, modulo 1."""
    points = _sobol_points(n, dimensions, None)[:n]
    points += rng.random(dimensions)
    points %= 1
    return points


def sobol_owen(n: int, dimensions: int, rng: np.random.Generator) -> Array:
    """Owen's nested uniform scrambling, built by doubling.

    Along any axis the first k points fill k cells, one each, and each of the next k joins one of
    them in the free half of its cell. Scrambling moves the two together, and leaves the
    newcomer uniform in the half that stays free.
    """
    points = _sobol_points(n, dimensions, None)
    scrambled = rng.random(points.shape)
    for plain, column in zip(points.T, scrambled.T, strict=True):
        k = 1
        while k < len(points):
            cell = (plain[: 2 * k] * k).astype(np.intp)
            free_half = np.empty(k)
            free_half[cell[:k]] = (column[:k] * 2 * k).astype(np.intp) ^ 1
            column[k : 2 * k] = (free_half[cell[k:]] + column[k : 2 * k]) / (2 * k)
            k *= 2
    return scrambled[:n]


@dataclass(frozen=True)
class Sampler:
    draw: Callable[[int, int, np.random.Generator], Array]
    independent_rows: bool = False
    extendable: bool = True
    is_sobol: bool = False
    most_rows: float = np.inf
    is_own: bool = False  # the user's, so nothing is known of its points

    @property
    def caveat(self) -> str:
        """For an interval from one design."""
        return ASSUMED.format(self.draw) if self.is_own else ""

    def stacked(self, n: int, dimensions: int, streams: Streams) -> Array:
        """`(replicates, n, dimensions)`. A single sample is not copied, as it may be large."""
        samples = [self.draw(n, dimensions, rng) for rng in streams.generators()]
        if self.is_own and streams.numbers[-1] > 0:
            first = self.draw(n, dimensions, stream(streams.seed, DESIGN))
            if np.array_equal(first, samples[-1]):
                raise ValueError(NOT_RANDOM.format(self.draw))
        return samples[0][None] if len(samples) == 1 else np.stack(samples)

    def size(self, n: int, dimensions: int, *, round_down: bool) -> int:
        """The size to use when n is asked for, or (`round_down`) is the most affordable."""
        if n > self.most_rows:
            raise SizeError(
                f"Optimised points stop at {self.most_rows:,} rows, and this design needs {n:,}. "
                "Ask for less, or use sampler='sobol'."
            )
        if not self.is_sobol:
            return n
        if dimensions > SOBOL_DIMENSIONS or n > 2**SOBOL_BITS:
            raise SizeError(
                f"Sobol' sequences stop at {SOBOL_DIMENSIONS:,} columns and 2**{SOBOL_BITS} rows, "
                f"and this design needs {dimensions:,} and {n:,}. Ask for less, or use "
                "sampler='lhs'."
            )
        below = 1 << (n.bit_length() - 1)
        if n != below and not round_down:
            warn(
                f"Sobol' points are balanced only when n is a power of two, and {n:,} is not. "
                f"Use n={below} or n={2 * below}, or sampler='lhs'.",
                DesignWarning,
            )
        return below if round_down else n


SAMPLERS = {
    "sobol": Sampler(sobol, is_sobol=True),
    "lhs": Sampler(latin_hypercube, extendable=False),
    "random": Sampler(random, independent_rows=True),
    "sobol-shift": Sampler(sobol_shift, is_sobol=True),
    "sobol-owen": Sampler(sobol_owen, is_sobol=True),
    "sobol-shuffled": Sampler(sobol_shuffled, is_sobol=True),
}
# With one for small designs only, which menus leave out.
ALL_SAMPLERS = SAMPLERS | {
    "lhs-optimised": Sampler(optimised_hypercube, extendable=False, most_rows=1000)
}


def sampler_named(name: SamplerLike) -> Sampler:
    """The user's own engine or function may stand in for a name."""
    if isinstance(name, str):
        return ALL_SAMPLERS[one_of("sampler", name, ALL_SAMPLERS)]
    return Sampler(OwnDraw(name), extendable=False, is_own=True)
