"""What lesson 0 claims."""

import functools
import re

import nbformat
import numpy as np
import pytest
from helpers import ISHIGAMI, LESSONS, assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.exercises import check

FLOOD = gsa.models.flood()
CELLS = nbformat.read(LESSONS[0], 4).cells
MAP_ROW = r"(?m)^\| \[(.+)\]\((\d\w+\.ipynb)\) \|.+\| (.+) \|$"
MAP = {
    file: (title, needs.split(", "))
    for cell in CELLS
    for title, file, needs in re.findall(MAP_ROW, cell.source)
}


@functools.cache
def random_inputs():
    return FLOOD.problem.transform(np.random.default_rng(0).random((400_000, 5)))


def ball(angle, seed):
    problem = gsa.Problem({"speed": (18, 22), "angle": angle, "gravity": (9.78, 9.83)})
    return gsa.analyze(written_in("00")["distance"], problem, "auto", budget=300, rng=seed)


def test_four_presses_reach_the_flood_and_pass_no_jargon():
    assert "Shift+Enter three times, and then Ctrl+Enter once" in CELLS[1].source
    assert CELLS[4].source == "explorers.FloodRisk()"
    assert not re.search("x1|method|Sobol", "".join(cell.source for cell in CELLS[:5]))


@pytest.mark.parametrize("path", LESSONS[1:], ids=lambda path: path.stem)
def test_the_map_agrees_with_the_top_of_each_lesson(path):
    title, needs = MAP[path.name]
    top = nbformat.read(path, 4).cells[0].source
    assert top.startswith(f"# {title}\n")
    assert set(needs) <= set(re.findall(r"\]\(0?(\d+[bc]?)_", top))


def test_the_dike_must_rise_by_80_cm(make):
    assert make("FloodRisk", crest=54.7).data.risk > 0.01 > make("FloodRisk", crest=54.8).data.risk
    assert np.quantile(FLOOD(random_inputs()), 0.99) == pytest.approx(54.75, abs=0.04)


def test_the_histogram_is_that_of_the_flood(make):
    years = make("FloodRisk").data
    assert len(years.levels) == 65_536
    assert years.risk == pytest.approx(np.mean(FLOOD(random_inputs()) > 54), abs=0.0012)
    assert years.levels.var() == pytest.approx(FLOOD.exact.variance, abs=0.002)
    assert np.median(years.levels) == pytest.approx(52, abs=0.25)


@pytest.mark.parametrize("crest", [53, 53.7, 54, 54.1, 54.8])
def test_the_bars_above_the_crest_are_the_floods(crest, make):
    explorer = make("FloodRisk", crest=crest)
    (bars,) = explorer.axes[1].collections
    lengths = np.array([path.vertices[:, 0].max() for path in bars.get_paths()])
    is_flood = (bars.get_facecolor() == bars.get_facecolor()[-1]).all(axis=1)
    assert lengths[is_flood].sum() == pytest.approx(100 * explorer.data.risk, abs=0.05)


def test_the_table_of_inputs():
    flow, smoothness, *others = random_inputs().T
    assert np.median(flow) == pytest.approx(1000, rel=0.01)
    assert 0.03 < np.mean(flow > 2000) < 0.15
    assert np.median(smoothness) == pytest.approx(30, abs=0.5)
    assert np.mean((smoothness > 20) & (smoothness < 40)) > 0.8
    ranges = [(each.min(), each.max()) for each in others]
    np.testing.assert_allclose(ranges, [(49, 51), (54, 56), (295, 305)], atol=0.02)


def test_the_two_runs_and_the_extra_rise_of_a_rough_bed_in_a_wet_year():
    x = np.array([[flow, smooth, 50, 55, 300] for flow in (1000, 2500) for smooth in (30, 20)])
    usual, rough, wet, both = written_in("00")["water_level"](x)
    assert (usual, both) == pytest.approx((52.13, 54.70), abs=0.005)
    assert both - wet > 1.5 * (rough - usual)


