import numpy as np
import pytest
from helpers import assert_conditional_means
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from gsa_explore.inputs.marginals import Uniform
from gsa_explore.surrogates import polynomials
from gsa_explore.surrogates.expansion import Expansion
from gsa_explore.surrogates.gauss_newton import gauss_newton
from gsa_explore.surrogates.projection_pursuit import SumOfProducts
from gsa_explore.surrogates.rank_one import RankOne, fit_rank_one


def test_the_bases_are_legendres_and_hermites():
    x, k = np.linspace(-0.99, 0.99, 9), np.arange(1, 8)[:, None]
    legendre = special.eval_legendre(k, x) * np.sqrt(2 * k + 1)
    np.testing.assert_allclose(
        polynomials.of_distribution(Uniform(-1, 1))(x)[:7], legendre, atol=1e-6
    )
    hermite = special.eval_hermitenorm(k, x) / np.sqrt(special.factorial(k))
    np.testing.assert_allclose(
        polynomials.of_distribution(stats.norm(3, 2))(3 + 2 * x)[:7], hermite, atol=1e-4
    )


@pytest.mark.parametrize(
    "distribution",
    [
        stats.lognorm(1),
        stats.loguniform(1e-3, 1),
        stats.triang(0.3),
        stats.beta(0.5, 2),
        stats.binom(5, 0.3),
        stats.t(3),
    ],
    ids=lambda each: each.dist.name,
)
@pytest.mark.filterwarnings("ignore:Error in function boost")
def test_a_basis_is_orthonormal_under_its_distribution(distribution):
    z = np.linspace(-7, 7, 140_001)
    values = np.vstack(
        [
            np.ones(len(z)),
            polynomials.of_distribution(distribution)(distribution.ppf(stats.norm.cdf(z)))[:3],
        ]
    )
    np.testing.assert_allclose(values * stats.norm.pdf(z) @ values.T * 1e-4, np.eye(4), atol=1e-3)


def test_a_tail_is_the_probability_beyond_a_value():
    x, normal = np.array([-4, -1, 0.5, 3.5]), polynomials.of_distribution(stats.norm())
    np.testing.assert_allclose(normal.tail(normal(x)), stats.norm.sf(abs(x)), rtol=0.01)


def random_product(rng):
    return RankOne(rng.normal(size=(3, 3)), rng.normal())


def random_sum_of_products(rng):
    parts = (rng.normal(size=(*shape, 2)) @ [1, 1j] for shape in [(2,), (3, 2), (3, 2, 3)])
    return SumOfProducts(*(np.concatenate([p, p.conj()], axis=min(p.ndim - 1, 1)) for p in parts))


@pytest.mark.parametrize(
    "low_ranks",
    [[], [random_product], [random_sum_of_products], [random_product, random_sum_of_products] * 2],
)
@given(seed=st.integers(0, 2**32))
def test_a_surrogates_variances_and_conditional_means_are_exact(low_ranks, seed):
    rng, (nodes, weights) = np.random.default_rng(seed), np.polynomial.legendre.leggauss(4)
    x = np.array(np.meshgrid(nodes, nodes, nodes, indexing="ij")).reshape(3, -1)
    psi = np.array(
        [[special.eval_legendre(k, each) * np.sqrt(2 * k + 1) for k in (1, 2, 3)] for each in x]
    )
    terms = [(), ((0, 1),), ((0, 0), (2, 2)), ((0, 0), (1, 0), (2, 1))]
    low_ranks = [make(rng) for make in low_ranks]
    fit = Expansion(terms, rng.normal(size=4), low_ranks, rng.normal(size=len(low_ranks)))
    y, w = fit(psi).reshape(4, 4, 4) - fit.coefficients[0], weights / 2
    whole, parts = fit.variances(np.arange(3), with_pairs=True)
    assert whole == pytest.approx(y**2 @ w @ w @ w)
    assert parts["first"][0] == pytest.approx((y @ w @ w) ** 2 @ w)
    assert parts["closed"][0] == pytest.approx((y @ w) ** 2 @ w @ w)
    assert parts["total"][2] == pytest.approx(whole - parts["closed"][0])
    assert_conditional_means(fit, psi, [w] * 3, 1e-9)


@given(seed=st.integers(0, 2**32))
def test_a_rank_one_fit_recovers_a_product(seed):
    rng, basis = np.random.default_rng(seed), polynomials.of_distribution(Uniform(0, 1))
    psi = np.array([basis(column)[:3] for column in rng.random((4, 400))])
    product = RankOne(rng.uniform(0.1, 0.3, (4, 3)), rng.uniform(-1, 1))
    fit = fit_rank_one(psi, 2 + product(psi), np.ones((4, 3)))
    np.testing.assert_allclose(fit.coefficients, product.coefficients, atol=1e-5)
    assert fit.coupling == pytest.approx(product.coupling, abs=1e-4)


def test_gauss_newton_reaches_scipys_minimum():
    t = np.linspace(0, 3, 50)
    y = 2 * np.exp(-1.5 * t) + np.random.default_rng(0).normal(0, 1e-3, 50)

    class Decay:
        def __init__(self, parameters):
            self.parameters, self.curve = parameters, np.exp(-parameters[1] * t)
            self.residual = y - parameters[0] * self.curve
            self.error = np.mean(self.residual**2)

        def step(self):
            jacobian = np.column_stack([self.curve, -self.parameters[0] * t * self.curve])
            return np.linalg.lstsq(jacobian, self.residual)[0]

    start = np.array([1.0, 4.0])
    peer = optimize.least_squares(lambda parameters: Decay(parameters).residual, start).x
    np.testing.assert_allclose(gauss_newton(Decay, Decay(start)).parameters, peer, atol=1e-5)
