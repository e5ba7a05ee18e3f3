"""What every figure promises about its settings, its record and its store."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from helpers import case, experiment, with_repeats

import gsa_explore as gsa
from gsa_explore import papers
from gsa_explore.papers import stored
from gsa_explore.papers.experiment import EXPERIMENTS, stored_contests

WITH_A_MODEL = [
    name
    for name in papers.names()
    if "model" in papers.settings(name) and papers.settings(name)["model"].printed != "level_e"
]
SMALL = {"repeats": 5, "q": 5}


def own_model(exact=True, name=r"$\oops$ <b>"):
    """a + 2b + bc on [-1, 1], whose variance of 16/9 splits as 3 : 12 : 1."""
    problem = gsa.Problem(dict.fromkeys(["=a", "$b$", r"$\c"], (-1, 1)))
    pairs = np.array([[np.nan, 0, 0], [0, np.nan, 1], [0, 1, np.nan]]) / 16
    first, total = np.array([3, 12, 0]) / 16, np.array([3, 13, 1]) / 16
    indices = dataclasses.replace(
        gsa.models.ishigami().exact,
        names=problem.names,
        variance=16 / 9,
        first_order=first,
        total_order=total,
        second_order=pairs,
    )
    return gsa.models.Benchmark(
        name, "", problem, lambda x: x[:, 0] + x[:, 1] * (2 + x[:, 2]), indices if exact else None
    )


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_setting_has_a_printed_value_a_range_and_help_and_nothing_slow_opens(name):
    settings = papers.settings(name)
    assert "rng" in settings
    for each in settings.values():
        assert each.help.endswith(".")
        assert each.range
        assert each.printed in each.choices or not each.choices
        assert all(map(each.allows, [each.printed, *each.choices]))
    printed = experiment(name)
    assert not printed.changes
    assert printed.cost.runs < 300_000


@pytest.mark.parametrize(
    ("name", "settings", "twin"),
    [
        ("azzini-fig1", {"f0": 100}, "azzini-fig3"),
        ("tissot-fig3", {"n": 2001}, "tissot-fig4"),
        ("gilquin-fig1", {"model": gsa.models.bratley()}, "gilquin-fig2"),
    ],
)
def test_figures_that_differ_by_a_setting_have_the_same_estimates(name, settings, twin):
    pd.testing.assert_frame_equal(
        experiment(name, "class", **settings).table, experiment(twin, "class").table
    )


@pytest.mark.parametrize(
    ("name", "settings", "said"),
    [
        ("azzini-fig1", {"kappa": 1}, "model, f0, n, sampler, rival, repeats, rng"),
        ("azzini-fig1", {"sampler": "halton"}, "one of sobol, lhs"),
        ("azzini-fig1", {"n": 0}, "from 1 to 4,194,304"),
        ("azzini-fig1", {"n": 64.5}, "a whole number"),
        ("azzini-fig1", {"n": True}, "a whole number"),
        ("azzini-fig1", {"n": "64"}, "a whole number"),
        ("azzini-fig1", {"f0": float("nan")}, "a number from"),
        ("azzini-fig1", {"rng": -1}, "rng"),
        ("azzini-fig1", {"model": "mine"}, "such as ishigami"),
        ("azzini-fig1", {"model": np.sin}, "a Benchmark"),
        ("azzini-fig1", {"model": "level_e"}, "has 26 outputs"),
        ("azzini-fig2", {"input": "x4"}, "x1, x2, x3"),
        ("gilquin-fig1", {"q": 10}, "a power of a prime"),
        ("gilquin-fig2", {"q": 7}, "from 8 to"),
        ("gilquin-fig4", {"q": 47}, "from 49 to"),
        ("gilquin-fig6", {"model": "flood"}, "Level E's inputs"),
        ("gilquin-fig6", {"repeats": 3, "study": 4}, "from 1 to 3"),
        ("tissot-fig1", {"frequencies": (1, 2)}, "3 different values"),
        ("tissot-fig3", {"n": 500}, "an odd number"),
        ("tissot-fig3", {"model": own_model(exact=False)}, "has no exact"),
        ("azzini-fig4", {"n": 2**22}, r"[\d,]+ model runs and about \d+ (minutes|hours)"),
        ("tissot-fig3", {"n": 10**7 + 1, "repeats": 10_000}, "Lower n or repeats"),
    ],
)
def test_a_bad_setting_is_refused_with_the_choices_or_the_cost(name, settings, said, monkeypatch):
    monkeypatch.delattr("gsa_explore.papers.contests.Contest.run")  # so it is refused at once
    with pytest.raises(ValueError, match=said):
        papers.figure(name, **settings)


def test_too_many_estimates_for_the_memory_are_refused_however_long_one_would_wait(monkeypatch):
    monkeypatch.delattr("gsa_explore.papers.contests.Contest.run")
    monkeypatch.setattr("gsa_explore.support.memory.machine_memory", lambda: 2**30)
    with pytest.raises(ValueError, match=r"model runs.* MB"):
        papers.figure("gilquin-fig6", repeats=10_000, most_seconds=1e9)


@pytest.mark.parametrize("name", with_repeats(WITH_A_MODEL, set(WITH_A_MODEL) - {"gilquin-fig3"}))
def test_a_figure_takes_the_readers_own_model(name, tmp_path):
    settings = {key: value for key, value in SMALL.items() if key in papers.settings(name)}
    made = papers.figure(name, model=own_model(), progress=False, **settings)
    assert "nan" not in made.finding
    assert "model=my_model" in made.code
    _, table = made.save(tmp_path)
    assert "\n=a" not in table.read_text().replace(",", "\n")  # no formula for a spreadsheet
    if not papers.settings(name)["model"].needs:
        unknown = papers.figure(name, model=own_model(exact=False), progress=False, **settings)
        assert "nan" not in unknown.finding


def test_the_estimates_are_of_that_model():
    table = experiment("tissot-fig4", model=own_model()).table.query("method == 'corrected'")
    means = table.groupby("input").estimate.mean()
    assert means[["=a", "$b$"]].tolist() == pytest.approx([3 / 16, 12 / 16], abs=0.005)


def test_level_e_takes_other_constants():
    small = {"q": 11, "repeats": 2}
    slower = gsa.models.level_e(retention=(200, 20, 200))
    usual, other = (experiment("gilquin-fig8", model=m, **small).table for m in ("level_e", slower))
    assert abs(usual.estimate - other.estimate).max() > 0.1
    assert "other repeats" in papers.figure("gilquin-fig7", model=slower, **small).finding


def test_the_record_has_every_setting_and_its_code_makes_the_figure_again(tmp_path):
    made = papers.figure("gilquin-fig1", q=(5, 7), kappa=None, rng=np.int64(4))
    made.save(tmp_path)
    record = json.loads((tmp_path / "gilquin-fig1.json").read_text(encoding="utf-8"))
    assert record["settings"] == {
        "model": "ishigami",
        "q": [5, 7],
        "kappa": "all",
        "resamples": 100,
        "repeats": 25,
        "rng": 4,
    }
    assert (record["seed"], record["version"]) == (4, gsa.__version__)
    assert (record["runs"], record["finding"]) == (25 * 2 * (50 + 98), made.finding)
    pd.testing.assert_frame_equal(eval(record["code"]).table, made.table)
    assert made.figure.get_supxlabel().startswith("Class scale: repeats = 25 in place of 100.")


def test_an_unseeded_figure_records_the_seed_that_it_drew():
    made = papers.figure("tissot-fig2", rng=None)
    pd.testing.assert_frame_equal(papers.figure("tissot-fig2", rng=made.seed).table, made.table)


def slices():
    """The first contest of each file, and all the rest as repeats."""
    for name, contests in stored_contests().items():
        for k, contest in enumerate(contests):
            is_dear = name == "level-e-constants" or (name, k) == ("gilquin-level-e", 1)
            if name != "level-e-constants" or k in (0, len(contests) - 1):
                yield case(name, contest, is_repeat=k > 0 or is_dear, id=f"{name}-{k}")


@pytest.mark.parametrize(("name", "contest"), list(slices()))
def test_stored_estimates_come_from_their_seed(name, contest):
    first = dataclasses.replace(contest, repeats=1)
    for old, new in zip(stored.find(name, first).trials, first.run(False).trials, strict=True):
        assert [getattr(old, f) for f in stored.FACTS] == [getattr(new, f) for f in stored.FACTS]
        for part in stored.PARTS:
            assert getattr(old, part).keys() == getattr(new, part).keys()
            for order, values in getattr(new, part).items():
                np.testing.assert_allclose(getattr(old, part)[order], values, atol=1e-6)
