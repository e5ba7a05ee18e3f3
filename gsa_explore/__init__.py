"""Learn, teach and compare ways of estimating Sobol' sensitivity indices."""

import importlib
from typing import Any

from gsa_explore import models
from gsa_explore.analysis import analyze, estimate, estimate_from_data, sample
from gsa_explore.comparison import compare
from gsa_explore.core.design import Design
from gsa_explore.core.errors import GsaWarning, OutputError, SizeError
from gsa_explore.core.indices import Indices
from gsa_explore.core.intervals import Interval
from gsa_explore.core.marginals import Categorical
from gsa_explore.core.problem import Problem
from gsa_explore.core.result import Result
from gsa_explore.methods import list_methods, register_estimator
from gsa_explore.models.typed_formula import formula
from gsa_explore.standings import Comparison

__version__ = "0.1.0"

__all__ = [
    "Categorical",
    "Comparison",
    "Design",
    "GsaWarning",
    "Indices",
    "Interval",
    "OutputError",
    "Problem",
    "Result",
    "SizeError",
    "analyze",
    "compare",
    "estimate",
    "estimate_from_data",
    "formula",
    "list_methods",
    "models",
    "register_estimator",
    "sample",
]

# These import matplotlib, ipywidgets or file formats, which a script that wants only numbers
# should not pay for.
_MODULES = ("plots", "papers", "explorers", "exercises")
_HOMES = {
    "Study": "studies.study",
    "estimate_from_salib": "files.salib",
    "read_data": "files.data",
    "read_inputs": "files.inputs",
    "read_outputs": "files.outputs",
    "write_report": "reports",
    "write_table": "files.writing",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, *_HOMES, "__version__"]
