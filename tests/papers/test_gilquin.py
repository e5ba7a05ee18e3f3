"""The findings of the talk and of Gilquin and others."""

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_centred, experiment

import gsa_explore as gsa
from gsa_explore.papers import gilquin_level_e


def rmse(comparison, label, order, budget=None):
    errors = comparison.trial(label, budget).estimates[order] - comparison.exact_values(order)
    return np.sqrt(np.mean(errors**2, axis=(0, 1)))


def test_table_2():
    table = gsa.papers.figure("gilquin-table2", "paper").table.query("runs > 162")
    assert len(table) == 12
    np.testing.assert_allclose(table.low, table.printed_low, atol=0.015)
    np.testing.assert_allclose(table.high, table.printed_high, atol=0.015)


@pytest.mark.parametrize("name", ["gilquin-fig1", "gilquin-fig2"])
def test_rep18a_beats_tis15(name):
    (contest,) = experiment(name).results
    for budget in 162, 1058, 1922:
        assert contest.trial("rep18a", budget).runs == contest.trial("tis15", budget).runs == budget
        for order in "first", "second":
            ours, theirs = (rmse(contest, m, order, budget).mean() for m in ("rep18a", "tis15"))
            assert ours < 0.7 * theirs


def test_rep18b_beats_sal02_on_first_order():
    (contest,) = experiment("gilquin-fig3").results
    for budget in 405, 845, 1445, 2645, 3645, 4805:
        ours, theirs = (rmse(contest, m, "first", budget).mean() for m in ("rep18b", "sal02"))
        assert ours < 0.7 * theirs


def test_all_pairings_beat_a_hundred_on_small_indices():
    methods = [("rep18a", {"kappa": 100, "label": "100"}), "rep18a"]
    contest = gsa.compare(ISHIGAMI, methods, budgets=[1058], rng=0, level=None)
    assert rmse(contest, "100", "first")[2] == pytest.approx(0.0057, rel=0.3)
    assert rmse(contest, "rep18a", "first")[2] < 0.0003


def test_replicates_cover_and_the_papers_bootstrap_does_not():
    # Over 600 repeats, 90% is five standard errors below 95%.
    honest = gsa.compare(ISHIGAMI, ["rep18a"], budgets=[8 * 1058], replicates=8, repeats=600, rng=0)
    assert honest.trials[0].n == 23**2
    assert (honest.summary().coverage[:2] >= 0.9).all()
    paper = gsa.compare(ISHIGAMI, ["rep18a"], budgets=[98, 242], kappa=100, repeats=300, rng=0)
    coverage = paper.summary().query("input == 'x2'").coverage
    np.testing.assert_allclose(coverage, [0.58, 0.69], atol=4 * np.sqrt(0.25 / 300 + 0.25 / 300))


def test_sobol_points_win_with_few_inputs_and_rlhs_with_many():
    few, _, many = experiment("prieur-qmc").results
    for rival in "janon, shift", "janon, owen":
        assert rmse(few, rival, "first").mean() < rmse(few, "rlhs", "first").mean()
        assert rmse(many, rival, "first").mean() > rmse(many, "rlhs", "first").mean()


def test_figures_4_and_5_show_the_mean_of_100_studies_at_either_scale():
    (study,) = experiment("gilquin-fig4", "class").results
    assert study.repeats == 100
    for trial in study.trials:
        for order, estimates in trial.estimates.items():
            assert_centred(estimates, study.exact_values(order), bias=0.001)
    assert rmse(study, "rep18b", "first").mean() < rmse(study, "sal02", "first").mean() / 3


