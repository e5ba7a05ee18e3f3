"""Imports point down only."""

import ast
import subprocess
import sys

import pytest
from helpers import ROOT

ROOMS = [
    "core",
    "methods",
    "models",
    "parallel",
    "evaluation",
    "analysis",
    "standings",
    "comparison",
    "files",
    "studies",
    "plots",
    "reports",
    "papers",
    "explorers",
    "exercises",
    "course",
    "cli",
    "__main__",
]
FIRST_ALLOWED = {"matplotlib": "plots", "ipywidgets": "explorers"}
PACKAGE = ROOT / "gsa_explore"
FILES = [path for path in sorted(PACKAGE.rglob("*.py")) if path != PACKAGE / "__init__.py"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "Relative imports would escape this test."
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.relative_to(PACKAGE).as_posix())
def test_imports_point_down(path):
    floor = ROOMS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    for top, *rest in imports(path):
        if top == "gsa_explore" and rest != ["__version__"]:
            assert ROOMS.index(rest[0]) <= floor
        elif top in FIRST_ALLOWED:
            assert ROOMS.index(FIRST_ALLOWED[top]) <= floor


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"matplotlib", "ipywidgets", "pandas", "scipy.stats", "tqdm"}
    code = (
        "import sys, gsa_explore as g; g.analyze, g.compare, g.models; "
        f"print(sorted({heavy} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
