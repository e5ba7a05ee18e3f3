"""A finding follows the numbers: it holds, it turns, or it says that the repeats cannot tell."""

import numpy as np
import pytest
from helpers import assert_centred, experiment

from gsa_explore import papers
from gsa_explore.papers.findings import Measured, all_of, measured, ratio, spread

ILLUSTRATIONS = {"prieur-pick-freeze", "prieur-replicated", "tissot-fig1", "tissot-fig2"}


@pytest.mark.parametrize("name", papers.names())
def test_at_the_printed_setting_every_claim_holds_but_one(name):
    printed = experiment(name)
    assert printed.holds is (None if name in ILLUSTRATIONS else name != "gilquin-fig7")
    assert bool(printed.claim) == ("claim" in printed.finding) == (name not in ILLUSTRATIONS)


@pytest.mark.parametrize(
    ("name", "settings", "said"),
    [
        ("azzini-fig1", {"rival": "saltelli", "sampler": "sobol", "n": 512}, "of saltelli"),
        ("azzini-fig2", {"input": "x1"}, "x1 interacts"),
        ("azzini-fig3", {"f0": 0}, "1.00 times"),
        ("azzini-fig3", {"rival": "saltelli"}, "1.00 times"),
        ("azzini-fig5", {"n": 64}, "gives 0.0"),
        ("azzini-fig6", {"model": "flood", "n": 256}, "(flow, bed)"),
        ("azzini-table1", {"fractions": "truncated"}, "psi_e is now ahead of"),
        ("gilquin-table2", {"kappa": 1}, "κ = 1,"),
        ("gilquin-fig7", {"q": 11, "repeats": 1}, "noise makes up most of"),
        ("tissot-fig3", {"harmonics": 1, "n": 4001}, "still off by -0.15"),
        ("tissot-fig5", {"harmonics": 1, "repeats": 25}, "or not removed"),
        ("tissot-fig7", {"pair_harmonics": 3, "repeats": 10}, "still off by -0.05"),
    ],
)
def test_it_turns(name, settings, said):
    changed = experiment(name, **settings)
    assert changed.holds is False
    assert said in changed.finding
    assert "does not hold" in changed.finding


@pytest.mark.parametrize("name", ["azzini-fig1", "azzini-fig4", "gilquin-fig4", "tissot-fig3"])
def test_a_few_repeats_cannot_tell(name):
    few = experiment(name, repeats=3)
    assert few.holds is None
    assert "cannot tell" in few.finding


def test_its_number_is_the_one_in_the_table():
    made = experiment("azzini-fig1", n=32, rng=5)
    first = made.table.query("order == 'first'")
    variances = first.groupby(["method", "input"]).estimate.var().groupby("method").mean()
    assert f"{(variances['ia'] / variances['sobol-saltelli']) ** 0.5:.2f} times" in made.finding


def test_the_jackknife_of_a_mean_is_students_interval():
    found = measured(np.mean, np.array([1.0, 2, 4, 7, 11]))
    margin = 2.776445 * np.std([1, 2, 4, 7, 11], ddof=1) / 5**0.5
    assert found == pytest.approx((5, 5 - margin, 5 + margin), abs=1e-6)


@pytest.mark.parametrize("repeats", [10, 100])
def test_the_interval_of_a_ratio_covers_19_times_in_20(repeats):
    samples = np.random.default_rng(0).normal(size=(400, 2, repeats, 3))
    found = [ratio(spread, 2 * one, other) for one, other in samples]
    assert_centred([each.low < 2 < each.high for each in found], 0.95)


def test_a_verdict_needs_the_whole_interval():
    assert [Measured(1, 0.9, 1.1).below(limit) for limit in (1.2, 1, 0.8)] == [True, None, False]
    assert [Measured(1, 0.9, 1.1).above(limit) for limit in (1.2, 1, 0.8)] == [False, None, True]
    assert [all_of(True, True), all_of(True, None), all_of(None, False)] == [True, None, False]
