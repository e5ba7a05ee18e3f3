import numpy as np
import pytest
from helpers import FALSE_ALARM, assert_centred
from scipy import integrate, stats

import gsa_explore as gsa
from gsa_explore.models import puy_functions

ASSORTED = gsa.models.suite("assorted")
IN_SCIPY = [
    stats.uniform(),
    stats.truncnorm(-10 / 3, 10 / 3, 0.5, 0.15),
    *(stats.beta(a, b) for a, b in [(8, 2), (2, 8), (2, 0.8), (0.8, 2)]),
    stats.johnsonsb(0, 1 / 3.16),
]


@pytest.mark.parametrize("law", range(7))
def test_the_moments_of_each_shape_agree_with_scipy(law):
    quantiles = np.array([1e-12, IN_SCIPY[law].cdf(0.5), 1 - 1e-12])
    for k, shape in enumerate(puy_functions.SHAPES):
        mean, square = (
            integrate.tanhsinh(
                lambda u, p=power, f=shape: f(IN_SCIPY[law].ppf(u)) ** p,
                quantiles[:2],
                quantiles[1:],
            ).integral.sum()
            for power in (1, 2)
        )
        assert puy_functions._moments(law, k) == pytest.approx((mean, square - mean**2), abs=1e-8)


def test_random_problems_have_the_indices_that_they_state():
    for model in [m for m in gsa.models.suite("puy", count=60) if len(m.problem.names) < 14]:
        settings = {"budgets": [30_000], "repeats": 8, "level": None, "rng": 0}
        (trial,) = gsa.compare(model, ["saltelli"], sampler="sobol-shuffled", **settings).trials
        for order in "first", "total":
            assert_centred(trial.estimates[order][:, 0], model.exact.listed(order), 1e-4)


def test_the_random_problems_span_the_studys_ranges():
    suite = gsa.models.suite("puy", count=400, rng=3)
    sizes = np.array([len(model.problem.names) for model in suite])
    assert stats.chisquare(np.bincount((sizes - 3) // 14)).pvalue > FALSE_ALARM
    assert sizes.min() >= 3 and sizes.max() <= 100
    for model, d in zip(suite, sizes, strict=True):
        _, pairs, triples = (len(weights) for _, weights in model.function.terms)
        assert 0.3 * d <= pairs < 0.5 * d + 1 and 0.1 * d <= triples < 0.3 * d + 1
        assert (model.exact.first_order <= model.exact.total_order).all()
        assert model.exact.first_order.sum() <= 1 + 1e-12 <= model.exact.total_order.sum() + 1e-11


@pytest.mark.parametrize("name", ["puy", "papers", "assorted"])
def test_a_larger_count_keeps_the_problems_and_another_seed_does_not(name):
    few, more, other = (
        {m.name: m.exact.total_order.tolist() for m in gsa.models.suite(name, count=n, rng=seed)}
        for n, seed in [(4, 1), (9, 1), (4, 2)]
    )
    assert (len(few), len(more)) == (4, 9)
    assert few.items() <= more.items()
    assert few != other


def test_the_sizes_of_the_suites():
    assert [len(gsa.models.suite(name)) for name in ("assorted", "papers", "puy")] == [86, 12, 100]
    assert sum(model.margins is not None for model in ASSORTED) == 61
    assert max(m.margins.total_order.max() for m in ASSORTED if m.margins) < 0.003


@pytest.mark.parametrize("model", ASSORTED, ids=lambda model: model.name)
def test_stored_references_are_still_of_their_models(model):
    """Loosely, as long tails make a small study poor. An edited model is far further off."""
    settings = {"budgets": [30_000], "repeats": 5, "level": None, "rng": 0}
    (trial,) = gsa.compare(model, ["ia"], sampler="random", **settings).trials
    for order in "first", "total":
        assert_centred(trial.estimates[order][:, 0], model.exact.listed(order), 0.003)


@pytest.mark.parametrize(
    ("name", "count", "cause"),
    [
        ("Puy", 1, "Did you mean 'puy'"),
        ("papers", 13, "has 12"),
        ("puy", 0, "at least 1"),
        ("puy", 10**6, "limit"),
    ],
)
def test_bad_requests(name, count, cause):
    with pytest.raises(ValueError, match=cause):
        gsa.models.suite(name, count=count)
