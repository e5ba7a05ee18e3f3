import numpy as np
import pandas as pd
import pytest
from helpers import FALSE_ALARM, assert_centred
from scipy import integrate, stats

import gsa_explore as gsa

SIGMAS = np.array([2, 1, 0.3, 0])


def worth(mean, sd):
    z = abs(mean) / max(sd, 1e-9)
    return sd * (stats.norm.pdf(z) - z * stats.norm.sf(z))


def normal_case(mean, runs, seed, **options):
    x = np.random.default_rng(seed).normal(size=(runs, 4))
    return gsa.value_of_information(x, np.column_stack([0 * x[:, 0], mean + x @ SIGMAS]), **options)


@pytest.mark.parametrize("mean", [0, 0.5, -2])
def test_the_exact_case_over_many_samples(mean):
    exact = [worth(mean, sd) for sd in (*SIGMAS, np.hypot(1, 0.3), np.linalg.norm(SIGMAS))]
    tables = [
        normal_case(mean, 1000, s, groups={"pair": ["x2", "x3"]}).to_frame() for s in range(25)
    ]
    value, low, high = (np.array([t[name] for t in tables]) for name in ("value", "low", "high"))
    # At a mean of 0 the options tie, and the better of two noisy means is a little too high.
    assert_centred(value, exact, bias=0.03 if mean == 0 else 0.003)
    misses = ((low > exact) | (high < exact)).sum(axis=0)
    assert misses.max() <= stats.binom.isf(FALSE_ALARM / 6, 25, 0.05)
    assert (high - low)[:, 0].mean() < 2 * 3.92 * value[:, 0].std()


@pytest.mark.parametrize("mean", [0, 0.5])
def test_an_unused_input_is_worth_about_nothing(mean):
    value = normal_case(mean, 20_000, 0)
    assert (
        abs(value.evppi[3]) < 4 * np.linalg.norm(SIGMAS) / np.sqrt(2 * 20_000) * (mean == 0) + 1e-4
    )


def test_a_rare_loss_a_category_and_three_options():
    """A dike costs 1. A flood, in the top 2% of the flow, costs 30 on clay and 10 on sand."""
    rng = np.random.default_rng(0)
    x = pd.DataFrame(
        {"flow": rng.gumbel(size=40_000), "soil": rng.choice(["clay", "sand"], 40_000)}
    )
    loss = (x.flow > stats.gumbel_r.isf(0.02)) * np.where(x.soil == "clay", 30, 10)
    payoffs = {
        "wait": -loss,
        "dike": -1 + 0 * loss,
        "drain": -0.1 - loss * np.where(x.soil == "clay", 0.5, 1.5),
    }
    value = gsa.value_of_information(
        x, payoffs, groups={"both": ["flow", "soil"]}, level=1 - FALSE_ALARM
    )
    # Waiting and draining both cost 0.4 on average. Knowing the soil: 0.4 on clay, 0.2 on sand.
    exact = np.array([0.38, 0.1, 0.38])
    assert ((value.evppi_interval.low < exact) & (exact < value.evppi_interval.high)).all()
    np.testing.assert_allclose(value.evppi, exact, atol=0.05)
    assert value.evpi_interval.low < 0.38 < value.evpi_interval.high


def test_an_interaction_is_worth_something_only_together():
    x = np.random.default_rng(0).uniform(-1, 1, (5000, 2))
    value = gsa.value_of_information(
        x, {"no": 0 * x[:, 0], "yes": x.prod(1) - 0.1}, groups={"both": ["x1", "x2"]}
    )
    exact = integrate.quad(lambda t: (t - 0.1) * -np.log(t) / 2, 0.1, 1)[0]
    np.testing.assert_allclose(value.evppi, [0, 0, exact], atol=4 * 0.33 / np.sqrt(5000))


def test_a_common_payoff_and_the_units_change_nothing_else():
    x = np.random.default_rng(0).normal(size=(500, 2))
    plain, moved = (
        gsa.value_of_information(x, each) for each in (x, 1e6 * (x + 50 * x[:, :1] ** 2))
    )
    np.testing.assert_allclose(moved.evppi, 1e6 * plain.evppi, rtol=1e-6)


