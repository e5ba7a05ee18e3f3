"""What a release promises, as plain data. To record one: python tests/releases/snapshot.py COMMIT

Run it with that release's package on the path. A recorded file never changes.
"""

import argparse
import functools
import inspect
import json
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy import stats

import gsa_explore as gsa
from gsa_explore.cli import COMMANDS
from gsa_explore.course.folder import originals
from gsa_explore.exercises.checking import EXERCISES

FOLDER = Path(__file__).resolve().parent.parent / "fixtures" / "releases"
FITTED = ("pce", "control-variate", "auto")  # these keep their points, but not their estimates
GENERAL = ("Explorer", "PaperExperiment")  # the second takes what the figures' settings allow
INPUTS = {"a": (-1, 2), "b": stats.norm(1, 0.5), "c": stats.randint(1, 4)}
SAMPLERS = ("sobol", "lhs", "random", "sobol-shift", "sobol-owen", "sobol-shuffled")


def model(x):
    a, b, c = x.T
    return np.column_stack([np.sin(a) + a * b + c, a**2 - b / c])


def digest(values):
    """A few weighted sums, which move if any one value does, or two change places."""
    values = np.nan_to_num(np.ravel(values), nan=-7)
    return [values.size, *np.sin(np.outer([1, 2**0.5], np.arange(1, values.size + 1))) @ values]


def result_digest(result):
    found = {"estimates": digest(result.to_frame().estimate)}
    for kind in result.interval_kinds:
        found[kind] = digest(result.to_frame(result.interval(kind=kind))[["low", "high"]])
    return found


def study(method, groups=None, correlation=None, **options):
    problem = gsa.Problem(INPUTS, groups=groups, correlation=correlation)
    design = gsa.sample(problem, method, rng=7, **options)
    found = {"x": digest(design.x)}
    return (
        found if method in FITTED else found | result_digest(gsa.estimate(design, model(design.x)))
    )


def given_data(method):
    x = np.random.default_rng(3).uniform(1, 2, (300, 3))
    return result_digest(gsa.estimate_from_data(x, model(x), method))


def comparison():
    methods = ["ia", "rep18a", "rbd"]
    found = gsa.compare(gsa.models.ishigami(), methods, budgets=[500], repeats=3, rng=5)
    return {"estimates": digest(found.to_frame().estimate)}


def benchmark(name):
    made = gsa.models.BY_NAME[name]()
    y = made(gsa.sample(made.problem, "rank", n=10, rng=1).x)
    return {"y": digest(y / abs(y).max()), "size": [np.log(abs(y).max())]}


def figure(name):
    numeric = gsa.papers.figure(name).table.select_dtypes("number")
    return {column: digest(values.to_numpy(float)) for column, values in numeric.items()}


def seeded_calls():
    """By name, functions that each give a dict of numbers."""
    call = functools.partial
    calls = {"compare": comparison}
    for method in gsa.list_methods().method:
        calls[method] = call(study, method, budget=4100)
        if method != "auto":
            calls[f"{method}, replicates"] = call(study, method, budget=8200, replicates=2)
    for method in "kucherenko", "shapley":
        calls[f"{method}, correlated"] = call(study, method, n=64, correlation={("a", "b"): 0.6})
    calls |= {f"sampler {s}": call(study, "saltelli", n=64, sampler=s) for s in SAMPLERS}
    calls["pairs"] = call(study, "saltelli", n=64, second_order=True)
    calls["groups"] = call(study, "ia", n=64, groups={"g": ["a", "c"]})
    calls |= {f"data, {method}": call(given_data, method) for method in ("rank", "rbd")}
    calls |= {f"figure {name}": call(figure, name) for name in gsa.papers.names()}
    return calls | {f"model {name}": call(benchmark, name) for name in gsa.models.BY_NAME}


def numbers(call):
    with warnings.catch_warnings(action="ignore"):
        return call()


def parameters(function):
    """For each: its position if it may be given by position, and its default."""
    return {
        p.name: [
            k if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.name,
            "required" if p.default is p.empty else repr(p.default).partition(" at 0x")[0],
        ]
        for k, p in enumerate(inspect.signature(function).parameters.values())
    }


def names():
    """Every public name, with its parameters if it is a function."""
    found = {}
    for module in gsa, gsa.models, gsa.plots, gsa.papers, gsa.exercises, gsa.explorers:
        prefix = module.__name__.removeprefix("gsa_explore")
        found |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    owners = [gsa.Problem, gsa.Design, gsa.Indices, gsa.Result, gsa.Interval, gsa.Comparison]
    for owner in *owners, gsa.Study, gsa.models.Benchmark, gsa.papers.PaperFigure:
        for name in *dir(owner), *getattr(owner, "__dataclass_fields__", ()):
            if not name.startswith("_"):
                found[f"{owner.__name__}.{name}"] = getattr(owner, name, None)
    found |= {"Problem()": gsa.Problem.__init__, "Categorical()": gsa.Categorical.__init__}
    return {
        name: parameters(v) if inspect.isroutine(v) and callable(v) else {}
        for name, v in found.items()
    }


def flags(command):
    parser = argparse.ArgumentParser(conflict_handler="resolve")
    COMMANDS[command].add_arguments(parser)
    return [flag for action in parser._actions for flag in action.option_strings or [action.dest]]


def settings(name):
    """The values that each of an explorer's controls takes: its choices, or its two ends."""
    explorer = getattr(gsa.explorers, name)()
    found = {}
    for key, control in explorer.controls.items():
        if hasattr(control, "options"):
            values = [each[1] if isinstance(each, tuple) else each for each in control.options]
            found[key] = [[v] for v in values] if isinstance(control.value, tuple) else values
        else:
            found[key] = [control.min, control.max] if hasattr(control, "min") else [control.value]
    explorer.close()
    return found


def lists():
    return {
        "lessons": sorted(path.name for path in originals().glob("*.ipynb")),
        "exercises": sorted(EXERCISES),
        "figures": list(gsa.papers.names()),
        **{
            f"options of {m.method}": m.options.split(", ") for m in gsa.list_methods().itertuples()
        },
        **{f"settings of {name}": list(gsa.papers.settings(name)) for name in gsa.papers.names()},
        **{f"flags of {command}": flags(command) for command in COMMANDS},
    }


if __name__ == "__main__":
    record = {
        "names": names(),
        "lists": lists(),
        "explorers": {n: settings(n) for n in gsa.explorers.__all__ if n not in GENERAL},
        "numbers": {name: numbers(call) for name, call in seeded_calls().items()},
    }
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for section, entries in record.items()
    )
    (FOLDER / f"{sys.argv[1]}.json").write_text("{" + ",\n".join(sections) + "}\n")
