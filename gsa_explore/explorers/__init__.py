"""Live pictures for the lessons. In a notebook, each is one line: `explorers.FloodRisk()`.

Each lesson has a module here, named after its notebook. Its explorers are exported by their names.
"""

import importlib
import pkgutil

from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.own_table import OwnTable
from gsa_explore.explorers.paper_experiment import PaperExperiment

_BY_NAME = {
    name: value
    for module in pkgutil.iter_modules(__path__)
    if module.name.startswith("lesson_")
    for name, value in vars(importlib.import_module(f"{__name__}.{module.name}")).items()
    if isinstance(value, type) and issubclass(value, Explorer) and not name.startswith("_")
}
globals().update(_BY_NAME)

__all__ = ["Explorer", "OwnTable", "PaperExperiment"]
__all__ += sorted(_BY_NAME.keys() - {"Explorer"})
