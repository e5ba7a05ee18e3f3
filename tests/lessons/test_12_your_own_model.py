"""What lesson 12 says about its pictures and numbers."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, assert_nearly_always, written_in
from scipy import stats

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.exercises import check
from gsa_explore.exercises.lesson_12_your_own_model import SMOOTHNESS_AFTER_SURVEY
from gsa_explore.explorers.lesson_12_your_own_model import BEAM_INPUTS

FLOOD = gsa.models.flood()
EXAMPLE = ROOT / "notebooks/examples/flood"
SURVEYED = gsa.Problem({**FLOOD.problem.inputs, "bed": (49.8, 50.2)})
ASKED = {"method": "auto", "budget": 4000, "precision": 0.01}
PROSE = "\n".join(
    c.source for c in nbformat.read(ROOT / "notebooks/12_your_own_model.ipynb", 4).cells
)
PAGE = (ROOT / "docs/own-model.md").read_text(encoding="utf-8")


def test_the_files_and_the_lesson_hold_the_flood_of_the_course():
    problem, u = gsa.read_inputs(EXAMPLE / "inputs.csv"), np.random.default_rng(0).random((50, 5))
    x = FLOOD.problem.transform(u)
    assert problem.names == FLOOD.problem.names
    np.testing.assert_allclose(problem.transform(u), x)
    np.testing.assert_allclose(written_in("12")["water_level"](x), FLOOD(x))
    level = runpy.run_path(str(EXAMPLE / "model.py"))["level"]
    np.testing.assert_allclose([level(run)["level"] for run in x], FLOOD(x))


def test_the_run_by_hand():
    assert round(300 * 30 * 0.001**0.5, 1) == 284.6
    assert FLOOD(np.array([[1000, 30, 50, 55, 300]])) == pytest.approx(52.13, abs=0.005)


def test_the_distributions():
    flow, smoothness, bed, upstream, _ = FLOOD.problem.inputs.values()
    assert flow.cdf(1600) - flow.cdf(625) == pytest.approx(2 / 3, abs=0.02)
    assert flow.sf(2500) == pytest.approx(1 / 40, rel=0.05)
    assert smoothness.support()[0] == 15
    assert bed.support()[1] < upstream.support()[0]
    assert stats.uniform(295, 10).support() == (295, 305)


def test_a_wider_depth_takes_the_lead_from_the_stiffness(seeds, make):
    page = make("OwnModel")
    wider = BEAM_INPUTS.replace("low=0.19, high=0.21", "low=0.15, high=0.25")

    def indices(inputs, seed):
        problem = page.compute(**page.settings | {"inputs": inputs}).design.problem
        beam = gsa.formula(page.settings["formula"], problem.names)
        result = gsa.analyze(beam, problem, "auto", budget=page.settings["budget"], rng=seed)
        return np.array([result.first_order, result.total_order])

    def claims(seed):
        before, after = indices(BEAM_INPUTS, seed), indices(wider, seed)
        return {
            "stiffness has more than a half": (before[:, 2] > 0.5).all(),
            "then less than a fifth": (after[:, 2] < 0.2).all(),
            "and depth leads": (after.argmax(axis=1) == 4).all(),
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_dropping_the_largest_floods_from_pick_freeze(seeds):
    def claims(seed):
        design = gsa.sample(FLOOD.problem, budget=4000, rng=seed)
        y, failed = FLOOD(design.x), design.x[:, 0] > 2500
        mended = gsa.estimate(design, y)
        dropped = gsa.estimate(design, np.where(failed, np.nan, y), on_failure="drop")
        x = FLOOD.problem.transform(np.random.default_rng(seed).random((20_000, 5)))
        overtopped = FLOOD(x) > 54
        lost = 1 - overtopped[x[:, 0] <= 2500].mean() / overtopped.mean()
        return {
            "one run in forty fails": 1 / 45 < failed.mean() < 1 / 35,
            "a tenth of the variance goes": dropped.variance < 0.9 * mended.variance,
            "the flow looks less important": dropped.first_order[0] < mended.first_order[0] - 0.02,
            "about a third of the risk goes": 0.28 < lost < 0.43,
        }

    assert_nearly_always(claims, seeds)


def test_the_failures_pick_out_the_inputs_that_failed(tmp_path):
    study = gsa.Study.create(tmp_path / "flood", gsa.sample(FLOOD.problem, n=64, rng=0))
    summary = study.run(written_in("12")["fragile"], vectorized=False)
    x = study.design.x
    assert summary.failures
    np.testing.assert_array_equal(x[list(summary.failures)], x[x[:, 0] > 2500])


def test_auto_settles_the_advice_or_says_that_the_budget_ended(seeds):
    def claims(seed):
        result = gsa.analyze(FLOOD, **ASKED, rng=seed)
        hurried = gsa.analyze(FLOOD, method="auto", budget=100, precision=0.001, rng=seed)
        interval = result.interval()
        low, high = interval.first_order.low, interval.first_order.high
        return {
            "a part of the budget": result.runs < 4000 and "is within ±0.01" in result.account,
            "the surrogate misses little": result.diagnostics["cv_error"] < 0.01,
            "flow, bed and smoothness are apart": low[0] > high[2] and low[2] > high[1],
            "upstream and width are below 0.01": (interval.total_order.high[3:] < 0.01).all(),
            "too much was asked": "The budget ended" in hurried.account,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_dropped_runs_cannot_show_the_blocked_bridge(seeds):
    bridge = gsa.analyze(written_in("12")["blocked"], FLOOD.problem, n=2**16, rng=0).first_order[0]

    def fragile(x):
        return np.where(x[:, 0] > 2500, np.nan, FLOOD(x))

    def claims(seed):
        dropped = gsa.analyze(fragile, FLOOD.problem, **ASKED, on_failure="drop", rng=seed)
        flow, ends = dropped.first_order[0], dropped.interval().first_order
        return {
            "right for our river": abs(flow - FLOOD.exact.first_order[0]) < 0.01,
            "off by over 0.1 for the other": bridge - flow > 0.1,
            "with a narrow interval": ends.high[0] - ends.low[0] < 0.03,
        }

    assert_nearly_always(claims, seeds)


def test_the_loop_over_stages_repeats_analyze():
    (loop,) = re.findall(r"```python\n(design = .*?)```", PROSE, re.DOTALL)
    names = {"gsa": gsa, "np": np, "problem": FLOOD.problem, "water_level": FLOOD}
    exec(loop, names)
    whole = gsa.analyze(FLOOD, **ASKED, rng=1)
    assert names["result"].account == whole.account
    np.testing.assert_allclose(names["result"].total_order, whole.total_order)


@pytest.mark.parametrize(
    "text", [pytest.param(PROSE, marks=pytest.mark.exhaustive), PAGE], ids=["lesson", "docs"]
)
def test_the_commands_reach_the_precision_here_and_elsewhere(text, tmp_path, monkeypatch, capsys):
    sample, run, analyze, extend = re.findall(r"(?m)^gsa-explore (.*)", text)[:4]

    def said(command):
        assert main(shlex.split(command)) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "here"))
    said(sample)
    said(run)
    assert "is within ±0.01" in said(analyze)

    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "elsewhere"))
    answer = said(sample)
    while "complete" not in answer:
        runs = pd.read_csv("study/runs.csv", index_col="run")
        pd.DataFrame({"y": FLOOD(runs.to_numpy())}, runs.index).to_csv("results.csv")
        answer = said(extend)
    assert "is within ±0.01" in said("analyze study results.csv")


def test_indices_by_name_come_in_the_order_of_the_problem():
    by_name = gsa.analyze(written_in("12")["level_by_name"], FLOOD.problem, n=8, rng=1)
    np.testing.assert_allclose(by_name.total_order, gsa.analyze(FLOOD, n=8, rng=1).total_order)


def test_the_program_needs_a_study_of_its_own(tmp_path):
    example = EXAMPLE.with_name("flood-program")
    command = [sys.executable, "-S", example / "river.py"]
    kept = tmp_path / "kept"
    river = gsa.Program(command, example / "river.in.template", outputs="river.out", keep=kept)
    design = gsa.sample(FLOOD.problem, n=2, rng=0)
    old, new = (gsa.Study.create(tmp_path / name, design) for name in ["old", "new"])
    old.run(written_in("12")["water_level"])
    with pytest.warns(gsa.ModelWarning, match="keeps the old model's outputs"):
        assert old.run(river).reused == len(design.x)
    assert not kept.exists()
    assert new.run(river).reused == 0
    assert new.analyze().total_order.shape == (5,)
    assert gsa.analyze(river, FLOOD.problem, n=2, rng=0).total_order.shape == (5,)


def test_the_option_that_starts_python_sooner_hides_numpy():
    command = [sys.executable, "-E", "-S", "-c", "import numpy"]
    assert b"No module named 'numpy'" in subprocess.run(command, capture_output=True).stderr


def test_the_share_of_smoothness_after_the_survey():
    result = gsa.analyze(FLOOD, SURVEYED, n=2**16, rng=0)
    assert result.first_order[1] == pytest.approx(SMOOTHNESS_AFTER_SURVEY, abs=0.001)
    assert np.argsort(-result.first_order)[:2].tolist() == [0, 1]


@pytest.mark.parametrize(
    "asked", [ASKED, {"method": "saltelli", "budget": 30_000}, {"method": "ia", "budget": 30_000}]
)
def test_the_survey_exercise_accepts_any_seed(seeds, asked):
    for seed in seeds:
        share = gsa.analyze(FLOOD, SURVEYED, **asked, rng=seed).first_order[1]
        assert check("12-survey", ("smoothness", share)).correct
