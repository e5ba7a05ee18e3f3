"""What lesson 10 says about its numbers and pictures."""

import numpy as np
import pytest
from helpers import assert_centred, assert_nearly_always, experiment, linear, written_in

import gsa_explore as gsa
from gsa_explore.explorers.lesson_10_fast_and_rbd_bias import BiasCurves, NoiseFloor, SearchCurve
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.papers import tissot_bias
from gsa_explore.plots import spectra

LESSON = written_in("10")
sweep, share, sweep_order = (LESSON[name] for name in ("sweep", "share", "sweep_order"))
G, FLOOD = gsa.models.g_function(), gsa.models.flood()


def computing(kind):
    """What an explorer would show at its defaults but for some changes, without drawing it."""
    explorer = kind()
    defaults = explorer.settings
    explorer.close()
    return lambda **changes: explorer.compute(**defaults | changes)


def test_the_first_curve_has_seven_peaks_and_gives_the_indices():
    t = np.arange(201) / 201
    y = sweep(5 * t) + 2 * sweep(7 * t)
    assert ((y > np.roll(y, 1)) & (y > np.roll(y, -1))).sum() == 7
    assert LESSON["fast"](y, [5, 7], 4) == pytest.approx([0.2, 0.8], abs=0.003)


def test_the_six_outputs_split_as_the_table_says():
    y, t = np.array([16, 11, 7, 8, 7, 11]), np.arange(6) / 6
    assert y == pytest.approx(10 + 4 * np.cos(2 * np.pi * t) + 2 * np.cos(4 * np.pi * t))
    assert [y.var(), share(y, 1), share(y, 2)] == pytest.approx([10, 0.8, 0.2])


def test_the_shares_of_any_outputs_add_up_to_one_and_alias_about_half_of_n():
    y = np.random.default_rng(0).lognormal(size=19)
    assert sum(share(y, omega) for omega in range(1, 10)) == pytest.approx(1)
    assert share(y, 14) == pytest.approx(share(y, 5))


def test_a_line_needs_one_wave_and_a_jump_about_twenty(make):
    line, k = make("SumOfWaves").data.shares, np.arange(1, 31)
    assert line == pytest.approx(96 / (np.pi * k) ** 4 * (k % 2), abs=1e-5)
    assert line[[0, 2]].round(3).tolist() == [0.986, 0.012]
    jump = make("SumOfWaves", effect="a jump").data.shares
    assert 19 <= k[jump.cumsum() >= 0.98][0] <= 21


def test_the_library_draws_our_curve_from_another_start():
    x = gsa.sample(numbered_inputs(2), "fast", n=201, frequencies=[5, 7], harmonics=4, rng=1).x
    for column, omega in zip(x.T, (5, 7), strict=True):
        curves = (sweep(omega * np.arange(201) / 201 + sign * column[0] / 2) for sign in (1, -1))
        assert any(np.allclose(column, curve) for curve in curves)


def test_our_fast_and_rbd_equal_the_library(seeds):
    for seed in seeds:
        design = gsa.sample(
            numbered_inputs(2), "fast", n=201, frequencies=[5, 7], harmonics=4, rng=seed
        )
        y = linear(design.x)
        assert LESSON["fast"](y, [5, 7], 4) == pytest.approx(gsa.estimate(design, y).first_order)
        design = gsa.sample(G.problem, "rbd", n=501, rng=seed)
        raw = gsa.estimate(design, G(design.x), correct_bias=False).first_order
        assert LESSON["rbd"](design.x, G(design.x), 10) == pytest.approx(raw)


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_each_way_to_break_fast(seeds):
    curve = computing(SearchCurve)

    def claims(seed):
        def error(**changes):
            data = curve(seed=seed, **changes)
            return data.estimates - data.exact

        def worst_on_spot(omega1, omega2):
            return abs(error(model="spot", n=1001, omega1=omega1, omega2=omega2)).max()

        return {
            "right at first": abs(error()).max() < 0.01,
            "interference lifts S1 to nearly 1": error(omega2=15)[0] + 0.2 > 0.95,
            "aliasing credits x2 with the peak of x1": error(n=19)[1] > 0.15,
            "truncation lowers S2": error(model="step", harmonics=1)[1] < -0.1,
            "low frequencies are twice as wrong": worst_on_spot(1, 5) > 2 * worst_on_spot(41, 47),
            "high frequencies are nearly right": worst_on_spot(41, 47) < 0.06,
        }

    assert_nearly_always(claims, seeds)
    assert all(claims(1).values()), "the seed that the reader sees first"


