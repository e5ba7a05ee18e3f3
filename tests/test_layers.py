"""Imports point down only."""

import ast
import graphlib
import re
import subprocess
import sys

import pytest
from helpers import LESSONS, ROOT

ROOMS = [
    "support",
    "inputs",
    "core",
    "diagnostics",
    "surrogates",
    "methods",
    "results",
    "decisions",
    "models",
    "running",
    "analysis",
    "files",
    "comparison",
    "peers",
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


def test_no_modules_import_each_other_in_a_circle():
    """Not even for type annotations."""
    paths = {path.relative_to(ROOT).with_suffix("").parts: path for path in FILES}
    needs = {
        module: {each for name in imports(path) for each in {tuple(name), tuple(name[:-1])}}
        for module, path in paths.items()
    }
    order = list(graphlib.TopologicalSorter(needs).static_order())  # raises on a circle
    assert order.index(("gsa_explore", "results", "display")) < order.index(
        ("gsa_explore", "results", "result")
    )


def test_surrogates_know_nothing_of_designs_or_methods():
    for path in (PACKAGE / "surrogates").glob("*.py"):
        rooms = {name[1] for name in imports(path) if name[0] == "gsa_explore"}
        assert rooms <= {"support", "inputs", "surrogates"}, path.name


@pytest.mark.parametrize("room", ["explorers", "exercises"])
def test_each_lesson_has_one_module_named_after_it(room):
    modules = sorted(path.stem for path in (PACKAGE / room).glob("lesson_*.py"))
    assert modules == [f"lesson_{path.stem}" for path in LESSONS]


def test_analysing_a_plain_function_does_not_load_pandas():
    code = (
        "import sys, gsa_explore as g; "
        "g.analyze(lambda x: x[:, 0], g.Problem({'a': (0, 1)}), n=64, sampler='random'); "
        "print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"matplotlib", "ipywidgets", "pandas", "scipy.special", "scipy.stats", "tqdm"}
    code = (
        "import sys, gsa_explore as g; g.analyze, g.compare, g.models; "
        f"print(sorted({heavy} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


# Other libraries' fields, for which they offer no other way in.
FOREIGN = {"_getframe", "_exit", "_replace", "_fields", "_asdict", "_client"}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.relative_to(PACKAGE).as_posix())
def test_only_its_own_class_reads_a_private_field(path):
    for part in ast.parse(path.read_text(encoding="utf-8")).body:
        nodes = list(ast.walk(part))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {ast.unparse(node.target) for node in nodes if isinstance(node, ast.AnnAssign)}
        allowed = FOREIGN | own if isinstance(part, ast.ClassDef) else FOREIGN
        for node in nodes:
            if isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*", node.attr):
                is_own = ast.unparse(node.value) in ("self", "cls", "super()")
                assert is_own or node.attr in allowed, ast.unparse(node)


def test_the_core_stays_small_enough_to_read():
    """Lines of code: neither blank nor in a docstring."""
    count = 0
    for path in (PACKAGE / "core").glob("*.py"):
        code = re.sub(r'(?s)r?""".*?"""', "", path.read_text(encoding="utf-8"))
        count += sum(bool(line.strip()) for line in code.splitlines())
    assert 0 < count <= 1500
