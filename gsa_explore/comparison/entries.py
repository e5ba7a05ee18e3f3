"""The contestants of a race, from the ways in which they may be written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.comparison.custom import check_takes, parameters_of, told_level
from gsa_explore.core.design import Design, make_design
from gsa_explore.core.method import Method
from gsa_explore.core.own_sampler import name_of
from gsa_explore.core.problem import Problem
from gsa_explore.diagnostics.suitability import check_suits
from gsa_explore.methods import METHODS, method_named, split_options
from gsa_explore.running.stages import most_runs
from gsa_explore.support.errors import SizeError, whole_number

Contestant = str | Callable[..., Any]
MethodSpec = Contestant | tuple[Contestant, Mapping[str, Any]] | Mapping[str, Any]


@dataclass(frozen=True)
class TableEntry:
    """A row of the table of methods, with its options."""

    label: str
    method: Method
    n: int | None
    replicates: int
    for_plan: dict[str, Any]
    for_estimator: dict[str, Any]

    @property
    def name(self) -> str:
        return self.method.name

    def design(self, problem: Problem, budget: int, seed: int) -> Design:
        check_suits(self.method, problem, METHODS.values())
        limit = budget if self.n is None else None
        design = make_design(
            self.method, problem, self.n, limit, self.replicates, seed, self.for_plan
        )
        if most_runs(design) > budget:
            raise SizeError(f"n = {self.n} takes {most_runs(design):,} runs.")
        self.method.prepare(design.plan, **self.for_estimator)
        return design


@dataclass(frozen=True)
class OwnEntry:
    """A function of (model, problem, budget, rng), with its options."""

    label: str
    name: str
    function: Callable[..., Any]
    options: dict[str, Any]


Entry = TableEntry | OwnEntry


def checked_budgets(budgets: Sequence[int]) -> list[int]:
    if not np.iterable(budgets) or not len(budgets):
        raise ValueError(f"budgets must be a list of numbers of runs, not {budgets!r}.")
    return list(dict.fromkeys(whole_number("Each budget", budget) for budget in budgets))


def label_with(name: str, options: Mapping[str, Any]) -> str:
    settings = ", ".join(f"{key}={name_of(value)}" for key, value in options.items())
    return f"{name} ({settings})" if options else name


def entries_of(methods: Sequence[MethodSpec], shared: Mapping[str, Any]) -> list[Entry]:
    """`shared` options go to every method that takes them."""
    if isinstance(methods, str | Mapping) or not np.iterable(methods) or not len(methods):
        raise ValueError(f"methods must be a list, such as ['saltelli', 'ia'], not {methods!r}.")
    entries: dict[str, Entry] = {}
    unused = set(shared)
    for contestant, own in map(_read, methods):
        name = contestant if isinstance(contestant, str) else name_of_own(contestant)
        label = str(own.pop("label", label_with(name, own)))
        if label in entries:
            raise ValueError(f"Two methods are labelled {label!r}. Give one a 'label' of its own.")
        taken = {key: value for key, value in shared.items() if key in _options_of(contestant)}
        unused -= taken.keys()
        entries[label] = _entry(label, name, contestant, taken | own)
    if unused:
        raise ValueError(f"None of these methods has the option {sorted(unused)[0]!r}.")
    return list(entries.values())


def name_of_own(function: Callable[..., Any]) -> str:
    return str(getattr(function, "name", "") or name_of(function))


def _read(spec: Any) -> tuple[Contestant, dict[str, Any]]:
    match spec:
        case (contestant, Mapping() as options):
            own = dict(options)
        case {"method": contestant}:
            own = {key: value for key, value in spec.items() if key != "method"}
        case _:
            contestant, own = spec, {}
    if not isinstance(contestant, str) and not callable(contestant):
        raise ValueError(
            f"Cannot read the method {spec!r}. Give a name, a CustomMethod or a function; a pair "
            "such as ('ia', {'sampler': 'lhs'}); or a dict with the key 'method'."
        )
    return contestant, own


def _options_of(contestant: Contestant) -> Sequence[str]:
    if isinstance(contestant, str):
        return *method_named(contestant).options, "replicates"
    return parameters_of(contestant)[4:]


def _entry(label: str, name: str, contestant: Contestant, options: dict[str, Any]) -> Entry:
    if not isinstance(contestant, str):
        arguments = "model", "problem", "budget", "rng"
        check_takes(
            contestant,
            f"The method {label!r}",
            *arguments,
            **told_level(contestant, None) | options,
        )
        return OwnEntry(label, name, contestant, options)
    method = method_named(name)
    n, replicates = options.pop("n", None), options.pop("replicates", 1)
    return TableEntry(label, method, n, replicates, *split_options(method, options))
