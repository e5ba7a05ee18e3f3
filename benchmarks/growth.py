"""Time and memory at ten times the runs, inputs or outputs: python benchmarks/growth.py [METHOD...]

Linux only. Each row is measured in a new process, on one core.
"""

import json
import sys
import tracemalloc
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from measuring import row, run, table, timed

import gsa_explore as gsa
from gsa_explore.methods import METHODS

GIVEN, CORRELATED, SUBSETS = "given runs", "correlated", "over subsets"
LINEAR, SQUARE = "d: 10", "d², the size of x: {}"


class Case(NamedTuple):
    method: str
    runs: Callable[[int], int]  # in the usual case, for d inputs
    job: str  # how the job itself grows with d
    form: str = ""
    inputs: int = 10


CASES = [
    Case("saltelli", lambda d: 8000 * (d + 2), SQUARE.format(85)),
    Case("rlhs", lambda d: 40_000, LINEAR),
    Case("rep18a", lambda d: 2 * 101**2, "the pairs: 110"),
    Case("rbd", lambda d: 40_001, LINEAR),
    Case("rank", lambda d: 20_000, LINEAR),
    Case("control-variate", lambda d: 256 * (d + 2), SQUARE.format(85)),
    Case("pce", lambda d: 2048, LINEAR),
    Case("auto", lambda d: 256 * (d + 2), SQUARE.format(85)),
    Case("morris", lambda d: 5000 * (d + 1), SQUARE.format(92)),
    Case("dgsm", lambda d: 5000 * (d + 1), SQUARE.format(92)),
    *(
        Case(method, lambda d, runs=runs: runs, job, form)
        for method, runs, job in [
            ("regression", 2000, "the pairs: 110"),
            ("delta", 20_000, LINEAR),
            ("pawn", 20_000, LINEAR),
            ("hsic", 5000, LINEAR),
            ("regional", 20_000, LINEAR),
        ]
        for form in ("", GIVEN)
    ),
    Case("kucherenko", lambda d: 2048 * (2 * d + 2), SQUARE.format(92)),
    Case("kucherenko", lambda d: 512 * (2 * d + 2), SQUARE.format(92), CORRELATED),
    Case("kucherenko", lambda d: 3000, "d; at most 10 inputs", GIVEN, 5),
    Case("kucherenko", lambda d: 1000, "d; at most 10 inputs", GIVEN),
    Case("shapley", lambda d: 4096 * (d + 1), SQUARE.format(92)),
    Case("shapley", lambda d: 1024 * (d + 1), SQUARE.format(92), CORRELATED),
    Case("shapley", lambda d: 4096 * 2**d, "2^d; at most 12 inputs", SUBSETS, 5),
    Case("shapley", lambda d: 2000, "2^d; at most 10 inputs", GIVEN, 5),
]


def study(case, size=1, wider=1, outputs=1):
    d = wider * case.inputs
    chain = {(str(k), str(k + 1)): 0.3 for k in range(d - 1) if case.form == CORRELATED}
    problem = gsa.Problem({str(k): (0, 1) for k in range(d)}, correlation=chain)
    rng, method = np.random.default_rng(0), METHODS[case.method]
    weights, runs = rng.random((d, outputs)), size * case.runs(d)
    # Sobol' points come in powers of two, and so not in ten times as many.
    is_sobol = case.method in ("saltelli", "control-variate", "kucherenko", "shapley")
    options = {"sampler": "lhs"} if is_sobol else {}
    has_interval = method.measures or method.allows_dependence

    def model(x):
        return (x @ weights) ** 2

    if case.form == GIVEN:
        y = model(x := rng.random((runs, d)))

    def work():
        if case.form == GIVEN:
            result = gsa.estimate_from_data(x, y, case.method)
        else:
            result = gsa.analyze(
                model, problem, case.method, budget=runs, rng=0, progress=False, **options
            )
        if has_interval and result.interval_kinds:
            result.interval()

    return work


def megabytes(work):
    """The most that it holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def cells(case):
    usual = study(case)
    usual()  # so that no import is counted
    memory, found, least = megabytes(usual), [], np.inf
    for larger in "size", "wider", "outputs":
        if larger == "wider" and "at most" in case.job:
            found.append("past its limit")
            continue
        work = study(case, **{larger: 10})
        held, turns = megabytes(work), []
        # The two take turns, so that a slow spell of the machine slows both.
        while len(turns) < 3 and np.sum(turns) < 0.5:
            turns.append([timed(each)[0] for each in (usual, work, usual)])
        before, cpu, after = np.transpose(turns)
        least = min(least, *before, *after)
        found.append(f"{np.median(2 * cpu / (before + after)):.1f}, {held / memory:.1f}")
    return [f"{least:.3f}, {memory:.1f}", *found]


def main(methods):
    table("Method", "Usual: CPU s, MB", "10 × n", "10 × d", "10 × outputs", "The job grows with")
    for k, case in enumerate(CASES):
        if not methods or case.method in methods:
            title = [f"`{case.method}`", case.form, f"d = {case.inputs}" * (case.inputs != 10)]
            row(", ".join(filter(None, title)), *run([__file__, "--case", str(k)]), case.job)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:2] == ["--case"]:
        print(json.dumps(cells(CASES[int(sys.argv[2])])))
    else:
        main(sys.argv[1:])
