"""A sparse polynomial chaos expansion, whose Sobol' indices are sums of squared coefficients.

See Sudret (2008), Global sensitivity analysis using polynomial chaos expansions, Reliability
Engineering and System Safety 93, 964-979.

All surrogates work on `psi`, of shape `(inputs, degrees, runs)`: each input's orthonormal
polynomials. A product of them in different inputs is a term. Terms are uncorrelated and have
variance 1, so a term's squared coefficient is a part of the variance, owed to just its inputs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.support.arrays import Array, members, pairs
from gsa_explore.surrogates.low_rank import LowRank, Term, covariances


@dataclass(frozen=True, eq=False)
class Expansion:
    """A sparse sum of terms, plus weighted low-rank parts. The first term is the constant.

    For several outputs, the coefficients, the weights and all results have one more axis in front.
    """

    terms: list[Term]
    coefficients: Array
    low_ranks: Sequence[LowRank]
    weights: Array

    def __call__(self, psi: Array) -> Array:
        parts = np.reshape([part(psi) for part in self.low_ranks], (-1, psi.shape[-1]))
        return np.asarray(self.coefficients @ columns(psi, self.terms) + self.weights @ parts)

    def given(self, psi: Array, sets: Array) -> Array:
        """How far its mean moves when each set of inputs is known, `(sets, runs)`."""
        is_within = ~(~sets @ inputs_held(self.terms[1:], len(psi)).T)
        moved = is_within * self.coefficients[..., None, 1:] @ columns(psi, self.terms[1:])
        if self.low_ranks:
            moved += np.tensordot(self.weights, [p.given(psi, sets) for p in self.low_ranks], 1)
        return np.asarray(moved)

    def alone_and_without(self, psi: Array, group_of_input: Array) -> list[Array]:
        """`given` each group, and given all the others. The groups' axis comes first."""
        member = members(group_of_input)
        return np.split(np.moveaxis(self.given(psi, np.vstack([member, ~member])), -2, 0), 2)

    def variances(self, group_of_input: Array, with_pairs: bool) -> tuple[Array, dict[str, Array]]:
        """The whole variance; and each group's "first" and "total", and each pair's "closed"."""
        member = members(group_of_input)
        i, j = pairs(len(member) * with_pairs)
        sets = np.vstack([member, ~member, member[i] | member[j], member.any(axis=0)])
        alone, without, closed, whole = np.split(
            self._within(sets), [len(member), 2 * len(member), -1], axis=-1
        )
        parts = {"first": alone, "total": whole - without}
        return whole[..., 0], parts | ({"closed": closed} if with_pairs else {})

    def of_outputs(self, which: Any) -> "Expansion":
        return replace(self, coefficients=self.coefficients[which], weights=self.weights[which])

    @property
    def mean(self) -> Array:
        return self.coefficients[..., 0]

    def _within(self, sets: Array) -> Array:
        """For each set of inputs, the variance of the surrogate's mean given those inputs."""
        is_within = ~(inputs_held(self.terms[1:], sets.shape[1]) @ ~sets.T)
        if not (parts := self.low_ranks):
            return np.asarray(self.coefficients[..., 1:] ** 2 @ is_within)
        # A term's coefficient in the sum adds to those that it has in the low-rank parts.
        shared = self.weights @ [[part.coefficient(t) for t in self.terms[1:]] for part in parts]
        added = (shared + self.coefficients[..., 1:]) ** 2 - shared**2
        own = np.einsum("...p,spq,...q->...s", self.weights, covariances(parts, sets), self.weights)
        return np.asarray(added @ is_within + own)


def inputs_held(terms: list[Term], d: int) -> Array:
    """Whether each term holds each input, `(terms, d)`."""
    holds = np.zeros(len(terms) * d, dtype=bool)
    holds[[k * d + i for k, term in enumerate(terms) for i, _ in term]] = True
    return holds.reshape(len(terms), d)


def columns(psi: Array, terms: list[Term]) -> Array:
    values = np.empty((len(terms), psi.shape[-1]), dtype=psi.dtype)
    for row, term in zip(values, terms, strict=True):
        if len(term) < 2:
            row[:] = psi[term[0]] if term else 1
            continue
        np.multiply(psi[term[0]], psi[term[1]], out=row)
        for each in term[2:]:
            row *= psi[each]
    return values
