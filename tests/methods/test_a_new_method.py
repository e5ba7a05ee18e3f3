"""A method is added in one place, its row, and every other room finds it there."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.core.estimator import Estimator
from gsa_explore.core.method import Measure, Memory, Method, Picture
from gsa_explore.core.outputs import Outputs
from gsa_explore.methods import METHODS, leading
from gsa_explore.methods.given_data.design import SamplePlan, sample_plan
from gsa_explore.plots import style


@dataclass(frozen=True)
class Line(Estimator):
    """Pearson's correlation. Its square is the first-order index of a linear model."""

    plan: SamplePlan
    outputs: Outputs
    gives_index: bool = True

    def estimates(self):
        y = self.outputs.standardised()
        x = self.plan.x.reshape(len(y), self.plan.n, -1)
        x = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
        r = np.einsum("rnd,rnm->drm", x, y) / self.plan.n
        return {"first": r**2} if self.gives_index else {"pearson": r}


LINE = Method(
    "line",
    "Pearson's correlation, squared",
    "n",
    ("first",),
    sample_plan,
    lambda plan: partial(Line, plan),
    given_data=True,
    title="A straight line",
    family="Toys",
    look=("#123456", "P"),
)
PEARSON = Method(
    "pearson",
    "Pearson's correlation",
    "n",
    (),
    sample_plan,
    lambda plan: partial(Line, plan, gives_index=False),
    given_data=True,
    measures=(Measure("pearson", "Pearson's r", ".2f", "r is 1 on a rising line."),),
    memory=Memory(per_input=10**4),
    picture=Picture("The toy's own picture", "conditional"),
    interval_advice="A toy has none.",
)
PROBLEM = gsa.Problem({"a": (0, 1), "b": (0, 1)})
EXACT = gsa.Indices(
    names=PROBLEM.names,
    first_order=np.array([0.2, 0.8]),
    variance=5 / 12,
    measures={"pearson": np.sqrt([0.2, 0.8])},
)
MODEL = gsa.models.Benchmark("sum", "", PROBLEM, lambda x: x @ [1, 2], EXACT)


@pytest.fixture(autouse=True)
def rows(monkeypatch):
    for row in LINE, PEARSON:
        monkeypatch.setitem(METHODS, row.name, row)


@pytest.mark.parametrize("name", ["FirstLook", "OwnModel", "Arena"])
def test_it_is_in_the_menus(name):
    chosen = {"methods": ("line",)} if name == "Arena" else {"method": "line"}
    explorer = getattr(gsa.explorers, name)(**chosen)
    assert chosen.items() <= explorer.settings.items()
    assert explorer.data is not None
    explorer.close()


def test_the_command_runs_it(tmp_path, capsys):
    x = np.random.default_rng(1).random((40_000, 2))
    pd.DataFrame({"a": x[:, 0], "b": x[:, 1], "y": MODEL(x)}).to_csv(
        tmp_path / "t.csv", index=False
    )
    main(["analyze", "--data", str(tmp_path / "t.csv"), "--output", "y", "--method", "pearson"])
    said = capsys.readouterr().out
    assert ["b", "0.89"] in [line.split() for line in said.splitlines()]
    assert "No interval. A toy has none." in said
    race = ["--methods", "pearson", "--order", "pearson", "--budgets", "99", "--repeats", "2"]
    assert main(["compare", "ishigami", *race]) == 0
    assert "Ranked by pearson" in capsys.readouterr().out


def test_it_is_compared_in_its_own_look():
    comparison = gsa.compare(MODEL, ["line", "pearson", "rank"], budgets=[1000], rng=1)
    errors = comparison.ranking().set_index("method").rmse
    assert sorted(errors.index) == ["line", "rank"]
    assert errors["line"] < 1000**-0.5
    assert comparison.ranking("pearson").rmse.item() < 1000**-0.5
    assert style.method_look("line")[:2] == LINE.look
    assert style.order_label("pearson") == "Pearson's r"


def test_a_look_does_not_follow_the_order_of_the_rows(monkeypatch):
    looks = {name: style.method_look(name) for name in METHODS}
    monkeypatch.setattr(style, "METHODS", dict(reversed(METHODS.items())))
    assert {name: style.method_look(name) for name in METHODS} == looks


def test_the_report_explains_and_draws_it(tmp_path):
    gsa.write_report(gsa.analyze(MODEL, method="pearson", n=500, rng=1), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "r is 1 on a rising line." in page
    assert 'alt="The toy&#x27;s own picture"' in page


def test_its_memory_and_its_name_count_in_refusals():
    with pytest.raises(gsa.SizeError, match="would take"):
        gsa.sample(PROBLEM, "pearson", n=10**7)
    with pytest.raises(ValueError, match="method='line' or method='pearson'"):
        gsa.estimate_from_data([[0]], [0], "saltelli")


def test_a_result_is_reported_where_its_method_was_never_added(tmp_path, monkeypatch):
    result = gsa.analyze(MODEL, method="line", n=500, rng=1)
    monkeypatch.delitem(METHODS, "line")
    gsa.write_report(result, tmp_path / "report.html")
    assert "Method line, 500 model runs" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_leading_measure_does_not_follow_the_order_they_are_given_in():
    assert leading(["src", "nu", "bound"]) == leading(["bound", "nu", "src"]) == "bound"
    assert leading(["bound", "mu"]) == "mu"
    assert leading(["p_value", "ks"]) == "ks"
    assert leading(["mu_star", "shapley"]) == "shapley"
