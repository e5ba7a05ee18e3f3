"""Users' own methods, and other libraries', in `compare` and the arena."""

import contextlib
import pickle
import sys

import numpy as np
import openturns as ot
import pytest
from helpers import CUBE, ISHIGAMI, assert_centred, case
from SALib.sample import sobol as salib_sobol
from scipy import stats

import gsa_explore as gsa

EXACT = ISHIGAMI.exact


def points(d, budget, rng):
    a, b = rng.random((2, budget // (d + 1), d))
    return np.vstack([a, *(np.where(np.arange(d) == i, b, a) for i in range(d))])


def jansen(u, y):
    a, *ab = y.reshape(u.shape[1] + 1, -1)
    return {"total": np.mean((a - ab) ** 2, axis=1) / 2 / a.var()}


JANSEN = gsa.CustomMethod("mine", points, jansen)


def race(*methods, model=ISHIGAMI, budgets=(1002,), repeats=3, **settings):
    return gsa.compare(model, methods, budgets=budgets, repeats=repeats, rng=0, **settings)


def test_a_custom_method_is_counted_seeded_and_ranked():
    found = race(JANSEN, "homma-saltelli", repeats=30, sampler="random")
    assert (found.trial("mine").runs, found.trial("mine").interval) == (1000, "none")
    assert_centred(found.trial("mine").estimates["total"][:, 0], EXACT.total_order, 0.005)
    assert found.ranking("total").method[0] == "mine"
    alone = race(JANSEN, repeats=2).trials[0].estimates["total"]
    np.testing.assert_array_equal(alone, found.trial("mine").estimates["total"][:2])


def test_a_function_may_adapt_take_options_and_return_a_result():
    def two_steps(model, problem, budget, rng, pilot=10):
        assert model.exact is None
        model(problem.transform(rng.random((pilot, 3))))
        model(np.zeros(3))
        return gsa.analyze(model, problem, budget=budget - pilot - 1, sampler="lhs", rng=rng)

    trial = race((two_steps, {"pilot": 100}), level=0.9).trial("two_steps (pilot=100)")
    assert (trial.runs, trial.interval) == (1001, "90% interval of its own")
    assert (trial.low["total"] < trial.estimates["total"]).all()


def test_it_sees_only_the_inputs_that_vary_and_each_output_in_turn():
    problem = gsa.Problem({"a": (0, 1), "held": 3, "b": (0, 1)})

    def model(a, held, b):
        return {"sum": a + held * b, "a": a}

    (trial,) = race(JANSEN, model=model, problem=problem, budgets=[30_000]).trials
    assert trial.outputs == ("sum", "a")
    np.testing.assert_allclose(trial.estimates["total"].mean(0), [[0.1, 0.9], [1, 0]], atol=0.03)


def test_its_intervals_are_at_the_races_level():
    def estimate(u, y, level):
        return {"first": np.zeros(3), "first_interval": (np.zeros(3), np.full(3, level))}

    found = race(gsa.CustomMethod("wide", points, estimate), level=0.4)
    assert found.summary().coverage.tolist() == [1, 0, 1]  # of 0.31, 0.44 and 0


def hides_its_overspending(model, problem, budget, rng):
    for _ in range(2):
        with contextlib.suppress(Exception):
            model(np.zeros((budget, 3)))
    return {"total": np.ones(3)}


def giving(answer):
    return gsa.CustomMethod("bad", points, lambda u, y: answer)


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (gsa.CustomMethod("bad", lambda d, b, rng: rng.random((b + 1, d)), jansen), "1,003 runs"),
        (hides_its_overspending, "asked for 2,004 runs, and its budget is 1,002"),
        (lambda model, *_: pickle.dumps(model), "counted in this process"),
        (lambda *_: {"total": np.ones(3)}, "never ran the model"),
        (lambda model, *_: model(np.full((2, 3), np.nan)), "finite"),
        (lambda *_: 1 / 0, r"ZeroDivisionError: division by zero \(line"),
        (lambda *_: sys.exit(1), "SystemExit"),
        (gsa.CustomMethod("bad", lambda d, b, rng: rng.normal(size=(b, d)), jansen), "0 to 1"),
        (gsa.CustomMethod("bad", lambda d, b, rng: rng.random((d, b)), jansen), "shape"),
        (giving(np.ones(3)), "must return a dict"),
        (giving({"totals": np.ones(3)}), "Did you mean 'total'"),
        (giving({"total": np.ones(2)}), r"shape \(3,\), not \(2,\)"),
        (giving({"total": np.ones(3), "total_interval": np.ones(3)}), "a pair"),
        (giving({}), "neither"),
    ],
)
def test_a_method_that_fails_is_left_out_and_the_race_goes_on(method, cause):
    with pytest.warns(gsa.ComparisonWarning, match=cause):
        found = race((method, {"label": "it"}), "ia")
    assert [trial.label for trial in found.trials] == ["ia"]
    assert [label for label, *_ in found.skipped] == ["it"]
    assert not found.was_stopped
    with pytest.raises(ValueError, match=cause):
        race(method)


def test_an_overspending_method_gets_no_run_past_its_budget():
    runs = []

    def counted(x):
        runs.append(len(x))
        return ISHIGAMI.function(x)

    model = gsa.models.Benchmark("counted", "", ISHIGAMI.problem, counted, EXACT)
    with pytest.raises(ValueError, match="budget is"):
        race(hides_its_overspending, model=model)
    assert sum(runs) == 1002


def test_the_models_own_error_is_not_laid_on_the_method():
    def model(x):
        raise KeyError("the model")

    with pytest.raises(KeyError, match="the model"):
        race(hides_its_overspending, model=model, problem=CUBE)


