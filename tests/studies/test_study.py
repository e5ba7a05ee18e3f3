import json
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, ISHIGAMI, ROOT, affordable, assert_same_indices, linear, with_repeats
from scipy import stats

import gsa_explore as gsa
from gsa_explore.core import seeds
from gsa_explore.methods import sobol_methods
from gsa_explore.methods.spectral import frequencies
from gsa_explore.studies import journal

EXACT = {1: float, 2: json.loads}  # pandas may round the last digit
FIXTURES = sorted((ROOT / "tests" / "fixtures").glob("studies-v*/*"))
ONE_STAGE = [name for name in sobol_methods() if name != "auto"]
# Each is stored as saltelli, ia, rep18b or rank is.
STORED_ALIKE = [
    "sobol-saltelli",
    "saltelli-pooled",
    "sal02",
    "martinez",
    "control-variate",
    "rep18a",
    "pce",
]


@pytest.fixture
def study(tmp_path):
    return gsa.Study.create(tmp_path / "study", gsa.sample(CUBE, n=128, rng=0))


@pytest.fixture
def other_streams(monkeypatch):
    """Call it to act as a future NumPy, whose generators give other numbers."""
    original = seeds.stream
    return lambda: monkeypatch.setattr(
        seeds, "stream", lambda seed, *rest: original(seed + 1, *rest)
    )


@pytest.mark.parametrize("method", with_repeats(ONE_STAGE, STORED_ALIKE))
def test_every_method_gives_what_analyze_does_whatever_the_streams(
    method, tmp_path, other_streams, monkeypatch
):
    settings = {"budget": affordable(method, 3200, 2), "replicates": 2, "rng": 3}
    expected = gsa.analyze(ISHIGAMI, method=method, **settings)
    made = gsa.Study.create(tmp_path / "s", gsa.sample(ISHIGAMI.problem, method, **settings))
    other_streams()
    monkeypatch.setattr(frequencies, "GOLDEN", 0.3)
    study = gsa.Study.open(tmp_path / "s")
    assert not study.run(ISHIGAMI).failures
    assert_same_indices(study.analyze(), expected)

    larger = study.extend(budget=2 * made.design.runs)
    np.testing.assert_array_equal(larger.design.x[: made.design.runs], made.design.x)
    assert larger.run(ISHIGAMI).reused == made.design.runs
    result = gsa.Study.open(tmp_path / "s").analyze()
    assert result.runs == 2 * made.design.runs
    assert_same_indices(result, expected, 0.2)
    gsa.write_report(result, tmp_path / "report.html")


@pytest.mark.parametrize("folder", FIXTURES, ids=lambda path: path.name)
def test_every_released_version_opens(folder, tmp_path):
    study = gsa.Study.open(shutil.copytree(folder, tmp_path / "copy"))
    expected = pd.read_csv(folder / "expected.csv")
    allowed = 0.05 if study.design.method == "auto" else 1e-10  # a surrogate may be improved
    np.testing.assert_allclose(study.analyze().to_frame().estimate, expected.estimate, atol=allowed)
    runs = pd.read_csv(folder / "runs.csv", converters=EXACT)
    np.testing.assert_array_equal(study.design.x[:, :2], runs.iloc[:, 1:3])
    assert journal.Journal(folder / "journal.jsonl", study.design.runs).finished.all()


def test_runs_are_written_in_full_with_labels(tmp_path):
    inputs = {
        "x": stats.Normal(),
        "k": stats.randint(1, 4),
        "soil": gsa.Categorical(["clay", "=sand"]),
    }
    design = gsa.sample(gsa.Problem(inputs), n=16, rng=0)
    study = gsa.Study.create(tmp_path, design)
    runs = pd.read_csv(tmp_path / "runs.csv", converters=EXACT)
    assert list(runs) == ["run", "x", "k", "soil"]
    assert runs.k.dtype == int
    assert set(runs.soil) == {"clay", "'=sand"}
    np.testing.assert_array_equal(runs.x, gsa.Study.open(tmp_path).design.x[:, 0])
    runs.assign(y=design.x.sum(axis=1)).to_csv(tmp_path / "mine.csv", index=False)
    assert_same_indices(
        study.analyze(tmp_path / "mine.csv"), gsa.estimate(design, design.x.sum(axis=1))
    )
    with pytest.raises(gsa.SizeError, match="table of quantiles"):
        study.extend(budget=1000)


