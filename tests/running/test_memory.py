"""Work that cannot fit in memory is refused before it is paid for."""

import tracemalloc

import numpy as np
import pytest
from helpers import CUBE, linear

import gsa_explore as gsa
from gsa_explore.methods import METHODS
from gsa_explore.support import memory


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(memory, "machine_memory", lambda: 8 * 10**6)


@pytest.mark.usefixtures("little_memory")
@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize("is_study", [True, False])
def test_too_many_outputs_cost_one_run(vectorized, is_study, tmp_path):
    runs = []

    def model(x):
        runs.extend(np.atleast_2d(x))
        return x[..., :1] * np.arange(2000)

    study = gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=128))
    run = study.run if is_study else lambda f, **how: gsa.analyze(f, CUBE, n=128, **how)
    with pytest.raises(gsa.SizeError, match="fewer outputs"):
        run(model, vectorized=vectorized)
    assert len(runs) == 1


@pytest.mark.usefixtures("little_memory")
def test_an_estimators_own_memory_counts():
    with pytest.raises(gsa.SizeError, match="the work on them"):
        gsa.analyze(lambda x: 1 / 0, CUBE, "rank", n=100_000)
    with pytest.raises(gsa.SizeError, match="the work on them"):
        gsa.analyze(lambda x: x[:, :1] * np.arange(1, 51), CUBE, "rank", n=10_000)
    assert gsa.analyze(linear, CUBE, "rank", n=10_000).runs == 10_000


@pytest.mark.exhaustive
@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize("method", [name for name, row in METHODS.items() if not row.most_runs])
def test_the_count_is_near_the_true_peak(method):
    def study(budget):
        return gsa.analyze(
            lambda x: linear(x)[:, None] * np.arange(1, 5), CUBE, method, budget=budget, rng=0
        )

    study(5000)  # for its imports
    tracemalloc.start()
    try:
        runs, peak = study(700_000).runs, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 0.8 < peak / (8 * runs * METHODS[method].memory.numbers_a_run(3, 4)) < 2.5
