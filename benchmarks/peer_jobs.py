"""The same work in each package. A job sets up, and returns the function to time.

That function takes the number of resamples, and returns first-order and total indices as
`(2, outputs, inputs)`. Run as a script, this file measures one job of one package.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from measuring import peak_megabytes

G = np.linspace(0, 19, 20)
# job: inputs, base rows, resamples
SIZES = {"a": (3, 2**14, 1000), "b": (20, 2**16, 100), "c": (10, 2**12, 100), "d": (8, 2001, 2)}
# SALib and OpenTURNS take one output at a time: they are timed on a tenth of them, times ten.
SHARE = {("c", "SALib"): 10, ("c", "OpenTURNS"): 10, ("c", "SciPy"): 10}


def model(job, x, xp=np):
    """On the unit cube. Every package runs this same code, jaxgsa through jax.numpy."""
    if job == "a":
        z = 2 * np.pi * x - np.pi
        return xp.sin(z[:, 0]) * (1 + 0.1 * z[:, 2] ** 4) + 7 * xp.sin(z[:, 1]) ** 2
    if job == "c":
        weights = np.random.default_rng(0).random((10, 200))
        return x @ weights + xp.sin(3 * x[:, :1] * x[:, 1:2] * weights[0])
    y = 1
    for k in range(x.shape[1]):
        y = y * (xp.abs(x[:, k] - 0.5) * (4 / (1 + G[k])) + G[k] / (1 + G[k]))
    return y


def names(d):
    return [f"x{k}" for k in range(d)]


def our_design(job, method="saltelli", **options):
    import gsa_explore as gsa

    d, n, _ = SIZES[job]
    return gsa.sample(gsa.Problem(dict.fromkeys(names(d), (0, 1))), method, n=n, rng=1, **options)


def same_runs(job, tool):
    """Our outputs as `(rows, A B AB..., outputs)`."""
    design = our_design(job)
    y = model(job, design.x).reshape(design.n, SIZES[job][0] + 2, -1)
    return y[..., : y.shape[-1] // SHARE.get((job, tool), 1)].copy()


def ours(job):
    import gsa_explore as gsa

    if job == "d":
        design = our_design(job, "rbd", replicates=150)
        y = model(job, design.x)
        return lambda _: np.array([[gsa.estimate(design, y).first_order]] * 2)
    design = our_design(job)
    y = None if job == "b" else model(job, design.x)

    def work(resamples):
        if job == "b":
            result = gsa.analyze(lambda x: model(job, x), design.problem, n=design.n, rng=1)
        else:
            result = gsa.estimate(design, y)
        result.interval(kind="bootstrap", resamples=resamples)
        return np.reshape([result.first_order, result.total_order], (2, -1, SIZES[job][0]))

    return work


def salib(job):
    from SALib.analyze import rbd_fast, sobol
    from SALib.sample import sobol as sampling

    d, n, _ = SIZES[job]
    problem = {"num_vars": d, "names": names(d), "bounds": [[0, 1]] * d}
    if job == "d":
        x = np.ascontiguousarray(our_design(job, "rbd", replicates=150).x)
        runs = list(zip(np.split(x, 150), np.split(model(job, x), 150), strict=True))

        def repeats(least):
            each = [rbd_fast.analyze(problem, *pair, num_resamples=least)["S1"] for pair in runs]
            return np.array([[np.mean(each, axis=0)]] * 2)

        return repeats
    if job != "b":
        ready = (
            same_runs(job, "SALib")[:, [0, *range(2, d + 2), 1]].reshape(n * (d + 2), -1).T.copy()
        )

    def work(resamples):
        outputs = (
            ready
            if job != "b"
            else [model(job, sampling.sample(problem, n, calc_second_order=False, seed=1))]
        )
        each = [
            sobol.analyze(problem, y, calc_second_order=False, num_resamples=resamples)
            for y in outputs
        ]
        return np.array([[found[key] for found in each] for key in ("S1", "ST")])

    return work


def scipy(job):
    from scipy import stats

    d, n, _ = SIZES[job]
    if job == "b":
        given = {"func": lambda x: model(job, x.T), "dists": [stats.uniform()] * d, "rng": 1}
    else:
        y = same_runs(job, "SciPy").transpose(1, 2, 0).copy()
        given = {"func": {"f_A": y[0], "f_B": y[1], "f_AB": y[2:]}}

    def work(resamples):
        result = stats.sobol_indices(n=n, **given)
        if resamples > 20:
            result.bootstrap(n_resamples=resamples)
        return np.reshape([result.first_order, result.total_order], (2, -1, d))

    return work


def openturns(job):
    import openturns as ot

    d, n, _ = SIZES[job]
    ot.ResourceMap.SetAsString("SobolIndicesExperiment-SamplingMethod", "QMC")
    experiment = ot.SobolIndicesExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * d), n, False)
    if job != "b":
        x = experiment.generate()
        ready = same_runs(job, "OpenTURNS").transpose(2, 1, 0).reshape(-1, n * (d + 2), 1)

    def work(resamples):
        inputs, found = experiment.generate() if job == "b" else x, []
        for y in [model(job, np.asarray(inputs))[:, None]] if job == "b" else ready:
            algorithm = ot.MauntzKucherenkoSensitivityAlgorithm(inputs, ot.Sample(y), n)
            algorithm.setBootstrapSize(resamples)
            algorithm.getFirstOrderIndicesInterval()
            found.append([algorithm.getFirstOrderIndices(), algorithm.getTotalOrderIndices()])
        return np.swapaxes(found, 0, 1)

    return work


def jaxgsa(job):
    import jax
    import jaxgsa

    d, n, _ = SIZES[job]
    problem = jaxgsa.Problem.from_dict(dict.fromkeys(names(d), (0.0, 1.0)))
    compiled = jax.jit(lambda x: model(job, x, jax.numpy))

    def run():
        design = jaxgsa.sobol.sample(
            problem, base_n=n, calc_second_order=False, seed=1, verbose=False
        )
        return design, compiled(jax.numpy.asarray(design.samples)).block_until_ready()

    ready = None if job == "b" else run()

    def work(resamples):
        result = jaxgsa.sobol.analyze(
            *(ready or run()), n_bootstrap=resamples, key=0, verbose=False
        )
        np.asarray(result.S1_conf)
        return np.reshape([result.S1, result.ST], (2, -1, d))

    return work


TOOLS = {"ours": ours, "jaxgsa": jaxgsa, "SALib": salib, "SciPy": scipy, "OpenTURNS": openturns}

if __name__ == "__main__":
    tool, job, answers = sys.argv[1], sys.argv[2], Path(sys.argv[3])
    work, resamples = TOOLS[tool](job), SIZES[job][2]
    is_quick = tool in ("ours", "jaxgsa")
    answer = work(resamples if is_quick else min(resamples, 3))  # also the warm-up
    if tool == "ours":
        np.save(answers, answer)
    # Conventions and points differ between packages, so they agree to within sampling noise.
    np.testing.assert_allclose(answer, np.load(answers)[:, : answer.shape[1]], atol=0.01)
    costs = []
    for _ in range((3 if job == "b" else 8) if is_quick else 1):
        began = time.process_time(), time.perf_counter()
        work(resamples)
        costs.append((time.process_time() - began[0], time.perf_counter() - began[1]))
    cpu, wall = np.min(costs, axis=0) * SHARE.get((job, tool), 1)
    print(json.dumps({"cpu": cpu, "wall": wall, "megabytes": peak_megabytes()}))
