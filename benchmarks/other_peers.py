"""The other measures, beside the peers: python benchmarks/other_peers.py [METHOD...]

Linux only. Install the `bench` extra on Python 3.12 or later, for all the peers. Each package's
function sets up a job, and returns the work to time, which returns the main measure.
"""

import functools
import importlib.util
import json
import sys
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from measuring import row, run, table, timed

import gsa_explore as gsa

RESAMPLES = 100
BOOTSTRAP = f"{RESAMPLES} resamples"
SAME = 1e-4  # of the largest value: the same formula on the same runs, perhaps in single precision


class Job(NamedTuple):
    method: str
    measure: str
    inputs: int
    n: int
    ours: str
    peers: dict  # what each does, and how near ours it must be, as a share of our largest value
    is_whole: bool = False  # the design and the model are timed too, not just the analysis


MORRIS = {"jaxgsa": (BOOTSTRAP, SAME), "SALib": (f"{BOOTSTRAP}, for `mu_star` only", SAME)}
DENSITIES = f"{BOOTSTRAP}; kernel densities", 0.25
DELTA = {"jaxgsa": DENSITIES, "SALib": DENSITIES}
PAWN = {"jaxgsa": (BOOTSTRAP, 0.03), "SALib": ("No resampling", 0.01)}
HSIC = {
    "jaxgsa": ("200 permutations; V-statistic, other widths, totals too", 0.1),
    "OpenTURNS": ("Asymptotic test", SAME),
}
SHAPLEY = {
    "jaxgsa": ("No interval; a cubic polynomial, fitted to n runs", 0.1),
    "SALib": ("Asymptotic interval; Goda's formula", 0.1),
}
DGSM = {
    "jaxgsa": (f"{BOOTSTRAP}; is handed the derivatives", SAME),
    "SALib": (f"{BOOTSTRAP}, for the bound only", SAME),
}
JOBS = [
    Job("morris", "mu_star", 20, 100, BOOTSTRAP, MORRIS),
    Job("morris", "mu_star", 10, 1000, BOOTSTRAP, MORRIS),
    Job("delta", "delta", 10, 2000, f"{BOOTSTRAP}, with the regions held fixed", DELTA),
    Job("pawn", "ks_median", 10, 10_000, "No bootstrap; a noise level from 199 shuffles", PAWN),
    Job("hsic", "r2", 10, 1000, "Asymptotic test", HSIC),
    Job("shapley", "shapley", 10, 4096, "Asymptotic interval; random orderings", SHAPLEY),
    Job("shapley", "shapley", 10, 4096, "The same", {"SALib": ("The same", 0.1)}, is_whole=True),
    Job("dgsm", "nu", 10, 1000, BOOTSTRAP, DGSM),
    Job("regression", "prcc", 10, 10_000, "No interval", {"OpenTURNS": ("No interval", SAME)}),
    Job("regional", "ks", 10, 10_000, "Test", {"SALib": ("No test; Cramér-von Mises", 0.15)}),
]


def model(x):
    return (x @ (1 / np.arange(1, x.shape[1] + 1))) ** 2


def design_of(job):
    problem = gsa.Problem({f"x{k}": (0, 1) for k in range(job.inputs)})
    options = {} if job.method == "morris" else {"sampler": "random"}
    return gsa.sample(problem, job.method, n=job.n, rng=0, **options)


def ours(job, design, x, y):
    options = {"above": np.median(y)} if job.method == "regional" else {}

    def work():
        if job.is_whole:
            result = gsa.estimate(fresh := design_of(job), model(fresh.x))
        elif design.runs == design.n:
            result = gsa.estimate_from_data(x, y, job.method, **options)
        else:
            result = gsa.estimate(design, y)
        if job.ours.startswith(BOOTSTRAP):
            result.interval(kind="bootstrap", resamples=RESAMPLES)
        elif job.method == "shapley":
            result.interval(kind="asymptotic")
        return result.measures[job.measure]

    return work


def salib(job, design, x, y):
    from SALib.analyze import delta, dgsm, morris, pawn, rsa, shapley
    from SALib.sample.shapley import sample

    d = job.inputs
    problem = {"num_vars": d, "names": [*design.problem.names], "bounds": [[0, 1]] * d}

    def own_runs():
        x = sample(problem, job.n, seed=0)
        return x, model(x)

    runs = own_runs if job.is_whole else functools.cache(own_runs)

    def regional():
        """Its statistic is n/4 times a mean squared gap: the root has about the shape of ours."""
        found = rsa.analyze(problem, x, y, bins=2)
        return np.sqrt([found[name][0] for name in problem["names"]])

    return {
        "morris": lambda: morris.analyze(problem, x, y, RESAMPLES)["mu_star"],
        "delta": lambda: delta.analyze(problem, x, y, RESAMPLES, method="delta")["delta_raw"],
        "pawn": lambda: pawn.analyze(problem, x, y)["median"],
        "shapley": lambda: shapley.analyze(problem, *runs())["shapley_normalized"],
        "dgsm": lambda: dgsm.analyze(problem, x, y, RESAMPLES)["vi"],
        "regional": regional,
    }[job.method]


