"""Most tables of docs/speed.md: python benchmarks/speed.py [SECTION...]

Linux only. Install the `bench` extra on Python 3.12 or later, for all the peers.
"""

import collections
import importlib.util
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import measure, row, run, table

JOBS = {
    "a": "(a) Ishigami, n = 2^14, 1000 resamples, analysis",
    "b": "(b) g-function, d = 20, n = 2^16, 100 resamples, everything",
    "c": "(c) 200 outputs, d = 10, n = 2^12, 100 resamples, analysis",
    "d": "(d) rbd, d = 8, N = 2001, 150 repeats, analysis",
}
PEERS = {"jaxgsa": "jaxgsa", "SALib": "SALib", "SciPy": "scipy", "OpenTURNS": "openturns"}
SETUP = (
    "import warnings, numpy as np, scipy.stats, gsa_explore as gsa\n"
    "warnings.simplefilter('ignore'); gsa.analyze, gsa.compare, gsa.models"
)


def costs(job, tool, folder):
    """On one core, with the wall time on two; or why there are none."""
    if not importlib.util.find_spec(PEERS.get(tool, "gsa_explore")):
        return "not installed"
    command = ["peer_jobs.py", tool, job, f"{folder}/answers.npy"]
    # JAX reserves more addresses than any cap allows, without using them.
    limits = {"capped": tool != "jaxgsa", "timeout": 40 if tool == "SciPy" else 300}
    try:
        return run(command, 1, **limits) | {"wall": run(command, 2, **limits)["wall"]}
    except subprocess.TimeoutExpired as error:
        return f"stopped after {error.timeout:.0f} s"
    except RuntimeError as error:
        if "MemoryError" not in str(error):
            raise
        return "over 8 GB"


def peers():
    table("Job", "Package", "CPU s, 1 core", "Wall s, 2 cores", "Peak MB", "CPU / ours")
    for job, title in JOBS.items():
        # The close rivals take turns, so that a slow spell of the machine decides nothing.
        turns = ["ours", "SALib"] if job == "d" else ["ours", "jaxgsa"] * 2 + ["ours", *PEERS]
        found = collections.defaultdict(list)
        with tempfile.TemporaryDirectory() as folder:
            for tool in turns:
                found[tool].append(costs(job, tool, folder))
        ours = min(each["cpu"] for each in found["ours"])
        for tool, tries in found.items():
            if isinstance(tries[0], str):
                row("", tool, tries[0], "", "", "")
                continue
            cpu, wall, megabytes = (min(t[k] for t in tries) for k in ("cpu", "wall", "megabytes"))
            cells = f"{cpu:.3g}", f"{wall:.3g}", f"{megabytes:.0f}", f"{cpu / ours:.1f}"
            row(title * (tool == "ours"), tool, *cells)


def imports():
    table("(e) Import", "CPU s", "/ NumPy")
    first_use = "import gsa_explore as gsa; gsa.analyze, gsa.models"
    statements = ["import numpy", "import gsa_explore", first_use, "import SALib.analyze.sobol"]
    # With compiled files kept, as after any installation.
    setup = "import sys; sys.dont_write_bytecode = False"
    seconds = [min(measure(setup, each)["cpu"] for _ in range(7)) for each in statements]
    for statement, each in zip(statements, seconds, strict=True):
        row(f"`{statement}`", f"{each:.3f}", f"{each / seconds[0]:.2f}")


def large():
    g = "gsa.models.g_function"
    many = (
        "w = np.random.default_rng(0).random((10, 200))\n"
        f"gsa.analyze(lambda x: (x @ w) ** 2, {g}([1] * 10).problem, n={{}}).interval()"
    )
    jobs = {
        "Python, NumPy and SciPy alone": "pass",
        "ia, d = 10, n = 2^20, with intervals": (
            f"gsa.analyze({g}([1] * 10), method='ia', n=2**20).interval()"
        ),
        "rep18b, Morokoff, d = 50, q = 53, 100 resamples": (
            "gsa.analyze(gsa.models.morokoff(), method='rep18b', n=53**2).interval(resamples=100)"
        ),
        "rep18b, Level E, q = 71: 70,574 runs of the model": (
            "gsa.analyze(gsa.models.level_e(), method='rep18b', n=71**2)"
        ),
        "saltelli, 200 outputs, d = 10, n = 2^11, with intervals": many.format(2**11),
        "The same at n = 2^12, with no check for correlated columns": many.format(2**12),
        "rbd, N = 2001, 150 repeats, everything": (
            f"gsa.compare({g}(), ['rbd'], budgets=[2001], repeats=150)"
        ),
        "All figures at class scale": (
            "import tempfile\nwith tempfile.TemporaryDirectory() as out:\n for name in "
            "gsa.papers.names(): gsa.papers.figure(name).save(out)"
        ),
    }
    table("Job", "CPU s", "Peak MB")
    for name, work in jobs.items():
        cost = measure(SETUP, work)
        row(name, f"{cost['cpu']:.2f}", f"{cost['megabytes']:.0f}")


def explorers():
    found = run(["explorer_updates.py"])
    table("Explorer", "Updates on", "Median ms", "Slowest ms", "Median / plain drawing")
    medians = [statistics.median(each["times"]) for each in found["explorers"].values()]
    for median, (name, each) in zip(medians, found["explorers"].items(), strict=True):
        cells = f"{median:.0f}", f"{max(each['times']):.0f}", f"{median / each['plain']:.2f}"
        row(name, each["mode"], *cells)
    before, after = found["megabytes"]
    print(f"\nThe median across explorers is {statistics.median(medians):.0f} ms.", end=" ")
    print(f"Over 500 updates, memory went from {before:.0f} MB to {after:.0f} MB.")


def lessons():
    table("Lesson", "Wall s, 1 core", "Kernel's peak MB")
    for path in sorted((Path(__file__).resolve().parent.parent / "notebooks").glob("[0-9]*.ipynb")):
        cost = run(["one_lesson.py", str(path)])
        row(path.stem, f"{cost['wall']:.0f}", f"{cost['megabytes']:.0f}")


SECTIONS = {each.__name__: each for each in (peers, imports, large, explorers, lessons)}
for name in sys.argv[1:] or SECTIONS:
    SECTIONS[name]()
