"""Scores, rankings, ties, pictures and tables, on results whose answer is known."""

import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import FALSE_ALARM, ISHIGAMI
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gsa_explore as gsa
from gsa_explore.comparison import scores
from gsa_explore.comparison.cells import Cell, Facts, Key, Settings


def standings(errors, sizes=None, seed=0, widths=None):
    """`errors[method]` is `(problems, repeats)`, or a dict of those by budget. NaN is a failure."""
    errors = {m: e if isinstance(e, dict) else {100: e} for m, e in errors.items()}
    count, repeats = np.shape(next(iter(errors[next(iter(errors))].values())))
    exact = {f"p{k:03}": np.linspace(0.5, 0, d) for k, d in enumerate(sizes or [3] * count)}
    facts = {
        p: Facts(tuple(map(str, range(len(e)))), {"total": e}, {}, e) for p, e in exact.items()
    }
    cells = {}
    for method, by_budget in errors.items():
        for budget, rows in by_budget.items():
            for (name, truth), row in zip(exact.items(), np.array(rows), strict=True):
                found, width = truth + row[:, None], (widths or {}).get(method)
                ends = [{"total": found + sign * width} if width else {} for sign in (-1, 1)]
                cells[Key(method, name, budget)] = Cell(budget, 0, "", {"total": found}, *ends)
    budgets = tuple(next(iter(errors.values())))
    settings = Settings(seed, repeats, 0.9, None, 200)
    return gsa.Standings({m: m for m in errors}, facts, budgets, settings, cells)


def test_the_scores_of_a_small_case():
    exact, found = np.array([0.5, 0.3, 0.1, 0.1]), np.array([[0.4, 0.5, 0.1, 0.0], [0.2] * 4])
    np.testing.assert_allclose(scores.mean_absolute_error(found, exact), [0.1, 0.15])
    np.testing.assert_allclose(scores.root_mean_square_error(found, exact)[0], 0.015**0.5)
    np.testing.assert_allclose(scores.kendall(found, exact), [3 / 30**0.5, 0])
    np.testing.assert_allclose(scores.savage_scores(exact) * 12, [25, 13, 5, 5])
    expected = np.corrcoef([13, 25, 7, 3], [25, 13, 5, 5])[0, 1]
    np.testing.assert_allclose(scores.savage(found, exact), [expected, 0])


@given(st.lists(st.integers(0, 5), min_size=2, max_size=9).filter(lambda v: len({*v}) > 1))
def test_scores_of_order_see_only_the_order_and_ignore_rounding(values):
    exact = np.array(values) / 8
    found = np.array([exact**2 + 1e-16 * np.arange(len(exact))])
    assert scores.kendall(found, exact) == pytest.approx(1)
    assert scores.savage(found, exact) == pytest.approx(1)
    assert scores.kendall(-found, exact) == pytest.approx(-1)
    assert scores.savage_scores(exact).mean() == pytest.approx(1)


def test_pairing_finds_a_small_steady_lead_among_problems_that_differ_widely():
    hard = np.random.default_rng(0).lognormal(-4, 1, (60, 1))
    table = standings({"worse": 1.05 * hard, "better": hard, "same": -hard}).ranking()
    assert table.method[2] == "worse"
    assert table["rank"].tolist() == [1, 1, 3]
    assert sorted(table.tied_with) == ["", "better", "same"]
    assert table.mae[0] == pytest.approx(np.median(hard))
    assert table.behind[2] == pytest.approx(0.05 * np.median(hard))
    assert table.low[2] < table.high[0]  # so their own intervals could not tell


@pytest.mark.parametrize(
    ("shape", "average"), [((30, 1), "median"), ((1, 30), "mean"), ((12, 3), None)]
)
def test_equal_methods_are_called_tied_and_intervals_cover(shape, average):
    tables = []
    for seed in range(100):
        errors = np.random.default_rng(seed).uniform(0, 0.1, (3, *shape))
        tables.append(
            standings(dict(zip("abc", errors, strict=True)), seed=seed).ranking(average=average)
        )
    limit = stats.binom.isf(FALSE_ALARM, 100, 0.05)
    assert sum(table["rank"].max() > 1 for table in tables) <= limit
    own = pd.concat(tables).query("method == 'a'")
    assert ((own.low > 0.05) | (own.high < 0.05)).sum() <= limit


def test_too_few_studies_tell_no_two_apart():
    table = standings({"a": np.full((9, 1), 0.01), "b": np.full((9, 1), 0.02)}).ranking()
    assert (table["rank"].tolist(), table.tied_with.tolist()) == ([1, 1], ["b", "a"])
    assert table.low.isna().all()


def test_coverage_is_best_at_its_level_and_needs_intervals():
    errors = np.linspace(0.0005, 0.0995, 100)[:, None]
    widths = {"wide": 1, "right": 0.09, "narrow": 0.05}
    table = standings(dict.fromkeys(["none", *widths], errors), widths=widths).ranking(
        by="coverage"
    )
    assert table.method.tolist() == ["right", "wide", "narrow", "none"]
    np.testing.assert_allclose(table.coverage, [0.9, 1, 0.5, np.nan])
    assert (table["rank"][3], table.tied_with[3]) == (4, "")


