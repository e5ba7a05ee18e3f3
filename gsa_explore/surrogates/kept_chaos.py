"""One output's expansion as plain arrays, in the form that a result keeps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.expansion import Expansion
from gsa_explore.surrogates.polynomials import Basis
from gsa_explore.surrogates.separable import Rule, main_effect, predicted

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
    folds: Sequence["KeptChaos"] = ()  # fits that each did without part of the runs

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
        """The cross-validated one; or more, in a corner where the folds' fits disagree."""
        apart = self._disagreement(lambda fit: predicted(fit, x))
        return np.asarray(np.sqrt(np.maximum(self.cv_error, apart)))

    def effect_error(self, i: int, values: Array, rules: list[Rule]) -> Array:
        """That of a polynomial fitted to the residuals, two degrees up, and the disagreement."""
        degree = 2 + max(int(self.degrees[i].max()), 2 if self.mixtures[i].size else 0)
        leverage = 1 + (self.bases[i](values)[:degree] ** 2).sum(axis=0)
        apart = self._disagreement(lambda fit: main_effect(fit, i, values, rules))
        return np.asarray(np.sqrt(self.cv_error * leverage / self.runs + apart))

    def _disagreement(self, values_of: Callable[["KeptChaos"], Array]) -> Array:
        own = values_of(self)
        return np.asarray(
            np.mean([(values_of(f) - own) ** 2 for f in self.folds or [self]], axis=0)
        )
