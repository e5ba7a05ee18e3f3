import io
import re
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, ISHIGAMI, LINEAR_INDICES, assert_same_indices, linear

import gsa_explore as gsa
from gsa_explore import explorers
from gsa_explore.cli import main
from gsa_explore.methods import METHODS


def test_the_ranking_shows_its_uncertainty_and_slopes():
    twins = [("ia", {"sampler": sampler}) for sampler in ("sobol", "sobol-owen", "random")]
    ranking = gsa.compare(
        linear, twins, problem=CUBE, budgets=[512, 8192], repeats=60, rng=0
    ).ranking()
    assert ranking.method[2] == "ia (sampler=random)"
    assert ranking.loc[2, ["rank_low", "rank_high", "chance_best"]].tolist() == [3, 3, 0]
    assert ranking.chance_best.sum() == pytest.approx(1)
    # Each RMSE has a relative error of 9%, over a span of log(16).
    assert ranking.slope[2] == pytest.approx(-0.5, abs=4 * 0.09 * 2**0.5 / np.log(16))
    assert (ranking.slope[:2] < -0.9).all()
    assert (ranking.seconds > 0).all()


def test_a_reference_run_stands_in_and_is_labelled(ax):
    found = gsa.compare(
        linear, ["ia"], problem=CUBE, budgets=[200], repeats=5, reference=50_000, rng=0
    )
    np.testing.assert_allclose(found.exact.first_order, LINEAR_INDICES, atol=1e-3)
    legend = gsa.plots.boxplots(found, ax=ax).get_legend().get_texts()[-1].get_text()
    for shown in repr(found), found.summary().exact_is[0], legend:
        assert "reference run" in shown


def test_stopping_keeps_what_has_finished():
    shares = []
    settings = {"progress": shares.append, "stop": lambda: len(shares) >= 2}
    found = gsa.compare(ISHIGAMI, ["ia", "rlhs"], budgets=[200, 800], repeats=5, rng=0, **settings)
    assert [(trial.label, trial.budget) for trial in found.trials] == [("ia", 200), ("rlhs", 200)]
    assert [why for *_, why in found.skipped] == ["Stopped."] * 2


def test_an_estimator_of_ones_own(monkeypatch):
    def mine(a, b, ab):
        centred = b - np.mean([a, b])
        return (centred * (ab - a)).mean(1) / np.var([a, b]), ((a - ab) ** 2).mean(1) / 2 / np.var(
            [a, b]
        )

    monkeypatch.setitem(METHODS, "mine", None)  # so that it is removed again
    gsa.register_estimator("mine", mine)
    settings = {"n": 256, "sampler": "random", "rng": 0}  # no correlated columns to allow for
    own, built_in = (gsa.analyze(ISHIGAMI, method=m, **settings) for m in ("mine", "saltelli"))
    assert_same_indices(own, built_in)
    np.testing.assert_allclose(own.to_frame().low, built_in.to_frame().low, atol=0.05)
    for name, function, message in [
        ("ia", mine, "built-in"),
        ("mine", lambda x: x, "among a, b"),
        ("mine", lambda a, ab: 1, "shape"),
    ]:
        with pytest.raises(ValueError, match=message):
            gsa.register_estimator(name, function)


def test_the_explorer_runs_in_the_background_and_can_be_stopped():
    def model(x):
        if len(x) == 5 * 512:
            arena.buttons["stop"].click()
        return linear(x)

    arena = explorers.Arena(model, CUBE, methods=("ia", "rbd-fast"), budgets=(250, 1000), repeats=5)
    assert arena.data is None
    arena.buttons["run"].click()
    arena.thread.join(60)
    arena.close()
    assert "reference run" in arena.caption
    assert "Innovative algorithm at 1,000: Stopped" in arena._table.value
    assert "RBD-FAST, with pairs at 250 to 1,000: No frequencies" in arena._table.value
    assert pd.read_csv(io.BytesIO(arena.downloads["ranking.csv"])).runs.tolist() == [128]
    assert arena.downloads["arena.png"].startswith(b"\x89PNG")


def test_compare_and_given_data_from_the_terminal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    line = (
        "compare g-function --methods ia:sampler=lhs rlhs --budgets 500 2000 "
        "--repeats 5 --out t.csv --figure f.png"
    )
    assert main(line.split()) == 0
    assert set(pd.read_csv("t.csv").method) == {"ia (sampler=lhs)", "rlhs"}
    assert (tmp_path / "f.png").stat().st_size > 1000
    x = np.random.default_rng(0).random((400, 2))
    table = {"run": range(400), "a": x[:, 0], "soil": np.where(x[:, 1] > 0.5, "clay", "sand")}
    pd.DataFrame(table | {"Y": x[:, 0] + (x[:, 1] > 0.5)}).to_csv("d.csv", sep=";", decimal=",")
    for method in "rank", "rbd", "pce":
        assert (
            main(
                (
                    f"analyze --data d.csv --output y --method {method} --out i.csv --report r.html"
                ).split()
            )
            == 0
        )
        first = pd.read_csv("i.csv").query("order == 'first'")
        assert first.input.tolist() == ["a", "soil"]
        np.testing.assert_allclose(first.estimate, [0.25, 0.75], atol=3 / np.sqrt(400))
    assert main(["analyze", "--data", "d.csv", "--output", "y", "--method", "ia"]) == 1
    assert "ordinary data" in capsys.readouterr().err


