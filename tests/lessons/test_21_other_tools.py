"""What lesson 21 claims."""

import sys

import nbformat
import numpy as np
import pytest
from helpers import ISHIGAMI, LESSONS, assert_nearly_always, without_magics, written_in
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample

import gsa_explore as gsa

FLOOD = gsa.models.flood()


def test_it_runs_without_salib_and_says_so(monkeypatch, capsys):
    for name in "SALib", "SALib.analyze", "SALib.sample":
        monkeypatch.setitem(sys.modules, name, None)
    (path,), namespace = [path for path in LESSONS if path.name.startswith("21_")], {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code" and not cell.source.startswith("explorers."):
            exec(without_magics(cell.source), namespace)
    assert capsys.readouterr().out.count("SALib is not installed") == 2


def test_salibs_default_design_and_its_noisy_pairs(seeds):
    problem = FLOOD.problem.to_salib()

    errors = []

    def claims(seed):
        x = salib_sample.sample(problem, 1024, seed=seed)
        found = salib_analyze.analyze(problem, FLOOD(x), seed=seed + 1)
        errors.append(found["S2"][0, 1] - FLOOD.exact.second_order[0, 1])
        return len(x) == 12_288 and found["S2_conf"][0, 1] > 0.1

    assert_nearly_always(claims, seeds)
    assert 0.005 < np.sqrt(np.mean(np.square(errors))) < 0.03


def test_efast_credits_a_dummy(seeds):
    problem = gsa.Problem({**ISHIGAMI.problem.inputs, "dummy": (-np.pi, np.pi)})

    def claims(seed):
        efast, jansen = (
            gsa.analyze(lambda x: ISHIGAMI(x[:, :3]), problem, method, budget=4100, rng=seed)
            for method in ("efast", "saltelli")
        )
        return 0.015 < efast.total_order[3] < 0.07 and jansen.total_order[3] == 0

    assert_nearly_always(claims, seeds)


def test_partial_ranks(make, seeds):
    prcc, explorer = written_in("21")["prcc"], make("PartialRanks")
    x = np.random.default_rng(1).uniform(-1, 1, (2, 1000)).T
    assert prcc(x, x @ [1, 5], 1) == pytest.approx(explorer.data.prcc)

    def claims(seed):
        x = FLOOD.problem.transform(np.random.default_rng(seed).random((2000, 5)))
        found = np.array([prcc(x, FLOOD(x), i) for i in range(5)])
        small, bent = explorer.compute(0.1, "straight", seed), explorer.compute(5, "V-shaped", seed)
        return {
            "the order of the totals": np.argsort(-abs(found)).tolist() == [0, 2, 1, 3, 4],
            "the signs": found[0] > 0 > found[1],
            "the upstream level": abs(found[3] + 0.25) < 0.07,
            "1% and near 1": round(small.total, 2) == 0.01 and small.prcc > 0.9,
            "96% and near 0": round(bent.total, 2) == 0.96 and abs(bent.prcc) < 0.1,
        }

    assert_nearly_always(claims, seeds)
