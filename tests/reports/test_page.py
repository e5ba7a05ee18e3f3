import base64
import re

import numpy as np
import pytest
from helpers import CUBE, linear

import gsa_explore as gsa
from gsa_explore.reports import runs
from gsa_explore.reports.page import report_html


def test_it_keeps_the_users_words_as_text_and_shows_the_runs():
    inputs = {
        "$a_$": ("truncated normal", {"mean": 30, "sd": 7.5, "low": 15}),
        "soil": ("categorical", {"values": ["<b>clay", "$x^$"]}),
        "g": ("constant", {"value": 9.81}),
    }
    problem = gsa.Problem.from_named(inputs, units={"$a_$": "<i>$^"}, descriptions={"g": "gravity"})
    page = report_html(gsa.analyze(linear, problem, n=64, rng=0), problem)
    for text in "normal(mean=30, sd=7.5, low=15)", "&lt;i&gt;", "gravity", "fixed at 9.81":
        assert text in page
    assert all(text not in page for text in ("truncnorm", "<i>", "<b>"))
    assert (page.count('alt="A histogram'), page.count('alt="Scatter plots')) == (1, 1)


@pytest.mark.parametrize("method", ["saltelli", "rep18b", "rbd-fast", "rank"])
def test_the_scatter_plots_pair_each_output_with_its_own_inputs(method):
    result = gsa.analyze(linear, CUBE, method, budget=9000, replicates=2, rng=0)
    points = runs.some_runs(result)
    np.testing.assert_allclose(linear(points.x), points.y[:, 0])
    figure = runs.scatter_plots(points, result, 0, CUBE)
    assert [ax.get_xlabel() for ax in figure.axes] == ["x2", "x1", "x3"]


def test_dropped_runs_are_not_drawn():
    design = gsa.sample(CUBE, n=64, rng=0)
    y = np.where(np.arange(design.runs) == 7, np.nan, linear(design.x))
    with pytest.warns(gsa.GsaWarning, match="Dropped"):
        points = runs.some_runs(gsa.estimate(design, y, on_failure="drop"))
    assert len(points.x) == 63 * 5
    np.testing.assert_allclose(linear(points.x), points.y[:, 0])


def test_no_scatter_plot_is_invented_for_runs_whose_inputs_are_unknown():
    y = linear(gsa.sample(CUBE, n=64, rng=0).x).reshape(64, 5)[:, [0, 2, 3, 4, 1]].ravel()
    page = report_html(gsa.estimate_from_salib(CUBE, y, calc_second_order=False))
    assert ("A histogram" in page, "Scatter plots" in page) == (True, False)


def test_names_that_our_font_lacks_are_left_to_the_browsers_fonts(recwarn):
    problem = gsa.Problem({"流量": (0, 1), "<b>": (0, 1)})
    page = report_html(gsa.analyze(lambda x: x.sum(axis=1), problem, n=64, rng=0))
    pictures = [base64.b64decode(each).decode() for each in re.findall(r'xml;base64,([^"]+)', page)]
    assert ">流量</text>" in pictures[0]
    assert ">&lt;b&gt;</text>" in pictures[0]
    assert not recwarn
