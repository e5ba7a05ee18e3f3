"""What lesson 19 claims."""

import numpy as np
import pytest
from helpers import FALSE_ALARM, assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.explorers.lesson_19_value_of_information import SURVEYS, savings, worth

FLOOD = gsa.models.flood()


def years(count, seed):
    x = FLOOD.problem.transform(np.random.default_rng(seed).random((count, 5)))
    return x, np.column_stack([-40.0 * (FLOOD(x) > 54), -1 - 40.0 * (FLOOD(x) > 55)])


def test_the_tiny_town():
    payoffs, evppi = np.array([[0, -3], [-2, -3], [0, -3], [-14, -3]]), written_in("19")["evppi"]
    assert evppi(np.array([0, 0, 1, 1]), payoffs, 2) == 1
    assert evppi(np.array([0, 1, 0, 1]), payoffs, 2) == 1.5
    assert evppi(np.arange(4), payoffs, 4) == 1.75


def test_the_exact_values_and_how_they_follow_the_cost():
    assert savings("bed").mean() == pytest.approx(1.23, abs=0.01)
    assert [worth(name, 1) for name in SURVEYS] == pytest.approx([0.32, 0.27], abs=0.006)
    for name in SURVEYS:
        costs = np.arange(1, 51) / 10
        values = np.array([worth(name, cost) for cost in costs])
        assert costs[values.argmax()] == 1.2
        assert max(values[0], values[-1]) < 0.03


def test_the_library_finds_the_exact_values():
    value = gsa.value_of_information(*years(60_000, 0), level=1 - FALSE_ALARM)
    exact, ends = [worth(name, 1) for name in SURVEYS], value.evppi_interval
    assert ((ends.low[1:3] < exact) & (exact < ends.high[1:3])).all()
    assert value.evppi.argmax() == 0 and value.evppi[3:].max() < 0.05


def test_slices(seeds):
    evppi = written_in("19")["evppi"]

    def claims(seed):
        x, payoffs = years(100_000, seed)
        useless = np.random.default_rng([seed, 1]).random(2000)
        ends = gsa.value_of_information(useless[:, None], payoffs[:2000]).evppi_interval
        return {
            "raise it": payoffs.mean(axis=0).argmax() == 1,
            "the smoothness leads the bed": evppi(x[:, 1], payoffs, 20)
            > evppi(x[:, 2], payoffs, 20),
            "many slices flatter": evppi(useless, payoffs[:2000], 100) > 0.27,
            "the interval holds 0": ends.low[0] <= 0 <= ends.high[0],
        }

    assert_nearly_always(claims, seeds)
