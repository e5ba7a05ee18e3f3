"""Random problems with known indices, from awkward parts, and a verdict on each method's answer.

The model is a sum of terms in the inputs' standardised effects, which are orthonormal. So each
term's share of the variance is its squared weight, and the last input has none.
"""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import gsa_explore as gsa
from gsa_explore.methods import METHODS, leading

OFF = 0.05


def standardised(distribution):
    mean, sd = distribution.mean(), distribution.std()
    return distribution, lambda x: (x - mean) / sd


def category(chances, effects):
    chances, effects = np.array(chances), np.array(effects, float)
    effects -= chances @ effects
    effects /= np.sqrt(chances @ effects**2)
    return gsa.Categorical(list("uvw")[: len(chances)], chances), lambda x: effects[x.astype(int)]


SMOOTH = {
    "line": lambda rng: ((0, 1), lambda x: 12**0.5 * (x - 0.5)),
    "wave": lambda rng: ((0, 1), lambda x: 2**0.5 * np.sin(2 * np.pi * x)),
    "bowl": lambda rng: ((-1, 1), lambda x: 5**0.5 * (3 * x**2 - 1) / 2),
    "normal": lambda rng: standardised(stats.norm(5, 2)),
}
AWKWARD = {
    "switch": lambda rng: standardised(stats.bernoulli(rng.choice([0.5, 0.5, 0.3]))),
    "category": lambda rng: category([0.5, 0.3, 0.2], [1, 3, 0]),
    "rare level": lambda rng: category([1 - (p := rng.choice([0.002, 0.01, 0.04])), p], [0, 1]),
    "count": lambda rng: standardised([stats.poisson(0.7), stats.randint(1, 5)][rng.integers(2)]),
    "heavy tail": lambda rng: standardised(stats.lognorm(rng.choice([1, 1.5, 2]))),
}
ROWS = "plain", "repeats", "scenarios", "grid", "shuffled labels", "rounded"


class Case(NamedTuple):
    problem: gsa.Problem
    model: object
    exact: dict
    parts: list


def draw_case(rng, is_plain):
    d, kinds = int(rng.integers(3, 7)), SMOOTH if is_plain else SMOOTH | AWKWARD
    parts = rng.choice(list(kinds), d).tolist()
    if not is_plain:  # the same awkward part several times is awkward in a way of its own
        parts[: rng.integers(1, d + 1)] = [str(rng.choice(list(AWKWARD)))] * d
    parts = rng.permutation(parts[:d]).tolist()
    inputs, effects = zip(*(kinds[part](rng) for part in parts), strict=True)
    terms = {(k,): rng.normal() for k in range(d - 1)}
    for _ in range(rng.integers(3)):
        terms[tuple(sorted(rng.choice(d - 1, 2, replace=False)))] = 0.7 * rng.normal()

    def model(x):
        values = np.array([effect(column) for effect, column in zip(effects, x.T, strict=True)])
        return sum(weight * values[list(term)].prod(axis=0) for term, weight in terms.items())

    shares = np.square([*terms.values()]) / np.square([*terms.values()]).sum()
    has = np.array([[k in term for term in terms] for k in range(d)])
    size = has.sum(axis=0)
    exact = {"first": has @ (shares * (size == 1)), "total": has @ shares}
    exact["shapley"] = has @ (shares / size)
    problem = gsa.Problem({f"x{k}": each for k, each in enumerate(inputs)})
    return Case(problem, model, exact, sorted(set(parts)))


def given_rows(case, kind, runs, rng):
    d = len(case.problem.names)
    u = rng.random((runs, d))
    if kind == "repeats":
        u = np.repeat(u[: runs // 3], rng.geometric(1 / 3, runs // 3), axis=0)
    elif kind == "scenarios":
        u[:, 1:] = np.repeat(u[: runs // 5, 1:], 5, axis=0)
    elif kind == "grid":
        levels = int(runs ** (1 / d))
        u = (np.indices([levels] * d).reshape(d, -1).T + 0.5) / levels
    x = pd.DataFrame(case.problem.transform(u), columns=case.problem.names)
    y = pd.Series(case.model(x.to_numpy()))
    if kind == "shuffled labels":
        x.index = y.index = [f"r{k}" for k in range(runs)]
        x, y = x.iloc[1:], y.iloc[:-1].sample(frac=1, random_state=rng)
    return (x.round(2), y.round(1)) if kind == "rounded" else (x, y)


class Verdict(NamedTuple):
    is_wrong: bool
    flags: list  # the kinds of warning, or that it is unreliable, or refused
    about: str


def verdict(method, seed, is_plain):
    rng = np.random.default_rng([seed, is_plain, *method.encode()])
    case, budget = draw_case(rng, is_plain), int(rng.choice([500, 2000, 5000]))
    row, rows = METHODS[method], "designed"
    budget = min(budget // 10, 300) if row.most_runs else budget
    if row.given_data and rng.random() < 0.7:
        rows = "plain" if is_plain else str(rng.choice(ROWS))
    about = f"{rows} runs, {budget}, {', '.join(case.parts)}"
    with warnings.catch_warnings(action="ignore"):
        try:
            if rows != "designed":
                x, y = given_rows(case, rows, min(budget, 2000), rng)
                result = gsa.estimate_from_data(x, y, method, problem=case.problem)
            else:
                how = {"budget": budget, "rng": seed}
                result = gsa.analyze(case.model, case.problem, method, **how)
                if not (is_plain or result.interval_kinds):  # for an interval to hold it to
                    how |= {"budget": 8 * budget, "replicates": 8}
                    result = gsa.analyze(case.model, case.problem, method, **how)
        except ValueError as error:  # a budget that is too small is no false alarm
            is_size = isinstance(error, gsa.SizeError)
            return Verdict(False, [] if is_size and is_plain else ["refused"], about)
        interval = result.interval() if result.interval_kinds else None
    flags = [note.kind for note in result.warnings]
    if interval and not interval.reliable:
        flags.append(f"unreliable: {interval.note.kind}")
    known = {name: exact for name, exact in case.exact.items() if name in result.quantities}
    if not known:  # of another measure, only the unused input's is known
        known = {leading(result.quantities): np.append(case.exact["total"][:-1] * np.nan, 0)}
    is_wrong = False
    for name, exact in known.items():
        estimate, low, high = np.array(result.with_bounds(name, interval))[:, 0]
        is_wrong |= bool((abs(estimate - exact) > np.maximum(OFF, high - low)).any())
    return Verdict(is_wrong, flags, about)
