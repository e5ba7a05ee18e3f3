"""What lesson 9 says about its numbers, pictures and rankings."""

import functools
import re

import numpy as np
import pytest
from helpers import assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore.core.indices import labels
from gsa_explore.exercises import check
from gsa_explore.papers import gilquin_level_e as paper

MODEL, FLOOD = gsa.models.level_e(), gsa.models.flood()
AT, OF = MODEL.outputs.index, paper.NAMES.index
IODINE, CHAIN = slice(AT("100K") + 1), slice(AT("300K"), None)
PAIRS = labels("second", paper.NAMES)
FIRST, SECOND, TOTAL = (paper.studies().estimates[o] for o in ("first", "second", "total"))

pytestmark = pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")


@functools.cache
def small_study(seed):
    return gsa.analyze(MODEL, method="rep18b", n=16**2, rng=seed)


@pytest.fixture
def dose(make):
    explorer = make("DoseCurve")
    return lambda **moved: explorer.compute(**explorer.settings | moved)


def test_the_dose_at_50k_falls_whether_the_water_is_faster_or_slower(dose):
    for speed in 0.001, 0.002, 0.005, 0.01, 0.05, 0.1:
        assert dose(v1=speed)[AT("50K")] < dose()[AT("50K")] / 2


def test_the_pulse_comes_when_the_crossing_times_say(dose):
    median = dict(zip(paper.NAMES, MODEL.problem.transform(np.full(12, 0.5)), strict=True))
    layer_2 = median["RI2"] * median["l2"] / median["v2"]
    assert (median["RI1"], round(layer_2, -3)) == (3, 12_000)
    assert round(3 * 300 / 0.1 + layer_2, -3) == 21_000
    assert dose().argmax() in (AT("50K"), AT("60K"))
    assert dose(v1=0.1).argmax() == AT("20K")


def test_the_other_sliders(dose):
    assert dose(l1=500).argmax() > dose().argmax()
    assert dose(l1=500)[AT("2M")] < dose()[AT("2M")] / 2
    np.testing.assert_allclose(dose(RC1=30)[IODINE], dose()[IODINE], atol=1e-14)
    assert dose(RC1=30)[AT("2M")] < dose()[AT("2M")] / 10
    np.testing.assert_allclose(dose(W=1e7), dose() / 10, atol=1e-18)


def test_many_grey_curves_are_low_at_50k_and_a_few_are_high(make):
    doses = np.sort(make("DoseCurve").others[:, AT("50K")])
    assert doses[15] < doses[-1] / 1000
    assert doses[-5:].sum() > doses.sum() / 2


def test_the_function_in_view_is_the_librarys():
    design = gsa.sample(MODEL.problem, "rep18b", n=11**2, rng=0)
    tables = design.split(design.x)
    fresh = np.column_stack([tables[f"P:{name}"][:, i] for i, name in enumerate(paper.NAMES)])
    ours = written_in("09")["totals_over_time"](MODEL, tables["P"], fresh)
    np.testing.assert_allclose(ours, gsa.estimate(design, MODEL(design.x)).total_order, atol=1e-9)


def test_the_small_study_is_too_small(seeds):
    def claims(seed):
        small = small_study(seed)
        weighted = written_in("09")["aggregate"](small.variance, small.total_order)
        np.testing.assert_allclose(weighted, small.aggregate().total_order)
        return {
            "it warns": any("Most of the variance" in each for each in small.warnings),
            "noise hangs below zero": small.first_order.clip(max=0).sum(axis=1).min() < -0.02,
        }

    assert_nearly_always(claims, seeds)
    assert len({small_study(seed).aggregate().total_order.argmax() for seed in seeds}) > 1


@pytest.mark.parametrize("first", [FIRST[0], FIRST.mean(axis=0)], ids=["figure 6", "explorer"])
def test_the_first_order_picture(first):
    leaders, sums = [OF("v1"), OF("W")], first.sum(axis=1)
    assert first[IODINE, leaders].min() > 0.05
    assert np.delete(first[IODINE], leaders, axis=1).max() < 0.015
    assert first[CHAIN, [OF("l1"), OF("RC1"), OF("v2")]].max(axis=0).min() > 0.008
    assert sums.max() < 0.25
    assert sums[[AT("200K"), AT("300K")]].max() < 0.05
    assert (first[IODINE].argmax(axis=1) == OF("W")).sum() >= 7
    assert (first[AT("500K") :].argmax(axis=1) == OF("v1")).all()
    assert first.max() == pytest.approx(0.15, abs=0.015)


