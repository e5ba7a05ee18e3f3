"""A `Problem` as a table, and as a line of text."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.inputs.marginals import describe, moments
from gsa_explore.support.errors import listing

if TYPE_CHECKING:
    import pandas as pd


def table(problem: Any) -> "pd.DataFrame":
    import pandas as pd

    labels = [*problem.groups, ""]
    rows = [
        (name, labels[group], _wording(problem, name), *moments(each))
        for (name, each), group in zip(problem.inputs.items(), problem.group_of_input, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["input", "group", "distribution", "mean", "sd"])
    for label, probability in {"5%": 0.05, "median": 0.5, "95%": 0.95}.items():
        table[label] = problem.quantiles(np.full(len(rows), probability))
        table.loc[table["input"].isin(problem.seeds), label] = np.nan
    if problem.correlation:
        table["correlation"] = [problem.copula.partners(name) for name in problem.names]
    for label, texts in {"unit": problem.units, "description": problem.descriptions}.items():
        if texts:
            table[label] = [texts.get(name, "") for name in problem.names]
    return table if tuple(problem.groups) != problem.varying.names else table.drop(columns="group")


def text(problem: Any) -> str:
    inputs = listing([f"{name}: {_wording(problem, name)}" for name in problem.names])
    if pairs := [f"{a} and {b}: {value:g}" for (a, b), value in problem.correlation.items()]:
        return f"Problem({inputs}; correlation of {listing(pairs)})"
    return f"Problem({inputs})"


def _wording(problem: Any, name: str) -> str:
    return problem.wordings.get(name) or describe(problem.inputs[name])
