"""Run a model on a study. After an interruption, the same command resumes."""

import argparse
import contextlib
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from pathlib import Path
from typing import Any

from gsa_explore.running import spending
from gsa_explore.running.model_file import REFERENCES, load_model
from gsa_explore.studies.study import Study

SAVED = "The finished runs are saved: the same command resumes."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY")
    parser.add_argument("--model", required=True, metavar="MODEL", help=REFERENCES)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes on this machine")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a running Dask cluster")
    parser.add_argument(
        "--vectorized",
        action=argparse.BooleanOptionalAction,
        help="whether the function takes a table of runs, or one run; default: find out",
    )
    parser.add_argument(
        "--timeout", type=float, metavar="SECONDS", help="record a run that takes longer as failed"
    )
    parser.add_argument(
        "--no-check-model",
        dest="check_model",
        action="store_false",
        help="repeat no run to check the model",
    )
    parser.add_argument("--restart", action="store_true", help="set earlier outputs aside")


@contextlib.contextmanager
def cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: install the 'cluster' extra.") from None
    with Client(address, timeout=10, set_as_default=False) as client:
        yield client.get_executor(pure=False)


def run(options: argparse.Namespace) -> None:
    study, model = Study.open(options.study), load_model(options.model)
    names = "vectorized", "workers", "restart", "timeout", "check_model"
    settings = {name: getattr(options, name) for name in names}
    if options.workers is None and options.scheduler is None:
        settings["workers"] = 1  # a process of its own, which the model is free to kill
    try:
        with cluster(options.scheduler) as executor:
            summary = study.run(model, executor=executor, **settings)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(SAVED) from None
    except (BrokenExecutor, CancelledError):
        raise ValueError(f"The cluster went away. {SAVED}") from None
    done = summary.runs - len(summary.failures)
    print(
        f"{done:,} of {summary.runs:,} runs are in {options.study / 'outputs.csv'} "
        f"({summary.reused:,} from before)."
    )
    for note in spending.on_extra_runs(summary.extra_runs):
        print(note)
    if summary.failures:
        first, message = next(iter(summary.failures.items()))
        raise ValueError(
            f"{len(summary.failures):,} runs failed; see {options.study / 'failures.csv'}. "
            f"The same command tries them again. Run {first}: {message!r}"
        )