def test_the_totals_peak_near_four_at_200k():
    sums = TOTAL[0].sum(axis=1)
    assert (sums.argmax(), round(sums.max())) == (AT("200K"), 4)


def test_the_peak_varies_and_the_chain_takes_over_in_every_study():
    assert np.ptp(TOTAL.sum(axis=2)[:, AT("200K")]) > 1.5
    lead = TOTAL[..., [OF("RC1"), OF("RC2")]].sum(2) - TOTAL[..., [OF("RI1"), OF("RI2")]].sum(2)
    assert lead[:, IODINE].max() < 0 < lead[:, AT("400K") :].min()
    assert lead[0, AT("200K") :].min() > 0


def test_a_few_fast_runs_carry_the_variance_at_200k():
    shares = np.random.default_rng(0).random((6000, 12))
    y = MODEL(MODEL.problem.transform(shares))[:, AT("200K")]
    few = np.argsort(-y)[:20]
    assert np.sum((y[few] - y.mean()) ** 2) > 0.8 * len(y) * y.var()
    typical = np.average(shares[few], axis=0, weights=y[few])
    assert typical[[OF("v1"), OF("v2")]].min() > 0.6
    assert typical[[OF("l1"), OF("l2"), OF("RC1"), OF("RC2")]].max() < 0.45


@pytest.mark.parametrize("total", [TOTAL[0], TOTAL.mean(axis=0)], ids=["figure 8", "mean"])
def test_the_retentions_change_places(total):
    iodine, chain = total[:, [OF("RI1"), OF("RI2")]], total[:, [OF("RC1"), OF("RC2")]]
    assert iodine[IODINE].min() > 0.05 > 0.01 > iodine[CHAIN].max()
    assert chain[CHAIN].min() > 0.15
    assert chain[: AT("100K")].max() < 0.03


def test_figure_7():
    means = (
        experiment("gilquin-fig7").table.query("chosen").groupby("input").mean(numeric_only=True)
    )
    assert means.reference.idxmax() == "v1:W"
    assert "RI1:v2" in means.index
    assert 8 <= np.sum(means.reference < means.estimate / 5) <= 12
    assert round(paper.CONVERGED.budgets[0] / (2 * 71**2), -1) == 50
    error = SECOND.std(axis=0).mean()
    assert error == pytest.approx(1 / 71, rel=0.4)
    assert np.mean(SECOND.mean(axis=0) < error) > 0.8
    assert 0.005 < np.mean(abs(SECOND - SECOND.mean(axis=0)) > 4 / 71) < 0.05
    assert SECOND[0, AT("1M"), PAIRS.index("RI1:v2")].round(2) == 0.08
    assert abs(TOTAL[0, AT("1M"), OF("RI1")]) < 0.001


@pytest.mark.exhaustive
def test_a_smaller_study_seems_to_explain_more_and_chooses_worse():
    def explained(**settings):
        findings = (experiment("gilquin-fig7", study=k + 1, **settings).finding for k in range(20))
        return np.array([re.findall(r"(\d+)%", each)[:2] for each in findings], dtype=int).T

    (seeming, truly), (small_seeming, small_truly) = explained(), explained(q=23)
    assert round(seeming.mean(), -1) == 60
    assert small_seeming.mean() > seeming.mean()
    assert small_seeming.std() > 2 * seeming.std()
    assert np.mean(small_seeming > 100) > 0.25
    assert small_truly.mean() < truly.mean()


def test_late_iodine_is_tiny_beside_the_chains_largest_doses(dose):
    assert AT("500K") < dose(v1=0.001).argmax() <= AT("1M")
    x = MODEL.problem.transform(np.random.default_rng(0).random((3000, 12)))
    y, slow = MODEL(x)[:, AT("1M")], x[:, OF("v1")] < 0.003
    assert y[slow].max() < y.max() / 30
    assert np.sum((y[slow] - y.mean()) ** 2) < 0.02 * len(y) * y.var()


