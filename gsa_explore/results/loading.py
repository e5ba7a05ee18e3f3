"""A saved result, opened. Only JSON and arrays of numbers are read, so no code can run."""

import functools
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, Orders, StandardErrors
from gsa_explore.core.indices import ORDERS, averaged, for_users
from gsa_explore.core.intervals import Bounds, Interval
from gsa_explore.core.notes import GsaWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.stored_problem import decode_problem
from gsa_explore.results import saving
from gsa_explore.results.result import Result
from gsa_explore.results.some_runs import Runs
from gsa_explore.results.surrogate import Surrogate
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import SizeError
from gsa_explore.support.memory import require_memory
from gsa_explore.surrogates.gaussian_process import GaussianProcess
from gsa_explore.surrogates.kept_chaos import KeptChaos
from gsa_explore.surrogates.polynomials import Basis
from gsa_explore.surrogates.separable import Rule, Separable

COMPRESSIONS = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, MemoryError, OSError),
    *(ValueError, LookupError, TypeError, AttributeError),
)


@dataclass(frozen=True, eq=False)
class Stored(Estimator):
    """Answers as the estimator did when it was saved."""

    content: dict[str, Any]

    def estimates(self) -> Orders:
        return dict(self.content["estimates"])

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {kind: _note(each["caveat"]) for kind, each in self.content["intervals"].items()}

    def why_unreliable(self, kind: str) -> str:
        return _note(self.content["intervals"][kind]["unreliable"])

    def standard_errors(self, kind: str) -> StandardErrors:
        return StandardErrors(**self.content["intervals"][kind]["errors"])

    def bias(self, kind: str) -> Bias:
        return Bias(**self.content["intervals"][kind]["bias"])

    def diagnostics(self) -> dict[str, Array]:
        return dict(self.content["diagnostics"])

    def account(self) -> str:
        return _note(self.content["account"])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SavedResult(Result):
    bootstraps: dict[tuple[float, str, int, int], Interval]
    kept_surrogate: Surrogate | str

    @property
    def why_no_convergence(self) -> str:
        return "A saved result has no running estimate: that takes all the runs."

    @functools.cached_property
    def _surrogate(self) -> Surrogate | str:
        return self.kept_surrogate

    def _bootstraps(self) -> dict[Any, Interval]:
        return self.bootstraps

    def _interval(self, level: float, kind: str, resamples: int, seed: int) -> Interval:
        if kind != "bootstrap":
            return super()._interval(level, kind, resamples, seed)
        if (key := (level, kind, resamples, seed)) not in self.bootstraps:
            saved = [f"level={k[0]}, resamples={k[2]}, rng={k[3]}" for k in self.bootstraps]
            raise ValueError(
                "A bootstrap takes all the runs, so a saved result has only the default one and "
                f"the last one computed before saving: {'; '.join(saved) or 'here, none'}."
            )
        return self.bootstraps[key]


