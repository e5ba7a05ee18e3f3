"""Frequencies for inputs that share a search curve, so that their effects stay apart.

A term is a vector h of integers, one for each input, and shows up at the frequency h·ω. On n points
frequencies are known only up to sign and modulo n: that is the folding, or aliasing.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.support.arrays import Array, blocks
from gsa_explore.support.errors import SizeError

MOST_POINTS = 2**23
MOST_TERMS = 20_000
GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Reading:
    """The terms read from a spectrum (Tissot and Prieur, Eqs. 11-12).

    One input has `harmonics` multiples of its frequency. A set of up to `depth` inputs has every
    combination in which all take part, with coefficients whose sizes add up to `combined` at most.
    """

    harmonics: int
    combined: int = 0
    depth: int = 1

    @property
    def highest(self) -> int:
        return max(self.harmonics, self.combined if self.depth > 1 else 0)

    def count(self, inputs: int) -> int:
        sizes = range(2, min(self.depth, inputs) + 1)
        joint = (math.comb(inputs, k) * 2 ** (k - 1) * math.comb(self.combined, k) for k in sizes)
        return inputs * self.harmonics + sum(joint)

    def terms(self, inputs: int) -> Iterator[tuple[tuple[int, ...], Array]]:
        """Each set of inputs with its coefficients. Of h and -h, the one that ends positive."""
        for size in range(1, min(self.depth, inputs) + 1):
            coefficients = _coefficients(size, self.harmonics if size == 1 else self.combined)
            for members in itertools.combinations(range(inputs), size):
                yield members, coefficients

    def frequencies(self, omega: Array, n: int) -> dict[tuple[int, ...], Array]:
        return {
            members: folded(h @ omega[list(members)], n) for members, h in self.terms(len(omega))
        }

    def is_clear(self, omega: Array, n: int) -> bool:
        """Whether every term has a frequency of its own, other than 0."""
        if 2 * self.count(len(omega)) >= n:
            return False
        used = np.concatenate([[0], *self.frequencies(omega, n).values()])
        return len(np.unique(used)) == len(used)


@functools.lru_cache(maxsize=32)
def _coefficients(size: int, most: int) -> Array:
    sums = np.array(list(itertools.combinations(range(1, most + 1), size)), dtype=int)
    sizes = np.diff(sums.reshape(-1, size), axis=1, prepend=0)
    signs = np.array([(*s, 1) for s in itertools.product((1, -1), repeat=size - 1)])
    return (sizes[:, None] * signs).reshape(-1, size)


def folded(frequency: Array, n: int) -> Array:
    remainder = frequency % n
    return np.minimum(remainder, n - remainder)


class Sums:
    """Which values, modulo n, are sums of few of the frequencies so far (Eq. 16)."""

    def __init__(self, n: int, order: int):
        self.within = np.zeros((order + 1, n), dtype=bool)  # row m: with m frequencies at most
        self.within[:, 0] = True

    def allow(self, candidates: Array) -> Array:
        """True for those that add no relation with coefficients adding up to order + 1 or less."""
        rows, n = self.within.shape
        k = np.arange(1, rows + 1)[:, None]
        return np.asarray(~self.within[rows - k, k * candidates % n].any(axis=0))

    def add(self, omega: int) -> None:
        for m in range(1, len(self.within)):
            for step in omega, -omega:
                self.within[m] |= np.roll(self.within[m - 1], step)


def free_of_interference(omega: Array, order: int) -> bool:
    sums = Sums((order + 1) * int(omega.max()) + 1, order)
    for each in omega:
        if not sums.allow(each[None])[0]:
            return False
        sums.add(each)
    return True


def _one_by_one(
    inputs: int, n: int, reading: Reading, order: int, candidates: Array
) -> Array | None:
    """For each input in turn, the first candidate that clashes with nothing so far."""
    omega, sums = np.zeros(inputs, dtype=np.int64), Sums(n, order)
    taken = np.arange(n // 2 + 1) == 0
    terms = list(reading.terms(inputs))
    for i in range(inputs):
        new = [(list(members[:-1]), h) for members, h in terms if members[-1] == i]
        offsets = np.concatenate([h[:, :-1] @ omega[others] for others, h in new])
        multiples = np.concatenate([h[:, -1] for _, h in new])
        for some in blocks(len(candidates), 1024):
            left = candidates[some][sums.allow(candidates[some])]
            for part in blocks(len(offsets), 64):
                if len(left):
                    lands = folded(left[:, None] * multiples[part] + offsets[part], n)
                    left = left[~taken[lands].any(axis=1)]
            tried = ((each, folded(each * multiples + offsets, n)) for each in left)
            if found := next((t for t in tried if len(np.unique(t[1])) == len(offsets)), None):
                break
        else:
            return None
        omega[i], taken[found[1]] = found[0], True
        sums.add(omega[i])
        candidates = candidates[some.start :]  # what clashed once always will
    return omega


def _leakage(omega: Array, n: int, reading: Reading) -> float:
    """The power on the frequencies in use, for a typical model whose inputs all interact.

    The terms that belong there are the same for any frequencies, so less is better.
    """
    k = np.arange(1, min(200, n // 2))
    one_input = np.bincount(k, 1 / k**3 / len(omega), minlength=n)
    factor, j = 1 + scipy.fft.fft(one_input).real, np.arange(n // 2 + 1)
    spectrum = scipy.fft.irfft(math.prod(factor[each * j % n] for each in omega), n)
    return float(spectrum[np.concatenate([[0], *reading.frequencies(omega, n).values()])].sum())


def _attempts(inputs: int, n: int, top: int, reading: Reading, order: int) -> Iterator[Array]:
    """Searches over candidates up to `top`, in orders that are scattered but use no seed."""
    for attempt in range(int(np.clip(300_000 // (n * inputs), 3, 16))):
        places = (np.arange(min(top, 20_000)) * GOLDEN + (attempt + 1) * 2**0.5) % 1
        candidates = np.argsort(places) + 1 if top <= 20_000 else (places * top).astype(int) + 1
        # An input whose frequency shares a factor with n would repeat its values.
        candidates = candidates[np.gcd(candidates, n) == 1]
        if (omega := _one_by_one(inputs, n, reading, order, candidates)) is not None:
            yield omega


def _check_size(inputs: int, n: int, reading: Reading) -> None:
    if n > MOST_POINTS or reading.count(inputs) > MOST_TERMS:
        raise SizeError(
            f"Keeping {inputs} inputs apart on one curve, with these harmonics, is past the limit "
            f"of {MOST_POINTS:,} points and {MOST_TERMS:,} frequencies. Use fewer harmonics, "
            "replicates= in place of a longer curve, or a method such as 'rbd' or 'rep18a'."
        )


@functools.lru_cache(maxsize=64)
def lowest(inputs: int, reading: Reading, order: int) -> Array:
    """Low frequencies that are free of interference, with no help from folding."""
    top = 64
    while True:
        n = max(2 * reading.highest, order + 1) * top + 1
        _check_size(inputs, n, reading)
        # Odd frequencies have no relation of odd order.
        omega = _one_by_one(inputs, n, reading, order, np.arange(1, top + 1, 2))
        if omega is not None:
            return omega
        top *= 2


def nyquist(omega: Array, reading: Reading) -> int:
    """The fewest points at which no frequency in use is folded (Eq. 17, made odd)."""
    return 2 * reading.highest * int(omega.max()) + 1


@functools.lru_cache(maxsize=64)
def unfolded(inputs: int, n: int, reading: Reading, order: int) -> Array:
    """For FAST: the best found within the Nyquist bound. n must allow at least the `lowest`."""
    _check_size(inputs, n, reading)
    found = _attempts(inputs, n, (n - 1) // (2 * reading.highest), reading, order)
    return min([lowest(inputs, reading, order), *found], key=lambda o: _leakage(o, n, reading))


@functools.lru_cache(maxsize=256)
def distinct_when_folded(inputs: int, n: int, reading: Reading, order: int) -> Array | None:
    """For RBD-FAST: the best found at any height; None if the search finds none."""
    _check_size(inputs, n, reading)
    if 2 * reading.count(inputs) + 1 >= n:
        return None
    found = _attempts(inputs, n, n // 2, reading, order)
    return min(found, key=lambda omega: _leakage(omega, n, reading), default=None)


def points_that_suffice(inputs: int, n: int, reading: Reading, order: int) -> int:
    """A number of points above n at which `distinct_when_folded` succeeds."""
    n = max(n, 2 * reading.count(inputs))
    while distinct_when_folded(inputs, n := int(n * 1.2) + 2 | 1, reading, order) is None:
        pass
    return n
