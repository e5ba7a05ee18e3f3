"""A cluster's workers need only NumPy, SciPy, pandas, joblib and tqdm."""

import re
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path

import pytest
from helpers import ROOT
from packaging.requirements import Requirement

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")

LEAN = ["numpy", "scipy", "pandas", "joblib", "tqdm"]
LIBRARY = """
import importlib.util
import gsa_explore as gsa

assert not any(map(importlib.util.find_spec, ["matplotlib", "ipywidgets", "openpyxl", "IPython"]))
ishigami = gsa.models.ishigami()
for method in gsa.list_methods().method:
    result = gsa.analyze(ishigami, method=method, budget=250 if method == "gp" else 10_000, rng=0)
    assert "x1" in repr(result) and len(result.to_frame()) >= 3
    if result.orders:
        order = result.orders[0]
        assert abs(result.listed(order) - ishigami.exact.listed(order)).max() < 0.25, method
gsa.compare(ishigami, ["ia"], budgets=[500], repeats=2, rng=0).summary()
study = gsa.Study.create("study", gsa.sample(ishigami.problem, n=64, rng=0))
assert study.run(ishigami, workers=2).runs == study.analyze().runs == 64 * 5
"""


def with_their_needs(names):
    for name in names:
        yield metadata.distribution(name)
        needs = map(Requirement, metadata.requires(name) or [])
        yield from with_their_needs(
            need.name for need in needs if not need.marker or need.marker.evaluate({"extra": ""})
        )


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """A new environment with links to those five and this package, and nothing else."""
    folder = tmp_path_factory.mktemp("lean")
    venv.create(folder, symlinks=True)
    (site,) = folder.glob("lib/*/site-packages")
    linked = {
        Path(package.locate_file(file.parts[0]))
        for package in with_their_needs(LEAN)
        for file in package.files
        if file.parts[0] not in ("..", "__pycache__")
    }
    for path in *linked, ROOT / "gsa_explore":
        (site / path.name).symlink_to(path)
    return [folder / "bin" / "python", "-I"]


def test_the_library_samples_runs_and_estimates(python, tmp_path):
    subprocess.run([*python, "-c", LIBRARY], cwd=tmp_path, check=True)


def test_the_commands_sample_run_and_analyse_and_name_what_they_lack(python, tmp_path):
    flood = ROOT / "notebooks" / "examples" / "flood"
    for arguments in (
        ["sample", flood / "inputs.csv", "--budget", "500", "--out", "study"],
        ["run", "study", "--model", f"{flood / 'model.py'}:level"],
        ["analyze", "study"],
    ):
        command = [*python, "-m", "gsa_explore", *arguments]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "smoothness" in printed
    for flag, file, lacking in (
        ("--report", "r.html", "matplotlib"),
        ("--out", "t.xlsx", "openpyxl"),
    ):
        done = subprocess.run([*command, flag, file], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 1
        assert done.stderr == f"gsa-explore: this needs {lacking}: pip install {lacking}\n"
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_the_docs_install_just_those():
    page = (ROOT / "docs" / "installing.md").read_text(encoding="utf-8")
    (line,) = re.findall(r"(?m)^pip install .*joblib.*", page)
    assert re.findall(r'"(\w+)>=', line) == LEAN
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert all(pin in project for pin in re.findall(r'"[^"]+"', line))
