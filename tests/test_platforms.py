"""Windows, macOS, Excel and clusters, imitated from their documented behaviour."""

import codecs
import contextlib
import io
import mimetypes
import os
import runpy
import subprocess
import sys
import urllib.request
from pathlib import Path

import joblib
import numpy as np
import pytest

import gsa_explore as gsa
from gsa_explore.course.file_types import correct_file_types
from gsa_explore.running import forking, on_windows, sandbox
from gsa_explore.support.cores import usable_cores

PAIR = gsa.Problem({"a": (0, 1), "b": (0, 1)})
NAMED = gsa.Problem({"µ": (0, 1), "Länge": (1, 2), "soil": gsa.Categorical(["Löss", "à sec"])})


def through_excel(content, saved_as):
    """It takes a file with no mark for cp1252. Its user adds a column of outputs."""
    text = content.decode("utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "cp1252")
    header, *rows = text.splitlines()
    lines = [f"{header},level", *(f"{row},{k}.25" for k, row in enumerate(rows))]
    return "\r\n".join(lines).encode(saved_as, "replace")


@pytest.mark.filterwarnings("ignore:.*is not UTF-8")
@pytest.mark.parametrize("saved_as", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("has_mark", [True, False])  # a released study has none
@pytest.mark.parametrize("more", [{}, {"σ": (0, 1)}])
def test_a_round_trip_through_excel(tmp_path, saved_as, has_mark, more):
    design = gsa.sample(gsa.Problem({**NAMED.inputs, **more}), n=32, rng=0)
    gsa.Study.create(tmp_path / "study", design)
    content = (tmp_path / "study" / "runs.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8)
    (tmp_path / "y.csv").write_bytes(through_excel(content[0 if has_mark else 3 :], saved_as))
    y = gsa.read_outputs(design, tmp_path / "y.csv")
    assert y.name == "level" and y.tolist() == [k + 0.25 for k in range(design.runs)]


def test_a_table_in_ascii_has_no_mark(tmp_path):
    gsa.write_table(PAIR.to_frame(), tmp_path / "inputs.csv")
    assert (tmp_path / "inputs.csv").read_bytes().isascii()


def talkative(a, b):
    print("σ", a)
    return a + 2 * b


@pytest.mark.parametrize("where", [{}, {"workers": 2}, {"timeout": 60}])
def test_printing_to_an_ansi_pipe_fails_no_run(monkeypatch, where):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    found = gsa.analyze(talkative, PAIR, "morris", n=4, rng=0, **where)
    assert found.measures["mu_star"] == pytest.approx([1, 2])


def test_a_program_may_print_any_letter(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    program = gsa.Program(["{{python}}", "-c", "print('σ =', {{a}})"], patterns={"s": r"σ = (\S+)"})
    assert program({"a": 0.5}) == {"s": 0.5}


@contextlib.contextmanager
def open_in_excel(*names):
    def refusing(original):
        def call(path, *target, **options):
            if (file := Path(*target or [path])).name in names and file.exists():
                raise PermissionError(13, "Access is denied", str(path), None, str(file))
            return original(path, *target, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in "replace", "unlink":
            patch.setattr(Path, name, refusing(getattr(Path, name)))
        yield


def test_a_study_goes_on_while_its_tables_are_open(tmp_path):
    def fragile(a, b):
        return np.nan if a > 0.97 else a + 2 * b

    study = gsa.Study.create(tmp_path / "s", gsa.sample(PAIR, "auto", budget=600, rng=0))
    with open_in_excel("runs.csv"), pytest.warns(gsa.FileWarning, match="Use runs-latest.csv"):
        assert study.run(fragile, vectorized=False).runs == 600
    assert len((tmp_path / "s" / "runs-latest.csv").read_text().splitlines()) == 601
    with open_in_excel("outputs.csv", "failures.csv"), pytest.warns(gsa.GsaWarning) as caught:
        assert not study.run(lambda a, b: a + 2 * b, vectorized=False).failures
    assert sum("out of date" in str(each.message) for each in caught) == 2
    assert study.analyze().first_order == pytest.approx([0.2, 0.8], abs=1e-4)
    study.extend(budget=700)
    assert not (tmp_path / "s" / "runs-latest.csv").exists()


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(on_windows, "IS_WINDOWS", True)


def script(path):
    path.write_text(f"#!{sys.executable}\nimport sys\nprint(len(sys.argv[1]))\n")
    path.chmod(0o755)


@pytest.mark.skipif(os.name == "nt", reason="The programs here are scripts for Unix.")
@pytest.mark.parametrize("files", [[], ["solver.exe"]])
def test_a_program_is_found_without_its_ending(tmp_path, windows, files):
    script(tmp_path / "solver.exe")
    assert gsa.Program(["./solver", "{{a}}"], files=files, base=tmp_path)({"a": "x&y"}) == 3


@pytest.mark.skipif(os.name == "nt", reason="The programs here are scripts for Unix.")
def test_a_batch_file_gets_only_values_that_stay_text(tmp_path, windows):
    script(tmp_path / "solver.bat")
    program = gsa.Program(["./solver", "{{soil}}"], base=tmp_path)
    assert program({"soil": "wet clay"}) == 8
    with pytest.raises(ValueError, match="would not take '50%' as text"):
        program({"soil": "50%"})
    with pytest.raises(ValueError, match="would not take 'sand & clay' as text"):
        program.check_inputs(gsa.Problem({"soil": gsa.Categorical(["peat", "sand & clay"])}))


def test_a_worker_gets_a_group_of_its_own_on_windows(monkeypatch):
    def started(*_, creationflags, **__):
        raise LookupError(creationflags)

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", started)
    with pytest.raises(LookupError, match="512"):
        sandbox.Sandbox(sandbox.PickledFunction.of(abs, "", False), {})


def test_macos_never_forks(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert not runpy.run_path(forking.__file__)["CAN_FORK"]


def threads(a, b):
    return int(os.environ["MKL_NUM_THREADS"]) * a


def test_threads_are_shared_out_from_the_jobs_own_cores(monkeypatch):
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2, 3}, raising=False)
    found = gsa.analyze(threads, PAIR, "morris", n=4, rng=0, workers=4, vectorized=False)
    assert found.measures["mu_star"] == pytest.approx([1, 0])
    monkeypatch.setattr(joblib, "cpu_count", lambda: 128)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "6")
    assert usable_cores() == 6


def test_scripts_are_served_as_scripts_whatever_the_registry_says(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    correct_file_types()
    assert mimetypes.guess_type("page.js")[0] == "text/javascript"
    for name in "index.html", "start.js":
        (tmp_path / name).touch()
    code = (
        "import mimetypes, gsa_explore.cli as c; mimetypes.add_type('text/plain', '.js'); c.main()"
    )
    command = [sys.executable, "-c", code, "preview", str(tmp_path), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(f"{address}start.js") as reply:
                assert reply.headers["Content-Type"] == "text/javascript"
        finally:
            server.kill()


@pytest.mark.parametrize("groups", [[], (), np.array([])])
def test_salibs_empty_groups_are_no_groups(groups):
    problem = gsa.Problem.from_salib(PAIR.to_salib() | {"groups": groups})
    assert list(problem.groups) == ["a", "b"]