def test_extending_rows_under_other_streams_keeps_the_runs_and_warns(study, other_streams):
    other_streams()
    with pytest.warns(gsa.GsaWarning, match="not balanced"):
        larger = study.extend(budget=1280)
    np.testing.assert_array_equal(gsa.Study.open(study.folder).design.x[:640], study.design.x)
    assert len(np.unique(larger.design.x[::5, 0])) == 256


def test_a_study_is_never_overwritten(study):
    before = (study.folder / "runs.csv").read_bytes()
    with pytest.raises(ValueError, match="exists already"):
        gsa.Study.create(study.folder, gsa.sample(CUBE, n=8))
    (study.folder / "outputs.csv").write_text("mine")
    with pytest.raises(ValueError, match="not written by run"):
        study.run(linear)
    assert (study.folder / "runs.csv").read_bytes() == before
    assert (study.folder / "outputs.csv").read_text() == "mine"


@pytest.mark.parametrize("step", range(3))
def test_a_failure_in_mid_write_leaves_the_old_study_or_none(study, tmp_path, monkeypatch, step):
    def fail_at_step():
        calls = iter([*[None] * step, OSError("disk full")])

        def fsync(_):
            if error := next(calls):
                raise error

        monkeypatch.setattr("os.fsync", fsync)

    fail_at_step()
    with pytest.raises(OSError, match="disk full"):
        study.extend(budget=1280)
    assert gsa.Study.open(study.folder).design.runs == 640
    fail_at_step()
    with pytest.raises(OSError, match="disk full"):
        gsa.Study.create(tmp_path / "new", study.design)
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "newer gsa-explore"),
        ({"n": 64}, "changed or damaged"),
        ({"runs": 1}, "design-1"),
    ],
)
def test_a_changed_study_is_refused(study, change, message):
    path = study.folder / "study.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(ValueError, match=message):
        gsa.Study.open(study.folder)


def test_what_cannot_be_stored(tmp_path):
    with pytest.raises(gsa.SizeError, match="10,000,000 cells"):
        gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=2**20))
    with pytest.raises(ValueError, match="Rename the input Run"):
        gsa.Study.create(tmp_path / "s", gsa.sample(gsa.Problem({"Run": (0, 1)}), n=8))


@pytest.mark.parametrize("by_row", [False, True])
def test_failed_runs_are_recorded_and_tried_again(study, by_row):
    def sound(x):
        return float(x[0] + 2 * x[1]) if by_row else linear(x)

    def fragile(x):
        if (x[..., 2] > 0.98).any():
            raise RuntimeError("=too hot")
        return sound(x)

    failing = np.flatnonzero(study.design.x[:, 2] > 0.98).tolist()
    assert list(study.run(fragile).failures) == failing
    assert pd.read_csv(study.folder / "failures.csv").message.str.contains("too hot").all()
    with pytest.raises(gsa.OutputError, match=f"run {failing[0]},"):
        study.analyze()
    with pytest.warns(gsa.ModelWarning, match="has changed.*same outputs on 5"):
        assert study.run(sound).reused == 640 - len(failing)
    assert not (study.folder / "failures.csv").exists()
    assert_same_indices(study.analyze(), gsa.analyze(linear, CUBE, n=128, rng=0))


def test_two_models_are_never_mixed(study):
    study.run(linear)
    with pytest.warns(gsa.ModelWarning, match="model has changed.*keeps the old model's outputs"):
        study.run(lambda x: x[:, 0])
    study = study.extend(budget=1280)
    with pytest.raises(ValueError, match="model has changed"):
        study.run(lambda x: x[:, 0])
    study.run(lambda x: x[:, 0], restart=True)
    assert study.analyze().first_order[0] == pytest.approx(1, abs=0.02)
    earlier = pd.read_csv(study.folder / "earlier-1" / "outputs.csv").y
    np.testing.assert_allclose(earlier, linear(study.design.x[:640]))


def test_a_torn_journal_line_is_done_again(study):
    study.run(linear)
    whole, path = (study.folder / "outputs.csv").read_bytes(), study.folder / "journal.jsonl"
    path.write_bytes(path.read_bytes()[:-2000].rstrip(b"}\n"))
    assert 0 < study.run(linear).reused < 640
    assert (study.folder / "outputs.csv").read_bytes() == whole
    assert study.run(linear).reused == 640


def test_one_writer_at_a_time(study):
    with journal.locked(study.folder), pytest.raises(ValueError, match="in use"):
        study.run(linear)