@pytest.mark.parametrize(("d", "n"), [(3, 301), (20, 31381)])
def test_the_runs_that_fast_asks_for(d, n):
    with pytest.raises(gsa.SizeError, match=f"works is {n}"):
        gsa.sample(numbered_inputs(d), "fast", n=101)


def test_the_last_view_of_figure_1_is_the_emptiest():
    x = gsa.papers.figure("tissot-fig1").table.to_numpy()
    views = (0, 1), (0, 2), (1, 2)
    empty = [(np.histogram2d(x[:, i], x[:, j], bins=16)[0] == 0).sum() for i, j in views]
    assert np.argmax(empty) == 2


def test_sweep_order_goes_up_and_down_and_rbd_takes_the_centres_of_cells():
    column = np.array([4, 7, 1, 6, 3, 2, 5])
    assert column[sweep_order(column)].tolist() == [1, 3, 5, 7, 6, 4, 2]
    x = gsa.sample(numbered_inputs(2), "rbd", n=15, rng=1).x
    assert np.allclose(np.sort(x, axis=0).T, (np.arange(15) + 0.5) / 15)


def test_a_straight_line_loses_more_when_sorted_than_when_swept():
    y = np.arange(501.0)
    in_order, swept = (sum(share(z, k) for k in range(1, 11)) for z in (y, y[sweep_order(y)]))
    assert in_order < 0.95
    assert swept > 0.999


def test_the_pictured_sweep_goes_from_the_middle_to_each_end_and_back(seeds):
    balanced = computing(NoiseFloor)
    for seed in seeds:
        design = balanced(seed=seed).design
        x1 = spectra.signal(design, design.x[:, 0], 0, None).y
        assert x1[[0, 125, 250, 375, 500]] == pytest.approx([0.5, 1, 0.5, 0, 0.5], abs=0.01)


def test_the_noise_floor(seeds):
    balanced = computing(NoiseFloor)
    assert round(G.exact.first_order[7], 4) == 0.0015

    def claims(seed):
        def shares(**changes):
            data = balanced(seed=seed, **changes)
            return spectra.signal(data.design, data.y, data.column, None).shares()

        weak, strong = balanced(seed=seed, name="x8").raw, shares()
        return {
            "x8 is ten times too large": weak > 10 * G.exact.first_order[7],
            "x1 has a peak above the floor": strong[2] > 10 * strong[11:].mean(),
            "the peak is at frequency 2": strong[1:].argmax() + 1 == 2,
            "more harmonics, more noise": balanced(seed=seed, name="x8", harmonics=40).raw
            > 2 * weak,
            "more runs, a lower floor": shares(n=2001)[11:].mean() < strong[11:].mean() / 3,
        }

    assert_nearly_always(claims, seeds)


def test_the_bias_curves(seeds):
    curves = computing(BiasCurves)

    def claims(seed):
        def bias(**changes):
            comparison, _ = curves(seed=seed, **changes)
            return comparison.trials[-1].estimates["first"][:, 0].mean(axis=0) - exact

        exact = BiasCurves.model.exact.first_order
        one = bias(harmonics=1)
        return {
            "as predicted": abs(bias() - tissot_bias.predicted_bias(501, exact)).max() < 0.012,
            "corrected": abs(bias(correct_bias=True)).max() < 0.012,
            "one harmonic suits the weakest": abs(one[-1]) < 0.01,
            "one harmonic loses the others": (one[:-1] < -0.9 * exact[:-1]).all(),
        }

    assert_nearly_always(claims, seeds)


def test_figures_3_to_5():
    def errors(n, kind):
        (study,) = experiment("tissot-fig3", n=n).results
        return study.trial(kind).estimates["first"][:, 0] - G.exact.first_order

    for n in 501, 2001:
        assert (np.median(errors(n, "raw"), axis=0) > 10 / n).all()
        lower, upper = np.percentile(errors(n, "corrected"), [25, 75], axis=0)
        assert ((lower < 0) & (upper > 0)).all()
    assert errors(501, "raw").mean() / errors(2001, "raw").mean() == pytest.approx(4, rel=0.2)
    table = gsa.papers.figure("tissot-fig5").table.set_index(["method", "runs"])
    gain = table.mean_error["raw"] - table.mean_error["corrected"]
    assert gain.is_monotonic_decreasing
    for name in "x1", "x8":
        assert abs(table[f"bias_{name}"] - table[f"predicted_{name}"]).max() < 0.012


