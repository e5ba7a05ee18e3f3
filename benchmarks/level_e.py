"""Level E's large study, in this tree and in a release: the time, and the difference in the doses.

python benchmarks/level_e.py

It needs the repository's history. Each tree runs in new processes, on one core.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measuring import measure, row, table

ROOT = Path(__file__).resolve().parent.parent
RELEASE, REPEATS = "54acb3d", 2
IMPORT = """
import sys
sys.path.insert(0, {tree!r})
import numpy as np, gsa_explore as gsa
assert gsa.__file__.startswith({tree!r}), gsa.__file__
"""
JOB = "gsa.analyze(gsa.models.level_e(), method='rep18b', n=71**2)"
DOSES = """
model = gsa.models.level_e()
x = gsa.sample(model.problem, 'rep18b', n=71**2, rng=0).x
np.savez({file!r}, x=x, y=model(x))
"""


def runs_in(tree, file):
    """The inputs and doses of one such study."""
    measure(IMPORT.format(tree=tree), DOSES.format(file=file))
    with np.load(file) as saved:
        return saved["x"], saved["y"]


def main():
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE, "gsa_explore"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        trees = release, str(ROOT)
        (old_x, old), (new_x, new) = (runs_in(tree, f"{release}/runs.npz") for tree in trees)
        np.testing.assert_array_equal(new_x, old_x)
        seconds = [
            [measure(IMPORT.format(tree=tree), JOB)["cpu"] for tree in trees]
            for _ in range(REPEATS)
        ]
    before, now = np.min(seconds, axis=0)
    difference = (abs(new - old).max(axis=1) / old.max(axis=1)).max()
    table("Runs", f"CPU s, {RELEASE}", "CPU s, now", "Ratio", "Largest difference / its run's peak")
    row(f"{len(new):,}", f"{before:.1f}", f"{now:.1f}", f"{before / now:.1f}", f"{difference:.1e}")


if __name__ == "__main__":
    main()
