"""How often a result is wrong with no warning, and how often a sound one is warned of.

python benchmarks/wrong_answers.py [METHOD...]
CASES=20 gives a quick look, and FIRST=0 other seeds.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from pathlib import Path

import joblib
import numpy as np
from measuring import row, table

from gsa_explore.methods import METHODS

CASES, FIRST = int(os.environ.get("CASES", 200)), int(os.environ.get("FIRST", 30_000))


def counts(method):
    sys.path.append(str(Path(__file__).parent.parent / "tests"))
    from awkward import verdict

    found = np.zeros(4, int)
    for seed in range(FIRST, FIRST + CASES):
        awkward, plain = verdict(method, seed, False), verdict(method, seed, True)
        is_silent = awkward.is_wrong and not awkward.flags
        found += awkward.is_wrong, is_silent, bool(awkward.flags), bool(plain.flags)
        if is_silent:
            print(f"{method} {seed} is wrong: {awkward.about}", file=sys.stderr)
        if plain.flags:
            print(f"{method} {seed} is flagged: {plain.about}; {plain.flags}", file=sys.stderr)
    return found


if __name__ == "__main__":
    methods = sys.argv[1:] or list(METHODS)
    found = np.array(joblib.Parallel(2)(joblib.delayed(counts)(method) for method in methods))
    table("Method", "Wrong", "Wrong, and not flagged", "Flagged", "Flagged, on plain problems")
    for name, each in [*zip(methods, found, strict=True), ("All", found.mean(axis=0))]:
        row(name, *(f"{count / CASES:.1%}" for count in each))
