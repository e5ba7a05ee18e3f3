"""Screening and the measures beyond variance, at each door that Sobol' indices go through."""

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, assert_same_indices, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.methods import leading
from gsa_explore.methods.other_measures.table import ROWS
from gsa_explore.reports.measure_reading import reading

POWERS = {"mu": 1, "mu_star": 1, "sigma": 1, "nu": 2}  # of the output's unit
MIXED = gsa.Problem(
    {
        "<b>$a$": stats.norm(),
        "held": 2,
        "count": stats.randint(1, 4),
        "soil": gsa.Categorical(["clay", "sand", "rock"]),
    }
)


@pytest.fixture(params=[row.name for row in ROWS])
def method(request):
    return request.param


@pytest.fixture
def design(method):
    return gsa.sample(CUBE, method, n=300, rng=0)


def mixed(x):
    return x[:, 0] * x[:, 1] + x[:, 2] + (x[:, 3] == 1)


@pytest.mark.parametrize(("scale", "shift"), [(1e-20, 0), (1e60, 0), (3, 1e4)])
def test_units_scale_the_slopes_and_change_nothing_else(design, scale, shift):
    y = linear(design.x) + design.x[:, 0] * design.x[:, 2]
    plain, other = (
        gsa.estimate(design, y).to_frame(),
        gsa.estimate(design, scale * y + shift).to_frame(),
    )
    unit = float(scale) ** plain["order"].map(POWERS).fillna(0)
    for column in "estimate", "low", "high":
        np.testing.assert_allclose(other[column] / unit, plain[column], rtol=1e-6, atol=1e-6)


def test_dropping_a_row_equals_never_having_had_it(method, design):
    y = linear(design.x) + design.x[:, 0] * design.x[:, 2]
    (without,) = gsa.estimate(design, y).convergence([299])
    y[-1] = np.nan
    with pytest.warns(gsa.GsaWarning, match="biased"):
        dropped = gsa.estimate(design, y, on_failure="drop")
    assert_same_indices(dropped, without, 0.02 if method == "regional" else 1e-10)


def test_running_estimates_end_at_the_result_and_forecast_the_runs(design):
    result = gsa.estimate(design, linear(design.x) + design.x[:, 0] * design.x[:, 2])
    steps = result.convergence([1, 2, 9, 12, 300])
    assert all("x1" in repr(step) for step in steps)
    assert_same_indices(steps[-1], result, 0)
    if result.interval_kinds:
        _, low, high = result.with_bounds(leading(result.quantities), result.interval())
        assert result.runs_needed((high - low).max() / 2) == pytest.approx(4 * result.runs, abs=1)


@pytest.mark.parametrize("method", ["morris", "dgsm", "delta"])
def test_the_bootstrap_agrees_with_the_standard_error(design):
    result = gsa.estimate(design, linear(design.x) ** 2)
    name = leading(result.quantities)
    _, low, high = result.with_bounds(name, result.interval(kind="asymptotic"))
    _, resampled, _ = result.with_bounds(name, result.interval(kind="bootstrap"))
    assert (abs(resampled - low) <= 0.12 * (high - low)).all()


def test_replicates_give_an_interval_for_all_but_what_chance_would_give(method):
    result = gsa.analyze(linear, CUBE, method, n=150, replicates=3, rng=0)
    table = result.to_frame()
    is_chance = table["order"].str.match("noise|p_value")
    assert table["low"].isna().equals(is_chance)
    assert table[~is_chance].eval("low <= estimate <= high").all()


def test_sound_outputs_get_no_warning_and_the_reading_ranks_them(method):
    for seed in range(5):
        design = gsa.sample(CUBE, method, n=400, rng=seed)
        result = gsa.estimate(design, linear(design.x))
        said = reading(result, 0, result.interval() if result.interval_kinds else None)
        assert said[0].index("x2") < said[0].index("x1")
        assert not result.warnings