def test_flow_narrows_the_histogram_most_then_bed_then_smoothness(make):
    left = {
        name: make("FloodSurvey", known=name).data.levels.var() / FLOOD.exact.variance
        for name in FLOOD.problem.names
    }
    assert sorted(left, key=left.get)[:3] == ["flow", "bed", "smoothness"]
    assert min(left["upstream"], left["width"]) > 0.98


def test_a_survey_of_the_bed_may_bring_good_news_or_bad(make):
    survey = make("FloodSurvey", known="bed", percentile=5)
    assert survey.data.risk == pytest.approx(0.005, abs=0.001)
    survey.set(percentile=95)
    assert survey.data.risk == pytest.approx(0.11, abs=0.005)
    survey.set(crest=54.8)
    assert survey.data.risk > 0.02


def test_the_numbers_for_the_council():
    exact = FLOOD.exact
    assert exact.variance == pytest.approx(0.77, abs=0.005)
    assert exact.variance * exact.first_order[2] == pytest.approx(0.22, abs=0.005)
    assert exact.variance * (1 - exact.first_order[2]) == pytest.approx(0.55, abs=0.005)
    np.testing.assert_allclose(exact.first_order[:3], [0.55, 0.15, 0.28], atol=0.005)
    assert exact.total_order[3:].max() < 0.01


def test_misses_shrink_more_than_intervals(make, seeds):
    explorer, worst_of_few = make("FirstLook"), []

    def look(budget, seed):
        result, exact = explorer.compute(**explorer.settings | {"budget": budget, "seed": seed})
        bars = [result.with_bounds(order, result.interval()) for order in ("first", "total")]
        value, low, high = np.squeeze(bars).transpose(1, 0, 2)
        return abs(value - [exact.first_order, exact.total_order]).max(), np.mean(high - low)

    def claims(seed):
        (miss, length), (later_miss, later_length) = look(300, seed), look(10_000, seed)
        worst_of_few.append(miss)
        return {
            "the misses shrink more": miss / later_miss > length / later_length,
            "seldom beyond 0.02": later_miss < 0.02,
            "about five times shorter": 3.5 < length / later_length < 7.5,
            "too cautious": later_miss < later_length / 2,
        }

    assert explorer.settings["budget"] == 300
    assert_nearly_always(claims, seeds)
    assert np.mean(np.array(worst_of_few) > 0.1) >= 0.4


def test_the_ball_before_and_after_coaching(seeds):
    def claims(seed):
        result = ball((20, 45), seed)
        before, after = result.first_order, ball((30, 45), seed).first_order
        return {
            "a polynomial copies it": "polynomial chaos" in result.account,
            "the ends look alike": result.to_frame().eval("high - low").max() < 0.003,
            "about half each": abs(before[:2] - 0.5).max() < 0.05,
            "gravity almost none": abs(before[2]) < 0.002,
            "the angle falls to 0.12": abs(after[1] - 0.12) < 0.01,
            "the check accepts it": check("00-coach", [after[1], "speed"]).correct,
        }

    assert_nearly_always(claims, seeds)


def test_auto_with_300_runs_beats_saltelli_with_3000(make, seeds):
    explorer = make("FirstLook")

    def miss(budget, method, seed):
        result, exact = explorer.compute("flood", budget, method, seed)
        return max(abs(result.listed(o) - exact.listed(o)).max() for o in ("first", "total"))

    assert_nearly_always(lambda seed: miss(300, "auto", seed) < miss(3000, "saltelli", seed), seeds)


def test_only_x3_has_a_pale_bar_and_no_dark_one(make, seeds):
    explorer = make("FirstLook")

    def claim(seed):
        result, _ = explorer.compute("Ishigami", 50_000, explorer.settings["method"], seed)
        is_flat = abs(result.first_order) < 0.02
        return is_flat.tolist() == [False, False, True] and result.total_order[2] > 0.2

    assert_nearly_always(claim, seeds)
    assert ISHIGAMI.exact.total_order[2] == pytest.approx(0.25, abs=0.01)
