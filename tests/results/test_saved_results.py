"""`Result.save` and `load_result`."""

import io
import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, ISHIGAMI, ROOT, affordable, linear, with_repeats
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods import METHODS
from gsa_explore.reports.page import report_html

pytestmark = pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
USUAL = "saltelli", "rlhs", "fast", "rbd", "gp", "auto", "morris", "regional", "shapley"
FORMAT_1 = ROOT / "tests" / "fixtures" / "result-format-1"


def again(result, folder):
    result.save(folder / "result.gsa")
    return gsa.load_result(folder / "result.gsa")


def assert_same(loaded, result):
    assert repr(loaded) == repr(result)
    assert loaded.to_frame().equals(result.to_frame())
    assert loaded.to_frame().attrs == result.to_frame().attrs
    for name in [
        "method",
        "runs",
        "n",
        "replicates",
        "seed",
        "names",
        "outputs",
        "options",
        "extra_runs",
        "interval_kinds",
    ]:
        assert getattr(loaded, name) == getattr(result, name)
    for ours, theirs in zip(loaded.notes, result.notes, strict=True):
        for name in "kind", "category", "inputs", "outputs", "numbers":
            assert getattr(ours, name) == getattr(theirs, name)
    np.testing.assert_equal(
        [loaded.variance, loaded.diagnostics], [result.variance, result.diagnostics]
    )


@pytest.mark.parametrize("method", with_repeats(METHODS, [m for m in METHODS if m not in USUAL]))
def test_every_methods_result_comes_back_and_can_be_reported(method, tmp_path):
    result = gsa.analyze(ISHIGAMI, method=method, budget=affordable(method, 1500), rng=0)
    loaded = again(result, tmp_path)
    assert_same(loaded, result)
    for kind in {*result.interval_kinds} - {"bootstrap"}:
        assert repr(loaded.interval(0.8, kind=kind)) == repr(result.interval(0.8, kind=kind))
    assert "Scatter plots" in report_html(loaded)
    assert_same(again(loaded, tmp_path), result)


def test_replicates_groups_failures_and_many_outputs(tmp_path):
    def model(x):
        y = np.where(x[:, 0] > 0.99, np.nan, linear(x))
        return {"{y}": y, "Länge": y * x[:, 2], "flat": 0 * y}

    problem = gsa.Problem(CUBE.inputs, groups={"npy": ["x1", "x3"]}, units={"x2": "m"})
    result = gsa.analyze(
        model, problem, n=4096, replicates=3, on_failure="drop", second_order=True, rng=0
    )
    loaded = again(result, tmp_path)
    assert_same(loaded, result)
    assert (loaded.options, loaded.problem.units) == ({"second_order": True}, {"x2": "m"})
    np.testing.assert_array_equal(loaded.aggregate().total_order, result.aggregate().total_order)
    with pytest.raises(ValueError, match="saved result has no running estimate"):
        loaded.convergence()


def test_a_bootstrap_is_kept_if_it_was_made(tmp_path):
    result = gsa.analyze(ISHIGAMI, method="rlhs", n=200, rng=0)
    asked = repr(result.interval(0.9, resamples=50))
    loaded = again(result, tmp_path)
    assert repr(loaded.interval(0.9, resamples=50)) == asked
    with pytest.raises(ValueError, match=r"level=0\.9, resamples=50.*level=0\.95"):
        loaded.interval(0.5)


def examples():
    problem = gsa.Problem({"a": stats.lognorm(0.4), "k": 2, "soil": gsa.Categorical(["x", "y"])})
    for method in "gp", "pce":
        yield gsa.analyze(lambda a, k, soil: k * a + a * soil, problem, method, n=32, rng=0)


def test_the_surrogate_comes_back_exactly(tmp_path):
    table = pd.DataFrame(np.random.default_rng(0).random((500, 2)), columns=["a", "b"])
    table["soil"] = np.where(table.b > 0.5, "clay", "sand")
    given = gsa.estimate_from_data(table[["a", "soil"]], table.a + (table.b > 0.5), "pce")
    low_rank = gsa.analyze(lambda x: np.cos(5 * x.sum(1)), CUBE, "auto", budget=500, rng=0)
    for result in *examples(), given, low_rank:
        ours, theirs = again(result, tmp_path).surrogate, result.surrogate
        x = result.problem.transform(np.full((1, len(theirs.names)), 0.4))
        np.testing.assert_array_equal(ours(x, error=True), theirs(x, error=True))
        np.testing.assert_array_equal(ours.indices().total_order, theirs.indices().total_order)
        assert ours.main_effect(ours.names[0]).equals(theirs.main_effect(ours.names[0]))
        assert ours.ranges == theirs.ranges


@pytest.mark.parametrize("method", ["gp", "pce", "rlhs"])
def test_files_of_format_1_open_whole(method):
    loaded = gsa.load_result(FORMAT_1 / f"{method}.gsa")
    table = pd.read_csv(FORMAT_1 / f"{method}.csv")
    np.testing.assert_allclose(loaded.to_frame().iloc[:, 3:], table.iloc[:, 3:], atol=1e-12)
    if method != "rlhs":
        assert loaded.surrogate({"a": 1, "soil": "y"}) == pytest.approx(3, abs=0.01)


@pytest.fixture
def saved(tmp_path):
    next(examples()).save(tmp_path / "r.gsa")
    return tmp_path / "r.gsa"


def rewritten(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {each: archive.read(each) for each in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for each, content in members.items():
            archive.writestr(each, change(content) if each == name else content)


def test_damage_anywhere_is_an_error_or_changes_nothing(saved):
    content, whole = saved.read_bytes(), repr(gsa.load_result(saved))
    for at in np.linspace(0, len(content) - 1, 60).astype(int):
        for damaged in content[:at], content[:at] + bytes([content[at] ^ 85]) + content[at + 1 :]:
            saved.write_bytes(damaged)
            try:
                assert repr(gsa.load_result(saved)) == whole
            except ValueError as error:
                assert re.search("is damaged|would take", str(error))


def test_a_newer_file_asks_for_an_upgrade(saved):
    rewritten(saved, "result.json", lambda text: json.dumps(json.loads(text) | {"format": 2}))
    with pytest.raises(ValueError, match=r"format 2.*Upgrade"):
        gsa.load_result(saved)


def test_a_pickle_inside_is_never_opened(saved):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{}]), allow_pickle=True)
    rewritten(saved, "0.npy", lambda _: buffer.getvalue())
    with pytest.raises(ValueError, match=r"damaged.*Object arrays cannot be loaded"):
        gsa.load_result(saved)


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    old = saved.read_bytes()
    monkeypatch.setattr(np.lib.format, "write_array", full)
    with pytest.raises(OSError, match=r"r\.gsa"):
        gsa.analyze(ISHIGAMI, n=64).save(saved)
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [old]


def test_a_name_that_promises_another_format_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"End it in \.gsa"):
        gsa.analyze(ISHIGAMI, n=64).save(tmp_path / "result.csv")
