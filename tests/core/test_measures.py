"""Numbers that are no Sobol' indices go through the same Result."""

import pickle

import numpy as np
import pytest

import gsa_explore as gsa
from gsa_explore.core.estimator import Known
from gsa_explore.core.indices import Indices
from gsa_explore.core.method import Method
from gsa_explore.methods import METHODS, measure_named
from gsa_explore.methods.given_data.design import sample_plan

PROBLEM = gsa.Problem({"a": (0, 1), "b": (0, 1)})


@pytest.fixture
def analyse(monkeypatch):
    """A method whose measure is k times the mean output, for input k."""

    def run(name, model=lambda x: x[:, 0], **options):
        def prepare(plan):
            return lambda out: Known({name: np.arange(1, 3)[:, None, None] * out.y.mean(axis=1)})

        row = Method("toy", "", "n", (), sample_plan, prepare, measures=(measure_named(name),))
        monkeypatch.setitem(METHODS, "toy", row)
        return gsa.analyze(model, PROBLEM, "toy", n=400, replicates=8, rng=1, **options)

    return run


def test_a_measure_has_its_interval_table_and_running_estimate(analyse):
    result = analyse("mu")
    assert result.first_order is None
    assert (result.orders, result.quantities) == ((), ("mu",))
    bounds = result.interval(0.9999).measures["mu"]
    assert np.all((bounds.low < [0.5, 1]) & (bounds.high > [0.5, 1]))
    table = result.to_frame()
    assert list(table["order"]) == ["mu", "mu"]
    assert np.array_equal(table["low"], result.interval().measures["mu"].low)
    assert np.array_equal(result.convergence()[-1].measures["mu"], result.measures["mu"])
    assert f"{result.measures['mu'][1]:.4g} [" in repr(result)
    assert "Sobol" not in repr(result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    with pytest.raises(ValueError, match="no first-order indices here, only mu"):
        result.listed("first")


def test_only_shares_of_variance_are_weighted_by_it(analyse):
    def model(x):
        return x * [1, 3]

    shares = analyse("shapley", model)
    expected = shares.variance @ shares.measures["shapley"] / shares.variance.sum()
    assert np.allclose(shares.aggregate().measures["shapley"], expected)
    other = analyse("mu", model)
    assert "input, for y2" in repr(other)
    with pytest.raises(ValueError, match="not shares of variance"):
        other.aggregate()


def test_compare_measures_errors_against_exact_measures(analyse):
    analyse("mu")
    exact = Indices(names=("a", "b"), variance=1 / 12, measures={"mu": np.array([0.5, 1])})
    found = gsa.compare(
        lambda x: x[:, 0], ["toy", "rank"], budgets=[300], problem=PROBLEM, exact=exact, rng=1
    )
    expected = np.sqrt(2.5 / 12 / 300)
    assert found.ranking("mu")["rmse"].tolist() == pytest.approx([expected], rel=0.3)
    assert set(found.summary()["order"]) == {"first", "mu"}