def test_the_questions_on_figures_1_and_2(seeds):
    def empty_cells(**settings):
        x = experiment("tissot-fig1", frequencies=(10, 20, 30), **settings).table.to_numpy()
        return np.mean(np.histogramdd(x, 6, [(0, 1)] * 3)[0] == 0)

    assert_nearly_always(lambda seed: empty_cells(n=3001, rng=seed) > 0.6, seeds)
    for n in 15, 41:
        tables = [experiment("tissot-fig2", n=n, rng=seed).table for seed in seeds]
        filled = np.array(
            [(t.set_index("design") * n // 1).groupby("design").nunique() for t in tables]
        )
        assert (filled[:, [0, 2]] == n).all()  # lhs and rbd
        assert_centred(1 - filled[:, 1] / n, (1 - 1 / n) ** n)


def test_the_questions_on_figures_3_to_5(seeds):
    def errors(seed, **settings):
        (study,) = experiment("tissot-fig3", repeats=50, rng=seed, **settings).results
        exact = G.exact.first_order
        return [study.trial(kind).estimates["first"][:, 0] - exact for kind in tissot_bias.KINDS]

    def claims(seed):
        (raw, corrected), (_, usual) = errors(seed, harmonics=30), errors(seed)
        lost = np.mean(errors(seed, harmonics=1, n=4001), axis=1)[:, :5] / G.exact.first_order[:5]
        more_runs, _ = errors(seed, harmonics=30, n=2001)
        sizes = [np.linalg.norm(each, axis=1).mean() for each in (more_runs, corrected)]
        return {
            "0.11": abs(raw.mean() - 0.11) < 0.01,
            "centred, but longer": abs(corrected.mean()) < 0.006 and corrected.std() > usual.std(),
            "one harmonic finds nothing": lost.max() < -0.95,
            "four times the runs": 0.85 < sizes[0] / sizes[1] < 1.25,
        }

    assert_nearly_always(claims, seeds)


def test_the_flood(seeds):
    def claims(seed):
        design = gsa.sample(FLOOD.problem, "rbd", n=501, replicates=8, rng=seed)
        levels = FLOOD(design.x)
        raw = gsa.estimate(design, levels, correct_bias=False).first_order
        result = gsa.estimate(design, levels)
        corrected, ends = result.first_order, result.interval().first_order
        return {
            "the flow's top is raised": ends.high[0] + ends.low[0] > 2 * corrected[0] + 0.001,
            "raw gives the last two a few per cent": (abs(raw[3:] - 0.04) < 0.015).all(),
            "corrected gives them little": (corrected[3:] < 0.02).all(),
            "flow, bed, smoothness": np.argsort(-corrected)[:3].tolist() == [0, 2, 1],
        }

    assert_nearly_always(claims, seeds)


def test_truncation_lowers_the_flow_and_raw_noise_makes_it_up():
    design = gsa.sample(FLOOD.problem, "rbd", n=501, replicates=400, rng=1)
    levels = FLOOD(design.x)
    corrected, raw, generous = (
        gsa.estimate(design, levels, **options).first_order[0] - FLOOD.exact.first_order[0]
        for options in ({}, {"correct_bias": False}, {"harmonics": 60})
    )
    assert -0.025 < corrected < -0.007
    assert max(abs(raw), abs(generous)) < 0.008


def test_the_flow_s_raw_estimate_is_usually_the_closer():
    def raw_is_closer(seed):
        design = gsa.sample(FLOOD.problem, "rbd", n=501, replicates=8, rng=seed)
        raw, corrected = (
            gsa.estimate(design, FLOOD(design.x), correct_bias=c).first_order[0]
            for c in (False, True)
        )
        return abs(raw - FLOOD.exact.first_order[0]) < abs(corrected - FLOOD.exact.first_order[0])

    assert np.mean([raw_is_closer(seed) for seed in range(60)]) > 0.6


def test_ishigami_x2_appears_at_the_fourth_harmonic(seeds):
    def claim(seed):
        three, four = (
            gsa.analyze(gsa.models.ishigami(), method="rbd", n=2001, harmonics=h, rng=seed)
            for h in (3, 4)
        )
        return three.first_order[1] < 0.02 and four.first_order[1] > 0.35

    assert_nearly_always(claim, seeds)
