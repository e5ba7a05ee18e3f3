"""What lesson 6 claims about its tables, pictures and rankings."""

import re

import numpy as np
import pytest
from helpers import ISHIGAMI, assert_centred, assert_nearly_always, experiment, written_in

import gsa_explore as gsa
from gsa_explore import papers
from gsa_explore.exercises import check
from gsa_explore.papers.benchmarks import benchmark

FLOOD = gsa.models.flood()
P = np.array([[1, 2, 4], [2, 3, 1], [3, 5, 2], [4, 1, 5], [5, 4, 3]])
TWIN = np.array([[2, 5, 3], [5, 1, 2], [4, 2, 1], [3, 4, 4], [1, 3, 5]])


def by_the_lesson(model, problem, n, seed):
    lesson = written_in("06")
    x, twin = lesson["replicated_hypercubes"](problem, n, np.random.default_rng(seed))
    return lesson["first_order_indices"](x, twin, model(x), model(twin))


def error(comparison, trial):
    return np.sqrt(np.mean((trial.estimates["first"] - comparison.exact_values("first")) ** 2))


def test_the_five_rows_by_hand():
    y, y_twin = P @ [2, 1, 0], TWIN @ [2, 1, 0]
    partners = np.array([[y_twin[TWIN[:, i] == v][0] for v in P[:, i]] for i in range(3)])
    assert y.tolist() == [4, 7, 11, 9, 14]
    assert partners.tolist() == [[5, 9, 10, 10, 11], [10, 5, 9, 11, 10], [10, 10, 11, 5, 9]]
    assert (np.mean([y, y_twin]), np.var([y, y_twin])) == (9, 8)
    assert (partners - 9) @ (y - 9) / 5 == pytest.approx([6.4, 1.6, -0.6])
    estimates = written_in("06")["first_order_indices"](P, TWIN, y, y_twin)
    assert estimates == pytest.approx([0.8, 0.2, -0.075])


def test_the_lessons_twins_are_latin_hypercubes_with_the_same_values():
    square = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    x, twin = written_in("06")["replicated_hypercubes"](square, 50, np.random.default_rng(0))
    assert (np.sort(x, axis=0) == np.sort(twin, axis=0)).all()
    assert (np.arange(50) == np.floor(50 * np.sort(x, axis=0)).T).all()
    assert (x != twin).any()


def test_the_lessons_estimator_is_rlhs(seeds):
    for seed in seeds:
        design = gsa.sample(FLOOD.problem, "rlhs", n=50, rng=seed)
        y = FLOOD(design.x)
        runs = *design.split(design.x).values(), *design.split(y).values()
        ours = written_in("06")["first_order_indices"](*runs)
        assert ours == pytest.approx(gsa.estimate(design, y).first_order, abs=1e-9)


def test_an_idle_input_has_noise_of_one_over_root_n_and_bias_within_one_over_n():
    model, n = gsa.models.g_function([0, 1, 1e9]), 100
    comparison = gsa.compare(model, ["rlhs"], budgets=[2 * n], repeats=2000, rng=0, level=None)
    estimates = comparison.trials[0].estimates["first"][:, 0]
    assert estimates[:, 2].std() == pytest.approx(n**-0.5, rel=0.1)
    assert_centred(estimates, model.exact.first_order, bias=1 / n)


@pytest.mark.parametrize(
    ("name", "runs", "shared"),
    [("prieur-pick-freeze", 12, [["x1"], ["x2"]]), ("prieur-replicated", 16, [["x1", "x2"]] * 2)],
)
def test_each_star_has_its_circles(name, runs, shared):
    table = papers.figure(name).table
    assert len(table.drop_duplicates(["x1", "x2"])) == runs
    for (_, panel), columns in zip(table.groupby("panel", sort=False), shared, strict=True):
        stars, circles = (points for _, points in panel.groupby("sample"))
        assert [x for x in ("x1", "x2") if set(stars[x]) == set(circles[x])] == columns


def test_the_flood(seeds):
    def claims(seed):
        flow, smoothness, bed, *rest = by_the_lesson(FLOOD, FLOOD.problem, 2000, seed)
        methods = ["saltelli", "rlhs"]
        contest = gsa.compare(FLOOD, methods, budgets=[3584], repeats=5, rng=seed, level=None)
        saltelli, rlhs = (error(contest, trial) for trial in contest.trials)
        return {
            "flow, then bed, then smoothness": flow > bed > smoothness > max(rest),
            "the last two are within noise": max(np.abs(rest)) < 3 / np.sqrt(2000),
            "Sobol' points are more accurate": saltelli < rlhs,
        }

    assert_nearly_always(claims, seeds)
    assert round(FLOOD.exact.first_order.sum(), 2) == 0.99


