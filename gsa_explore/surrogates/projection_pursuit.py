"""Projection pursuit with one term, or a single-index model: g(h_1(x_1) + ... + h_d(x_d)).

See Friedman and Stuetzle (1981), Projection pursuit regression, Journal of the American
Statistical Association 76, 817-823. Here the projection is of each input's polynomials.

Such a model has interactions of every order, so no short list of terms fits it. But write the
curve g as a Fourier series. A harmonic, exp(iω Σ h) = Π exp(iω h), is a product, and a sum of
products has exact indices.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.gauss_newton import PERFECT, gauss_newton
from gsa_explore.surrogates.low_rank import Products, Term
from gsa_explore.surrogates.polynomials import Basis

RATES = 2j * np.pi / tuning.PERIOD * np.arange(1, tuning.HARMONICS + 1)  # for a sum of range 1
MOST_NODES = 750  # of a quadrature


@dataclass(frozen=True, eq=False)
class SumOfProducts:
    """Σ amplitude × Π factor, less its mean. The later half are the conjugates of the earlier."""

    amplitudes: Array  # (products,)
    means: Array  # of the factors, (inputs, products)
    coefficients: Array  # of the factors' polynomials, (inputs, products, degrees)

    def __call__(self, psi: Array) -> Array:
        return np.asarray((self.amplitudes @ self.each(psi)).real)

    def each(self, psi: Array) -> Array:
        """Every product less its mean, `(products, runs)`."""
        half = len(self.amplitudes) // 2
        products = math.prod(self._factors(psi)) - self.means[:, :half, None].prod(axis=0)
        return np.vstack([products, products.conj()])

    def given(self, psi: Array, sets: Array) -> Array:
        earlier, later = self.amplitudes.reshape(2, -1)
        amplitudes, means = earlier + later.conj(), self.means[:, : len(earlier)]
        factors, moved = np.array([*self._factors(psi)]), []
        whole = factors.prod(axis=0)
        for is_in in sets:
            # Dividing out a few factors is quicker than multiplying the rest.
            known = (
                whole / factors[~is_in].prod(0) if is_in.mean() > 0.5 else factors[is_in].prod(0)
            )
            moved.append(amplitudes * means[~is_in].prod(axis=0) @ known)
        return np.asarray((moved - amplitudes @ means.prod(axis=0)).real)

    def _factors(self, psi: Array) -> Iterator[Array]:
        """Each input's, in the earlier half of the products."""
        half = len(self.amplitudes) // 2
        for mean, c, own in zip(self.means, self.coefficients, psi, strict=True):
            yield mean[:half, None] + c[:half] @ own

    def coefficient(self, term: Term) -> float:
        factors = self.means.copy()
        for i, k in term:
            factors[i] = self.coefficients[i, :, k]
        return float((self.amplitudes @ factors.prod(axis=0)).real) if term else 0.0

    @property
    def products(self) -> Products:
        couplings = np.ones(len(self.amplitudes))
        return Products(self.amplitudes, couplings, self.means, self.coefficients)

    def covariance(self, weights: Array) -> Array:
        """Between the products, with a weight on each polynomial of each input."""
        apart = self.means.conj()[:, :, None] * self.means[:, None]
        shared = (self.coefficients.conj() * weights[:, None]) @ self.coefficients.swapaxes(1, 2)
        return np.asarray((apart + shared).prod(axis=0) - apart.prod(axis=0))


def fit_projection_pursuit(
    bases: list[Basis], psi: Array, y: Array, ridge: Array, design_effect: float, to_beat: float
) -> SumOfProducts | None:
    """None unless the squared error is below `to_beat`. `ridge` is `(inputs, degrees)`."""
    tight = design_effect * len(psi) * ridge.ravel()
    trial_at = functools.partial(_Trial, psi.reshape(-1, len(y)), y, tight)
    start = min(map(trial_at, _starts(psi, y)), key=lambda trial: trial.error)
    if (curve := gauss_newton(trial_at, start)).error >= to_beat:
        return None
    return _in_polynomials(bases, psi, y, curve, ridge, design_effect)


