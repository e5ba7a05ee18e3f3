"""The assignments as an nbgrader course. Each is a Markdown file, with a comment before each cell.

`text` and `given` cells are locked; `free` is code that the student may change. `answer NAME` is
code to write, `test NAME POINTS` marks it, and `written NAME POINTS` holds a model answer.
"""

import re
import textwrap
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from gsa_explore.course.assignments.personal import RANGES

HERE = Path(__file__).parent
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
CONFIG = """\
from pathlib import Path

c = get_config()
c.CourseDirectory.course_id = "gsa-explore"
c.Execute.timeout = 120  # seconds for one cell
c.OverwriteCells.add_missing_cells = True  # a test that a student deletes is put back
c.ExportApp.plugin_class = "gsa_explore.course.assignments.exporting.OneRowEach"
# Where work is handed out and in. On a shared server, name a folder that all can write to.
c.Exchange.root = str(Path(__file__).resolve().parent / "exchange")
"""
# In a function, so that the exact values neither reach the student's variables nor replace them.
HIDDEN = """\
### BEGIN HIDDEN TESTS
import warnings


def hidden_test():
    from gsa_explore.course.assignments import marking, personal

    own = personal.numbers("{assignment}", marking.submitter(STUDENT))
{body}


with warnings.catch_warnings(action="ignore"):  # nbgrader takes a warning for a failure
    hidden_test()
### END HIDDEN TESTS"""


def write_assignments(folder: Path) -> None:
    for name in RANGES:
        (folder / "source" / name).mkdir(parents=True)
        nbformat.write(assignment(name), folder / "source" / name / f"{name}.ipynb")
    (folder / "exchange").mkdir()
    (folder / "nbgrader_config.py").write_text(CONFIG, encoding="utf-8")


def assignment(name: str) -> Any:
    text, opening = ((HERE / f"{n}.md").read_text(encoding="utf-8") for n in (name, "opening"))
    text = text.replace("<!-- opening -->", opening.replace("ASSIGNMENT", name))
    parts = re.split(r"(?m)^<!-- (.+) -->$", text)[1:]
    cells = [
        _cell(name, k, marker.split(), source.strip())
        for k, (marker, source) in enumerate(zip(parts[::2], parts[1::2], strict=True))
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def _cell(assignment: str, position: int, marker: list[str], source: str) -> Any:
    kind, *rest = marker
    name = f"{rest[0]}-{kind}" if rest else f"{kind}-{position}"
    if kind in ("text", "written"):
        cell = new_markdown_cell(source, id=name)
    else:
        code = source.removeprefix("```python\n").removesuffix("\n```")
        if kind == "test":
            visible, hidden = code.split("# Hidden\n")
            body = textwrap.indent(hidden, "    ")
            code = visible + HIDDEN.format(assignment=assignment, body=body)
        cell = new_code_cell(code, id=name)
    if kind != "free":
        is_marked, is_answer = kind in ("test", "written"), kind in ("answer", "written")
        cell.metadata["nbgrader"] = {
            "schema_version": 3,
            "grade_id": name,
            "grade": is_marked,
            "solution": is_answer,
            "locked": not is_answer,
            "task": False,
        } | ({"points": int(rest[1])} if is_marked else {})
    return cell
