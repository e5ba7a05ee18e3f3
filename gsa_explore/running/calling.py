"""The ways to call a model, and which of them its signature allows."""

import dis
import importlib
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Categorical, is_whole
from gsa_explore.running import returned
from gsa_explore.running.model_file import FileModel
from gsa_explore.running.program import Program
from gsa_explore.running.signatures import (
    VARIADIC,
    annotation_of,
    as_parameter,
    match_names,
    nested_code,
    parameters_of,
    takes_one_argument,
)
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing, true_or_false

Model = Callable[..., Any]

# Each form in words: for one run, and for a table of runs.
FORMS = {
    "array": ("one run as an array", "a table of runs as an array"),
    "named": ("one run by name", "columns by name"),
    "dict": ("one run as a dict", "a dict of columns"),
    "frame": ("one run as a Series", "a DataFrame"),
}
CONVERSIONS = {"int", "astype", "round", "labels"}
LABEL = (
    "The model mentions the label {1!r}, but gets the input {0!r} as a position in its list of "
    "labels: {2} for {1!r}. A comparison with the label is never true. Compare with {2}."
)
ANNOTATIONS = {
    "dict": r"(typing\.|collections\.abc\.)?(dict|Dict|Mapping)\b",
    "frame": r"(pd\.|pandas\.[\w.]*)?(DataFrame|Series)\b",
}


@dataclass(frozen=True)
class Call:
    form: str
    vectorized: bool
    keys: tuple[str | None, ...] = ()  # what the model calls each input; None if it takes none
    by_position: tuple[str, ...] = ()  # parameters that cannot be given by name
    labels: tuple[tuple[str, ...], ...] = ()  # of each input that is a category, for a Program
    whole: tuple[int, ...] = ()  # the columns that are handed over as whole numbers
    is_guess: bool = False  # worth trying only if the model rejects the usual forms
    is_checked: bool = False  # it is known to give one row for each run of a table
    unwraps: bool = False  # a lone named output counts as a number, not as a list of one

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, tuple(getattr(self, each.name) for each in fields(self))

    @property
    def takes_tables(self) -> bool:
        """Or else it gets one run at a time, if only as a table of one row."""
        return self.vectorized and self.is_checked

    def prepare(self) -> None:
        """Import what this form needs, so that it is no part of a run's time."""
        if self.form == "frame":
            importlib.import_module("pandas")

    def __str__(self) -> str:
        return FORMS[self.form][self.vectorized] + (", with whole numbers" if self.whole else "")

    def outputs(self, model: Model, x: Array) -> tuple[Array, list[str] | None, str]:
        """One call of the model, on all of `x` or on its only row. It may change `x`."""
        if self.vectorized:
            return *returned.of_table(self._apply(model, x), model, len(x), self.is_checked), ""
        y, names = returned.of_one_run(given := self._apply(model, x[0].copy()), model)
        return y.ravel() if self.unwraps and y.size == 1 else y, names, returned.axes_of(given)

    def _apply(self, model: Model, x: Array) -> Any:
        if self.form == "array":
            return model(x)
        values = list(x.T) if self.vectorized else x.tolist()
        for k, labels in enumerate(self.labels):
            values[k] = labels[int(values[k])] if labels else values[k]
        for k in self.whole:
            values[k] = x[:, k].astype("int64") if self.vectorized else int(values[k])
        named = {key: value for key, value in zip(self.keys, values, strict=True) if key}
        if self.form == "named":
            first = [named.pop(key) for key in self.by_position]
            return model(*first, **named)
        if self.form == "dict":
            return model(named)
        import pandas as pd

        if self.vectorized:
            return model(pd.DataFrame(named))
        return model(pd.Series(named, dtype=object if self.whole else float))


def _arrived(*values: Any) -> Call:
    """On a worker, before its clock starts."""
    (call := Call(*values)).prepare()
    return call


def forms_that_work(names: tuple[str, ...]) -> str:
    parameters = ", ".join(map(as_parameter, names[:6])) + (", ..." if len(names) > 6 else "")
    return (
        f"A model may be f({parameters}), with the inputs by name; f(x), with x[:, 0] for a table "
        f"of runs or x[0] for one run; or f(p), with p[{names[0]!r}] from a dict or a DataFrame. "
        "It returns a number, an array or a dict for each run."
    )


def possible_calls(model: Model, problem: Problem, vectorized: bool | None) -> list[Call]:
    """The likeliest first. `vectorized=True` still lets a model that uses names take one run."""
    seeds = tuple(map(problem.names.index, problem.seeds))
    calls = [replace(call, whole=seeds) for call in _calls(model, problem, vectorized)]
    function = model.loaded() if isinstance(model, FileModel) else model
    if isinstance(function, Program):
        function.check_inputs(problem)
        return calls
    # Floats come first, since whole numbers change what some arithmetic does.
    whole = tuple(k for k, each in enumerate(problem.inputs.values()) if is_whole(each))
    if whole == seeds:
        return calls
    return calls + [replace(c, whole=whole, is_guess=True) for c in calls if c.form != "array"]


