"""What lesson 11 says about its numbers and pictures."""

from itertools import combinations

import numpy as np
import pytest
from helpers import assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore.methods.replicated import orthogonal_arrays
from gsa_explore.methods.spectral.configurations import configurations
from gsa_explore.methods.spectral.frequencies import Reading, folded
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.papers import tissot_bias

LESSON = written_in("11")
G, FLOOD = gsa.models.g_function(), gsa.models.flood()
PAIRS, FREQUENCIES = G.exact.listed("second"), [1, 487, 1110]


@pytest.mark.parametrize("omega2", [23, 37, 47, 61])
def test_an_interaction_adds_peaks_at_the_sum_and_the_difference(omega2, make):
    explorer = make("InteractionPeaks", omega2=omega2)
    assert explorer.data.shares[[10, omega2]] == pytest.approx([0.42, 0.42], abs=0.005)
    assert (explorer.data.shares[[omega2 - 10, omega2 + 10]] > 0.05).all()
    explorer.set(c=0)
    assert np.flatnonzero(explorer.data.shares > 0.01).tolist() == [10, omega2]
    explorer.set(c=3)
    shares, new = explorer.data.shares, [omega2 - 10, omega2 + 10]
    assert set(np.flatnonzero(shares > 0.01)) == {10, omega2, *new}
    assert shares[[10, omega2]] == pytest.approx([0.2, 0.2], abs=0.005)
    assert shares[new] == pytest.approx([0.29, 0.29], abs=0.005)
    assert explorer.data.exact_pair == pytest.approx(1 / (2 / 3 + 1))


def test_the_frequencies_of_a_pair():
    multiples = LESSON["pair_multiples"]
    assert sorted(abs(10 * k + 37 * m) for k, m in multiples(3)) == [17, 27, 47, 57, 64, 84]
    assert len(multiples(9)) == 72
    reading = Reading(10, 9, 2)
    assert [reading.count(3), reading.count(8)] == [246, 2096]
    assert reading.is_clear(np.array(FREQUENCIES), 4001)


def test_share_is_the_same_at_a_frequency_and_at_its_alias():
    y, share = np.random.default_rng(0).normal(size=4001), LESSON["share"]
    for omega in -623, 3330, 11_100:
        assert share(y, omega) == pytest.approx(share(y, folded(np.array(omega), 4001)))
        assert share(y, omega) == pytest.approx(share(y, abs(omega - 4001 * round(omega / 4001))))
    assert share(y, 11_100) == pytest.approx(share(y, 903))


def test_the_grid_gives_the_library_s_configurations():
    grid, (row, column) = np.array([[1, 2, 5], [3, 4, 6], [7, 8, 9]]), np.indices((3, 3))
    lines = [row, column, (column + row) % 3, (column - row) % 3]
    for d in 8, 9:
        ours = [
            sorted(tuple(sorted(grid[(line == k) & (grid <= d)] - 1)) for k in range(3))
            for line in lines
        ]
        assert ours == [sorted(groups) for groups in configurations(d)]
    partners = [groups[0] for groups in configurations(9)]
    assert partners == [(0, 1, 4), (0, 2, 6), (0, 5, 7), (0, 3, 8)]


@pytest.mark.parametrize(("d", "count"), [(3, 1), (5, 3), (9, 4), (12, 6), (16, 6), (25, 6)])
def test_so_many_configurations_cover_every_pair(d, count):
    splits = configurations(d)
    covered = [pair for groups in splits for group in groups for pair in combinations(group, 2)]
    assert (len(splits), set(covered)) == (count, set(combinations(range(d), 2)))
    assert d == 5 or len(covered) == len(set(covered))


def test_the_worked_correction():
    t = np.arange(4001) / 4001
    shares = {1: 0.203, 487: 0.103, 488: 0.074, 200: 0.620}
    y = sum(np.sqrt(share) * np.cos(2 * np.pi * omega * t) for omega, share in shares.items())
    assert round(LESSON["read_group"](y, (0, 1), FREQUENCIES)[0, 1], 3) == 0.051


@pytest.mark.parametrize("seed", [1, 2])
def test_our_rbd_fast_equals_the_library(seed):
    design = gsa.sample(G.problem, "rbd-fast", n=4001, frequencies=FREQUENCIES, rng=seed)
    y = G(design.x)
    found = LESSON["rbd_fast"](design.x, y, configurations(8), FREQUENCIES)
    result = gsa.estimate(design, y, delta=2)
    assert [found[pair] for pair in combinations(range(8), 2)] == pytest.approx(
        result.listed("second")
    )
    assert [found[i,] for i in range(8)] == pytest.approx(result.first_order)


def test_raw_and_corrected_pairs(seeds, make):
    explorer = make("PairEstimates")
    assert "raw" not in explorer.caption
    assert round(PAIRS.sum(), 2) == 0.31

    def claims(seed):
        (corrected, raw), (four, raw_four), (three, _) = (
            [
                each.listed("second")
                for each in explorer.compute(seed, True, n=4001, pair_harmonics=k)
            ]
            for k in (9, 4, 3)
        )
        x4_x5 = list(combinations(range(1, 9), 2)).index((4, 5))
        return {
            "raw adds up to about 1": 0.9 < raw.sum() < 1.2,
            "each is about 0.03 too high": 0.024 < (raw - PAIRS).mean() < 0.033,
            "corrected adds up to about 0.31": abs(corrected.sum() - 0.31) < 0.07,
            "raw x7:x8 is above the true x4:x5": raw[-1] > PAIRS[x4_x5],
            "a limit of 4 removes most bias": (raw_four - PAIRS).mean() < 0.007,
            "a limit of 4 loses little": abs(four.sum() - 0.31) < 0.06,
            "a limit of 3 loses all": abs(three).max() < 0.01,
        }

    assert_nearly_always(claims, seeds)


