import csv
import os
import re
import runpy
import shlex
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from helpers import CUBE, ROOT, case, linear

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.course.assignments import marking
from gsa_explore.course.assignments.notebooks import assignment
from gsa_explore.course.assignments.personal import RANGES, numbers
from gsa_explore.course.editions import write_kit

FAIR = runpy.run_path(str(ROOT / "benchmarks" / "fair_marks.py"))
WEEKS = [case(name, is_repeat=name != "week1") for name in RANGES]


def test_a_students_numbers_never_change():
    """The expected values were worked out with sha256sum."""
    own = numbers("week1", "ab123")
    assert (own.a, own.low, numbers("week2", "ab123").wells) == (3.48, 0.51, 983)
    assert numbers("week1", " AB123\n") == own
    assert numbers("week1", "zoe\u0308") == numbers("week1", "Zo\u00eb")
    with pytest.raises(ValueError, match="Type your identifier"):
        numbers("week1", " ")


@pytest.mark.parametrize("name", RANGES)
def test_numbers_fill_their_ranges_and_differ_between_students(name):
    drawn = np.array([list(vars(numbers(name, f"s{k}")).values()) for k in range(500)])
    low, high = np.array(list(RANGES[name].values())).T
    shares = (drawn - low) / (high - low)
    assert 0 <= shares.min(axis=0).min() <= shares.min(axis=0).max() < 0.05
    assert 0.95 < shares.max(axis=0).min() <= shares.max(axis=0).max() <= 1
    assert len(np.unique(drawn, axis=0)) == 500


def test_marking_takes_the_identifier_from_the_submissions_folder(monkeypatch, tmp_path, capsys):
    shell = SimpleNamespace(starting_dir=tmp_path / "autograded" / "copier" / "week1")
    monkeypatch.setattr(marking, "get_ipython", lambda: shell)
    assert marking.submitter("friend") == "friend"
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert marking.submitter("friend") == "copier"
    assert "the work of 'copier', but its STUDENT is 'friend'" in capsys.readouterr().out


def test_the_standard_error_is_that_of_the_size_asked_for():
    """The first-order estimate of x1 in x1 + 2 x2, against its spread over full-size studies."""
    settings = {"n": 4000, "sampler": "random"}
    found = marking.standard_errors(linear, CUBE, "saltelli", **settings)["first"][0]
    studies = [gsa.analyze(linear, CUBE, rng=k, **settings).first_order[0] for k in range(100)]
    # Each spread is of 100 values, so the ratio's own standard error is 0.1.
    assert found / np.std(studies) == pytest.approx(1, abs=0.4)


@pytest.mark.parametrize("answer", [[0.5, np.nan], [0.5], 0.5, None, [0.5, 0.553]])
def test_what_is_missing_or_too_far_gets_no_marks(answer):
    marking.assert_near([0.449, 0.551], [0.5, 0.5], 0.01)
    with pytest.raises(AssertionError, match="Expected"):
        marking.assert_near(answer, [0.5, 0.5], 0.01)


@pytest.mark.parametrize("name", RANGES)
def test_right_answers_pass_and_mistaken_or_copied_ones_fail(name):
    passed, tried = FAIR["tally"](name, 2)
    assert len({question for question, _ in tried}) == 4
    assert {key: passed[key] for key in tried} == {
        key: tried[key] * (key[1] == "right") for key in tried
    }


def test_the_kit_leaves_assignments_that_exist_alone(tmp_path, capsys):
    (tmp_path / "assignments").mkdir()
    assert main(["kit", "--out", str(tmp_path)]) == 1
    assert "assignments exists already" in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["assignments"]


def documented_commands(name):
    page = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    lines = re.findall(r"(?m)^nbgrader .*", page.replace("week1", name))
    return {words[1]: words for words in (shlex.split(line, comments=True) for line in lines)}


def run(words, course):
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"
    environment = os.environ | {name: str(course.parent / name) for name in folders}
    done = subprocess.run(
        [sys.executable, "-m", *words], cwd=course, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]


