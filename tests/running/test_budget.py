"""Every run is either the design's or counted, and a stop loses next to nothing."""

import math

import numpy as np
import pytest
from helpers import CUBE, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.running import job, pacing

# Each with the most runs that its checks may take, in a design of 60.
FORMS = {
    "a table": (lambda count: lambda x: count(len(x)) or linear(x), True, 3),
    "columns": (lambda count: lambda x1, x2: count(np.size(x1)) or x1 + 2 * x2, True, 3),
    "one run": (lambda count: lambda x: count(1) or x[0] + 2 * x[1], False, 1),
    "numbers": (lambda count: lambda x1, x2: count(1) or math.fsum([x1, x2, x2]), True, 3),
}


@pytest.mark.parametrize("check_model", [True, False])
@pytest.mark.parametrize("method", ["saltelli", "auto"])
@pytest.mark.parametrize("form", FORMS)
def test_the_model_gets_the_design_and_what_is_counted(form, method, check_model, tmp_path):
    make, vectorized, most = FORMS[form]
    calls, how = [], {"vectorized": vectorized, "check_model": check_model}
    size = {"budget": 60, "rng": 0} | ({"sampler": "lhs"} if method == "saltelli" else {})
    model = make(calls.append)
    result = gsa.analyze(model, CUBE, method, **size, **how)
    assert sum(calls) == 60 + result.extra_runs
    assert 0 < result.extra_runs <= most if check_model else result.extra_runs == 0
    assert ("extra-runs" in [note.kind for note in result.notes]) == check_model

    calls.clear()
    study = gsa.Study.create(tmp_path, gsa.sample(CUBE, method, **size))
    summary = study.run(model, **how)
    assert sum(calls) == 60 + summary.extra_runs <= 60 + most * check_model
    assert_same_indices(study.analyze(), result, 1e-9)
    calls.clear()
    assert (study.run(model, **how).extra_runs, calls) == (0, [])


@pytest.mark.parametrize(("check_model", "extra"), [(True, 2), (False, 0)])
@pytest.mark.parametrize("form", FORMS)
def test_resuming_repeats_two_runs_of_a_small_study(form, check_model, extra, tmp_path):
    calls, study = [], gsa.Study.create(tmp_path, gsa.sample(CUBE, n=4, rng=0))
    model = FORMS[form][0](calls.append)
    study.run(model)
    calls.clear()
    assert study.extend(budget=40).run(model, check_model=check_model).extra_runs == extra
    assert sum(calls) == 20 + extra


def test_without_checks_a_model_of_one_run_never_gets_a_table():
    def model(x1, x2):
        return x1 + 2 * x2 + np.sum([x1, x2]) - (x1 + x2)

    found = gsa.analyze(model, CUBE, n=16, rng=0, check_model=False)
    assert_same_indices(found, gsa.analyze(linear, CUBE, n=16, rng=0))


def test_the_checks_of_a_slow_model_are_announced_before_they_are_made(capsys, monkeypatch):
    said = []

    def model(x):
        said.append(capsys.readouterr().err)
        return x[0]

    for seconds, check_model, times in (1, True, 0), (-1, False, 0), (-1, True, 1):
        monkeypatch.setattr(job, "SECONDS_WORTH_A_WORD", seconds)
        said.clear()
        gsa.analyze(model, CUBE, n=4, rng=0, vectorized=False, check_model=check_model)
        assert "".join(said).count("check_model=False") == said[1].count("budget") == times


def test_a_budget_that_is_far_from_spent_is_pointed_out(tmp_path, capsys):
    def unspent(budget):
        notes = gsa.analyze(linear, CUBE, "pce", budget=budget, rng=0).notes
        return [note.numbers for note in notes if note.kind == "unspent-budget"]

    assert (unspent(60), unspent(70)) == ([{"runs": 32, "budget": 60}], [])
    (tmp_path / "in.csv").write_text("name,low,high\na,0,1\nb,0,1\nc,0,1")
    flags = "--method=pce", "--budget=60", f"--out={tmp_path / 's'}"
    assert main(["sample", str(tmp_path / "in.csv"), *flags]) == 0
    assert "only 32 of the budget of 60" in capsys.readouterr().out


def seconds_of_each_table(seconds, start_up=0.0):
    pace, found = pacing.Pace(None), []
    pace.note(1, start_up + seconds[0])
    pace.note(4, start_up + seconds[:4].sum())
    for runs in pacing.blocks(np.ones(len(seconds), dtype=bool), 160, pace, is_table=True):
        found.append(seconds[runs])
        pace.note(len(found[-1]), start_up + found[-1].sum())
    return found


def test_tables_follow_the_models_pace():
    x = gsa.sample(CUBE, n=4096, rng=0).x
    uneven = seconds_of_each_table(1.0 * (x[:, 0] > 0.5))
    assert np.mean([table[:-1].sum() <= 1 for table in uneven]) > 0.95
    assert {len(table) for table in seconds_of_each_table(np.full(200, 3600.0))} == {1}
    assert len(seconds_of_each_table(np.full(len(x), 1e-6), start_up=5)) < 128 + 8
