"""What each release promised still holds. snapshot.py records a release."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import snapshot
import stored_studies

import gsa_explore as gsa

RELEASES = {
    commit: json.loads((snapshot.FOLDER / f"{commit}.json").read_text())
    for commit in ["54acb3d", "a93861e"]
}

ON_SOBOL_POINTS = [
    "saltelli",
    "sobol-saltelli",
    "saltelli-pooled",
    "ia",
    "sal02",
    "martinez",
    "owen",
]
ON_SOBOL_POINTS += [f"{name}, replicates" for name in ON_SOBOL_POINTS] + ["pairs", "groups"]
ON_SOBOL_POINTS += [f"sampler sobol{end}" for end in ("", "-shift", "-owen", "-shuffled")]

# What was corrected since, by release and seeded call. Each must still exist, and differ.
CORRECTED = {
    # They allow for a large row yet to come, and for interactions among columns that go together.
    **{(c, name): {"asymptotic", "bootstrap"} for c in RELEASES for name in ON_SOBOL_POINTS},
    ("54acb3d", "rbd, replicates"): {"replicates"},  # the top allows for unread harmonics
    # The top allows for an extreme run with no neighbour.
    ("54acb3d", "rank, replicates"): {"replicates"},
    # Whether a resample tied with the estimate went by rounding, and so by the processor.
    **{("a93861e", name): {"bootstrap"} for name in ("morris", "morris, replicates")},
    # The mean of 100 studies, as in the paper, where one study made sal02 look biased.
    **{
        ("a93861e", f"figure gilquin-fig{k}"): {"estimate", "low", "high", "repeats"}
        for k in (4, 5)
    },
    ("a93861e", "figure gilquin-fig7"): {"runs", "estimate"},  # at q = 23 its bands were noise
}
# The bootstrap draws from it, and NumPy changed a few of its draws after these releases.
HAS_RELEASED_BINOMIAL = np.random.default_rng(1).binomial(4100, 0.125, 20_000).sum() == 10_245_589


def each_of(section):
    return pytest.mark.parametrize(
        ("commit", "name", "released"),
        [
            pytest.param(commit, name, value, id=f"{commit}-{name}")
            for commit, record in RELEASES.items()
            for name, value in record[section].items()
        ],
    )


@each_of("numbers")
def test_seeded_results_are_the_same(commit, name, released):
    found = snapshot.numbers(snapshot.seeded_calls()[name])
    for what, values in released.items():
        is_same = found[what] == pytest.approx(values, rel=1e-9, abs=1e-8)
        is_corrected = what in CORRECTED.get((commit, name), ())
        if what == "bootstrap" and not (HAS_RELEASED_BINOMIAL or is_corrected):
            is_same = found[what] == pytest.approx(values, rel=0.01, abs=0.005)
        assert is_same != is_corrected, what


@pytest.mark.parametrize("commit", RELEASES)
def test_names_keep_their_parameters_and_any_new_one_is_optional(commit):
    today = snapshot.names()
    for name, released in RELEASES[commit]["names"].items():
        assert {key: today[name][key] for key in released} == released, name
        for key in today[name].keys() - released.keys():
            kind, default = today[name][key]
            assert default != "required" or kind in ("VAR_KEYWORD", "VAR_POSITIONAL"), name


@each_of("lists")
def test_flags_options_lessons_and_exercises_stay(commit, name, released):
    assert set(released) - {""} <= set(snapshot.lists()[name])


@each_of("explorers")
def test_explorers_take_the_same_settings(commit, name, released, monkeypatch):
    monkeypatch.setattr(getattr(gsa.explorers, name), "refresh", lambda self: None)
    explorer = getattr(gsa.explorers, name)()
    for key, values in released.items():
        for value in values:
            value = tuple(value) if isinstance(value, list) else value
            explorer.set(**{key: value})
            assert explorer.settings[key] == value
    explorer.close()


@pytest.mark.filterwarnings(  # the studies are tiny, but their model is the same
    "ignore::gsa_explore.GsaWarning", "error::gsa_explore.ModelWarning"
)
@pytest.mark.parametrize(
    "folder", sorted(snapshot.FOLDER.glob("*-studies/*")), ids=lambda p: f"{p.parent.name}-{p.name}"
)
def test_stored_studies_open_whole_and_resume(folder, tmp_path):
    study = gsa.Study.open(shutil.copytree(folder, tmp_path / "copy"))
    if folder.name == "unfinished":
        assert 0 < study.run(stored_studies.model).reused < study.design.runs
    found, expected = study.analyze().to_frame(), pd.read_csv(folder / "expected.csv")
    assert found.input.tolist() == expected.input.tolist()
    np.testing.assert_allclose(found.estimate, expected.estimate, atol=1e-10)
    assert study.run(stored_studies.model).reused == study.design.runs
