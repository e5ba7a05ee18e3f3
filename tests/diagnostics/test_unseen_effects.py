"""Assumed: that a design's runs show the model every level, tail and combination that matters."""

import warnings

import numpy as np
import pytest
from helpers import CUBE, linear
from scipy import stats

import gsa_explore as gsa


def kinds(work):
    with warnings.catch_warnings(action="ignore", category=gsa.GsaWarning):
        result = work()
    found = {note.kind for note in result.warnings}
    if result.interval_kinds and not result.interval().reliable:
        found |= {"unreliable", result.interval().note.kind}
    return found


def paired(x):
    return 2 * (x[:, 0] > 0) * (x[:, 3] > 0) + (x[:, 1] > 0)


SWITCHES = {
    "Bernoulli": stats.bernoulli(0.5),
    "labels": gsa.Categorical(["off", "on"]),
    "False and True": (False, True),
    "a count of two": stats.randint(0, 2),
}


@pytest.mark.parametrize("method", ["saltelli", "ia", "martinez"])
@pytest.mark.parametrize("switch", SWITCHES.values(), ids=SWITCHES)
def test_tied_switches_are_warned_of_before_any_run(switch, method):
    problem = gsa.Problem({f"x{k}": switch for k in range(6)})
    with pytest.warns(gsa.DesignWarning, match="tie the levels.*sampler='lhs'"):
        design = gsa.sample(problem, method, n=256, rng=0)
    assert kinds(lambda: gsa.estimate(design, paired(design.x))) == {"tied-levels", "unreliable"}


@pytest.mark.parametrize("remedy", [{"sampler": "lhs"}, {"method": "auto"}])
def test_the_remedies_for_tied_switches_work(remedy):
    problem = gsa.Problem({f"x{k}": stats.bernoulli(0.5) for k in range(6)})
    result = gsa.analyze(paired, problem, budget=2048, rng=0, **remedy)
    ends, exact = result.interval(0.9999).first_order, np.array([1, 1, 0, 1, 0, 0]) / 4
    assert result.interval().reliable
    assert ((ends.low <= exact + 1e-9) & (exact - 1e-9 <= ends.high)).all()


def test_two_switches_have_bits_enough():
    problem = gsa.Problem({"a": (False, True), "b": (False, True), "c": (0, 1)})
    assert kinds(lambda: gsa.analyze(linear, problem, n=256, rng=0)) == set()


RARE = {
    "a label": gsa.Categorical(["ok", "stuck"], [0.9995, 0.0005]),
    "a number": gsa.Categorical([0, 1], [0.9995, 0.0005]),
    "Bernoulli": stats.bernoulli(0.0005),
    "a count": stats.poisson(0.0005),
}


@pytest.mark.parametrize("method", ["saltelli", "rlhs", "pce", "morris", "delta"])
@pytest.mark.parametrize("valve", RARE.values(), ids=RARE)
def test_a_level_that_is_never_run_is_named_before_any_run(valve, method):
    problem = gsa.Problem({"load": (0, 1), "valve": valve})
    with pytest.warns(gsa.DesignWarning, match="No run has 'valve' = ('stuck'|1)"):
        design = gsa.sample(problem, method, n=32, rng=0)
    assert not design.x[:, 1].any()
    assert {"unseen-level", "unreliable"} <= kinds(lambda: gsa.estimate(design, design.x[:, 0]))


@pytest.mark.parametrize("seed", range(3))
def test_auto_goes_on_until_it_has_seen_a_rare_level(seed):
    problem = gsa.Problem(
        {"load": (0, 1), "valve": gsa.Categorical(["ok", "stuck"], [0.995, 0.005])}
    )
    result = gsa.analyze(
        lambda x: x @ [1, 10], problem, "auto", budget=9000, precision=0.02, rng=seed
    )
    exact = 0.4975 / (0.4975 + 1 / 12)
    assert result.first_order[1] == pytest.approx(exact, abs=0.02)


def test_two_rare_levels_that_matter_and_never_meet():
    problem = gsa.Problem({"a": stats.bernoulli(0.01), "b": stats.bernoulli(0.01), "c": (0, 1)})
    x = np.zeros((2000, 3))
    x[:20, 0], x[20:40, 1], x[:, 2] = 1, 1, np.random.default_rng(0).random(2000)
    with pytest.warns(gsa.DesignWarning, match="'a' = 1.0 with 'b' = 1.0 .* only 0"):
        gsa.estimate_from_data(x, x @ [3, 3, 1], "pce", problem=problem)


TAILS = {"lognormal": stats.lognorm(2), "Pareto": stats.pareto(2.2), "Cauchy": stats.cauchy()}


