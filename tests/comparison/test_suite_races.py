"""`compare_suite`: where it runs, and its folder."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from distributed import Client, LocalCluster
from helpers import ROOT
from scipy.stats import qmc

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.comparison import suites
from gsa_explore.methods import METHODS

SUITE = gsa.models.suite("papers")[:3]
LINE = gsa.CustomMethod(
    "line",
    lambda d, budget, rng: rng.random((budget, d)),
    lambda u, y: {"total": np.corrcoef(u.T, y)[-1, :-1] ** 2},
)


def race(methods=("ia", LINE), models=SUITE, **settings):
    return gsa.compare_suite(models, methods, **{"budgets": [300], "rng": 1, **settings})


def rows(standings, *methods):
    table = standings.to_frame()
    table = table[table.method.isin(methods or table.method)]
    return table.sort_values(["method", "problem", "budget"], kind="stable", ignore_index=True)


@pytest.fixture
def computed(monkeypatch):
    """The keys of the cells that are computed."""
    keys, cell = [], suites._cell
    monkeypatch.setattr(suites, "_cell", lambda *given: keys.append(given[2][0]) or cell(*given))
    return keys


def test_results_depend_neither_on_the_order_nor_on_the_company():
    whole = race(["saltelli", "ia", LINE], budgets=[300, 600], repeats=4)
    turned = race([LINE, "ia", "saltelli"], SUITE[::-1], budgets=[600, 300], repeats=4)
    assert rows(whole).equals(rows(turned))
    assert whole.ranking().equals(turned.ranking())
    part = race(["ia"], SUITE[1:2], repeats=4)
    assert len(rows(part).merge(rows(whole))) == len(rows(part))
    own = [
        each.ranking().set_index("method").loc["ia", ["mae", "low", "high"]]
        for each in (whole, race(["ia"], budgets=[600], repeats=4))
    ]
    assert own[0].tolist() == own[1].tolist()
    assert not rows(race(rng=2)).estimate.equals(rows(race()).estimate)


def test_workers_threads_and_dask_give_the_same_numbers(monkeypatch):
    monkeypatch.setitem(METHODS, "mine", None)
    gsa.register_estimator("mine", lambda a, ab: {"total": ((a - ab) ** 2).mean(1) / 2 / a.var()})
    methods = ["mine", LINE, ("ia", {"sampler": qmc.Halton})]
    models = [*SUITE[:2], gsa.models.random_function(), *gsa.models.suite("puy", count=1)]
    here = rows(race(methods, models, budgets=[900]))
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    with (
        ThreadPoolExecutor(2) as threads,
        LocalCluster(n_workers=1, threads_per_worker=1, protocol="tcp", **local) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        for where in {"workers": 2}, {"executor": threads}, {"executor": client.get_executor()}:
            assert rows(race(methods, models, budgets=[900], **where)).equals(here)


def test_a_failure_on_one_problem_is_recorded_and_counts_as_the_worst():
    def fussy(model, problem, budget, rng):
        if len(problem.names) == 8:
            raise RuntimeError("too many")
        return LINE(model, problem, budget, rng)

    with pytest.warns(gsa.ComparisonWarning, match="'fussy' has no result on 1 problem"):
        found = race([fussy, LINE])
    ((method, problem, _, reason),) = found.failures.to_numpy()
    assert (method, problem, reason[:22]) == ("fussy", "g_function", "RuntimeError: too many")
    ranking = found.ranking(average="mean").set_index("method")
    assert ranking.failed.to_dict() == {"line": 0, "fussy": 1}
    assert ranking.mae["fussy"] == np.inf


def test_a_method_that_kills_its_worker_fails_there_and_is_tried_again(tmp_path):
    def crashes(model, problem, budget, rng):
        if len(problem.names) == 8 and not os.path.exists(mended):
            os._exit(3)
        return LINE(model, problem, budget, rng)

    mended, settings = str(tmp_path / "mended"), {"workers": 2, "folder": tmp_path / "race"}
    with pytest.warns(gsa.ComparisonWarning, match="exit status 3"):
        assert len(race([crashes, "ia"], **settings).failures) == 1
    (tmp_path / "mended").touch()
    assert race([crashes, "ia"], **settings).failures.empty


def test_only_what_is_new_is_computed(tmp_path, computed):
    first = race(folder=tmp_path)
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert len(computed) == 6
    assert rows(race(folder=tmp_path, rng=None)).equals(rows(first))
    assert len(computed) == 6
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}
    race(["saltelli", "ia"], folder=tmp_path)
    assert {key.method for key in computed[6:]} == {"saltelli"}
    race(["ia"], gsa.models.suite("papers")[:4], budgets=[300, 500], folder=tmp_path)
    assert len(computed) == 6 + 3 + 5
    with pytest.warns(gsa.FileWarning, match="lacks 10 results"):
        assert list(gsa.read_race(tmp_path).methods) == ["ia", "line", "saltelli"]


def test_an_edited_method_is_run_again_and_one_that_only_counts_is_not(tmp_path, computed):
    def version(power):
        calls = []

        def mine(model, problem, budget, rng):
            calls.append(1)
            return {"total": LINE(model, problem, budget, rng)["total"] ** power}

        return mine

    first = version(1)
    for _ in range(2):
        old = race([first], folder=tmp_path)
    assert len(computed) == 3
    with pytest.warns(gsa.ComparisonWarning, match="'mine' has changed"):
        new = race([version(2)], folder=tmp_path)
    np.testing.assert_allclose(rows(new).estimate, rows(old).estimate ** 2)
    assert rows(gsa.read_race(tmp_path)).equals(rows(new))
    assert rows(race([version(1)], folder=tmp_path)).equals(rows(old))
    assert len(computed) == 6


def test_so_is_a_changed_option_or_registered_formula(tmp_path, monkeypatch):
    monkeypatch.setitem(METHODS, "mine", None)
    gsa.register_estimator("mine", lambda a, ab: {"total": (a - ab).var(axis=1)})
    race(["mine", "ia"], folder=tmp_path, level=None)
    gsa.register_estimator("mine", lambda a, ab: {"total": (a - ab).var(axis=1) / 2})
    with pytest.warns(gsa.ComparisonWarning, match="'mine' has changed"):
        race(["mine"], folder=tmp_path, level=None)
    with pytest.warns(gsa.ComparisonWarning, match="'ia' has changed"):
        race(["ia"], folder=tmp_path, level=None, sampler="lhs")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rng": 2}, "its seed is 1, not 2"),
        ({"repeats": 2}, "its repeats is 1"),
        ({"level": None}, "its level is 0.95"),
        ({"budgets": [400]}, "its budgets are 300"),
        ({"models": gsa.models.suite("puy", count=3)}, "other problems"),
        ({"models": {"ishigami": gsa.models.ishigami(f0=100)}}, "'ishigami' had other"),
    ],
)
def test_another_races_folder_is_refused_and_left_as_it_was(tmp_path, change, cause):
    race(folder=tmp_path)
    files = sorted(tmp_path.iterdir())
    with pytest.raises(ValueError, match=f"another race: .*{cause}"):
        race(folder=tmp_path, **change)
    assert sorted(tmp_path.iterdir()) == files


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.txt", "mine", "not empty"),
        ("race.json", "{", "damaged"),
        ("race.json", "[]", "damaged"),
        ("race.json", '{"format": 2}', "format 2.*Upgrade"),
    ],
)
def test_so_is_any_other_folder(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    with pytest.raises(ValueError, match=cause):
        race(folder=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


def test_an_interruption_keeps_what_is_finished(tmp_path, computed):
    def interrupt(share):
        if share > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        race(folder=tmp_path, progress=interrupt)
    assert "resumes" in caught.value.__notes__[0]
    resumed = race(folder=tmp_path)
    assert len(computed) == 6
    assert rows(resumed).equals(rows(race()))


def test_a_file_cut_anywhere_or_damaged_resumes_to_the_same_numbers(tmp_path):
    whole = rows(race(folder=tmp_path / "whole"))
    (path,) = (tmp_path / "whole").glob("*.jsonl")
    content = path.read_bytes()
    assert all(json.loads(line)["record"] for line in content.splitlines())
    for end in np.linspace(0, len(content) - 1, 9).astype(int):
        folder = shutil.copytree(path.parent, tmp_path / str(end))
        (folder / path.name).write_bytes(content[:end])
        assert rows(race(folder=folder)).equals(whole)
    path.write_bytes(content[:-60] + b"A" * 8 + content[-52:])
    with pytest.warns(gsa.FileWarning, match="1 damaged line"):
        assert rows(race(folder=path.parent)).equals(whole)


def test_a_folder_of_format_1_opens_whole():
    found = gsa.read_race(ROOT / "tests" / "fixtures" / "race-format-1")
    assert found.settings == (1, 2, 0.95, None, 200)
    assert found.failures.reason.str.contains("too small").tolist() == [True]
    with pytest.warns(gsa.ComparisonWarning):
        now = race(["saltelli", "vars"], SUITE[:2], budgets=[100], repeats=2)
    np.testing.assert_allclose(rows(found).estimate, rows(now).estimate, atol=1e-9)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"models": SUITE[0]}, "must be a list"),
        ({"models": "puy"}, r"models.suite\('puy'\)"),
        ({"models": []}, "no models"),
        ({"models": SUITE[:1] * 2}, "2 models are named 'ishigami'"),
        ({"models": [np.sum]}, "no exact indices"),
        ({"models": [replace(SUITE[0], function=lambda x: x)]}, "one output"),
        ({"methods": [("ia", {"sampler": "sobel"})]}, "Did you mean 'sobol'"),
        ({"budgets": 100}, "budgets must be a list"),
        ({"level": 95}, "level"),
    ],
)
def test_mistakes_are_refused_before_the_folder_is_made(tmp_path, change, cause):
    with pytest.raises(ValueError, match=cause):
        race(folder=tmp_path / "race", **change)
    assert not (tmp_path / "race").exists()


MINE = """
import numpy as np, gsa_explore as gsa
line = gsa.CustomMethod(
    "a_b",
    lambda d, n, rng: rng.random((n, d)),
    lambda u, y: {"total": np.corrcoef(u.T, y)[-1, :-1] ** 2}
)
"""


def test_the_command_does_the_same(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    line = "compare --suite puy --count 3 --methods ia salib:sobol mine.py:line --budgets 900"
    line += " --seed 1 --folder race --by kendall"
    assert main(f"{line} --out r.tex --estimates e.csv --figure f.pdf --workers 2".split()) == 0
    assert "Kendall's τ-b of the total-order" in capsys.readouterr().out
    methods = ["ia", gsa.peers.salib(), replace(LINE, name="a_b")]
    expected = race(methods, gsa.models.suite("puy", count=3), budgets=[900])
    gsa.write_table(expected.ranking(by="kendall"), "expected.tex")
    assert (tmp_path / "r.tex").read_text() == (tmp_path / "expected.tex").read_text()
    assert len((tmp_path / "e.csv").read_text().splitlines()) == len(expected.to_frame()) + 1
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
    files = sorted((tmp_path / "race").iterdir())
    again = f"{line} --plot winners --figure f.svg".split()
    subprocess.run([sys.executable, "-m", "gsa_explore", *again], check=True, capture_output=True)
    assert sorted((tmp_path / "race").iterdir()) == files
    assert "<svg" in (tmp_path / "f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ishigami --suite puy", "A benchmark cannot go with --suite"),
        ("ishigami --folder f", "--folder needs --suite"),
        ("--suite puy --common-cost", "--common-cost cannot"),
        ("--suite puy --by coverage --no-intervals", "cannot go with"),
        ("--suite papers --methods salib:morris", "Choose from"),
        ("--suite papers --methods scipy:sobol", "scipy:sobol"),
        ("--suite papers --methods absent.py:f", "no model file"),
        ("--suite papers --budgets 3", "No method gave any result"),
    ],
)
@pytest.mark.filterwarnings("ignore::gsa_explore.ComparisonWarning")
def test_the_command_names_a_mistake(line, cause, capsys):
    assert main(["compare", *line.split()]) == 1
    assert cause in capsys.readouterr().err
