"""`sampler=` with one of SciPy's engines, or a function."""

import functools

import numpy as np
import pytest
from helpers import CUBE, ISHIGAMI, affordable, assert_centred, assert_same_indices
from scipy.stats import qmc

import gsa_explore as gsa
from gsa_explore.methods import METHODS

TAKING = [name for name, method in METHODS.items() if "sampler" in method.options]


def plain(n, dimensions, rng):
    return rng.random((n, dimensions))


@pytest.mark.filterwarnings(
    "ignore:A straight-line fit", "ignore:The polynomial fit", "ignore:The Gaussian"
)
@pytest.mark.parametrize("method", TAKING)
def test_a_function_gives_what_the_name_of_the_same_points_does(method):
    own, named = (
        gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, 1200), sampler=each, rng=1)
        for each in (plain, "random")
    )
    assert_same_indices(own, named, 0)
    if own.interval_kinds and own.interval().reliable:
        assert own.interval().approximate
        assert "takes the rows of the sampler plain for independent" in own.interval().note


def test_an_engine_is_seeded_unbiased_and_better_than_chance():
    methods = [("saltelli", {"sampler": each}) for each in (qmc.Halton, "random")]
    race, again = (gsa.compare(ISHIGAMI, methods, budgets=[5000], repeats=20, rng=0) for _ in "12")
    assert race.to_frame().equals(again.to_frame())
    assert race.ranking("total").method[0] == "saltelli (sampler=Halton)"
    assert_centred(race.trials[0].estimates["total"][:, 0], ISHIGAMI.exact.total_order)


def test_replicates_of_an_engine_give_an_interval_with_no_caveat():
    engine = functools.partial(qmc.LatinHypercube, optimization=None)
    design = gsa.sample(ISHIGAMI.problem, n=100, replicates=8, sampler=engine, rng=0)
    assert "sampler=LatinHypercube(optimization=None)" in repr(design)
    assert gsa.estimate(design, ISHIGAMI(design.x)).interval().label == "95% replicates interval"


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (qmc.Halton(6), "engine itself, sampler=qmc.Halton"),
        (3, "Unknown sampler 3"),
        (None, "Unknown sampler None"),
        (lambda n, d: 0, r"function of \(n, dimensions, rng\)"),
        (lambda n, d, rng: rng.random((d, n)), r"shape \(50, 6\), not shape \(6, 50\)"),
        (lambda n, d, rng: None, "not None"),
        (lambda n, d, rng: rng.normal(size=(n, d)), "from 0 to 1"),
        (lambda n, d, rng: np.full((n, d), np.nan), "gave nan"),
        (functools.partial(qmc.Halton, scramble=False), "same points every time"),
    ],
)
def test_a_bad_sampler_is_refused_before_any_run(sampler, cause):
    with pytest.raises(ValueError, match=cause):
        gsa.sample(CUBE, n=50, replicates=2, sampler=sampler)


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda n, d, rng: rng.random((n, d)) ** 2, "evenly"),
        (lambda n, d, rng: np.sort(rng.random((n, d)), axis=0), "correlation of 1.00"),
        (lambda n, d, rng: np.tile(rng.random((n, d // 2)), 2), "Columns"),
    ],
)
def test_points_that_would_give_wrong_indices_are_named(sampler, cause):
    with pytest.warns(gsa.DesignWarning, match=cause):
        result = gsa.analyze(ISHIGAMI, n=2000, sampler=sampler, rng=0)
    assert not result.interval().reliable


@pytest.mark.parametrize("n", [2, 10, 100, 3000])
def test_random_points_raise_no_doubt(n):
    problem = gsa.models.bratley(30).problem
    for seed in range(20):
        assert gsa.sample(problem, n=n, sampler=plain, rng=seed).n == n  # a warning is an error


@pytest.mark.parametrize("method", ["rank", "hsic"])
def test_even_points_are_refused_where_sobol_points_are(method):
    with pytest.raises(gsa.SizeError, match="sampler Halton"):
        gsa.sample(CUBE, method, n=2000, sampler=qmc.Halton, rng=0)


def test_a_study_keeps_the_points_but_cannot_draw_more(tmp_path):
    design = gsa.sample(ISHIGAMI.problem, n=64, replicates=2, sampler=qmc.Halton, rng=0)
    gsa.Study.create(tmp_path / "s", design)
    study = gsa.Study.open(tmp_path / "s")
    study.run(ISHIGAMI)
    expected = gsa.estimate(design, ISHIGAMI(design.x))
    assert study.analyze().to_frame().equals(expected.to_frame())
    with pytest.raises(gsa.SizeError, match="your sampler Halton"):
        study.extend(budget=5000)
    assert gsa.Study.open(tmp_path / "s").design.runs == design.runs
