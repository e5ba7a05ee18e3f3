"""Have JupyterLite build the live edition, with every package loaded as its kernel starts."""

import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.paths import jupyter_path

from gsa_explore.course.contents import LOOK, SCRIPT, published
from gsa_explore.course.editions import copy_examples, lessons
from gsa_explore.course.folder import copy_into
from gsa_explore.course.live import packages

HERE = Path(__file__).parent
EXTENSIONS = ["@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager"]
KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
# The kernel's script is in extensions/SCOPE/NAME/static, and addresses start from there.
WHEELS_FROM_KERNEL = "../../../../wheels"
OVERRIDES = {
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
    "@jupyterlab/notebook-extension:tracker": {
        "windowingMode": "none",  # or the page jumps as explorers come into view
        "codeCellConfig": {"lineWrap": True},
    },
}
HEAD = """\
<link rel="stylesheet" href="../look.css"><link rel="stylesheet" href="../live.css">
<script src="../look.js"></script><script type="module" src="../start.js"></script>
"""
EDITOR_HEAD = '<script type="module" src="../view.js"></script>'


def write_live(folder: Path, pyodide: Path | None = None) -> None:
    """Without an archive of Pyodide, each browser fetches it from Pyodide's own site."""
    if importlib.util.find_spec("jupyterlite_pyodide_kernel") is None:
        raise ValueError(
            '--live needs JupyterLite: install the extra, as in pip install ".[live]".'
        )
    if pyodide is not None and not pyodide.is_file():
        raise ValueError(f"There is no file {pyodide}, which --pyodide names.")
    with tempfile.TemporaryDirectory() as scratch:
        source, site, ours = (Path(scratch) / name for name in ("source", "site", "ours"))
        if pyodide is not None:
            packages.unpack_pyodide(pyodide, ours / "pyodide")
        wheels = packages.write_wheels(ours / "wheels")
        copy_examples(source / "files")
        for name in lessons():
            notebook = published(name)
            notebook.metadata.kernelspec = KERNEL
            nbformat.write(notebook, source / "files" / name)
        _build(source, site)
        _configure(site, "./pyodide/pyodide.js" if pyodide else packages.PYODIDE_SITE, wheels)
        for path in LOOK, SCRIPT, *(HERE / "static").iterdir():
            shutil.copyfile(path, site / path.name)
        for app, head in ("notebooks", HEAD), ("edit", EDITOR_HEAD):
            page = site / app / "index.html"
            page.write_bytes(page.read_bytes().replace(b"</head>", f"{head}</head>".encode()))
        for built in site, ours:
            copy_into(built, folder)


def _build(source: Path, site: Path) -> None:
    settings = {
        "output_dir": str(site),
        "apps": ["notebooks", "tree", "edit", "lab"],
        "no_sourcemaps": True,
        "ignore_sys_prefix": ["federated_extensions"],  # whatever else is installed stays out
        "federated_extensions": [_extension(name) for name in EXTENSIONS],
    }
    _write_json(source / "jupyter_lite_config.json", {"LiteBuildConfig": settings})
    _write_json(source / "overrides.json", OVERRIDES)
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=source, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ValueError(f"JupyterLite could not build the live edition:\n{done.stderr[-2000:]}")


def _extension(name: str) -> str:
    for folder in jupyter_path("labextensions", name):
        if Path(folder).is_dir():
            return folder
    raise ValueError(f'JupyterLab\'s extension {name} is missing: pip install ".[live]" adds it.')


def _configure(site: Path, pyodide: str, wheels: list[str]) -> None:
    loaded = [*packages.FROM_PYODIDE, *(f"{WHEELS_FROM_KERNEL}/{name}" for name in wheels)]
    settings = json.loads((site / "jupyter-lite.json").read_bytes())
    data = settings["jupyter-config-data"]
    data |= {"appName": "gsa-explore", "exposeAppInBrowser": True}  # start.js needs the app
    data["disabledExtensions"] = ["@jupyter-notebook/notebook-extension:trusted"]  # "Not Trusted"
    kernel = data.setdefault("litePluginSettings", {}).setdefault(f"{EXTENSIONS[0]}:kernel", {})
    kernel |= {
        "pyodideUrl": pyodide,
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": loaded},
    }
    _write_json(site / "jupyter-lite.json", settings)


def _write_json(path: Path, content: Any) -> None:
    path.write_text(json.dumps(content, indent=2), encoding="utf-8")
