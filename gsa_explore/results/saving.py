"""A result as a ZIP file of JSON and plain arrays. docs/result-format.md describes it."""

import json
import zipfile
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore import __version__
from gsa_explore.core import intervals
from gsa_explore.core.estimator import HasStandardErrors, bias_of, diagnostics_of
from gsa_explore.core.indices import ORDERS
from gsa_explore.core.notes import Note, as_note
from gsa_explore.core.stored_problem import encode_problem
from gsa_explore.diagnostics.tails import too_few_rows
from gsa_explore.results.estimates import Estimates
from gsa_explore.results.some_runs import some_runs
from gsa_explore.results.surrogate import Surrogate
from gsa_explore.support.paths import format_of, replacing
from gsa_explore.surrogates.gaussian_process import GaussianProcess
from gsa_explore.surrogates.kept_chaos import KeptChaos

VERSION, HEADER, KIND = 1, "result.json", "gsa-explore result"
MOST_RUNS = 10_000
SETTINGS = (
    "names", "outputs", "method", "runs", "n", "replicates", "seed", "extra_runs",
    "inputs_are_dependent", "interval_advice",
)  # fmt: skip
# What is stored of each class. These lists are the format: the classes may change.
PROCESS = "x", "y", "is_label", "is_logged", "lengths", "nugget", "calibrated_scale"
CHAOS = "degrees", "mixtures", "amplitudes", "constant", "cv_error", "runs"
BASIS = "nodes", "t", "weights", "centres", "scales"
OUTPUTS = "mean", "sd", "constant"


def save(
    result: Estimates,
    path: str | Path,
    bootstraps: Iterable[tuple[Any, intervals.Interval]],
    surrogate: Surrogate | str,
) -> None:
    """`surrogate` may say why there is none."""
    format_of(path, ("gsa", "zip"))
    estimator, outputs = result.estimator, result.checked_outputs
    kinds = {}
    for kind, caveat in intervals.available_kinds(estimator, result.replicates).items():
        trouble = too_few_rows(outputs, result.n) or estimator.why_unreliable(kind)
        errors = None
        if kind in ("asymptotic", "walsh") and isinstance(estimator, HasStandardErrors):
            errors = _fields(estimator.standard_errors(kind))
        kinds[kind] = {
            "caveat": _note(as_note("approximate", caveat)),
            "unreliable": _note(as_note("unreliable", trouble)),
            "errors": errors,
            "bias": _fields(bias_of(estimator, kind)),
        }
    runs = some_runs(result, MOST_RUNS)
    content = {
        "kind": KIND,
        "format": VERSION,
        "gsa_explore": __version__,
        **_picked(result, SETTINGS),
        "options": dict(result.options),
        "problem": result.problem and encode_problem(result.problem),
        "estimates": result.by_replicate,
        "variance": np.asarray(result.variance),
        **_picked(outputs, OUTPUTS),
        "account": _note(result.account),
        "warnings": [*map(_note, result.warnings)],
        "on_runs": [*map(_note, result.on_runs)],
        "diagnostics": diagnostics_of(estimator),
        "intervals": kinds,
        "bootstraps": [_bootstrap(key, each) for key, each in bootstraps],
        "some_runs": _picked(runs, ("x", "y", "base_rows")),
        "surrogate": surrogate if isinstance(surrogate, str) else _surrogate(surrogate),
    }
    with replacing(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:

        def stored(value: Any) -> Any:
            if isinstance(value, np.generic):
                return value.item()
            name = f"{len(archive.filelist)}.npy"
            with archive.open(name, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, value, allow_pickle=False)
            return {"npy": name}

        archive.writestr(HEADER, json.dumps(content, default=stored, indent=1))


def _picked(thing: Any, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in names}


def _fields(thing: Any) -> dict[str, Any]:
    return _picked(thing, (each.name for each in fields(thing)))


def _note(note: Note) -> dict[str, Any]:
    facts = _picked(note, ("kind", "outputs", "inputs"))
    numbers = {name: repr(float(value)) for name, value in note.numbers.items()}  # JSON has no NaN
    return {"text": str(note), "category": note.category.__name__, "numbers": numbers, **facts}


def _bootstrap(key: tuple[float, str, int, int], interval: intervals.Interval) -> dict[str, Any]:
    bounds = {order: getattr(interval, f"{order}_order") for order in ORDERS} | {
        **interval.measures
    }
    return {
        **dict(zip(("level", "kind", "resamples", "seed"), key, strict=True)),
        **_picked(interval, ("approximate", "reliable")),
        "note": _note(interval.note),
        "ends": {order: [each.low, each.high] for order, each in bounds.items() if each},
    }


def _surrogate(surrogate: Surrogate) -> dict[str, Any]:
    fits: list[Any] = []
    bases = []
    for fit in surrogate.fits:
        if isinstance(fit, KeptChaos):
            bases = fit.bases  # the same for every output
            folds = [_picked(each, CHAOS) for each in fit.folds]
            fits.append({"type": "chaos", **_picked(fit, CHAOS), "folds": folds})
        elif isinstance(fit, GaussianProcess):
            fits.append({"type": "process", **_picked(fit, PROCESS)})
        else:
            fits.append(None)
    return {
        "ranges": dict(surrogate.ranges),
        "rules": surrogate.rules,
        "bases": [_picked(basis, BASIS) for basis in bases],
        "fits": fits,
    }
