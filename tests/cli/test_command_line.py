import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import CUBE, ROOT, case, linear

import gsa_explore as gsa
from gsa_explore.cli import main

SLOW = """
import time
from pathlib import Path

def model(run):
    with Path(__file__).with_name("calls").open("a") as calls:
        calls.write(".")
    time.sleep(0.005)
    return run[0] + 2 * run[1]
"""


@pytest.fixture
def flood(tmp_path, monkeypatch):
    monkeypatch.chdir(
        shutil.copytree(ROOT / "notebooks" / "examples" / "flood", tmp_path / "flood")
    )


def command(text):
    return main(shlex.split(text))


def test_the_documented_walk_through(flood, capsys):
    page = (ROOT / "docs" / "own-model.md").read_text(encoding="utf-8")
    for line in re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1].splitlines():
        assert command(line.removeprefix("gsa-explore")) == 0
    printed = capsys.readouterr().out
    assert "7,168 runs" in printed
    assert "(3,584 from before)" in printed
    table = pd.read_csv("indices.csv")
    assert list(table) == ["output", "order", "input", "estimate", "low", "high"]
    assert (
        table.query("output == 'depth' and order == 'total'").set_index("input").estimate.idxmax()
        == "flow"
    )
    with open("report.html", encoding="utf-8") as stream:
        report = stream.read()
    assert not re.search(r"https?:|<script|<link", report)
    for part in (
        "Inputs</h2>",
        "Convergence",
        "Warnings",
        "Inputs that matter",
        "can be fixed",
        "ore runs",
    ):
        assert part in report


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sample nothing.csv --budget 99 --out t", "no file"),
        ("sample inputs.csv --budget 99 --out s", "exists already"),
        ("sample inputs.csv --budget 3 --out t", "too small"),
        ("sample inputs.csv --budget 1e15 --out t", "stop at"),
        ("sample inputs.csv --budget 99 --method sobol --out t", "Unknown method"),
        ("sample inputs.csv --budget 99 --option rng=1 --out t", "no option 'rng'"),
        ("analyze nowhere", "not a study"),
        ("analyze s", "no file"),
        ("analyze s inputs.csv", "column 'run'"),
        ("analyze s inputs.csv --out inputs.csv", "overwrite"),
        ("analyze s --out s/runs.csv", "overwrite"),
        ("analyze s --report r.pdf", "End it in .html"),
        ("compare ishigami --out t.json", "End it in .csv"),
        ("compare ishigami --figure e.jpg", "End it in .png"),
        ("run s --model model.py", "FILE.py:FUNCTION"),
        ("run s --model model.py:missing", "no function"),
        ("run s --model inputs.csv:level", "SyntaxError"),
        ("run s --model model.py:level --workers 0", "workers must be"),
        ("run s --model model.py:level --timeout 0", "timeout must be"),
        ("run s --model nothing.toml", "no program file"),
        ("extend s --budget 60", "adds nothing"),
        ("extend s --budget 1e12", "cells"),
    ],
)
def test_an_error_is_one_message(flood, capsys, text, message):
    command("sample inputs.csv --budget 99 --out s")
    assert command(text) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not os.path.exists("t")


def test_a_model_that_never_works_shows_its_traceback_and_the_forms(flood, capsys):
    command("sample inputs.csv --budget 99 --out s")
    assert command("run s --model model.py:level --vectorized") == 1
    assert re.search(r"(?s)runs failed.*width = run\n.*A model may be", capsys.readouterr().err)


def test_names_stay_text_in_spreadsheets_and_the_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text("name,low,high\n=1+1,0,1\n<b>x</b>,0,1\n$a_$,0,1\n")
    assert command("sample in.csv --budget 400 --seed 0 --out s") == 0
    runs = pd.read_csv("s/runs.csv")
    assert runs.columns[1] == "'=1+1"
    runs.assign(**{"@y<i>": linear(runs.to_numpy()[:, 1:])}).to_csv("y.csv", index=False)
    assert command("analyze s y.csv --out i.xlsx --report r.html") == 0
    cell = openpyxl.load_workbook("i.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x" in report
    assert not re.search("<b>x|<i>", report)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("stop", "workers"), [("SIGINT", "1"), case("SIGKILL", "1", is_repeat=True), ("SIGKILL", "2")]
)
def test_an_interrupted_run_resumes(tmp_path, stop, workers):
    study = gsa.Study.create(tmp_path / "s", gsa.sample(CUBE, n=128, rng=0))
    (tmp_path / "m.py").write_text(SLOW)
    calls = tmp_path / "calls"
    arguments = [
        "run",
        str(study.folder),
        "--model",
        f"{tmp_path / 'm.py'}:model",
        "--workers",
        workers,
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "gsa_explore", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and (not calls.exists() or calls.stat().st_size < 200):
        time.sleep(0.01)
    process.send_signal(getattr(signal, stop))
    said = process.communicate(timeout=60)[1]
    assert process.returncode != 0
    assert stop == "SIGKILL" or ("resumes" in said and "Traceback" not in said)
    assert main(arguments[:-2]) == 0
    assert calls.stat().st_size < 640 + 150
    np.testing.assert_array_equal(
        gsa.read_outputs(study.design, study.folder / "outputs.csv"), linear(study.design.x)
    )