def test_a_method_cannot_win_by_failing_on_the_hard_problems():
    hard = np.linspace(0.01, 0.1, 30)[:, None]
    found = standings({"quitter": np.where(hard > 0.05, np.nan, hard), "honest": hard})
    for by in "mae", "rmse", "kendall", "savage":
        table = found.ranking(by=by)
        assert (table.method.tolist(), table.failed.tolist()) == (["honest", "quitter"], [0, 17])


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"by": "MAE "}, "Did you mean 'mae'"),
        ({"order": "first"}, "first-order"),
        ({"budget": 5}, "budgets 100, not 5"),
        ({"average": "mode"}, "Unknown average"),
    ],
)
def test_a_ranking_that_cannot_be_made(asked, cause):
    with pytest.raises(ValueError, match=cause):
        standings({"a": np.zeros((2, 1))}).ranking(**asked)


@pytest.fixture
def crossing():
    """`$a$` has half the error of `_b`, but twice as much on large problems at the small budget."""
    base, sizes = np.linspace(0.01, 0.02, 24)[:, None], [4, 40] * 12
    large = np.array(sizes)[:, None] > 4
    errors = {
        "$a$": {100: base * np.where(large, 2, 0.5), 400: base / 4},
        "_b": {100: base, 400: base / 2},
    }
    return standings(errors, sizes)


def test_the_map_of_winners(crossing, ax):
    table = crossing.winners()
    assert table[["inputs_from", "budget", "winner", "ties"]].to_numpy().tolist() == [
        [4, 100, "$a$", 0],
        [4, 400, "$a$", 0],
        [40, 100, "_b", 0],
        [40, 400, "$a$", 0],
    ]
    gsa.plots.winners(crossing, ax=ax)
    assert {text.get_position(): text.get_text() for text in ax.texts}[1, 0] == "_b"
    assert ax.texts[0].get_text() == r"\$a\$"


def test_the_profiles(crossing, ax):
    gsa.plots.profiles(crossing, budget=100, ax=ax)
    for line in ax.lines:
        x, shares = line.get_data()
        assert (shares[x < 1.99][-1], shares[-1]) == (0.5, 1)
    assert len(ax.get_legend().get_texts()) == 2


def test_error_against_cost_has_bands(crossing, ax):
    gsa.plots.convergence(crossing, ax=ax)
    np.testing.assert_allclose(ax.lines[1].get_data(), [[100, 400], [0.015, 0.0075]])
    band, own = ax.collections[1].get_paths()[0].vertices, crossing.curves().query("method == '_b'")
    assert (band[:, 1].min(), band[:, 1].max()) == (own.low.min(), own.high.max())


def test_a_comparisons_band_is_as_wide_as_its_standard_error_says(ax):
    found = gsa.compare(ISHIGAMI, ["rlhs"], budgets=[200, 800], repeats=400, level=None, rng=0)
    gsa.plots.convergence(found, ax=ax)
    squares, corners = found.errors(found.trials[0]), ax.collections[0].get_paths()[0].vertices
    expected = 3.92 * stats.sem(squares) / (2 * np.sqrt(squares.mean()))
    assert np.ptp(corners[corners[:, 0] == 200, 1]) == pytest.approx(expected, rel=0.15)


TABLE = pd.DataFrame(
    {
        "a_name": ["[x] 50% & $y$ \\z|<i>--", "two\nlines"],
        "n": [1200, 3],
        "e": [1.2345e-7, np.inf],
        "f": [-0.5, np.nan],
    }
)


def test_markdown_and_latex_keep_names_as_text(tmp_path):
    for name in "t.md", "t.tex":
        gsa.write_table(TABLE, tmp_path / name)
    assert (tmp_path / "t.md").read_text().splitlines() == [
        r"| a\_name | n | e | f |",
        "| --- | --: | --: | --: |",
        r"| \[x\] 50% \& \$y\$ \\z\|\<i\>-- | 1200 | 1.23e-07 | -0.5 |",
        "| two lines | 3 | inf |  |",
    ]
    assert (tmp_path / "t.tex").read_text().splitlines()[4:6] == [
        r"{[}x] 50\% \& \$y\$ \textbackslash{}z\textbar{}\textless{}i\textgreater{}{-}-"
        r" & $1200$ & $1.23\times 10^{-7}$ & $-0.5$ \\",
        r"two lines & $3$ & $\infty$ &  \\",
    ]


def test_a_small_race_counts_its_ties_and_puts_last_a_method_that_never_worked():
    def broken(model, problem, budget, rng):
        raise OSError("no licence")

    methods = ["ia", {"method": "saltelli", "label": "a; b; c"}, broken]
    with warnings.catch_warnings(action="ignore"):
        race = gsa.compare_suite(gsa.models.suite("papers", count=1), methods, budgets=[500], rng=1)
    for by in "mae", "coverage":
        assert race.ranking(by=by)["rank"].tolist() == [1, 1, 3]
    assert race.winners().ties.tolist() == [1]