def hand_in(course, name, student, typed, answers):
    notebook = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.id, cell.source)
        cell.source = cell.source.replace('STUDENT = ""', f"STUDENT = {typed!r}")
    (course / "submitted" / student / name).mkdir(parents=True)
    nbformat.write(notebook, course / "submitted" / student / name / f"{name}.ipynb")


@pytest.mark.parametrize("name", WEEKS)
def test_from_release_to_a_table_of_marks(tmp_path, name):
    pytest.importorskip("nbgrader")
    write_kit(tmp_path)
    course, commands = tmp_path / "assignments", documented_commands(name)
    run(commands["generate_assignment"], course)

    cells = {cell.id: cell.source for cell in assignment(name).cells}
    right = {key: text for key, text in cells.items() if key.endswith(("-answer", "-written"))}
    (path,) = (course / "release" / name).iterdir()
    released = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    secrets = re.findall(r"(?s)### BEGIN [A-Z ]+\n(.*?)### END", "\n".join(cells.values()))
    secrets += [text for key, text in right.items() if key.endswith("-written")]
    assert len(secrets) >= 10
    assert [text for text in secrets if text.strip() in released] == []
    assert not re.search(r"own\.[a-z]|marking|One mark each", released)

    wrong = dict(right)
    for question, edits in list(FAIR["MISTAKES"][name].items())[2:]:
        wrong[f"{question}-answer"] = right[f"{question}-answer"].replace(*edits[0])
    hand_in(course, name, "right", "Right", right)
    if not (course / "submitted" / "Right").exists():  # where file names tell capitals apart
        hand_in(course, name, "Right", "Right", {})
        os.utime(course / "submitted" / "Right" / name / f"{name}.ipynb", (1, 1))  # an early try
    hand_in(course, name, "wrong", "wrong", wrong)
    hand_in(course, name, "blank", "", {})
    expected = {"right": 12, "wrong": 6, "blank": 0}  # the written answers wait for the teacher
    if name != "week1":
        hand_in(course, name, "copier", "Right", right)
        expected["copier"] = 3 * len(FAIR["GENERAL"] & set(FAIR["MISTAKES"][name]))
    run(commands["autograde"], course)
    run(commands["export"], course)

    with (course / "marks.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert sorted((row["student_id"], float(row["score"])) for row in rows) == sorted(
        expected.items()
    )
    assert {float(row["max_score"]) for row in rows} == {20}


@pytest.mark.exhaustive
@pytest.mark.skipif(os.name == "nt", reason="nbgrader's exchange does not work on Windows.")
def test_an_assignment_is_released_fetched_submitted_and_collected(tmp_path):
    write_kit(tmp_path)
    course, home = tmp_path / "assignments", tmp_path / "home"
    home.mkdir()
    commands = documented_commands("week1")
    for step in "generate_assignment", "release_assignment":
        run(commands[step], course)
    shared = ["week1", "--course=gsa-explore", f"--Exchange.root={course / 'exchange'}"]
    for step in "fetch_assignment", "submit":
        run(["nbgrader", step, *shared], home)
    run(commands["collect"], course)
    assert len(list(course.glob("submitted/*/week1/week1.ipynb"))) == 1


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")  # of nbgrader's own code
def test_marked_work_counts_under_any_spelling_and_a_name_may_hold_a_comma(tmp_path, monkeypatch):
    from nbgrader.api import Gradebook

    from gsa_explore.course.assignments.exporting import OneRowEach

    monkeypatch.chdir(tmp_path)
    with Gradebook("sqlite:///:memory:") as book:
        book.add_assignment("week1")
        book.add_notebook("week1", "week1")
        book.add_grade_cell("first", "week1", "week1", max_score=10, cell_type="code")
        book.add_student("Ada", last_name="King, Jr")
        book.add_student("ada")
        book.add_student("bob")
        book.add_submission("week1", "ada")
        book.find_grade("first", "week1", "week1", "ada").auto_score = 9
        book.db.commit()
        OneRowEach(to="marks.csv").export(book)
    rows = csv.DictReader((tmp_path / "marks.csv").read_text().splitlines())
    found = {row["student_id"]: (row["last_name"], float(row["score"])) for row in rows}
    assert found == {"ada": ("King, Jr", 9), "bob": ("", 0)}
