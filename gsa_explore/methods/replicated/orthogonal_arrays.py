"""Orthogonal arrays of strength two: q² rows in which every two columns show every pair of levels.

A row is a point (a, b) of the plane over the field with q elements, and a column is a direction:
column j holds a + j·b, and the last one b. Two directions fix a point, which is the property.
Such a field exists when q is a power of a prime. Arithmetic modulo 9 is not one, as 3·3 = 0.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from gsa_explore.support.arrays import Array


def prime_power(q: int) -> tuple[int, int] | None:
    """(p, k) with q = p**k and p prime, if there are such."""
    if q < 2:
        return None
    p = next((p for p in range(2, math.isqrt(q) + 1) if q % p == 0), q)
    k = round(math.log(q, p))
    return (p, k) if p**k == q else None


def levels_at_least(q: int) -> int:
    return next(each for each in itertools.count(q) if prime_power(each))


def levels_at_most(q: int) -> int:
    """0 if there is none."""
    return next((each for each in range(q, 1, -1) if prime_power(each)), 0)


@dataclass(frozen=True, eq=False)
class Field:
    """The tables of GF(q). An element's digits in base p are a polynomial's coefficients."""

    add: Array
    multiply: Array
    negative: Array
    inverse: Array

    def combine(self, c1: Array, s1: Array, c2: Array, s2: Array) -> Array:
        """c1·s1 + c2·s2, element by element."""
        q = len(self.add)
        return self.add.take(self.multiply.take(c1 * q + s1) * q + self.multiply.take(c2 * q + s2))

    def symbols(self, columns: Array, rows: Array) -> Array:
        """The array's entries, `(columns, rows)`. Row a·q + b is the point (a, b)."""
        alpha, beta = self._directions(columns[:, None])
        a, b = np.divmod(rows, len(self.add))
        return self.combine(alpha, a, beta, b)

    def row_with(self, i: Array, at_i: Array, j: Array, at_j: Array) -> Array:
        """The one row that holds these symbols in columns i and j, by Cramer's rule."""
        (alpha_i, beta_i), (alpha_j, beta_j) = self._directions(i), self._directions(j)
        minus, times = self.negative, self.multiply
        scale = self.inverse[self.combine(alpha_i, beta_j, minus[alpha_j], beta_i)]
        a = self.combine(times[scale, beta_j], at_i, times[scale, minus[beta_i]], at_j)
        b = self.combine(times[scale, minus[alpha_j]], at_i, times[scale, alpha_i], at_j)
        return a * len(self.add) + b

    def _directions(self, columns: Array) -> tuple[Array, Array]:
        is_last = columns == len(self.add)
        return np.where(is_last, 0, 1), np.where(is_last, 1, columns)


@functools.lru_cache(maxsize=8)
def field(q: int) -> Field:
    factors = prime_power(q)
    if factors is None:
        raise ValueError(f"There is no field with {q} elements: {q} is not a power of a prime.")
    p, k = factors
    place = p ** np.arange(k)
    digits = np.arange(q)[:, None] // place % p
    add = sum(
        (column[:, None] + column) % p * each for column, each in zip(digits.T, place, strict=True)
    )

    # Try each rule x**k = polynomial, until the powers of x run through every nonzero element.
    for rule in digits[1:]:
        times_x = (np.pad(digits[:, :-1], ((0, 0), (1, 0))) + digits[:, -1:] * rule) % p @ place
        powers = list(itertools.accumulate(range(q - 2), lambda e, _: times_x[e], initial=1))  # noqa: B023
        if rule[0] and len(set(powers)) == q - 1:
            break
    logarithm = np.argsort(powers)
    multiply = np.zeros((q, q), dtype=np.intp)
    multiply[1:, 1:] = np.take(powers, logarithm[:, None] + logarithm, mode="wrap")
    return Field(
        np.asarray(add), multiply, np.argmin(add, axis=1), np.argmax(multiply == 1, axis=1)
    )
