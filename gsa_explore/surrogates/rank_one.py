"""A rank-one approximation: a product of one function of each input.

It has interactions of every order for the price of an additive model, and a product's variances
are products too. See Konakli and Sudret (2016), Global sensitivity analysis using low-rank tensor
approximations, Reliability Engineering and System Safety 156, 64-83.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.gauss_newton import PERFECT, gauss_newton
from gsa_explore.surrogates.low_rank import Products, Term


@dataclass(frozen=True, eq=False)
class RankOne:
    """(Π(1 + coupling · h_i) - 1) / coupling, where h_i is a polynomial of input i alone.

    At coupling 0 it is the sum of the h_i, so a fit can pass smoothly from a sum to a product.
    """

    coefficients: Array  # (inputs, degrees)
    coupling: float

    def factors(self, psi: Array) -> Array:
        return (self.coefficients[:, None] @ psi)[:, 0]

    def __call__(self, psi: Array) -> Array:
        return np.asarray(self.given(psi, np.ones((1, len(psi)), bool))[0])

    def given(self, psi: Array, sets: Array) -> Array:
        total = np.zeros((len(sets), psi.shape[-1]))
        for h, is_in in zip(self.factors(psi), sets.T, strict=True):
            total += is_in[:, None] * h * (1 + self.coupling * total)
        return total

    def coefficient(self, term: Term) -> float:
        own = math.prod(self.coefficients.item(each) for each in term)
        return float(own * self.coupling ** (len(term) - 1)) if term else 0.0

    @property
    def products(self) -> Products:
        means = np.ones((len(self.coefficients), 1))
        return Products(np.ones(1), np.array([self.coupling]), means, self.coefficients[:, None])


def fit_rank_one(psi: Array, y: Array, ridge: Array) -> RankOne:
    """From zero, so that the first step is the additive fit. `ridge` is `(inputs, degrees)`."""
    d, degrees, _ = psi.shape
    low = min(degrees, tuning.MOST_COEFFICIENTS // d)
    # The coupling's own ridge only keeps the first step, in which it has no effect, solvable.
    trial_at = functools.partial(_Trial, psi[:, :low], y, np.append(ridge[:, :low], [1e-2, 0]))
    fit = gauss_newton(trial_at, trial_at(np.zeros(d * low + 2))).fit
    return RankOne(np.pad(fit.coefficients, [(0, 0), (0, degrees - low)]), fit.coupling)


class _Trial:
    """The parameters are the coefficients, the coupling, and a constant."""

    def __init__(self, psi: Array, y: Array, ridge: Array, parameters: Array):
        self.psi, self.ridge, self.parameters = psi, ridge, parameters
        self.fit = RankOne(parameters[:-2].reshape(psi.shape[:2]), parameters[-2])
        self.residual = y - parameters[-1] - self.fit(psi)
        self.error = float(np.mean(self.residual**2))

    def step(self) -> Array:
        jacobian, penalty = self._jacobian(), self.ridge * (self.error + PERFECT) + 1e-9
        gram = jacobian @ jacobian.T + np.diag(penalty)
        return np.linalg.solve(gram, jacobian @ self.residual - penalty * self.parameters)

    def _jacobian(self) -> Array:
        psi, h = self.psi, self.fit.factors(self.psi)
        factors = 1 + self.fit.coupling * h
        before, after = np.ones((2, *h.shape))  # the products of the factors on either side
        for i in range(1, len(h)):
            before[i], after[-i - 1] = before[i - 1] * factors[i - 1], after[-i] * factors[-i]
        jacobian = np.ones((len(self.parameters), len(self.residual)))
        np.multiply(psi, (before * after)[:, None], out=jacobian[:-2].reshape(psi.shape))
        partial_sums = np.cumsum(h * before, axis=0) - h * before
        jacobian[-2] = (partial_sums * h * after).sum(axis=0)
        return jacobian
