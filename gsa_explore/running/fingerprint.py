"""What a model is made of, so that an edit shows without a run. It can miss a change elsewhere."""

import contextlib
import functools
import hashlib
import inspect
import types
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.running.model_file import FileModel
from gsa_explore.running.pickled import is_users_own
from gsa_explore.running.program import Program
from gsa_explore.running.signatures import nested_code

PLAIN = int, float, str, bytes, type(None), np.generic, Path
MOST_PARTS = 200
MOST_BYTES = 2**24


def fingerprint(model: Any) -> dict[str, str]:
    """A digest for each part, by name. The names of code end in "()"; the others are values."""
    parts: dict[str, str] = {}
    waiting, seen = [("model", model)], set()
    for name, thing in waiting:  # it grows
        if len(waiting) > MOST_PARTS:
            del waiting[MOST_PARTS:]
        if _is_plain(thing):
            parts[name] = _digest(thing.tobytes() if isinstance(thing, np.ndarray) else repr(thing))
        elif id(thing) not in seen and (callable(thing) or is_users_own(inspect.getmodule(thing))):
            seen.add(id(thing))
            code, members = _opened(thing)
            parts[f"{name}()"] = _digest(code)
            waiting += [(key if name == "model" else f"{name}.{key}", m) for key, m in members]
    return parts


def of_released_journals(model: Any) -> str:
    """The one digest that a journal holds if it has no parts."""
    try:
        cells = [cell.cell_contents for cell in getattr(model, "__closure__", None) or ()]
        values = [each for each in cells if isinstance(each, int | float | str)]
        text = inspect.getsource(model) + repr(values)
    except (TypeError, OSError, ValueError):
        text = repr(getattr(model, "source", "")) + repr(model) + repr(getattr(model, "exact", ""))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _opened(thing: Any) -> tuple[Any, list[tuple[str, Any]]]:
    """Its own code, and what that refers to."""
    if isinstance(thing, FileModel):
        return thing.source + thing.function, [("model", thing.loaded())]
    if isinstance(thing, Program):
        texts, paths = thing.made_of
        return texts, [(f"{path.name}()", _content(path)) for path in paths]
    if isinstance(thing, functools.partial):
        functions = [(f"argument {k}", each) for k, each in enumerate(thing.args) if callable(each)]
        values = tuple(each for each in thing.args if not callable(each))
        return "", [
            ("function", thing.func),
            ("arguments", values),
            *functions,
            *thing.keywords.items(),
        ]
    if isinstance(thing, types.MethodType):
        return "", [("method", thing.__func__), ("self", thing.__self__)]
    if isinstance(thing, types.FunctionType):
        return _function(thing)
    kind = thing if isinstance(thing, type) else type(thing)
    members = dict(vars(kind)) if is_users_own(inspect.getmodule(kind)) else {}
    if not isinstance(thing, type | types.ModuleType):
        members |= getattr(thing, "__dict__", {})
    public = [(k, each) for k, each in members.items() if k == "__call__" or k[:2] != "__"]
    return getattr(thing, "__name__", kind.__name__), public


def _function(function: types.FunctionType) -> tuple[Any, list[tuple[str, Any]]]:
    members = [("defaults", (function.__defaults__, function.__kwdefaults__))]
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # not assigned yet
            members.append((name, cell.cell_contents))
    module = inspect.getmodule(function)
    if module is not None and not is_users_own(module):
        return function.__qualname__, members
    # Compiled, since a lambda's source is all of its line, and a prompt keeps none.
    codes = list(nested_code(function.__code__))
    used = dict.fromkeys(name for code in codes for name in code.co_names)
    spaces = [function.__globals__]
    spaces += [vars(each) for each in map(spaces[0].get, used) if is_users_own(each)]
    members += [(name, space[name]) for space in spaces for name in used if name in space]
    texts = [(c.co_code, c.co_names, c.co_varnames, [*map(_constant, c.co_consts)]) for c in codes]
    return texts, members


def _constant(value: Any) -> Any:
    """Without an address or an order that differs from process to process."""
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    return None if inspect.iscode(value) else value


def _is_plain(thing: Any, depth: int = 4) -> bool:
    if isinstance(thing, np.ndarray):
        return thing.dtype != object and thing.nbytes <= MOST_BYTES
    if isinstance(thing, tuple | list | dict) and depth and len(thing) <= MOST_PARTS:
        inside = thing.items() if isinstance(thing, dict) else thing
        return all(_is_plain(each, depth - 1) for each in inside)
    return isinstance(thing, PLAIN)


def _content(path: Path) -> bytes:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return stream.read(MOST_BYTES)
    return b""


def _digest(content: Any) -> str:
    text = content if isinstance(content, bytes) else repr(content).encode()
    return hashlib.sha256(text).hexdigest()[:16]
