"""What the low-rank surrogates have in common: each is a short sum of products."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from gsa_explore.support.arrays import BLOCK, Array, blocks

Term = tuple[tuple[int, int], ...]  # (input, degree - 1) for each input in it


class Products(NamedTuple):
    """Σ amplitude × (Π (mean + coupling × polynomial) - Π mean) / coupling, over the inputs."""

    amplitudes: Array  # (products,)
    couplings: Array  # (products,)
    means: Array  # (inputs, products)
    coefficients: Array  # of the polynomials, (inputs, products, degrees)


class LowRank(Protocol):
    """It has mean 0, few parameters, and every term."""

    def __call__(self, psi: Array) -> Array: ...

    def coefficient(self, term: Term) -> float: ...

    def given(self, psi: Array, sets: Array) -> Array:
        """Its mean given each set of inputs, `(sets, runs)`."""

    @property
    def products(self) -> Products: ...


def covariances(parts: Sequence[LowRank], sets: Array) -> Array:
    """Between the parts' means given each set of inputs, `(sets, parts, parts)`."""
    each = [part.products for part in parts]
    owner = np.repeat(np.eye(len(each)), [len(p.amplitudes) for p in each], axis=1)
    amplitudes = owner * np.concatenate([p.amplitudes for p in each])
    couplings = np.concatenate([p.couplings for p in each])
    means = np.hstack([p.means for p in each])
    coefficients = np.hstack([p.coefficients for p in each])
    # For each input and two of its factors: their means multiplied, and their covariance.
    apart = means.conj()[:, :, None] * means[:, None]
    shared = coefficients.conj() @ coefficients.swapaxes(1, 2)
    together = apart + np.outer(couplings, couplings) * shared
    found = np.empty((len(sets), len(each), len(each)))
    for some in blocks(len(sets), BLOCK // 8 // len(couplings) ** 2):
        total, before = np.zeros((len(sets[some]), *shared.shape[1:]), shared.dtype), 1
        for i, is_in in enumerate(sets[some].T):
            total[is_in] = total[is_in] * together[i] + before * shared[i]
            total[~is_in] *= apart[i]
            before = before * apart[i]
        found[some] = (amplitudes.conj() @ total @ amplitudes.T).real
    return found
