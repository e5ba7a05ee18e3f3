import sys

import numpy as np
import pytest
from helpers import ROOT, assert_same_indices

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.running import program_outputs
from gsa_explore.running.program import Program, ProgramError

PYTHON = [sys.executable, "-S", "-c"]
EXAMPLES = ROOT / "notebooks" / "examples"


def test_the_example_is_the_flood(tmp_path):
    problem = gsa.read_inputs(EXAMPLES / "flood" / "inputs.csv")
    study = gsa.Study.create(tmp_path, gsa.sample(problem, n=2, rng=0))
    assert main(["run", str(tmp_path), "--model", str(EXAMPLES / "flood-program/river.toml")]) == 0
    y = gsa.read_outputs(study.design, tmp_path / "outputs.csv")
    assert y.name == "level"
    np.testing.assert_allclose(y, gsa.models.flood()(study.design.x))


def test_values_stay_text_and_each_run_has_a_folder(tmp_path):
    labels = ["a b; echo $HOME", "{{k}}"]
    problem = gsa.Problem({"soil": gsa.Categorical(labels), "k": gsa.Categorical([1, 3])})
    (tmp_path / "in.template").write_bytes(b"\xb5 {{soil}}|{{ k }}|{{k:.2f}}\r\n")
    command = [
        *PYTHON,
        "import sys; print(len(sys.argv[1]) + int(sys.argv[2]))",
        "{{soil}}",
        "{{k}}",
    ]
    program = Program(command, "in.template", keep="runs", base=tmp_path)
    design = gsa.sample(problem, n=2, rng=0)
    y = [len(labels[int(soil)]) + k for soil, k in design.x]
    found = gsa.analyze(program, problem, n=2, rng=0, check_model=False)
    assert_same_indices(found, gsa.estimate(design, y))
    expected = [b"\xb5 %s|%d|%.2f\r\n" % (labels[int(s)].encode(), k, k) for s, k in design.x]
    assert sorted(path.read_bytes() for path in tmp_path.glob("runs/*/in")) == sorted(expected)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import sys; sys.stderr.write('x' * 9999 + 'dry'); sys.exit(7)", r"status 7.*x{600}dry$"),
        ("print('no licence')", "status 0, but wrote no out.*no licence"),
    ],
)
def test_a_failure_keeps_the_status_and_the_last_words(code, message):
    with pytest.raises(ProgramError, match=message) as caught:
        Program([*PYTHON, code], outputs="out")({})
    assert len(str(caught.value)) < 900


def read(tmp_path, text, patterns=None):
    (tmp_path / "out").write_text(text)
    return program_outputs.read(tmp_path / "out", program_outputs.compiled(patterns))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" 1.5D+02\n", 150),
        ("1 2\n3 4", [[1, 2], [3, 4]]),
        ("# results\npeak level = 1\nv: -2\nw 3", {"peak level": 1, "v": -2, "w": 3}),
        ("u,v\n1,2\n3,4", {"u": (1, 3), "v": (2, 4)}),
        ('{"u": 1.5}', {"u": 1.5}),
    ],
)
def test_layouts_of_outputs(tmp_path, text, expected):
    np.testing.assert_equal(read(tmp_path, text), expected)


@pytest.mark.parametrize(
    "text", ["", "1,5", "u 1,5", "u = 1,5", "u = 1\nu = 2", "step 1 of 2\n0.5", "1 2\n3"]
)
def test_doubtful_outputs_are_refused(tmp_path, text):
    with pytest.raises(ValueError, match=r"empty|patterns"):
        read(tmp_path, text)


def test_a_pattern_takes_its_last_match(tmp_path):
    assert read(tmp_path, "T is 1 K\nT is 2 K", {"T": r"T is (\S+)"}) == {"T": 2}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('command = "solve {{flwo}}"', "Did you mean 'flow'"),
        ('command = "solve {flow}"', "double braces"),
        ('command = "solve {{flow}} > out"', "no shell"),
        ('command = "solve"\ntemplate = "gone"', "no template"),
        ('command = "solve"\noutputs = "../out"', "own folder"),
        ('command = "solve"\noutputs = "p.toml"\nfiles = ["p.toml"]', "could pass for"),
        ('command = "solve"\npatterns = {y = "y"}', "one group"),
        ('comand = "solve"', "Did you mean 'command'"),
        ("command = 3", "list of words"),
    ],
)
def test_bad_settings_are_refused_before_any_run(tmp_path, settings, message):
    (tmp_path / "p.toml").write_text(settings)
    with pytest.raises(ValueError, match=message):
        gsa.analyze(Program.from_file(tmp_path / "p.toml"), gsa.Problem({"flow": (0, 1)}), n=2)
