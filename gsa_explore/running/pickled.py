"""A function packed for another process, with the means to tell whether it arrives unchanged."""

import hashlib
import pickle
import sys
import types
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NOT_THEIRS = {*sys.stdlib_module_names, "gsa_explore", "sitecustomize", "usercustomize"}


@dataclass(frozen=True)
class PickledFunction:
    key: tuple[str, str]  # who sends it, and a digest of the content
    content: bytes
    path: tuple[str, ...]
    modules: dict[str, str]  # a digest of each of the user's own modules

    @classmethod
    def of(cls, function: Any, sender: str, leaves_machine: bool) -> "PickledFunction":
        try:
            content = pickle.dumps(portable(function))
        except Exception as error:
            raise ValueError(
                f"The model cannot be sent to another process ({error}). Define it in a file, and "
                "open what it needs there."
            ) from None
        key = sender, hashlib.sha256(content).hexdigest()
        return cls(key, content, tuple(sys.path), _own_modules() if leaves_machine else {})

    def opened(self) -> Any:
        function = pickle.loads(self.content)
        for name, digest in _own_modules().items() if self.modules else ():
            if self.modules.get(name, digest) != digest:
                raise ValueError(
                    f"The worker's copy of the module {name!r}, {sys.modules[name].__file__}, "
                    "differs from yours. Bring it up to date."
                )
        return function


def portable(function: Any) -> Any:
    """Lets plain pickle carry a lambda, or a notebook's function."""
    import joblib

    return joblib.wrap_non_picklable_objects(function, False)


def is_users_own(module: Any) -> bool:
    """Whether it is a module, and neither part of Python nor installed."""
    if not isinstance(module, types.ModuleType):
        return False
    name, file = (str(vars(module).get(key)) for key in ("__name__", "__file__"))
    if name.partition(".")[0] in NOT_THEIRS or "-packages" in file:
        return False
    return name == "__main__" or file.endswith(".py")


def _own_modules() -> dict[str, str]:
    found = {}
    for name, module in list(sys.modules.items()):
        if name[:1] != "_" and is_users_own(module) and Path(str(module.__file__)).is_file():
            lines = Path(str(module.__file__)).read_bytes().splitlines()
            found[name] = hashlib.sha256(b"\n".join(lines)).hexdigest()
    return found
