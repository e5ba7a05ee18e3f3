import numpy as np
import pytest
from helpers import CUBE, affordable, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.methods import METHODS

HELD = gsa.Problem({"x1": (0, 1), "g": 9.81, "x2": (0, 1), "h": (2, 2), "x3": (0, 1)})


def model(x):
    x1, g, x2, h, _ = x.T
    return g * (x1 + h * x2)


@pytest.mark.parametrize("method", METHODS)
def test_a_fixed_input_reaches_the_model_costs_no_runs_and_gets_no_index(method):
    held, plain = (
        gsa.analyze(f, problem, method, budget=affordable(method, 4100), rng=3)
        for f, problem in ((model, HELD), (lambda x: 9.81 * linear(x), CUBE))
    )
    assert (held.names, held.runs) == (CUBE.names, plain.runs)
    assert_same_indices(held, plain, 1e-6)


def test_it_is_shown_stored_and_extended(tmp_path):
    inputs = {
        "a": ("truncnorm", {"mean": 30.0, "sd": 7.5, "low": 15}),
        "g": ("constant", {"value": 9.81}),
    }
    problem = gsa.Problem.from_named(inputs, units={"g": "m/s²"}, descriptions={"a": "roughness"})
    gsa.Study.create(tmp_path, gsa.sample(problem, n=8, rng=0))
    design = gsa.Study.open(tmp_path).extend(budget=48).design
    assert (design.x.shape, set(design.x[:, 1])) == ((48, 2), {9.81})
    assert design.problem.to_frame()[["distribution", "unit", "description"]].values.tolist() == [
        ["truncated normal(mean=30, sd=7.5, low=15)", "", "roughness"],
        ["fixed at 9.81", "m/s²", ""],
    ]


def test_groups_do_without_their_fixed_members():
    problem = gsa.Problem(HELD.inputs, groups={"one": ["x1", "g", "x3"], "none": ["h"]})
    assert dict(problem.groups) == {"one": ("x1", "x3"), "x2": ("x2",)}
    assert problem.group_of_input.tolist() == [0, -1, 1, -1, 0]
    found = gsa.compare(model, ["ia"], problem=problem, budgets=[3000], repeats=2, rng=0)
    np.testing.assert_allclose(found.trials[0].estimates["total"][0, 0], [0.2, 0.8], atol=0.02)


def test_given_data_may_hold_the_fixed_column():
    x = gsa.sample(HELD, "rank", n=200, rng=0).x
    result = gsa.estimate_from_data(x, model(x), "pce", problem=HELD)
    np.testing.assert_allclose(result.first_order, [0.2, 0.8, 0], atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"inputs": {"g": 9.81}}, "Every input is fixed"),
        ({"inputs": {"a": (0, 1), "g": np.nan}}, "'g' must be a finite"),
        ({"inputs": {"a": (0, 1)}, "units": {"b": "m"}}, "Unknown input in units 'b'"),
        ({"inputs": {"a": (0, 1)}, "descriptions": ["x"]}, "must map names"),
    ],
)
def test_bad_problems(arguments, message):
    with pytest.raises(ValueError, match=message):
        gsa.Problem(**arguments)