def _starts(psi: Array, y: Array) -> Array:
    """A curve that rises shows in the additive fit. One that turns shows in the pairs.

    The second is the principal Hessian direction of Li (1992).
    """
    d, degrees, runs = psi.shape
    starts, low = np.zeros((2, d, degrees)), psi[:, :2].reshape(-1, runs)
    starts[0, :, :2] = np.linalg.solve(low @ low.T + np.eye(2 * d), low @ y).reshape(d, 2)
    values, vectors = np.linalg.eigh(psi[:, 0] * (y - y.mean()) @ psi[:, 0].T)
    starts[1, :, 0] = vectors[:, abs(values).argmax()]
    return starts.reshape(2, -1)


class _Trial:
    """The parameters are the sum's coefficients. Its curve is fitted anew: variable projection."""

    def __init__(self, psi: Array, y: Array, ridge: Array, parameters: Array):
        total = parameters @ psi
        span = np.ptp(total) + 1e-30
        self.psi, self.ridge, self.parameters = psi, ridge, parameters / span
        # The rates are multiples of the first, and powers are quicker than exponentials.
        waves = np.cumprod([np.exp(RATES[0] * total / span)] * len(RATES), axis=0)
        self.table = np.vstack([waves.real, waves.imag, np.ones(len(y))])
        self.gram = self.table @ self.table.T + 1e-8 * len(y) * np.eye(len(self.table))
        c = np.linalg.solve(self.gram, self.table @ y)
        self.residual = y - c @ self.table
        self.error = float(np.mean(self.residual**2))
        real, imaginary = c[:-1].reshape(2, -1)
        self.slope = (((real - 1j * imaginary) * RATES) @ waves).real

    def step(self) -> Array:
        h, jacobian = self.parameters, np.multiply(self.psi, self.slope, dtype=np.float32)
        # What the curve could absorb is no reason to move the sum. That includes its scale.
        cross = self.table.astype(np.float32) @ jacobian.T
        gram = jacobian @ jacobian.T - cross.T @ np.linalg.solve(self.gram, cross)
        size, scale = abs(np.diag(gram)).mean() + 1e-20, h / (np.linalg.norm(h) + 1e-30)
        penalty = self.ridge * (self.error + PERFECT) * np.mean(self.slope**2)
        gram += 100 * size * np.outer(scale, scale) + np.diag(penalty + 1e-5 * size)
        return np.linalg.solve(gram, jacobian @ self.residual.astype(np.float32) - penalty * h)


def _in_polynomials(
    bases: list[Basis], psi: Array, y: Array, curve: _Trial, ridge: Array, design_effect: float
) -> SumOfProducts:
    """Project each factor on its input's polynomials, and fit the amplitudes again.

    The surrogate is these projections, so their error costs fit, and never exactness.
    """
    means, coefficients = [], []
    for basis, h in zip(bases, curve.parameters.reshape(len(bases), -1), strict=True):
        some = slice(None, None, 1 + len(basis.weights) // MOST_NODES)
        nodes, weights = basis.at_nodes[:, some], basis.weights[some]
        # The whole sum spans 1 on the runs. A part far beyond that is a polynomial running wild.
        factors = np.exp(np.outer(RATES, np.clip(h @ nodes, -2, 2))) * (weights / weights.sum())
        factors = np.vstack([factors, factors.conj()])
        means.append(factors.sum(axis=1))
        coefficients.append(factors @ nodes.T)
    products = SumOfProducts(np.zeros(2 * len(RATES)), np.array(means), np.array(coefficients))
    table = products.each(psi)
    table -= table.mean(axis=1, keepdims=True)
    gram = table.conj() @ table.T
    gram += np.diag(1e-7 * (np.diag(gram) / len(y) + 1e-9))
    noise = design_effect * (curve.error + PERFECT)
    gram += tuning.CURVE_RIDGE * noise * products.covariance(ridge)
    amplitudes = np.linalg.lstsq(gram, table.conj() @ y, rcond=None)[0]
    return SumOfProducts(amplitudes, products.means, products.coefficients)