def test_pairing_by_x3_moves_only_the_lines_and_shows_no_correlation(make, seeds):
    explorer = make("RowPairs")

    def claims(seed):
        by_x1, by_x3 = (
            explorer.compute(**explorer.settings | {"name": name, "seed": seed})
            for name in ("x1", "x3")
        )
        return {
            "near 0": abs(np.corrcoef(by_x3.y, by_x3.partner_y)[0, 1]) < 0.1,
            "the same tables": np.array_equal(by_x1.small[:2], by_x3.small[:2]),
            "other lines": (by_x1.small[2] != by_x3.small[2]).any(),
        }

    assert_nearly_always(claims, seeds)
    assert round(ISHIGAMI.exact.total_order[2], 2) == 0.24


def test_only_janons_boxes_grow_with_the_inputs(make, seeds):
    explorer = make("ManyInputs")

    def heights(comparison):
        estimates = [trial.estimates["first"][:, 0, :3] for trial in comparison.trials]
        return np.ptp(np.percentile(estimates, [25, 75], axis=1), axis=0).sum(axis=1)

    def claims(seed):
        few, many = (explorer.compute(d=d, budget=1000, seed=seed) for d in (3, 48))
        assert [trial.n for trial in (*few.trials, *many.trials)] == [250, 500, 20, 500]
        janon, rlhs = heights(many) / heights(few)
        return {"janon about 4 times": 2.5 < janon < 6, "rlhs the same": 0.65 < rlhs < 1.5}

    assert_nearly_always(claims, seeds)


@pytest.mark.exhaustive
@pytest.mark.parametrize("d", [3, 12, 24])
def test_sobol_points_win_with_three_inputs_only(d):
    def claims(seed):
        (contest,) = experiment("prieur-qmc", "class", model=f"g_function_{d}", rng=seed).results
        errors = {label: [] for label in ("rlhs", "janon, shift", "janon, owen")}
        for trial in sorted(contest.trials, key=lambda trial: trial.runs):
            errors[trial.label].append(error(contest, trial))
        rlhs, *sobol = errors.values()
        ratio = np.divide(sobol, rlhs)
        if d > 3:
            return {"rlhs has the smaller error": (ratio > 1).all()}
        return {
            "far below": ratio[:, -1].max() < 0.5,
            "steeper": (ratio[:, -1] < ratio[:, 0]).all(),
        }

    assert_nearly_always(claims, range(10))


def test_the_questions_on_the_two_small_pictures():
    assert "24 different runs" in experiment("prieur-pick-freeze", n=8).finding
    findings = [experiment("prieur-replicated", n=12, rng=seed).finding for seed in range(40)]
    empty = np.array([re.search(r"leave (\d+) .* (\d+)\.", each).groups() for each in findings])
    assert_centred(empty[:, 0].astype(int) / 24, (11 / 12) ** 12)
    assert set(empty[:, 1]) == {"0"}


@pytest.mark.exhaustive
def test_rlhs_gains_on_the_morokoff_functions_too():
    assert_nearly_always(
        lambda seed: experiment("prieur-qmc", "class", model="morokoff_functions", rng=seed).holds,
        range(10),
    )


def test_the_exact_indices_with_24_inputs():
    exact = benchmark("g_function_24").exact.first_order[::8]
    assert exact == pytest.approx([0.0181, 0.0045, 0.00018], rel=0.01)


def test_a_pure_product_looks_idle(seeds):
    problem, product = gsa.Problem(dict.fromkeys("abc", (-1, 1))), written_in("06")["product"]

    def claim(seed):
        found = gsa.analyze(product, problem, method="rlhs", budget=20_000, rng=seed).first_order
        return max(*abs(found), abs(found.sum())) < 0.07

    assert_nearly_always(claim, seeds)


def test_overtopping_is_mostly_interaction(seeds):
    def left_over(method, budget, seed):
        result = gsa.analyze(
            lambda x: 1.0 * (FLOOD(x) > 54), FLOOD.problem, method=method, budget=budget, rng=seed
        )
        return 1 - result.first_order.sum()

    assert left_over("saltelli", 7 * 2**17, 0) == pytest.approx(0.62, abs=0.02)
    assert_nearly_always(
        lambda seed: check("06-overtopping", left_over("rlhs", 200_000, seed)).correct, seeds
    )
