"""Studies as a release stored them. To record some: python tests/releases/stored_studies.py COMMIT

Run it with that release's package on the path. A recorded folder never changes, and nor does
`model`, which the unfinished studies resume with.
"""

import shutil
import sys
import tempfile
import warnings

import numpy as np
from scipy import stats
from snapshot import FOLDER

import gsa_explore as gsa

INPUTS = {"a": (-1, 2), "b": stats.norm(1, 0.5), "c": stats.randint(1, 4)}
CORRELATED = gsa.Problem(INPUTS, correlation={("a", "b"): 0.6})
PLAIN = gsa.Problem(INPUTS, units={"a": "m"}, descriptions={"b": "a load"})
# One of each layout, and of each kind of input.
DESIGNS = {
    "pick-freeze": (
        gsa.Problem(INPUTS | {"c": gsa.Categorical(["clay", "sand"]), "fixed": 2.5}),
        {"method": "ia", "n": 8},
    ),
    "seeded": (gsa.Problem(INPUTS | {"seed": gsa.Seed()}), {"method": "saltelli", "n": 8}),
    "sample": (PLAIN, {"method": "rank", "n": 64}),
    "partners": (CORRELATED, {"method": "kucherenko", "n": 8}),
    "orderings": (CORRELATED, {"method": "shapley", "n": 8}),
    "morris": (PLAIN, {"method": "morris", "n": 8}),
    "derivatives": (gsa.Problem(INPUTS | {"c": (1, 3)}), {"method": "dgsm", "n": 8}),
    "replicated": (PLAIN, {"method": "rep18b", "n": 9}),
    "curves": (PLAIN, {"method": "rbd", "n": 41, "harmonics": 4}),
}


def model(x):
    return np.column_stack([np.sin(x[:, 0]) + x[:, 0] * x[:, 1], x[:, 1] ** 2 - x[:, 2]])


def record(folder, problem, options, is_finished):
    """`expected.csv` has the estimates of the finished study."""
    with tempfile.TemporaryDirectory() as scratch:
        study = gsa.Study.create(scratch, gsa.sample(problem, rng=7, **options))
        study.run(model)
        shutil.copytree(scratch, folder, ignore=shutil.ignore_patterns(".lock"))
        study.analyze().to_frame().to_csv(folder / "expected.csv", index=False)
    if not is_finished:  # as a kill leaves it: no outputs.csv, and the last line cut short
        (folder / "outputs.csv").unlink()
        journal = (folder / "journal.jsonl").read_bytes()
        (folder / "journal.jsonl").write_bytes(journal[: len(journal) // 2])


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the studies are tiny
    home = FOLDER / f"{sys.argv[1]}-studies"
    for name, design in DESIGNS.items():
        record(home / name, *design, is_finished=True)
    record(home / "unfinished", PLAIN, {"method": "saltelli", "n": 16}, is_finished=False)
