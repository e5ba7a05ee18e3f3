"""Learn, teach and compare ways of estimating Sobol' sensitivity indices."""

import importlib
import os
import re
from typing import Any

__version__ = "0.1.0"

# Each name is imported on first use: a script that wants numbers never loads matplotlib.
_STUB = __spec__.loader.get_data(os.path.join(__path__[0], "__init__.pyi")).decode()
_HOMES = {name: home for home, name in re.findall(r"from (\S+) import (\w+)", _STUB)}

__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if _HOMES[name] == __name__:
        return importlib.import_module(f"{__name__}.{name}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
