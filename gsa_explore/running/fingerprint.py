"""What a model is made of, so that an edit shows without a run. It can miss a change elsewhere."""

import contextlib
import functools
import hashlib
import inspect
import itertools
import types
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.running.model_file import FileModel
from gsa_explore.running.pickled import is_users_own
from gsa_explore.running.program import Program
from gsa_explore.running.signatures import nested_code

PLAIN = int, float, str, bytes, type(None), np.generic, Path
MOST_PARTS, MOST_ITEMS = 200, 10_000
MOST_BYTES = 2**24


def fingerprint(model: Any) -> dict[str, str]:
    """A digest for each part, by name. The names of code end in "()"; the others are values."""
    parts: dict[str, str] = {}
    waiting, seen = [("model", model)], set()
    for name, thing in waiting:  # it grows
        if len(waiting) > MOST_PARTS:
            del waiting[MOST_PARTS:]
        if isinstance(thing, FileModel):
            thing = thing.loaded()
        members: list[tuple[str, Any]] = []
        if (value := _value(thing)) is not None:
            parts[name] = _digest(value)
        elif id(thing) in seen:
            continue
        elif isinstance(thing, tuple | list | dict):  # it holds more than values
            values, members = _sorted_out(thing)
            parts[name] = _digest(values)
        elif callable(thing) or is_users_own(inspect.getmodule(thing)):
            code, members = _opened(thing)
            parts[f"{name}()"] = _digest(code)
        seen.add(id(thing))
        for key, member in members:
            is_bare = name == "model" and key != "model"
            waiting.append((key if is_bare else f"{name}.{key}", member))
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


def _sorted_out(container: Any) -> tuple[list[tuple[str, str]], list[tuple[str, Any]]]:
    """Its members that are data, as text; and the others."""
    items = container.items() if isinstance(container, dict) else enumerate(container)
    values, others = [], []
    for key, each in itertools.islice(items, MOST_ITEMS):
        if (value := _value(each)) is None:
            others.append((str(key), each))
        else:
            values.append((str(key), value))
    return values, others


def _opened(thing: Any) -> tuple[Any, list[tuple[str, Any]]]:
    """Its own code, and what that refers to."""
    if isinstance(thing, Program):
        texts, paths = thing.made_of
        return texts, [(f"{path.name}()", _content(path)) for path in paths]
    if isinstance(thing, functools.partial):
        return "", [("function", thing.func), ("arguments", thing.args), *thing.keywords.items()]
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


def _value(thing: Any, depth: int = 4) -> str | None:
    """As text that any change would alter. None if it is more than data, or too large."""
    if isinstance(thing, PLAIN):
        return repr(thing)
    if not depth:
        return None
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        return _digest(thing.tobytes()) if thing.nbytes <= MOST_BYTES else None
    if isinstance(thing, types.SimpleNamespace):
        return _value(vars(thing), depth)
    if type(thing).__name__ in ("Series", "DataFrame") and thing.size <= MOST_ITEMS:
        return _value([[*map(str, thing.keys())], thing.to_numpy().tolist()], depth)
    if not isinstance(thing, tuple | list | dict | set | frozenset) or len(thing) > MOST_ITEMS:
        return None
    texts = []
    for each in thing.items() if isinstance(thing, dict) else thing:
        if (text := _value(each, depth - 1)) is None:
            return None
        texts.append(text)
    return _digest(sorted(texts) if isinstance(thing, set | frozenset) else texts)


def _content(path: Path) -> bytes:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return stream.read(MOST_BYTES)
    return b""


def _digest(content: Any) -> str:
    text = content if isinstance(content, bytes) else repr(content).encode()
    return hashlib.sha256(text).hexdigest()[:16]
