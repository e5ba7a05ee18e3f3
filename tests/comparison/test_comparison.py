import numpy as np
import pytest
from helpers import CUBE, ISHIGAMI, linear

import gsa_explore as gsa
from gsa_explore.comparison import trials as module


def test_summary_follows_from_the_tidy_table():
    methods = ["saltelli", ("ia", {"sampler": "lhs", "label": "IA"}), {"method": "janon", "n": 32}]
    comparison = gsa.compare(ISHIGAMI, methods, budgets=[640, 2000], repeats=9, rng=1)
    table, summary = comparison.to_frame(), comparison.summary()
    table["error"] = table.estimate - table.exact
    table["covered"] = table.exact.between(table.low, table.high)
    groups = table.groupby(["method", "budget", "order", "input"], sort=False)
    np.testing.assert_allclose(summary.bias, groups.error.mean())
    np.testing.assert_allclose(summary.sd, groups.error.std())
    np.testing.assert_allclose(summary.rmse, groups.error.agg(lambda e: np.mean(e**2) ** 0.5))
    np.testing.assert_allclose(summary.coverage, groups.covered.mean())
    runs = summary[summary.budget == 2000].groupby("method", sort=False).runs.first()
    assert runs.to_dict() == {"saltelli": 1280, "IA": 2000, "janon (n=32)": 128}


@pytest.mark.parametrize("replicates", [1, 3])
def test_the_first_repeat_is_analyze_and_batches_change_nothing(monkeypatch, replicates):
    def run():
        settings = {"budgets": [3000], "repeats": 5, "rng": 2, "replicates": replicates}
        return gsa.compare(ISHIGAMI, ["ia"], **settings).to_frame()

    together = run()
    alone = gsa.analyze(ISHIGAMI, method="ia", budget=3000, replicates=replicates, rng=2).to_frame()
    columns = ["estimate", "low", "high"]
    np.testing.assert_allclose(together[together["repeat"] == 0][columns], alone[columns])
    monkeypatch.setattr(module, "BATCH_RUNS", 1)
    np.testing.assert_allclose(run()[columns], together[columns], atol=1e-12)


def test_without_exact_indices_only_the_spread_is_known():
    summary = gsa.compare(linear, ["ia"], problem=CUBE, budgets=[500], repeats=3, rng=0).summary()
    assert summary[["bias", "rmse", "coverage"]].isna().all(axis=None)
    assert summary.sd.notna().all()


def test_a_benchmarks_exact_indices_are_not_used_on_another_problem():
    assert gsa.compare(ISHIGAMI, ["ia"], problem=CUBE, budgets=[500], repeats=2).exact is None


def test_a_method_that_cannot_run_is_listed():
    with pytest.warns(gsa.GsaWarning, match="'ia' cannot run at budget 12"):
        comparison = gsa.compare(ISHIGAMI, ["saltelli", "ia"], budgets=[12], repeats=2, rng=0)
    assert [trial.label for trial in comparison.trials] == ["saltelli"]
    assert "ia: skipped" in repr(comparison)


@pytest.mark.parametrize(
    ("methods", "arguments", "message"),
    [
        ("ia", {}, "must be a list"),
        (["ia", "ia"], {}, "Two methods are labelled"),
        ([3], {}, "Cannot read"),
        (["ia"], {"budgets": 100}, "budgets must be a list"),
        (["ia"], {"budgets": [3]}, "too small"),
        (["ia"], {"second_order": True}, "None of these methods"),
        (["ia"], {"repeats": 0}, "repeats must be"),
    ],
)
def test_bad_arguments(methods, arguments, message):
    with pytest.raises(ValueError, match=message):
        gsa.compare(ISHIGAMI, methods, **{"budgets": [100], **arguments})
