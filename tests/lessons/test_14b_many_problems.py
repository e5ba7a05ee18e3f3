"""What lesson 14b says about its pictures, rankings and numbers."""

import numpy as np
import pytest
from helpers import assert_nearly_always, written_in

import gsa_explore as gsa
from gsa_explore.explorers.lesson_14b_many_problems import CONTESTANTS
from gsa_explore.methods.variogram.formulas import vars_total

SIX = [(name, {"label": label}) for label, name in CONTESTANTS.items()]
SIX += [("homma-saltelli", {"label": "Homma-Saltelli"})]
ALIKE = ["Jansen", "Janon-Monod", "Glen-Isaacs"]


def race(models, methods, seed, **options):
    if isinstance(models, int):
        models = gsa.models.suite("puy", count=models, rng=seed)
    settings = {"sampler": "random", "level": None, "progress": False, **options}
    return gsa.compare_suite(models, methods, budgets=[1000], rng=seed, **settings)


def table(standings, by):
    return standings.ranking("total", by).set_index("method")


def test_the_scores_by_hand():
    lesson, exact = written_in("14b"), np.array([0.5, 0.3, 0.1, 0.08])
    bottom, top = np.array([[0.44, 0.32, 0.07, 0.09], [0.38, 0.39, 0.1, 0.08]])
    assert lesson["mae"](bottom, exact) == pytest.approx(0.03)
    assert lesson["kendall"](bottom, exact) == lesson["kendall"](top, exact) == 4 / 6
    assert lesson["savage"](bottom, exact) > 0.9 > 0.5 > lesson["savage"](top, exact)


def test_five_numbers_along_a_line():
    line = np.arange(1.0, 6).reshape(5, 1)
    terms, _ = vars_total(line, line)
    assert (terms["variogram"], terms["covariance"], line.var()) == (0.5, 1, 2)


def test_a_typical_problem():
    totals = [model.exact.total_order for model in gsa.models.suite("puy", count=200)]
    assert 40 < np.median([len(each) for each in totals]) < 60
    assert np.median([np.median(each) for each in totals]) < 0.01


@pytest.mark.exhaustive
def test_the_replication(seeds):
    difference = written_in("14b")["difference"]

    def claims(seed):
        found = race(100, SIX, seed, h=0.2)
        errors, mae, tau = found.by_problem(), table(found, "mae"), table(found, "kendall")
        janon, glen, homma = (errors[m] for m in ("Janon-Monod", "Glen-Isaacs", "Homma-Saltelli"))
        paired, unpaired = difference(glen, janon), difference(glen, janon, paired=False)
        within = {m: (errors[m] <= 3 * np.min([*errors.values()], axis=0)).mean() for m in errors}
        return {
            "the costs": mae.runs.min() > 0.87 * mae.runs.max(),
            "a tie": paired[0] <= 0 <= paired[1],
            "Homma is worse": difference(homma, janon)[0] > 0,
            "pairing narrows": np.ptp(paired) < np.ptp(unpaired),
            "the values": list(mae.index[-2:]) == ["VARS", "Homma-Saltelli"],
            "the order": list(tau.index[-2:]) == ["Azzini-Rosati", "Homma-Saltelli"],
            "level": all("Janon-Monod" in each.tied_with["Glen-Isaacs"] for each in (mae, tau)),
            "the profile": within["Jansen"] > 0.85 and within["Homma-Saltelli"] < 0.15,
        }

    assert_nearly_always(claims, seeds[:20])


@pytest.mark.exhaustive
def test_how_many_problems(seeds):
    explorer, leaders = gsa.explorers.HowManyProblems(), set()

    def claims(seed):
        few, many, tau = (
            explorer.compute(*settings, seed)[0].set_index("method")
            for settings in [(10, "mae"), (160, "mae"), (160, "kendall")]
        )
        leaders.add(few.index[0])
        widths = [(each.behind_high - each.behind_low)[1:].median() for each in (few, many)]
        return {
            "the leader is tied": (few.behind_low[1:] <= 0).any(),
            "shorter bars": widths[1] < widths[0] / 2,
            "VARS is surely behind, and last": many.behind_low.iloc[-1] > 0
            and many.index[-1] == "VARS",
            "three stay close": many.mae[ALIKE].max() < 1.25 * many.mae.min(),
            "VARS orders well": tau.behind["VARS"] < 0.01,
        }

    assert_nearly_always(claims, seeds[:20])
    assert len(leaders) >= 3


@pytest.mark.exhaustive
def test_methods_that_deserve_to_lose(seeds):
    lesson = written_in("14b")
    methods = [
        gsa.CustomMethod(name, lesson["random_points"], lesson[formula])
        for name, formula in [("no idea", "equal_shares"), ("line", "squared_correlations")]
    ]

    def claims(seed):
        found = race(50, ["saltelli", "homma-saltelli", *methods], seed)
        mae, tau = (table(found, by)[by] for by in ("mae", "kendall"))
        return {
            "about as good": 2 / 3 < mae["line"] / mae["saltelli"] < 3 / 2,
            "no idea beats Homma": mae["no idea"] < mae["homma-saltelli"],
            "exposed": tau["no idea"] < tau["line"] < tau["saltelli"] - 0.2,
        }

    assert_nearly_always(claims, seeds[:20])


def test_the_river(seeds):
    flood = gsa.models.flood()

    def claims(seed):
        found = race([flood], ["saltelli", "vars"], seed, h=0.2, repeats=50).to_frame()
        means = found.query("order == 'total'").pivot_table("estimate", "input", "method")
        first = [list(means[m].nlargest(3).index) for m in means]
        return {
            "the order": first == [["flow", "bed", "smoothness"]] * 2,
            "the bias": abs(means.saltelli["flow"] - 0.57) < 0.04 and means.vars["flow"] < 0.42,
        }

    assert_nearly_always(claims, seeds[:20])