def test_a_stop_is_heard_even_if_the_method_catches_it():
    answers = iter([False])
    found = race("ia", hides_its_overspending, repeats=1, stop=lambda: next(answers, True))
    assert found.was_stopped


@pytest.mark.parametrize("method", [JANSEN, gsa.peers.scipy()])
def test_groups_are_refused_on_the_unit_cube(method):
    with pytest.raises(ValueError, match="cannot know of groups"):
        race(method, problem=gsa.Problem(CUBE.inputs, groups={"g": ["x1", "x2"]}))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gsa.CustomMethod("", points, jansen), "name"),
        (
            lambda: gsa.CustomMethod("m", jansen, points),
            r"points must be a function of \(d, budget",
        ),
        (lambda: race(jansen), r"\(model, problem, budget, rng\)"),
        (lambda: race((JANSEN, {"n": 5})), "'n'"),
        (lambda: race(JANSEN, JANSEN), "Two methods are labelled 'mine'"),
        (lambda: gsa.peers.salib("morris"), "Choose from: sobol, fast"),
        (lambda: gsa.peers.salib("fast", harmonics=4), "harmonics"),
    ],
)
def test_mistakes_are_refused_at_once(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_the_arena_takes_both_kinds(make):
    def adaptive(model, problem, budget, rng):
        return gsa.analyze(model, problem, budget=budget, rng=rng)

    odd = gsa.CustomMethod("<b>mine, $x$", points, jansen)
    arena = make("Arena", methods=("ia", odd), order="total", budgets=(250,), repeats=5)
    assert {*arena.ranking.method} == {"ia", odd.name}
    assert "<b>mine" not in arena._table.value
    arena.set(methods=(adaptive, odd.name))
    arena.run()
    assert {*arena.ranking.method} == {"adaptive", odd.name}


@pytest.mark.parametrize(
    ("library", "arguments", "bias"),
    [
        ("scipy", (), 0),
        ("salib", ("sobol",), 0),
        ("salib", ("fast",), 0.04),
        ("salib", ("rbd-fast",), 0.02),
        case("salib", ("hdmr",), 0.12, is_repeat=True),
        case("salib", ("delta",), 0.04, is_repeat=True),
        *(("openturns", (each,), 0.005) for each in gsa.peers.OPENTURNS_FORMULAS),
    ],
)
@pytest.mark.filterwarnings("ignore:FAST confidence intervals")
def test_a_peer_gives_the_indices_and_leaves_global_generators_alone(library, arguments, bias):
    def states():
        numpy = np.random.get_state()  # noqa: NPY002
        return numpy[1].tolist(), numpy[2], repr(ot.RandomGenerator.GetState())

    peer, before = getattr(gsa.peers, library)(*arguments), states()
    (trial,) = race(peer, budgets=[1400], repeats=8).trials
    assert states() == before
    assert 700 < trial.runs <= 1400
    for order, estimates in trial.estimates.items():
        assert_centred(estimates[:, 0], EXACT.listed(order), bias)
        assert (trial.low[order] < trial.high[order]).all()
    (again,) = race(pickle.loads(pickle.dumps(peer)), budgets=[1400], repeats=1).trials
    np.testing.assert_array_equal(again.low["first"][0], trial.low["first"][0])


def test_salib_gives_pairs_when_asked():
    (trial,) = race(gsa.peers.salib("sobol", calc_second_order=True), budgets=[40_000]).trials
    np.testing.assert_allclose(trial.estimates["second"].mean(0)[0], [0, 0.244, 0], atol=0.03)


def test_a_missing_peer_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "SALib.analyze.sobol", None)
    monkeypatch.setitem(sys.modules, "openturns", None)
    for peer, package in (gsa.peers.salib, "SALib"), (gsa.peers.openturns, "openturns"):
        with pytest.raises(ImportError, match=f"pip install {package}$"):
            peer()


def test_salib_draws_our_problem_as_we_do():
    inputs = {
        "a": (2, 5),
        "b": stats.uniform(1, 2),
        "c": stats.loguniform(0.1, 10),
        "d": stats.norm(3, 2),
        "e": stats.lognorm(0.5, scale=3),
        "f": stats.truncnorm(-1, 2, 10, 3),
        "g": stats.triang(0.3, 1, 4),
        "h": stats.triang(1, loc=1, scale=4),
        "i": stats.weibull_min(2, 1, 3),
    }
    problem = gsa.Problem(inputs, groups={"pair": ["a", "c"]})
    described = problem.to_salib()
    cube = described | {"bounds": [[0, 1]] * 9, "dists": ["unif"] * 9}
    x, u = (salib_sobol.sample(dict(each), 8, seed=1) for each in (described, cube))
    np.testing.assert_allclose(x, problem.transform(u), rtol=1e-7)
    back = gsa.Problem.from_salib(described)
    assert back.groups == problem.groups
    np.testing.assert_allclose(back.transform(u), x, rtol=1e-7)


@pytest.mark.parametrize(
    ("inputs", "correlation", "cause"),
    [
        ({"a": stats.gamma(2)}, None, "input 'a', gamma"),
        ({"a": stats.lognorm(1, loc=2)}, None, "input 'a'"),
        ({"a": stats.randint(0, 3)}, None, "input 'a'"),
        ({"a": gsa.Categorical(["x", "y"])}, None, "input 'a'"),
        ({"a": 3}, None, "fixed inputs, such as a"),
        ({"a": (0, 1)}, {("a", "b"): 0.5}, "correlations"),
    ],
)
def test_what_salib_cannot_say_is_refused(inputs, correlation, cause):
    with pytest.raises(ValueError, match=cause):
        gsa.Problem(inputs | {"b": (0, 1)}, correlation=correlation).to_salib()