def openturns(job, design, x, y):
    import openturns as ot

    inputs, output = ot.Sample(x), ot.Sample(y[:, None])

    def hsic():
        widths = *x.std(axis=0, ddof=1), y.std(ddof=1)
        kernels = [ot.SquaredExponential([width]) for width in widths]
        found = ot.HSICEstimatorGlobalSensitivity(kernels, inputs, output, ot.HSICUStat())
        found.getPValuesAsymptotic()
        return found.getR2HSICIndices()

    def regression():
        found = ot.CorrelationAnalysis(inputs, output)
        found.computeSRC()
        return found.computePRCC()

    return {"hsic": hsic, "regression": regression}[job.method]


def jaxgsa(job, design, x, y):
    import jax
    import jaxgsa

    problem = jaxgsa.Problem.from_dict(dict.fromkeys(design.problem.names, (0.0, 1.0)))
    given, options = (problem, x, y), {"n_bootstrap": RESAMPLES, "key": 0}
    if job.method in ("morris", "dgsm"):
        moves = np.diff(x.reshape(job.n, -1, job.inputs), axis=1)
        first = np.arange(0, len(x), job.inputs + 1)[:, None]
        after = first + 1 + (moves != 0).argmax(axis=1)
        steps = x[after, range(job.inputs)] - x[first, range(job.inputs)]
    if job.method == "morris":  # our trajectories, in its own kind of design
        own = jaxgsa.morris.sample(problem, job.n, seed=0, verbose=False)
        places = {"ee_idx_after": after, "ee_idx_before": after - 1, "ee_delta": steps}
        given = replace(own, samples=x, expanded_to_unique=np.arange(len(x)), **places), y
    elif job.method == "dgsm":
        given = problem, x[first[:, 0]], y[first[:, 0]]
        options["dfdx"] = jax.numpy.asarray((y[after] - y[first]) / steps)
    elif job.method == "hsic":
        options = {"key": 0}
    elif job.method == "shapley":
        x = x[:: job.inputs + 1]
        given, options = (problem, x, model(x)), {}
    given = [jax.numpy.asarray(each) if isinstance(each, np.ndarray) else each for each in given]
    analyze = getattr(jaxgsa, job.method.replace("delta", "borgonovo")).analyze
    name = {"ks_median": "pawn", "r2": "R2", "shapley": "Sh"}.get(job.measure, job.measure)
    return lambda: jax.block_until_ready(vars(analyze(*given, **options, verbose=False)))[name]


TOOLS = {"ours": ours, "jaxgsa": jaxgsa, "SALib": salib, "OpenTURNS": openturns}


def seconds(job, tool):
    """The best call in half a second of them, after one that is checked and warms up."""
    design = design_of(job)
    runs = design, np.array(design.x, order="C"), model(design.x)
    first, answer = timed(work := TOOLS[tool](job, *runs))
    answer = np.asarray(answer)
    if tool != "ours":
        expected = ours(job, *runs)()
        if job.method == "regional":  # another statistic: only its shape can agree
            answer = answer * expected.max() / answer.max()
        np.testing.assert_allclose(answer, expected, atol=job.peers[tool][1] * expected.max())
    # A call of many seconds that compiles nothing is warm almost from its start.
    times = [first] if first > 5 and tool != "jaxgsa" else []
    while sum(times) < 0.5:
        times.append(timed(work)[0])
    return min(times)


def is_installed(peer):
    return importlib.util.find_spec(peer if peer == "SALib" else peer.lower())


def main(methods):
    table("Job", "Package", "Its work", "CPU ms", "CPU / ours")
    for k, job in enumerate(JOBS):
        if methods and job.method not in methods:
            continue
        command, peers = [__file__, "--job", str(k)], [*filter(is_installed, job.peers)]
        found = {tool: run([*command, tool]) for tool in ("ours", *peers)}
        # Close rivals take more turns, so that a slow spell of the machine decides nothing.
        if close := [peer for peer in peers if found[peer] < 4 * found["ours"]]:
            for tool in ["ours", min(close, key=found.get)] * 2:
                found[tool] = min(found[tool], run([*command, tool]))
        title = f"`{job.method}`, d = {job.inputs}, n = {job.n:,}" + ", everything" * job.is_whole
        row(title, "ours", job.ours, f"{1000 * found['ours']:,.1f}", "1.0")
        for peer, (work, _) in job.peers.items():
            if cpu := found.get(peer):
                row("", peer, work, f"{1000 * cpu:,.1f}", f"{cpu / found['ours']:.1f}")
            else:
                row("", peer, "not installed", "", "")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:2] == ["--job"]:
        print(json.dumps(seconds(JOBS[int(sys.argv[2])], sys.argv[3])))
    else:
        main(sys.argv[1:])
