"""What a function's parameters say about how it takes its inputs."""

import contextlib
import inspect
import keyword
import numbers
import re
import types
import unicodedata
from collections.abc import Callable, Iterator
from inspect import Parameter
from typing import Any

VARIADIC = Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD


def parameters_of(function: Callable[..., Any]) -> tuple[list[Parameter], bool]:
    """Also whether they are those of a function inside a decorator, which may take others."""
    with contextlib.suppress(TypeError, ValueError):  # compiled code may have no signature
        outer = list(inspect.signature(function, follow_wrapped=False).parameters.values())
        if any(each.kind not in VARIADIC for each in outer):
            return outer, False
        inner = list(inspect.signature(function).parameters.values())
        return inner, inner != outer
    return [Parameter("x", Parameter.POSITIONAL_ONLY)], False


def nested_code(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for each in filter(inspect.iscode, code.co_consts):
        yield from nested_code(each)


def annotation_of(parameter: Parameter) -> str:
    given = parameter.annotation
    return given.__name__ if type(given) is type else str(given)


def _is_required(parameter: Parameter) -> bool:
    return parameter.default is Parameter.empty and parameter.kind not in VARIADIC


def takes_one_argument(parameters: list[Parameter]) -> bool:
    """Whether all the inputs could go into the first parameter."""
    if not parameters or parameters[0].kind in (Parameter.KEYWORD_ONLY, Parameter.VAR_KEYWORD):
        return False
    is_for_a_number = len(parameters) > 1 and isinstance(parameters[0].default, numbers.Real)
    return not is_for_a_number and not any(map(_is_required, parameters[1:]))


def as_parameter(name: str) -> str:
    """For example, `flow rate` is flow_rate, and `lambda` is lambda_."""
    word = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name).strip())
    return f"{word}_" if keyword.iskeyword(word) else word


def match_names(parameters: list[Parameter], names: tuple[str, ...]) -> tuple[Any, Any] | None:
    """The `keys` and `by_position` of a call by name, if the parameters allow one."""
    own = {each.name for each in parameters if each.kind not in VARIADIC}
    takes_any = any(each.kind is Parameter.VAR_KEYWORD for each in parameters)
    keys: list[str | None] = []
    for name in names:
        word = as_parameter(name)
        is_own = word in own and (word == name or word not in (*names, *keys))
        keys.append(word if is_own else name if takes_any else None)
    by_position = tuple(each.name for each in parameters if each.kind is Parameter.POSITIONAL_ONLY)
    needed = {*by_position, *(each.name for each in parameters if _is_required(each))}
    matched = own.intersection(keys)
    if takes_one_argument(parameters) and own:
        # In f(x, a=7), one shared name is chance.
        is_meant = len(matched) >= min(2, len(names))
    else:
        is_meant = bool(matched) or takes_any
    return (tuple(keys), by_position) if is_meant and needed <= set(keys) else None