def test_the_questions_on_figures_6_to_9(seeds):
    ranking = np.argsort(-PAIRS)

    def claims(seed):
        def estimates(order, kind, **settings):
            (study,) = experiment("tissot-fig6", repeats=10, rng=seed, **settings).results
            return study.trial(kind).estimates[order][:, 0]

        def bias(kind, pairs, **settings):
            return (estimates("second", kind, **settings) - PAIRS)[:, ranking[pairs]].mean()

        doubled = estimates("first", "raw", harmonics=20) - G.exact.first_order
        return {
            "0.008": 0.0065 < doubled.mean() < 0.009,
            "a limit of 4 loses little": abs(bias("corrected", slice(9), pair_harmonics=4)) < 0.003,
            "and has little bias": abs(bias("raw", slice(9), pair_harmonics=4)) < 0.005,
            "3 collapses": estimates("second", "raw", pair_harmonics=3).mean(axis=0).max() < 0.005,
            "0.007": abs(bias("raw", slice(9, 19), n=16_001) - 0.007) < 0.001,
            "half": 0.35 < np.mean(estimates("second", "corrected")[:, ranking[19:]] < 0) < 0.68,
        }

    assert_nearly_always(claims, seeds)


def test_figures_6_to_9():
    (study,) = experiment("tissot-fig6").results
    assert (study.repeats, study.trials[0].runs) == (150, 4 * 4001)
    raw, corrected = (study.trial(kind).estimates for kind in tissot_bias.KINDS)
    assert abs(raw["first"][:, 0].mean(axis=0) - G.exact.first_order).max() < 0.008
    ranking = np.argsort(-PAIRS)
    ratios = (np.median(raw["second"][:, 0], axis=0) / PAIRS)[ranking[3:9]]
    assert ((ratios > 1.7) & (ratios < 2.5)).all()
    assert PAIRS[ranking[10:]].max() < 0.001
    assert np.percentile(raw["second"], 25, axis=0).min() > 0.015
    assert abs(np.median(corrected["second"][:, 0], axis=0) - PAIRS).max() < 0.004


def test_the_classic_frequencies_interfere(seeds):
    def claim(seed):
        with pytest.warns(gsa.GsaWarning, match="interfere"):
            result = gsa.analyze(G, method="rbd-fast", n=4001, frequencies=[11, 21, 27], rng=seed)
        return (result.listed("second") - PAIRS).max() > 1.5 * PAIRS.max()

    assert_nearly_always(claim, seeds)
    assert 2 * 27 in folded(np.array(LESSON["pair_multiples"](9)) @ [11, 21], 4001)


def test_twenty_inputs_are_refused_and_the_design_of_exercise_1_is_not():
    with pytest.raises(gsa.SizeError, match="A budget that works"):
        gsa.sample(numbered_inputs(20), "rbd-fast", n=4001)
    runs = gsa.sample(numbered_inputs(12), "rbd-fast", n=10_001).runs
    assert gsa.exercises.check("11-cost", runs).correct


def test_the_flood(seeds):
    def claims(seed):
        design = gsa.sample(FLOOD.problem, "rbd-fast", n=4001, replicates=5, rng=seed)
        levels = FLOOD(design.x)
        result = gsa.estimate(design, levels)
        raw = gsa.estimate(design, levels, correct_bias=False).listed("second")
        names, corrected = np.array(result.labels("second")), result.listed("second")
        return {
            "raw leaders lack the flow": set(names[np.argsort(-raw)[:3]])
            == {"bed:upstream", "bed:width", "upstream:width"},
            "flow:smoothness has about 1%": 0.008 < corrected[0] < 0.015,
            "the others are near zero": abs(corrected[1:]).max() < corrected[0] / 2,
            "some intervals lie below zero": (result.to_frame().high < 0).any(),
            "they are marked unreliable": not result.interval().reliable,
        }

    assert_nearly_always(claims, seeds)
    exact = FLOOD.exact.listed("second")
    assert exact[1:].max() < 0.0005


def test_only_one_pair_of_bratley_is_above_three_percent(seeds):
    model = gsa.models.bratley()
    assert model.exact.listed("second")[0].round(3) == 0.06

    def claims(seed):
        design = gsa.sample(model.problem, "rbd-fast", n=4001, rng=seed)
        corrected, raw = (
            gsa.estimate(design, model(design.x), correct_bias=c).listed("second")
            for c in (True, False)
        )
        return {
            "corrected": np.flatnonzero(corrected > 0.03).tolist() == [0],
            "raw": (raw > 0.03).sum() >= 3,
        }

    assert_nearly_always(claims, seeds)


def test_five_configurations_cover_sixteen_inputs_with_the_field_of_four():
    rows = np.arange(16)
    lines = orthogonal_arrays.field(4).symbols(np.arange(5), rows)
    meetings = sum(line[:, None] == line for line in lines)
    assert (meetings[np.triu_indices(16, 1)] == 1).all()