def test_the_runs_of_a_pick_freeze_design_count_as_its_rows():
    problem, widths = gsa.Problem({f"x{k}": stats.norm() for k in range(4)}), []
    for method in "saltelli", "rank":
        x = gsa.sample(problem, method, budget=3000, sampler="random", rng=0).x
        ends = gsa.value_of_information(
            x, np.column_stack([0 * x[:, 0], 0.5 + x @ SIGMAS])
        ).evpi_interval
        widths.append(ends.high - ends.low)
    assert widths[0] > 1.5 * widths[1]


def test_an_option_that_always_wins_leaves_nothing_to_learn():
    value = normal_case(100, 500, 0)
    assert (value.best, value.evpi, value.evppi.tolist()) == ("option 2", 0, [0] * 4)
    assert "choose 'option 2'" in repr(value)


def test_a_value_that_rests_on_few_runs_says_so():
    with pytest.warns(gsa.DataWarning, match="rests on about"):
        normal_case(5.5, 500, 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"payoffs": np.ones(200)}, "a column of zeros"),
        ({"payoffs": np.ones((2, 200))}, r"\(2, 200\)"),
        ({"payoffs": np.full((200, 2), np.nan)}, "NaN or infinite in row 0, 1"),
        ({"groups": {"x1": ["x2"]}}, "name of an input"),
        ({"groups": {"g": ["x9"]}}, "Unknown input 'x9'"),
        ({"groups": {"g": "x1"}}, "must list"),
        ({"groups": ["x1"]}, "must map"),
        ({"level": 95}, "level"),
        ({"x": np.eye(2)[[0, 1] * 100] * [1, np.nan]}, "NaN"),
        ({"x": np.arange(50.0)[:, None], "payoffs": np.eye(50, 2)}, "50 independent runs"),
    ],
)
def test_mistakes_are_named(change, cause):
    x = np.random.default_rng(0).random((200, 2))
    with pytest.raises(ValueError, match=cause):
        gsa.value_of_information(**{"x": x, "payoffs": x} | change)


def test_the_picture_and_the_table_keep_names_as_text(ax):
    value = normal_case(0.5, 500, 0, names=["<b>", "$a$", "c", "d"])
    gsa.plots.information(value, ax=ax)
    assert ax.get_xticklabels()[1].get_text() == r"\$a\$"
    assert [path.vertices[1, 1] for path in ax.collections[0].get_paths()] == value.evppi.tolist()
    assert "&lt;b&gt;" in value._repr_html_()


def test_a_dict_of_arrays_is_in_the_order_of_a_sorted_table():
    x = pd.DataFrame(np.random.default_rng(0).normal(size=(1000, 2))).sort_values(1)
    plain = gsa.value_of_information(x, np.column_stack([np.zeros(1000), x[0]]))
    for build in x[0].to_numpy(), x[0]:
        found = gsa.value_of_information(x, {"wait": 0, "build": build})
        np.testing.assert_allclose(found.evppi, plain.evppi)
    with pytest.warns(gsa.DataWarning, match="same numbers in another order"):
        found = gsa.value_of_information(x, {"wait": 0, "build": x[0].sort_index()})
    np.testing.assert_allclose(found.evppi, plain.evppi)
    with pytest.warns(gsa.DataWarning, match="same numbers in another order"):
        gsa.value_of_information(x, pd.DataFrame({"wait": 0, "build": x[0].to_numpy()}))


def test_copies_of_a_run_are_its_weight_and_count_as_one_draw():
    rng = np.random.default_rng(0)
    prior = rng.normal(size=(1000, 2))
    x = np.repeat(prior, np.where(prior[:, 0] > 0, 10, 1), axis=0)
    payoffs = np.column_stack([np.zeros(len(x)), x[:, 0] - 0.3])
    found = gsa.value_of_information(x, payoffs)
    np.testing.assert_allclose(found.expected, payoffs.mean(axis=0))
    assert found.best == "option 2"
    tripled = gsa.value_of_information(np.tile(x, (3, 1)), np.tile(payoffs, (3, 1)))
    assert tripled.evpi_interval.low == pytest.approx(found.evpi_interval.low)