def shown(explorer):
    """All the text that an explorer shows."""
    parts = [explorer.widget]
    for part in parts:
        parts += getattr(part, "children", ())
    return " ".join(part.value for part in parts if isinstance(getattr(part, "value", 0), str))


def test_a_refusal_is_shown_once_by_the_explorer(make):
    arena = make("Arena", model="morokoff", methods=("rbd", "rep18a"), repeats=5)
    assert shown(arena).count("the smallest that works is 4,802") == 1
    assert "Orthogonal arrays at 250 to 4,000" in shown(arena)
    assert "Some methods are missing" in arena.widget.children[1].children[2].value


@pytest.mark.filterwarnings("always::gsa_explore.GsaWarning")
def test_a_refusal_is_shown_once_in_the_terminal(capsys):
    line = "compare ishigami --methods saltelli ia --budgets 12 1000 --repeats 3 --common-cost"
    assert main(line.split()) == 0
    printed = "".join(capsys.readouterr())
    assert printed.count("too small") == 1
    assert "common_rmse" in printed


def test_ticks_and_the_keyword_move_each_other(make):
    arena = make("Arena", methods=("rbd", "ia"), budgets=(250,), repeats=5)
    ticks = arena.controls["methods"]
    assert [name for name, box in ticks.boxes.items() if box.value] == ["ia", "rbd"]
    assert [trial.label for trial in arena.data[0].trials] == ["rbd", "ia"]
    ticks.boxes["rank"].value, ticks.boxes["ia"].value = True, False
    assert arena.settings["methods"] == ("rbd", "rank")
    for wrong in ("nonsense",), "ia":
        with pytest.raises(ValueError, match="control"):
            arena.set(methods=wrong)
    arena.set(methods=[])
    arena.run()
    assert "Tick at least one" in arena.message


def test_every_method_has_its_own_plain_name_and_a_family():
    assert len({method.title for method in METHODS.values()} - {""}) == len(METHODS)
    assert "Other" not in {method.family for method in METHODS.values()}


def test_new_methods_appear_by_themselves(make, monkeypatch):
    row = replace(METHODS["ia"], name="new, improved", title="", family="Other")
    monkeypatch.setitem(METHODS, row.name, row)
    monkeypatch.setitem(METHODS, "mine", None)
    gsa.register_estimator("mine", lambda b, ab: (b * ab).mean(axis=1))
    settings = {"samplers": ("default", "lhs"), "budgets": (250,), "repeats": 5}
    arena = make("Arena", methods=("mine", row.name), **settings)
    for words in "Your own", "Other", "mine, Latin hypercube", "new, improved, Latin hypercube":
        assert words in shown(arena)


def test_a_benchmark_may_be_named_at_the_start(make):
    arena = make("Arena", model="flood", methods=("rbd",), budgets=(250,), repeats=5)
    assert arena.data[2] == gsa.models.flood().name


def test_a_stopped_race_is_ranked_where_all_had_finished(ax):
    shares = []
    settings = {"progress": shares.append, "stop": lambda: len(shares) >= 3, "repeats": 5, "rng": 0}
    found = gsa.compare(ISHIGAMI, ["ia", "rlhs"], budgets=[200, 800], **settings)
    assert found.trial("ia").budget == 800
    whole = gsa.compare(ISHIGAMI, ["ia", "rlhs"], budgets=[200], repeats=5, rng=0).ranking()
    columns = ["method", "runs", "rmse", "chance_best"]
    pd.testing.assert_frame_equal(found.ranking()[columns], whole[columns])
    assert found.ranking().stopped.all()
    assert "stopped" not in whole
    assert "rlhs: stopped at 800" in repr(found)
    assert "rlhs" in gsa.plots.boxplots(found, ax=ax).get_legend().get_texts()[1].get_text()
    with pytest.warns(gsa.GsaWarning, match="lacks rlhs"):
        found.ranking(budget=800)
    shares[:] = 0, 0
    with pytest.raises(ValueError, match="cannot be compared"):
        gsa.compare(ISHIGAMI, ["ia", "rlhs"], budgets=[200], **settings).ranking()


@pytest.mark.parametrize("on_colab", [False, True])
def test_results_name_their_model_and_say_when_the_settings_have_moved_on(on_colab, monkeypatch):
    def model(x):
        arena.controls["model"].value = "flood"
        return linear(x)

    if on_colab:
        monkeypatch.setitem(sys.modules, "google.colab", object())
    arena = explorers.Arena(model, CUBE, methods=("ia",), budgets=(250,), repeats=5, order="total")
    arena.buttons["run"].click()
    assert (arena.thread is None) == on_colab == arena.buttons["stop"].disabled
    on_colab or arena.thread.join(60)
    assert "of earlier settings" in arena.message
    assert "Your model, ranked by total indices" in arena._table.value
    saved = pd.read_csv(io.BytesIO(arena.downloads["ranking.csv"]))
    assert (saved.model[0], saved.order[0]) == ("Your model", "total")
    arena.close()


def test_a_broken_estimator_and_every_sampler_are_put_in_words(make, monkeypatch):
    monkeypatch.setitem(METHODS, "broken", None)
    gsa.register_estimator("broken", lambda b, ab: np.full(len(ab), np.nan))
    arena = make("Arena", methods=("broken", "ia"), budgets=(250,), repeats=5)
    assert not re.search(r"\b(nan|inf)\b", arena._table.value)
    assert "broken: some of its estimates are not numbers" in arena._table.value
    assert not any("sobol" in label for label, _ in arena.controls["samplers"].options)
