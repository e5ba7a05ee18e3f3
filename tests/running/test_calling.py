import functools
import math

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore.running.model_file import load_model

ABC = gsa.Problem(dict.fromkeys("abc", (0, 1)))
SIZE = {"n": 16, "rng": 0}
WEIGHTS = np.array([7.0, 1.0, 3.0])


@pytest.fixture
def study(tmp_path):
    return gsa.Study.create(tmp_path / "s", gsa.sample(ABC, **SIZE))


def asks_for_a_frame(x: pd.DataFrame):
    return x.iloc[:, 0] + 2 * x.iloc[:, 1]


def asks_for_a_dict(p: "dict[str, float]"):
    return sum(p.get(name, 0) * k for k, name in enumerate("zab"))


def passing_on(function):
    return functools.wraps(function)(lambda *given, **named: function(*given, **named))


def unpacking(function):
    return functools.wraps(function)(lambda x: function(*x.T))


SAME_MODEL = {
    "names in another order": lambda c, b, a: a + 2 * b,
    "defaults": lambda a=0.5, b=0.5, c=0.5: a + 2 * b,
    "some defaults": lambda a, b=0.5, c=0.5: a + 2 * b,
    "some defaults, for one run": lambda a, b=0.5, c=0.5: float(np.sum(a)) + 2 * b,
    "two names, one default": lambda a, b=0.5: a + 2 * b,
    "an extra default first": lambda k=2, a=0, b=0, c=0: a + k * b,
    "an unused input": lambda a, b: a + 2 * b,
    "position only": lambda b, a, /, *, c: a + 2 * b,
    "any keywords": lambda **p: p["a"] + 2 * p["b"],
    "numbers only": lambda a, b, c: math.fsum([a, b, b]),
    "a sum meant for one run": lambda a, b, c: a + 2 * b + 0 * c + np.sum([a, b]) - (a + b),
    "a table and a setting": lambda x, a=2: x[:, 0] + a * x[:, 1],
    "a dict": lambda p: p["a"] + 2 * p["b"],
    "a dict of numbers": lambda p: float(p["a"]) + 2 * p["b"],
    "a frame": lambda table: table.a + 2 * table.b,
    "a sorted frame": lambda table: table.sort_values("c").eval("a + 2 * b"),
    "annotated frame": asks_for_a_frame,
    "annotated dict": asks_for_a_dict,
    "decorated": passing_on(lambda b, a, c: a + 2 * b),
    "adapted": unpacking(lambda a, b, c: a + 2 * b),
    "np.vectorize": np.vectorize(lambda b, a, c: a + 2 * b),
    "squeezed": lambda x: np.squeeze(linear(x)),
}


@pytest.mark.parametrize("model", SAME_MODEL.values(), ids=SAME_MODEL)
def test_every_form_gives_the_same_indices_everywhere(model, study):
    expected = gsa.analyze(linear, ABC, **SIZE)
    assert_same_indices(gsa.analyze(model, ABC, **SIZE), expected)
    assert not study.run(model).failures
    assert study.run(model).reused == study.design.runs
    assert_same_indices(study.analyze(), expected)
    race = gsa.compare(model, ["saltelli"], problem=ABC, budgets=[80], repeats=2, rng=0, level=None)
    found = race.trial("saltelli", 80).estimates["total"][0].ravel()
    np.testing.assert_allclose(found, expected.total_order, atol=1e-10)


def test_a_table_with_a_setting_keeps_its_meaning_whatever_the_inputs_are_called():
    problem = gsa.Problem({"x": (0, 1), "a": (0, 1)})
    result = gsa.analyze(lambda x, a=7: a * x[:, 1], problem, **SIZE)
    assert result.total_order[0] == 0


def test_names_that_python_does_not_allow():
    problem = gsa.Problem(dict.fromkeys(["flow rate", "lambda", "c"], (0, 1)))
    found = gsa.analyze(lambda lambda_, flow_rate: flow_rate + 2 * lambda_, problem, **SIZE)
    assert_same_indices(found, gsa.analyze(linear, ABC, **SIZE))


@pytest.mark.parametrize("model", [lambda p, q, r: p, lambda A=0, B=0, C=0: A, lambda: 1])
def test_parameters_that_match_no_input_show_the_forms(model):
    with pytest.raises(ValueError, match=r"do not match.*f\(a, b, c\).*DataFrame"):
        gsa.analyze(model, ABC, **SIZE)


def test_a_misspelt_parameter_is_pointed_out():
    with pytest.warns(gsa.GsaWarning, match="input c.*parameter cc"):
        gsa.analyze(lambda a, b, cc=1: a + b * cc, ABC, **SIZE)


def test_inputs_that_keep_their_defaults_are_pointed_out():
    with pytest.warns(gsa.GsaWarning, match="'t' is not an input"):
        gsa.analyze(lambda t, a=1, b=1, c=1: a * t + b, ABC, **SIZE)


def test_the_error_is_that_of_the_form_that_got_furthest():
    def model(p):
        a = p["a"]
        return a + p["bb"]

    with pytest.raises(KeyError, match="bb") as caught:
        gsa.analyze(model, ABC, **SIZE)
    assert "f(a, b, c)" in caught.value.__notes__[-1]