def load_result(path: str | Path) -> Result:
    """Open what `Result.save` wrote. No code is run, and nothing is estimated again.

    Parameters
    ----------
    path : path
        The file.

    Returns
    -------
    Result
        With its intervals, notes, settings and surrogate. It has no `convergence`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.analyze(gsa.models.ishigami(), n=256, rng=1).save("ishigami.gsa")
    >>> gsa.load_result("ishigami.gsa").runs
    1280
    """
    with Path(path).open("rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                # Each other method of compression would fail with an error of its own.
                if {each.compress_type for each in archive.infolist()} - COMPRESSIONS:
                    raise zipfile.BadZipFile("an unknown compression")
                size = sum(member.file_size for member in archive.infolist())
                require_memory(size // 8, f"Opening {path}", "Use a larger machine.")
                header = json.loads(text := archive.read(saving.HEADER))
                if header["kind"] != saving.KIND:
                    raise KeyError("kind")
                if header["format"] == saving.VERSION:
                    result = _result(json.loads(text, object_hook=lambda o: _array(o, archive)))
                    repr(result)  # parts that do not fit together show now, and not later
                    return result
        except SizeError:
            raise
        except DAMAGE as error:
            raise ValueError(
                f"{path} is damaged, or is no saved result ({type(error).__name__}: {error})."
            ) from None
    raise ValueError(
        f"{path} has format {header['format']!r}, and this version reads format {saving.VERSION}. "
        "Upgrade gsa-explore."
    )


def _array(stored: dict[str, Any], archive: zipfile.ZipFile) -> Any:
    if stored.keys() != {"npy"} or not isinstance(stored["npy"], str):
        return stored
    with archive.open(stored["npy"]) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        if member.read(1):  # reading to the end is also what checks its CRC
            raise ValueError(f"{stored['npy']} is longer than its array")
    return frozen(array)


def _result(content: dict[str, Any]) -> SavedResult:
    settings = {name: content[name] for name in saving.SETTINGS}
    settings |= {name: tuple(settings[name]) for name in ("names", "outputs")}
    is_single, runs = content["variance"].ndim == 0, Runs(**content["some_runs"])
    problem = content["problem"] and decode_problem(content["problem"])
    outputs = Outputs(
        runs.y[None],
        settings["outputs"],
        **{name: content[name] for name in saving.OUTPUTS},
        dominated=np.zeros(runs.y.shape[1], bool),
        kept=None,
        warnings=(),
    )
    means = averaged(content["estimates"], settings["replicates"])
    surrogate = content["surrogate"]
    if not isinstance(surrogate, str):
        surrogate = Surrogate(
            described=problem,
            outputs=outputs.names,
            ranges={name: (low, high) for name, (low, high) in surrogate["ranges"].items()},
            rules=[Rule(*each) for each in surrogate["rules"]],
            fits=[_fit(each, surrogate["bases"]) for each in surrogate["fits"]],
            mean=outputs.mean,
            sd=np.where(outputs.constant, 0, outputs.sd),
            is_single=is_single,
        )
    return SavedResult(
        **settings,
        **for_users({order: each[:, 0] for order, each in means.items()}, is_single),
        variance=float(content["variance"]) if is_single else content["variance"],
        options=content["options"],
        problem=problem,
        warnings=tuple(map(_note, content["warnings"])),
        on_runs=tuple(map(_note, content["on_runs"])),
        estimator=Stored(content),
        by_replicate=content["estimates"],
        checked_outputs=outputs,
        stored_runs=runs,
        bootstraps=dict(map(_bootstrap, content["bootstraps"])),
        kept_surrogate=surrogate,
    )


def _note(stored: dict[str, Any]) -> Note:
    """The text is never used as a template."""
    classes = {each.__name__: each for each in GsaWarning.__subclasses__()}
    numbers: dict[str, Any] = {name: float(value) for name, value in stored["numbers"].items()}
    facts = classes.get(stored["category"], GsaWarning), stored["outputs"], stored["inputs"]
    return Note.of(stored["kind"], "{_text}", *facts, _text=stored["text"], **numbers)


def _bootstrap(stored: dict[str, Any]) -> tuple[Any, Interval]:
    bounds: dict[str, Any] = {order: Bounds(*ends) for order, ends in stored["ends"].items()}
    interval = Interval(
        **{f"{order}_order": bounds.pop(order, None) for order in ORDERS},
        **{name: stored[name] for name in ("kind", "level", "approximate", "reliable")},
        note=_note(stored["note"]),
    )
    key = tuple(stored[name] for name in ("level", "kind", "resamples", "seed"))
    return key, replace(interval, measures=bounds)


def _fit(stored: dict[str, Any] | None, bases: list[dict[str, Array]]) -> Separable | None:
    if stored is None:
        return None
    if stored["type"] == "chaos":
        own = [Basis(**each) for each in bases]
        whole, *folds = (
            KeptChaos(own, *(fit[k] for k in saving.CHAOS)) for fit in (stored, *stored["folds"])
        )
        return replace(whole, folds=folds)
    return GaussianProcess(*(stored[name] for name in saving.PROCESS))
