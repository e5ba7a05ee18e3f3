"""One output's expansion as plain arrays, in the form that a result keeps."""

from dataclasses import dataclass

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.expansion import Expansion
from gsa_explore.surrogates.polynomials import Basis
from gsa_explore.surrogates.separable import Rule

LEAST_COUPLING = 1e-8  # a product that is so nearly a sum can still be divided by it


@dataclass(frozen=True, eq=False)
class KeptChaos:
    bases: list[Basis]
    degrees: Array  # of each input in each term, (inputs, terms)
    mixtures: Array  # of 1 and the polynomials in each low-rank factor, (inputs, products, degrees)
    amplitudes: Array  # of the terms, and then of the products
    constant: float
    cv_error: float
    runs: int

    @classmethod
    def of(cls, fit: Expansion, bases: list[Basis], cv_error: float, runs: int) -> "KeptChaos":
        degrees = np.zeros((len(bases), len(fit.terms)), np.int8)
        for k, term in enumerate(fit.terms):
            for i, degree in term:
                degrees[i, k] = degree + 1
        mixtures = [np.empty((len(bases), 0, tuning.DEGREES + 1))]
        amplitudes, constant = [fit.coefficients], 0.0
        for weight, part in zip(fit.weights, fit.low_ranks, strict=True):
            sizes, couplings, means, coefficients = part.products
            couplings = np.where(abs(couplings) < LEAST_COUPLING, LEAST_COUPLING, couplings)
            mixtures.append(np.dstack([means, couplings[:, None] * coefficients]))
            amplitudes.append(weight * sizes / couplings)
            constant -= (amplitudes[-1] @ means.prod(axis=0)).real
        return cls(
            bases, degrees, np.hstack(mixtures), np.hstack(amplitudes), constant, cv_error, runs
        )

    def factors(self, i: int, values: Array) -> Array:
        polynomials = np.vstack([np.ones(len(values)), self.bases[i](values)]).T
        return np.hstack([polynomials[:, self.degrees[i]], polynomials @ self.mixtures[i].T])

    def error(self, x: Array) -> Array:
        return np.full(len(x), np.sqrt(self.cv_error))

    def effect_error(self, i: int, values: Array, rules: list[Rule]) -> Array:
        """That of a least-squares polynomial of the residuals, two degrees above the fit's own."""
        degree = 2 + max(int(self.degrees[i].max()), 2 if self.mixtures[i].size else 0)
        leverage = 1 + (self.bases[i](values)[:degree] ** 2).sum(axis=0)
        return np.asarray(tuning.EFFECT_INFLATION * np.sqrt(self.cv_error * leverage / self.runs))
