"""Learn, teach and compare ways of estimating Sobol' sensitivity indices."""

import importlib
from types import ModuleType

from gsa_explore import models
from gsa_explore.analysis import analyze, estimate, estimate_from_data, sample
from gsa_explore.comparison import Comparison, compare
from gsa_explore.core.design import Design
from gsa_explore.core.errors import GsaWarning, OutputError, SizeError
from gsa_explore.core.indices import Indices
from gsa_explore.core.intervals import Interval
from gsa_explore.core.marginals import Categorical
from gsa_explore.core.problem import Problem
from gsa_explore.core.result import Result
from gsa_explore.methods import list_methods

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
    "list_methods",
    "models",
    "sample",
]

# These import matplotlib or ipywidgets, which a script that wants only numbers should not pay for.
_ON_FIRST_USE = ("plots", "papers", "explorers", "exercises")


def __getattr__(name: str) -> ModuleType:
    if name in _ON_FIRST_USE:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_ON_FIRST_USE, "__version__"]
