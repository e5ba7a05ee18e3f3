"""A problem as JSON, and back: the same in a study and in a saved result."""

from dataclasses import asdict
from typing import Any

import scipy

from gsa_explore.core.problem import Problem
from gsa_explore.inputs import marginals
from gsa_explore.inputs.marginals import Categorical, Fixed, Seed, Tabulated, Uniform

TEXTS = ("unit", "about", "as_given")  # an input may have each


def encode_problem(problem: Problem) -> dict[str, Any]:
    inputs = [
        {"name": name, **encode_input(each), **_texts_of(problem, name)}
        for name, each in problem.inputs.items()
    ]
    description: dict[str, Any] = {"inputs": inputs, "groups": dict(problem.groups)}
    if correlation := problem.correlation:
        description["correlation"] = [[*pair, value] for pair, value in correlation.items()]
    return description


def decode_problem(description: dict[str, Any]) -> Problem:
    inputs = {each["name"]: _decode_input(each) for each in description["inputs"]}
    units, descriptions, wordings = (
        {each["name"]: each[key] for each in description["inputs"] if key in each} for key in TEXTS
    )
    problem = Problem(
        inputs,
        groups=description["groups"],
        units=units,
        descriptions=descriptions,
        correlation={(a, b): value for a, b, value in description.get("correlation", [])},
    )
    problem.wordings = wordings
    return problem


def _texts_of(problem: Problem, name: str) -> dict[str, str]:
    sources = zip(TEXTS, (problem.units, problem.descriptions, problem.wordings), strict=True)
    return {key: texts[name] for key, texts in sources if name in texts}


def encode_input(distribution: Any) -> dict[str, Any]:
    if isinstance(distribution, Uniform):
        return {"type": "uniform", **asdict(distribution)}
    if isinstance(distribution, Fixed):
        return {"type": "fixed", **asdict(distribution)}
    if isinstance(distribution, Seed):
        return {"type": "seed"}
    if isinstance(distribution, Categorical):
        labels = [(float if distribution.is_numeric else str)(each) for each in distribution.labels]
        return {
            "type": "categorical",
            "labels": labels,
            "probabilities": distribution.probabilities,
        }
    family = getattr(distribution, "dist", None)
    name = str(getattr(family, "name", ""))
    if family is not None and type(getattr(scipy.stats, name, None)) is type(family):
        # As text, since JSON has no infinity.
        values = {k: repr(float(v)) for k, v in marginals.named_parameters(distribution).items()}
        return {"type": "scipy", "family": name, "parameters": values}
    return {"type": "tabulated", **asdict(Tabulated.of(distribution))}


def _decode_input(stored: dict[str, Any]) -> Any:
    match stored["type"]:
        case "uniform":
            return stored["low"], stored["high"]
        case "fixed":
            return stored["value"]
        case "seed":
            return Seed()
        case "categorical":
            return Categorical(stored["labels"], stored["probabilities"])
        case "tabulated":
            return Tabulated(stored["description"], tuple(stored["quantiles"]))
    family = getattr(scipy.stats, stored["family"], None)
    if not isinstance(family, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        raise ValueError(f"SciPy has no distribution {stored['family']!r}")
    return family(**{name: float(value) for name, value in stored["parameters"].items()})