def test_selection_bias(make):
    explorer = make("LargestPairs")
    assert len(explorer.axes[0].lines) == 1, "the answer shows from the start"

    def each_study(count, clip):
        return [explorer.compute(count, k + 1, clip) for k in range(paper.STORED_STUDIES)]

    def gaps(studies):
        return np.array([np.mean(each.selected - each.retested) for each in studies])

    chosen = each_study(19, "kept")
    assert gaps(chosen).min() > 0.05
    assert max(each.all_pairs.max() for each in chosen) < 0.53
    assert sum(each.selected.max() > 0.6 for each in chosen) >= 15
    assert sum(each.selected[AT("1M")] > 0.7 for each in chosen) >= 8
    assert chosen[0].all_pairs[AT("300K") : AT("3M")].max() < 0.5
    assert 5 <= np.sum(gaps(each_study(66, "kept")) > 0) <= 15
    assert gaps(each_study(66, "set to zero")).min() > 0.2


def test_kc_matters_only_in_company():
    assert FIRST.mean(axis=0)[:, OF("kC")].max() < 0.005
    assert TOTAL.mean(axis=0)[[AT("200K"), AT("300K")], OF("kC")].round(1).tolist() == [0.2, 0.2]


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(k, marks=pytest.mark.exhaustive) for k in range(2, 8))]
)
def test_the_aggregated_ranking(seed):
    y = MODEL(MODEL.problem.transform(np.random.default_rng(seed).random((10_000, 12))))
    aggregated = written_in("09")["aggregate"](y.var(axis=0), TOTAL.mean(axis=0))
    assert np.argsort(-aggregated)[:2].tolist() == [OF("v1"), OF("W")]
    assert aggregated[OF("kC")] < 0.05


def test_the_lowest_and_highest_totals():
    totals = TOTAL.mean(axis=0)
    names = np.array(paper.NAMES)
    assert names[totals.min(axis=0) > 0.5].tolist() == ["v1", "W"]
    assert names[totals.max(axis=0) < 0.005].tolist() == ["T", "kI"]
    assert names[totals.max(axis=0) < 0.2].tolist() == ["T", "kI"]


def test_overtopping_has_its_own_ranking(seeds):
    def outputs(x):
        return np.column_stack([FLOOD(x), FLOOD(x) > 54])

    def claims(seed):
        both = gsa.analyze(outputs, FLOOD.problem, "rep18b", n=127**2, rng=seed)
        first, total = both.first_order, both.total_order
        return {
            "smaller first order": (first[1, :4] < first[0, :4]).all(),
            "much larger totals": (total[1] > 1.4 * total[0]).all(),
            "neither survey removes much": first[1, 1:3].max() < 0.065,
            "upstream is near 0.1": 0.07 < total[1, 3] < 0.13,
            "width is near 0.02": 0.01 < total[1, 4] < 0.03,
            "level: bed nearly twice smoothness": 1.6 < total[0, 2] / total[0, 1] < 2,
            "overtopping: smoothness ahead alone": 0 < first[1, 1] - first[1, 2] < 0.04,
            "overtopping: smoothness ahead in total": 0 < total[1, 1] - total[1, 2] < 0.17,
        }

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
def test_the_exercise_on_early_doses_has_one_answer():
    for seed in range(20):
        early = gsa.analyze(lambda x: MODEL(x)[:, :2], MODEL.problem, "rep18b", n=23**2, rng=seed)
        idle = early.total_order.max(axis=0) < 0.02
        assert check("09-early", np.array(paper.NAMES)[idle]).correct
        assert early.total_order.max(axis=0)[idle].sum() < 0.02


def test_which_conclusions_survive_other_constants():
    table = experiment("level-e-constants").table
    leaders, idle, alone, handover = (rows for _, rows in table.groupby("conclusion", sort=False))
    assert all(leaders.holds)
    assert all(idle.holds)
    assert alone.value.max().round(2) == 0.29
    ends = handover.loc[[handover.value.idxmin(), handover.value.idxmax()]]
    assert ends.value.tolist() == pytest.approx([75, 200], rel=0.05)
    assert set(ends.constant) == {"retention U"}
    water = experiment("level-e-constants", constant="water drunk").table
    assert water.groupby("conclusion").value.agg(np.ptp).max() < 1e-4