def test_a_study_opens_extends_and_reports(method, tmp_path):
    design = gsa.sample(MIXED, method, n=60, rng=1)
    gsa.Study.create(tmp_path / "s", design)
    study = gsa.Study.open(tmp_path / "s").extend(budget=2 * design.runs)
    np.testing.assert_array_equal(study.design.x[: design.runs], design.x)
    study.run(mixed)
    result = gsa.Study.open(tmp_path / "s").analyze()
    assert_same_indices(result, gsa.analyze(mixed, MIXED, method, n=120, rng=1))
    gsa.write_report(result, tmp_path / "report.html", problem=MIXED)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f"<td>{name}</td>" in page for name in result.measures)
    assert "<b>" not in page and "first-order index is the share" not in page


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "inputs.csv").write_text("name,low,high\na,0,1\nb,0,1\n")
    words = (
        "sample inputs.csv --method morris --n 40 --option levels=6 --option radial=true --out s"
    )
    assert not main([*words.split(), "--seed", "1"])
    runs = pd.read_csv("s/runs.csv")
    # Without pi, outputs on this grid could pass for rounded ones.
    runs.assign(y=np.pi + runs.a - 2 * runs.b)[["run", "y"]].to_csv("y.csv", index=False)
    assert not main(["analyze", "s", "y.csv", "--out", "found.csv"])
    np.testing.assert_allclose(pd.read_csv("found.csv").estimate, [1, -2, 1, 2, 0, 0], atol=1e-12)

    table = pd.DataFrame(np.random.default_rng(0).random((200, 2)), columns=["a", "b"])
    table.assign(y=table.a, z=table.b).to_csv("table.csv", index=False)
    words = "analyze --data table.csv --output y --output z --method regional --option above=0.7"
    assert not main([*words.split(), "--out", "found.csv"])
    found = pd.read_csv("found.csv").query("order == 'ks' and estimate > 0.999")
    assert found[["output", "input"]].to_numpy().tolist() == [["y", "a"], ["z", "b"]]
    assert "y above 0.7" in capsys.readouterr().out


def test_pictures_show_the_numbers(ax):
    result = gsa.analyze(lambda x: linear(x) ** 2, CUBE, "morris", n=40, rng=0)
    dots = next(
        line for line in gsa.plots.morris_plane(result, ax=ax).lines if line.get_marker() == "o"
    )
    np.testing.assert_array_equal(
        dots.get_data(), [result.measures[k] for k in ("mu_star", "sigma")]
    )
    ax.clear()
    bars = gsa.plots.measures(result, measure="sigma", ax=ax).collections[0].get_paths()
    np.testing.assert_array_equal([bar.vertices[1, 1] for bar in bars], result.measures["sigma"])
    ax.clear()
    design = gsa.sample(CUBE, "regional", n=200, rng=0)
    result = gsa.estimate(design, y := linear(design.x), above=2)
    marked = gsa.plots.outcome(result, ax=ax).lines[1].get_xydata()
    np.testing.assert_array_equal(marked, design.x[y > 2][:, [1, 0]])
    ax.clear()
    lower, upper, whole = gsa.plots.conditional(result, slices=2, ax=ax).lines
    is_lower = design.x[:, 1] < np.median(design.x[:, 1])
    ends = [line.get_xdata()[-1] for line in (lower, upper, whole)]
    assert ends == [y[is_lower].max(), y[~is_lower].max(), y.max()]


def test_plots_of_something_else_say_so(ax):
    effects = gsa.analyze(lambda x: x[:, :2] * 1, CUBE, "morris", n=40, rng=0)
    indices = gsa.analyze(linear, CUBE, n=64, rng=0)
    for plot, result, options, words in [
        (gsa.plots.indices, effects, {}, "plots.measures draws"),
        (gsa.plots.second_order, effects, {}, "no second-order indices here"),
        (gsa.plots.cumulative_area, effects, {"order": "mu"}, "cannot be stacked"),
        (gsa.plots.measures, effects, {}, "Choose one output"),
        (gsa.plots.conditional, effects, {"output": 0}, "plain sample"),
        (gsa.plots.outcome, effects, {}, "method='regional'"),
        (gsa.plots.measures, indices, {}, "use plots.indices"),
        (gsa.plots.morris_plane, indices, {}, "no values of mu_star"),
    ]:
        with pytest.raises(ValueError, match=words):
            plot(result, ax=ax, **options)
