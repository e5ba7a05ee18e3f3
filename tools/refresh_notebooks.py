"""Run lessons and save their outputs in the form that is committed.

Usage: python tools/refresh_notebooks.py [NOTEBOOK...]

A saved widget opens as "model not found", so only its picture is kept. Warnings lose the path of
the kernel's temporary file. A cell's first line, "# Picture: ...", becomes its picture's alt text.
"""

import re
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent.parent / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


def tidy(outputs: list, source: str) -> list:
    kept = []
    for output in outputs:
        data = output.get("data", {})
        if data.pop(WIDGET, None) and output.output_type == "display_data":
            continue  # a progress bar
        if "image/png" in data and (comment := re.match("# Picture: (.*)", source)):
            output.metadata.setdefault("image/png", {})["alt"] = comment[1]
        if output.output_type == "stream":
            output.text = re.sub(r"(?m)^\S+\.py:\d+: (?=\w+Warning)", "", output.text)
        kept.append(output)
    return kept


for path in [Path(name) for name in sys.argv[1:]] or sorted(FOLDER.glob("*.ipynb")):
    began = time.monotonic()
    notebook = nbformat.read(path, as_version=4)
    where = {"metadata": {"path": str(path.parent)}}
    NotebookClient(
        notebook,
        timeout=120,
        resources=where,
        record_timing=False,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
    ).execute()
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = tidy(cell.outputs, cell.source)
    nbformat.write(notebook, path)
    print(f"{path.name}: {time.monotonic() - began:.0f} s")
