import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from helpers import CUBE, ISHIGAMI, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.cli import main


def test_results_do_not_depend_on_workers_or_executors():
    def run(**where):
        return gsa.analyze(lambda x: ISHIGAMI(x), ISHIGAMI.problem, "rep18b", n=121, rng=0, **where)

    alone = run()
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, spawn) as processes:
        for where in {"workers": 2}, {"executor": threads}, {"executor": processes}:
            assert_same_indices(run(**where), alone, 0)
    assert_same_indices(run(workers=2, vectorized=False), alone, 1e-14)


def test_workers_are_other_processes():
    me = os.getpid()
    result = gsa.analyze(lambda x: x[:, int(os.getpid() != me)], CUBE, n=64, workers=2)
    assert result.total_order[0] == 0


def test_a_model_that_raises_keeps_the_finished_runs():
    x = gsa.sample(CUBE, n=64, rng=0).x

    def model(row):
        return row[0] if (row != x[50]).any() else 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        gsa.analyze(model, CUBE, n=64, rng=0, vectorized=False)
    np.testing.assert_array_equal(caught.value.y[:51], [*x[:50, 0], np.nan])
    assert "run 50" in caught.value.__notes__[0]


@pytest.mark.parametrize("where", [{"workers": -1}, {"executor": 3}, {"workers": 2, "executor": 3}])
def test_bad_settings(where):
    with pytest.raises(ValueError, match=r"workers|executor"):
        gsa.analyze(linear, CUBE, n=8, **where)


KILLS_ITS_WORKER = """
import os, time
from pathlib import Path

def model(x):
    here = Path(__file__).parent
    with (here / "calls").open("a") as calls:
        calls.write(f"{os.getpid()}\\n")
    if len((here / "calls").read_text().split()) > 40:
        try:
            (here / "killed").touch(exist_ok=False)
            os.kill(os.getpid(), 9)
        except FileExistsError:
            pass
    return x[:, 0] + 2 * x[:, 1]
"""


def test_a_dask_cluster_survives_losing_a_worker(tmp_path):
    study = gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=32, rng=0))
    (tmp_path / "m.py").write_text(KILLS_ITS_WORKER)
    expected = gsa.analyze(linear, CUBE, n=32, rng=0)
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        result = gsa.analyze(
            lambda x: x[:, 0] + 2 * x[:, 1], CUBE, n=32, rng=0, executor=client.get_executor()
        )
        assert_same_indices(result, expected, 0)
        model = f"{tmp_path / 'm.py'}:model"
        assert (
            main(
                [
                    "run",
                    str(study.folder),
                    "--model",
                    model,
                    "--scheduler",
                    cluster.scheduler_address,
                ]
            )
            == 0
        )
    assert (tmp_path / "killed").exists()
    assert len(set((tmp_path / "calls").read_text().split()) - {str(os.getpid())}) >= 2
    assert_same_indices(study.analyze(), expected, 0)
