"""Distributions by name, with named parameters: "10, 2" alone could mean too many things."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import scipy

from gsa_explore.inputs.marginals import (
    Categorical,
    Seed,
    Uniform,
    checked_distribution,
    describe,
    is_switch,
    named_parameters,
)
from gsa_explore.support.errors import one_of


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise ValueError(f"it needs {what}")


def _loguniform(low: float, high: float) -> Any:
    _require(0 < low < high, "low above 0, and below high")
    return scipy.stats.loguniform(low, high)


def _lognormal(mean: float, sd: float) -> Any:
    """The mean and standard deviation of the input itself, not of its logarithm."""
    _require(mean > 0 and sd > 0, "a positive mean and sd")
    spread = 1 + (sd / mean) ** 2
    return scipy.stats.lognorm(s=math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))


def _lognormal_by_factor(median: float, gsd: float) -> Any:
    _require(median > 0 and gsd > 1, "a positive median, and a gsd above 1")
    return scipy.stats.lognorm(s=math.log(gsd), scale=median)


def _triangular(low: float, mode: float, high: float) -> Any:
    _require(low <= mode <= high and low < high, "low below high, with the mode between them")
    return scipy.stats.triang(c=(mode - low) / (high - low), loc=low, scale=high - low)


def _truncated(mean: float, sd: float, low: float = -math.inf, high: float = math.inf) -> Any:
    """The mean and sd are those of the normal distribution before it is cut."""
    _require(sd > 0 and low < high, "a positive sd, and low below high")
    return scipy.stats.truncnorm((low - mean) / sd, (high - mean) / sd, loc=mean, scale=sd)


def _integer(low: float, high: float) -> Any:
    _require(low % 1 == high % 1 == 0 and low < high, "whole numbers, with low below high")
    return scipy.stats.randint(int(low), int(high) + 1)


# A family may have several sets of parameters.
FAMILIES: dict[str, tuple[Callable[..., Any], ...]] = {
    "uniform": (lambda low, high: (low, high),),
    "loguniform": (_loguniform,),
    "normal": (lambda mean, sd: scipy.stats.norm(loc=mean, scale=sd),),
    "lognormal": (
        _lognormal,
        lambda mean_log, sd_log: scipy.stats.lognorm(s=sd_log, scale=math.exp(mean_log)),
        _lognormal_by_factor,
    ),
    "triangular": (_triangular,),
    "truncated normal": (_truncated,),
    "integer": (_integer,),
    "categorical": (lambda values, probabilities=None: Categorical(values, probabilities),),
    "beta": (lambda alpha, beta, low=0, high=1: scipy.stats.beta(alpha, beta, low, high - low),),
    "gamma": (lambda shape, scale: scipy.stats.gamma(shape, scale=scale),),
    "weibull": (lambda shape, scale, low=0: scipy.stats.weibull_min(shape, low, scale),),
    "exponential": (lambda mean: scipy.stats.expon(scale=mean),),
    "gumbel": (lambda mode, scale: scipy.stats.gumbel_r(mode, scale),),
    "poisson": (lambda mean: scipy.stats.poisson(mean),),
    "constant": (lambda value: value,),
    "seed": (Seed,),
}
PARAMETERS = tuple(
    dict.fromkeys(
        name
        for makers in FAMILIES.values()
        for make in makers
        for name in inspect.signature(make).parameters
    )
)
OTHER_NAMES = {
    "unif": "uniform",
    "logunif": "loguniform",
    "norm": "normal",
    "gaussian": "normal",
    "lognorm": "lognormal",
    "triang": "triangular",
    "truncnorm": "truncated normal",
    "int": "integer",
    "category": "categorical",
    "const": "constant",
    "fixed": "constant",
    "randomseed": "seed",
}


def squeezed(text: str) -> str:
    """Lower case, without spaces, hyphens or underscores: for matching keywords as typed."""
    return re.sub(r"[\s_\-–]", "", text).casefold()


def _family(name: str, typed: str) -> str:
    known = {squeezed(each): each for each in FAMILIES} | OTHER_NAMES
    return one_of(f"distribution for input {name!r}:", known.get(squeezed(typed), typed), FAMILIES)


def wording(name: str, family: str, parameters: Mapping[str, Any]) -> str:
    """A distribution in the user's own parameters, which are seldom SciPy's."""
    values = (
        f"{key}={value:.12g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in parameters.items()
    )
    family = _family(name, family)
    return f"{family}({', '.join(values)})" if parameters else family


def distribution(name: str, family: str, parameters: Mapping[str, Any]) -> Any:
    family = _family(name, family)
    signatures = [inspect.signature(make) for make in FAMILIES[family]]
    for make, signature in zip(FAMILIES[family], signatures, strict=True):
        try:
            signature.bind(**parameters)
        except TypeError:
            continue
        try:
            made = make(**parameters)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"Input {name!r}, {family}, is not valid: {error}.") from None
        return checked_distribution(name, made)
    wanted = "; or ".join(
        ", ".join(n if p.default is p.empty else f"[{n}]" for n, p in s.parameters.items())
        for s in signatures
    )
    raise ValueError(
        f"Input {name!r} is {family}, which takes {wanted or 'no parameters'}. "
        f"It was given: {', '.join(parameters) or 'nothing'}."
    )


# What SALib's `bounds` hold, in order, for each of its distributions.
SALIB_BOUNDS = {
    "unif": ("low", "high"),
    "logunif": ("low", "high"),
    "norm": ("mean", "sd"),
    "lognorm": ("mean_log", "sd_log"),
    "truncnorm": ("low", "high", "mean", "sd"),
    "triang": ("low", "high", "mode"),
    "weibull": ("shape", "scale", "low"),
}


SALIB_KEYS = "num_vars", "names", "bounds", "dists", "groups", "outputs", "sample_scaled"


def salib_parameters(name: str, family: str, bounds: Any) -> dict[str, float]:
    keys = SALIB_BOUNDS[one_of(f"SALib distribution for {name!r}:", family, SALIB_BOUNDS)]
    try:
        values = [float(value) for value in bounds]
    except (TypeError, ValueError):
        values = []
    if len(values) == 2 and family in ("triang", "weibull"):
        values.insert(0 if family == "triang" else 2, 0)  # both then start at 0
    if len(values) != len(keys):
        raise ValueError(f"Input {name!r} needs the bounds {list(keys)}, not {bounds!r}.")
    if family == "triang":  # its peak is given as a fraction of the range
        values[2] = values[0] * (1 - values[2]) + values[1] * values[2]
    return dict(zip(keys, values, strict=True))


def from_salib(problem: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The named inputs and the groups of a SALib problem."""
    if not isinstance(problem, Mapping) or not {"names", "bounds"} <= problem.keys():
        raise ValueError("A SALib problem is a dict with at least 'names' and 'bounds'.")
    names = [str(name) for name in problem["names"]]
    defaults = {"bounds": [], "dists": ["unif"] * len(names), "groups": names}
    lists = {k: v if problem.get(k) is None else problem[k] for k, v in defaults.items()}
    if not len(lists["groups"]):
        lists["groups"] = names
    counts = {key: len(each) for key, each in lists.items()} | {"different names": len(set(names))}
    for key, count in (counts | {"num_vars": problem.get("num_vars", len(names))}).items():
        if count != len(names):
            raise ValueError(f"The SALib problem has {len(names)} names, but {count} for {key}.")
    inputs: dict[str, Any] = {}
    groups: dict[str, list[str]] = {}
    for name, bounds, family, group in zip(names, *lists.values(), strict=True):
        if family == "unif" and is_switch(bounds):
            inputs[name] = "categorical", {"values": [0, 1]}
        else:
            inputs[name] = family, salib_parameters(name, family, bounds)
        groups.setdefault(str(group), []).append(name)
    return inputs, groups


