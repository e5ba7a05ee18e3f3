"""Run one lesson from top to bottom in a real kernel. Prints JSON for speed.py."""

import json
import os
import sys
import time
from pathlib import Path

import nbformat
from measuring import peak_megabytes
from nbclient import NotebookClient

os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
path = Path(sys.argv[1])
notebook, cost = nbformat.read(path, as_version=4), {}


def note_cost(**_):
    cost.update(
        wall=time.perf_counter() - began, megabytes=peak_megabytes(client.km.provisioner.pid)
    )


client = NotebookClient(
    notebook, resources={"metadata": {"path": str(path.parent)}}, on_cell_executed=note_cost
)
began = time.perf_counter()
client.execute()
print(json.dumps(cost))