@pytest.mark.parametrize("method", ["saltelli", "rank", "pce"])
@pytest.mark.parametrize("tail", TAILS.values(), ids=TAILS)
def test_a_long_tail_is_doubted_only_if_the_output_follows_it(tail, method):
    problem = gsa.Problem({"a": stats.norm(), "b": tail})
    sd = tail.std() if np.isfinite(tail.std()) else 30

    def found(model):
        size = {"n": 512, "rng": 0}
        return kinds(lambda: gsa.analyze(model, problem, method, **size))

    assert "unreliable" in found(lambda x: sd * x[:, 0] + x[:, 1])
    assert "unseen-tail" not in found(lambda x: x[:, 0] + np.arcsinh(x[:, 1]))
    assert "unseen-tail" not in found(lambda x: x[:, 0] + 0 * x[:, 1])


def test_the_remedy_for_a_long_tail_works():
    b = stats.truncpareto(2.2, 10)
    problem = gsa.Problem({"a": stats.norm(0, b.std()), "b": b})
    result = gsa.analyze(lambda x: x.sum(axis=1), problem, "auto", budget=1000, rng=0)
    assert result.first_order == pytest.approx([0.5, 0.5], abs=0.01)


def test_an_orthogonal_array_whose_few_values_misweigh_an_input():
    problem = gsa.Problem({"a": (0, 1), "b": gsa.Categorical([0, 1], [0.89, 0.11]), "c": (0, 1)})
    assert "few-values" in kinds(
        lambda: gsa.analyze(lambda x: x @ [1, 1, 0], problem, "rep18a", n=169, rng=0)
    )


WAVES = {
    "whole degrees": (stats.randint(0, 360), lambda v: np.cos(2 * np.radians(v))),
    "hours": (stats.randint(0, 24), lambda v: np.sin(np.pi * v / 6)),
    "a continuous phase": ((0, 1), lambda v: np.sin(6 * np.pi * v)),
}


@pytest.mark.parametrize(("angle", "wave"), WAVES.values(), ids=WAVES)
def test_an_effect_that_repeats_with_morriss_step(angle, wave):
    problem = gsa.Problem({"angle": angle, "speed": (0, 1), "unused": (0, 1)})

    def model(x):
        return 5 * wave(x[:, 0]) + x[:, 1]

    with pytest.warns(gsa.MethodWarning, match="uses 'angle', but"):
        gsa.analyze(model, problem, "morris", n=30, rng=0)
    assert gsa.analyze(model, problem, n=256, rng=0).total_order[0] > 0.9


@pytest.mark.parametrize(
    "model",
    [
        lambda a, b: np.exp(np.log(a * b)) - a * b,
        lambda a, b: (a + b) - a - b,
        lambda a, b: np.sqrt(1e4 * a) ** 2 - 1e4 * a,
    ],
)
def test_an_output_that_is_only_round_off(model):
    problem = gsa.Problem({"a": (1, 2), "b": (0.3, 2)})
    assert {"round-off", "unreliable"} <= kinds(lambda: gsa.analyze(model, problem, n=128, rng=0))


@pytest.mark.parametrize("scale", [1e-9, 1e-16, 1e-20])
def test_a_tiny_output_is_no_round_off(scale):
    for model in linear, lambda x: np.floor(5 * linear(x)):
        assert (
            kinds(lambda m=model: gsa.analyze(lambda x: scale * m(x), CUBE, n=256, rng=0)) == set()
        )


def test_a_step_that_few_rows_cross():
    def model(x):
        return x[:, 0] + (x[:, 1] > 0.93)

    assert "few-changes" in kinds(lambda: gsa.analyze(model, CUBE, n=32, rng=0))
    assert kinds(lambda: gsa.analyze(model, CUBE, n=512, rng=0)) == set()


class Squared:
    mean = 1 / 3

    def ppf(self, u):
        return np.asarray(u) ** 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.exp(stats.Normal(sigma=0.3)),
        lambda: stats.truncate(stats.Normal(), 0, 2),
        lambda: stats.Mixture([stats.Normal(), stats.Normal(mu=3)]),
        lambda: stats.rv_discrete(values=([0, 1.5], [0.5, 0.5])),
        lambda: stats.rv_histogram(([1, 3, 2], [0, 1, 2, 3])),
        Squared,
    ],
)
@pytest.mark.parametrize("method", ["saltelli", "rep18a"])
def test_every_kind_of_distribution_passes_the_checks(make, method):
    problem = gsa.Problem({"a": make(), "b": (0, 1)})
    result = gsa.analyze(lambda x: x[:, 0], problem, method, n=1024, rng=0)
    assert result.first_order == pytest.approx([1, 0], abs=0.06)
    assert result.interval().reliable