@pytest.mark.parametrize(
    ("model", "vectorized", "names"),
    [
        (lambda x: {"u": x[:, 1], "v": x[:, 0]}, True, ("u", "v")),
        (lambda x: {"u": x[:, 1], "v": x[:, :2]}, True, ("u", "v[0]", "v[1]")),
        (lambda x: {"u": x[1], "v": x[:2]}, False, ("u", "v[0]", "v[1]")),
        (lambda x: x[:, [[1, 2], [2, 0]]], True, ("y[0,0]", "y[0,1]", "y[1,0]", "y[1,1]")),
        (lambda x: x[[[1, 2], [2, 0]],], False, ("y[0,0]", "y[0,1]", "y[1,0]", "y[1,1]")),
        (lambda a, b, c: (b, c, c, a), True, ("y1", "y2", "y3", "y4")),
    ],
)
def test_outputs_of_any_shape(model, vectorized, names, study):
    study.run(model)
    for result in gsa.analyze(model, ABC, vectorized=vectorized, **SIZE), study.analyze():
        assert result.outputs == names
        assert np.flatnonzero(result.total_order[0]).tolist() == [1]


def test_a_one_run_model_is_not_taken_for_a_table_model(study):
    def mixture(w):
        return (w / w.sum()) @ WEIGHTS

    study.run(mixture)
    x = study.design.x
    assert_same_indices(study.analyze(), gsa.estimate(study.design, x @ WEIGHTS / x.sum(axis=1)))
    with pytest.raises(gsa.OutputError, match=r"alone.*vectorized=False"):
        gsa.analyze(mixture, ABC, **SIZE)


@pytest.mark.parametrize(
    "model",
    [
        lambda x: np.repeat(linear(x)[0], len(x)),
        lambda x: linear(x) - linear(x).mean(),
        lambda x: np.cumsum(linear(x)),
        lambda x: x[:, 0] > x[:, 0].mean(),
    ],
)
def test_rows_that_interfere_are_refused(model, study):
    with pytest.raises(gsa.OutputError, match="own row only"):
        gsa.analyze(model, ABC, **SIZE)
    with pytest.raises(ValueError, match="own row only"):
        study.run(model)


def test_interference_that_shows_only_in_a_large_table_is_warned_of():
    with pytest.warns(gsa.GsaWarning, match="depends on the other rows"):
        gsa.analyze(lambda x: linear(x) - len(x) // 10, ABC, **SIZE)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
def test_a_random_yes_or_no_is_not_taken_for_interference(seed):
    rng = np.random.default_rng(seed)
    assert gsa.analyze(lambda x: rng.random(len(x)) < x[:, 0], ABC, **SIZE).runs == 80


def test_the_trial_costs_a_few_runs_however_many_designs_follow():
    sizes = []
    settings = {"problem": ABC, "budgets": [40, 80], "repeats": 2, "level": None}
    gsa.compare(lambda x: sizes.append(len(x)) or linear(x), ["saltelli"], **settings)
    assert sum(sizes) == 2 * (40 + 80) + 3


def test_a_noisy_table_is_warned_of_and_not_refused():
    rng = np.random.default_rng(0)
    with pytest.warns(gsa.GsaWarning, match="different outputs for the same inputs"):
        gsa.analyze(lambda x: linear(x) + rng.normal(size=len(x)), ABC, **SIZE)


STEPS = gsa.Problem(
    {"a": gsa.Categorical([1, 2, 5]), "b": gsa.Categorical(["u", "v"]), "c": (0, 1)}
)
SOUND = {
    **{name: (model := make(), model.problem) for name, make in gsa.models.BY_NAME.items()},
    "0/1": (lambda x: linear(x) > 2, ABC),
    "discrete": (linear, STEPS),
    "single precision": (lambda x: x.astype("f4") @ WEIGHTS.astype("f4"), ABC),
    "a solver's steps": (lambda x: linear(x) + 1e-6 * x.mean(), ABC),
}


@pytest.mark.parametrize(("model", "problem"), SOUND.values(), ids=SOUND)
def test_sound_models_pass_every_check_in_silence(model, problem, tmp_path):
    study = gsa.Study.create(tmp_path, gsa.sample(problem, "rbd", n=521, rng=0))
    for reused in 0, 521:
        summary = study.run(lambda x: model(x))
        assert (summary.reused, summary.failures) == (reused, {})


def test_a_method_of_an_object_in_a_package(tmp_path, monkeypatch):
    (tmp_path / "rivers").mkdir()
    (tmp_path / "rivers" / "beds.py").write_text(
        "class Bed:\n    def level(self, b, a): return a + 2 * b\nbed = Bed()"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("nowhere")  # restores the path afterwards
    for reference in "rivers.beds:bed.level", "rivers/beds.py:bed.level":
        found = gsa.analyze(load_model(reference), ABC, **SIZE)
        assert_same_indices(found, gsa.analyze(linear, ABC, **SIZE))
    with pytest.raises(ValueError, match=r"no function 'bed\.depth'"):
        load_model("rivers.beds:bed.depth")