def test_figure_7_has_the_papers_19_bands_beside_their_converged_values():
    drawn = gsa.papers.figure("gilquin-fig7")
    estimates = gilquin_level_e.studies().estimates["second"]
    np.testing.assert_array_equal(drawn.table.estimate, estimates[0].ravel())
    converged = drawn.table.reference.to_numpy().reshape(26, 66)
    assert drawn.table.groupby("input").reference.mean().idxmax() == "v1:W"
    assert_centred(estimates.mean(axis=1), converged.mean(axis=0), bias=0.003)

    def thickness(area):
        outlines = [path.vertices[:52, 1] for path in area.get_paths()]
        return sum(outline[:25:-1] - outline[:26] for outline in outlines)

    chosen = gilquin_level_e.chosen_pairs(estimates[0])
    for ax, values in zip(drawn.figure.axes, [estimates[0], converged], strict=True):
        bands = {area.get_label(): thickness(area) for area in ax.collections}
        np.testing.assert_allclose(sum(bands.values()), values.sum(axis=1), atol=1e-12)
        del bands["other 47, net"]
        assert set(bands) == set(drawn.table.query("chosen").input)
        assert len(bands) == 19
        np.testing.assert_allclose(sum(bands.values()), values[:, chosen].sum(axis=1), atol=1e-12)


def test_the_legend_of_stacked_bands_reads_from_the_top_down():
    (ax,) = gsa.papers.figure("gilquin-fig8", "paper").figure.axes
    listed = [text.get_text() for text in ax.get_legend().get_texts()]
    assert listed == [*gilquin_level_e.NAMES[::-1], "net sum"]


class TestLevelE:
    """On the mean of the stored studies, and a range of four of its standard errors."""

    times = gsa.models.level_e().outputs
    early, drop, million = slice(0, 9), times.index("200K"), times.index("1M")

    def range_of(self, order, name=None):
        each = gilquin_level_e.studies().estimates[order]
        each = each.sum(axis=-1) if name is None else each[..., gilquin_level_e.NAMES.index(name)]
        noise = 4 * each.std(axis=0, ddof=1) / np.sqrt(len(each))
        return each.mean(axis=0) - noise, each.mean(axis=0) + noise

    def test_only_v1_and_w_act_alone_at_first(self):
        for name in gilquin_level_e.NAMES:
            low, high = (end[self.early] for end in self.range_of("first", name))
            assert (low > 0.05).all() if name in ("v1", "W") else (high < 0.015).all()

    def test_first_order_drops_at_200k_and_stays_below_a_quarter(self):
        low, high = self.range_of("first")
        assert high[self.drop] < low[self.drop - 1] / 2
        assert ((low + high) / 2 < 0.25).all()

    def test_some_inputs_appear_after_the_drop(self):
        for name in "l1", "v2", "RC1":
            assert self.range_of("first", name)[0][self.drop + 1 :].max() > 0.007

    def test_totals_rise_at_200k(self):
        low, high = self.range_of("total")
        assert (low + high)[self.drop] / 2 > high[self.drop - 1] + 0.5

    def test_some_inputs_act_through_interactions_and_two_not_at_all(self):
        for name in "RC2", "l2", "RI1", "RI2":
            alone = self.range_of("first", name)[1].max()
            assert alone < 0.015
            assert self.range_of("total", name)[0].max() > 10 * alone
        for name in "T", "kI":
            assert self.range_of("total", name)[1].max() < 0.01

    def test_first_and_second_order_stay_below_0_7(self):
        assert (
            np.mean(self.range_of("first"), 0) + np.mean(self.range_of("second"), 0) < 0.7
        ).all()

    def test_the_dose_is_inversely_proportional_to_w(self):
        estimates = gilquin_level_e.studies().estimates
        rho = (0.99e-5 / np.log(100)) ** 2 / (0.9999e-10 / (2 * np.log(100)))
        surplus = (
            estimates["total"][:, self.early, -1] - rho * estimates["first"][:, self.early, -1]
        )
        assert_centred(surplus, 1 - rho)

    def test_choosing_the_largest_pairs_inflates_them(self):
        explorer = gsa.explorers.LargestPairs()
        studies = [explorer.compute(19, k + 1, "set to zero") for k in range(20)]
        explorer.close()
        gaps = [each.selected[self.million] - each.retested[self.million] for each in studies]
        assert np.mean(gaps) > 4 * np.std(gaps, ddof=1) / np.sqrt(20)
