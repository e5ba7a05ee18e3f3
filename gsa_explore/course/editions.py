"""Other editions of the lessons: without solutions, and solved."""

import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from gsa_explore.course.assignments.notebooks import write_assignments
from gsa_explore.course.folder import DEFAULT_FOLDER, PACKAGE, originals

SOLUTION = b'"solution"'  # the tag, in a notebook's file


def lessons() -> dict[str, Any]:
    return {path.name: nbformat.read(path, 4) for path in sorted(originals().glob("*.ipynb"))}


def is_tagged(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def figure_in(cell: Any) -> str | None:
    """The name of the paper's figure that a cell shows, if it does."""
    called = re.fullmatch(r'explorers\.PaperExperiment\("([\w-]+)"\)', cell.source)
    return called[1] if called else None


def explorer_in(cell: Any) -> tuple[str, ...] | None:
    """The name of the explorer that a cell shows, if it does; and that of its figure, if any."""
    called = re.fullmatch(r'explorers\.(\w+)\((?:"([\w-]+)"|.*)\)', cell.source)
    return tuple(filter(None, called.groups())) if called else None


def solution_code(cell: Any) -> str:
    return re.findall(r"```python\n(.*?)\n```", cell.source, re.DOTALL)[0]


def for_students(notebook: Any) -> Any:
    cells = [cell for cell in notebook.cells if not is_tagged(cell, "solution")]
    return new_notebook(cells=cells, metadata=notebook.metadata)


def solved(notebook: Any) -> Any:
    # Read only as needed: a case study's last solutions are prose.
    solutions = (solution_code(cell) for cell in notebook.cells if is_tagged(cell, "solution"))
    cells = [
        new_code_cell(next(solutions), id=cell.id) if is_tagged(cell, "exercise") else cell
        for cell in notebook.cells
    ]
    return new_notebook(cells=cells, metadata=notebook.metadata)


def for_a_page(notebook: Any) -> Any:
    """Without the cells that say how to work a notebook: the book and the app say their own."""
    cells = [cell for cell in notebook.cells if not is_tagged(cell, "notebook-only")]
    return new_notebook(cells=cells, metadata=notebook.metadata)


def working_folder(folder: Path | None) -> Path:
    """Copy in the lessons that are missing. One that is there may hold work, and is left alone."""
    source = originals()
    if folder is None and source.parent != PACKAGE:
        return source
    folder = folder or DEFAULT_FOLDER
    missing = [
        name
        for name in (path.relative_to(source) for path in source.rglob("*") if path.is_file())
        if not (folder / name).exists() and not any(p.startswith((".", "__")) for p in name.parts)
    ]
    keeps_solutions = not missing or _has_solutions(folder)
    for name in missing:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if name.suffix == ".ipynb" and not keeps_solutions:
            nbformat.write(for_students(nbformat.read(source / name, 4)), folder / name)
        else:
            shutil.copyfile(source / name, folder / name)
    return folder


def _has_solutions(folder: Path) -> bool:
    """Whether it is new, or else surely not a student's copy from the kit."""
    lessons = [path.name for path in originals().glob("*.ipynb") if SOLUTION in path.read_bytes()]
    present = [folder / name for name in lessons if (folder / name).is_file()]
    if not present:
        return not (folder / "examples").exists()
    return all(SOLUTION in path.read_bytes() for path in present)


def write_kit(folder: Path) -> list[Path]:
    editions = {folder / "student": for_students, folder / "solved": solved}
    targets = [*editions, folder / "assignments"]
    for target in targets:
        refuse_existing(target)
    for target, edit in editions.items():
        copy_examples(target)
        for name, notebook in lessons().items():
            nbformat.write(edit(notebook), target / name)
    write_assignments(targets[-1])
    return targets


def refuse_existing(folder: Path) -> None:
    if folder.exists():
        raise ValueError(f"{folder} exists already, and may hold work. Choose a new folder.")


def copy_examples(folder: Path) -> None:
    junk = shutil.ignore_patterns(".*", "__*")
    shutil.copytree(originals() / "examples", folder / "examples", ignore=junk, dirs_exist_ok=True)