def _calls(model: Model, problem: Problem, vectorized: bool | None) -> list[Call]:
    if not callable(model):
        raise ValueError(
            f"The model must be a function, not {type(model).__name__}. For outputs that you "
            "already have, use estimate() or estimate_from_data()."
        )
    if vectorized is not None:
        vectorized = true_or_false("vectorized", vectorized)
    function, names = model.loaded() if isinstance(model, FileModel) else model, problem.names
    if isinstance(function, Program):
        labels = tuple(map(_labels, problem.inputs.values()))
        return [Call("dict", False, names, labels=labels, unwraps=True)]

    either = [True, False] if vectorized in (None, True) else [False]
    if problem.seeds:
        either.reverse()  # NumPy would take a column of seeds for one long seed, with no complaint
    stated = either if vectorized is None else [vectorized]
    parameters, is_wrapped = parameters_of(function)
    takes_one = takes_one_argument(parameters)
    named = [
        Call("named", way, *found) for way in either if (found := match_names(parameters, names))
    ]
    for form, pattern in ANNOTATIONS.items():
        if takes_one and re.match(pattern, annotation_of(parameters[0])):
            return [Call(form, way, names) for way in either]
    if not (takes_one or is_wrapped or named):
        raise ValueError(
            f"The model's parameters ({listing([each.name for each in parameters])}) do not match "
            f"the inputs ({listing(names)}). {forms_that_work(names)}"
        )
    # In f(a, b=1, c=1), three shared names are no chance.
    shared = [each.name for each in parameters if each.name in names]
    if not takes_one or (named and len(shared) > 2 and shared[0] == parameters[0].name):
        return named + [Call("array", way, is_guess=True) for way in stated if is_wrapped]
    guesses = [("dict", way) for way in either] + [("frame", way) for way in stated]
    guesses.sort(key=lambda guess: guess[1] != either[0])
    return [
        *(Call("array", way) for way in stated),
        *named,
        *(Call(*guess, names, is_guess=True) for guess in guesses),
    ]


def warn_of_unused(model: Model, call: Call, names: tuple[str, ...], outputs: int) -> None:
    """Parameters that keep their defaults, where they seem to have been meant for inputs."""
    parameters, _ = parameters_of(model.loaded() if isinstance(model, FileModel) else model)
    own = [each.name for each in parameters if each.kind not in VARIADIC]
    spare = [name for name in own if name not in call.keys]
    if call.form == "named" and None in call.keys and spare:
        unused = [name for name, key in zip(names, call.keys, strict=True) if key is None]
        warn(
            f"The model has no parameter for the input {listing(unused)}, which so has no "
            f"effect, and its parameter {listing(spare)} keeps its default. Check the spelling.",
            ModelWarning,
        )
    if call.form == "array" and outputs == len(names) > 1 and set(names) <= set(own[1:]):
        warn(
            f"The model's parameter {own[0]!r} is not an input, so it got all the inputs, and "
            f"{listing(names)} kept their defaults. To pass those by name, give it a default too.",
            ModelWarning,
        )


def warn_of_labels(model: Model, problem: Problem) -> None:
    """Of code that mentions a category's label, and has no sign of turning a position into one."""
    function = inspect.unwrap(model.loaded() if isinstance(model, FileModel) else model)
    function = getattr(function, "func", function)  # a partial
    code = getattr(function, "__code__", getattr(type(function).__call__, "__code__", None))
    codes = list(nested_code(code)) if code else []
    if CONVERSIONS.intersection(name for code in codes for name in code.co_names):
        return
    makes_a_list = any(op.opname == "BUILD_LIST" for c in codes for op in dis.get_instructions(c))
    constants = [each for code in codes for each in code.co_consts]
    words = [
        w for each in constants for w in (each if type(each) in (tuple, frozenset) else [each])
    ]
    for name, labels in zip(problem.names, map(_labels, problem.inputs.values()), strict=True):
        mentioned = [k for k in labels if k in words and k not in problem.names]
        # As in ["clay", "sand"][soil].
        is_listed = labels in constants or (len(mentioned) == len(labels) and makes_a_list)
        if mentioned and not is_listed:
            warn(LABEL.format(name, mentioned[0], labels.index(mentioned[0])), ModelWarning)


def _labels(distribution: Any) -> tuple[str, ...]:
    is_text = isinstance(distribution, Categorical) and not distribution.is_numeric
    return tuple(map(str, distribution.labels)) if is_text else ()