def to_salib(name: str, distribution: Any) -> tuple[str, list[float]]:
    """SALib's name for a distribution, and its bounds."""
    if isinstance(distribution, Uniform):
        return "unif", [distribution.low, distribution.high]
    family = getattr(getattr(distribution, "dist", None), "name", "")
    given = {"loc": 0, "scale": 1} | (named_parameters(distribution) if family else {})
    loc, scale = given["loc"], given["scale"]
    match family:
        case "uniform":
            return "unif", [loc, loc + scale]
        case "loguniform" | "reciprocal" if loc == 0:
            return "logunif", [given["a"] * scale, given["b"] * scale]
        case "norm":
            return "norm", [loc, scale]
        case "lognorm" if loc == 0:
            return "lognorm", [math.log(scale), given["s"]]
        case "truncnorm":
            return "truncnorm", [loc + scale * given["a"], loc + scale * given["b"], loc, scale]
        case "triang" if loc + scale >= 0:  # SALib refuses a negative end, and a peak at the end
            return "triang", [loc, loc + scale, min(given["c"], math.nextafter(1, 0))]
        case "weibull_min":
            return "weibull", [given["c"], scale, loc]
    raise ValueError(
        f"SALib has no distribution for input {name!r}, {describe(distribution)}. Give SALib "
        "inputs from 0 to 1, and run the model on problem.transform(u)."
    )
