"""Race methods on a benchmark, your own model or a suite. Ctrl-C stops, and loses nothing."""

import argparse
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gsa_explore import models, peers
from gsa_explore.cli import advice, arguments, compare_suite
from gsa_explore.comparison.entries import MethodSpec, name_of_own
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import overview
from gsa_explore.core.indices import ORDERS
from gsa_explore.files.inputs import read_inputs
from gsa_explore.files.writing import PICTURES, TABLES, write_table
from gsa_explore.methods import all_measures, leading
from gsa_explore.running.failures import Failure
from gsa_explore.running.model_file import REFERENCES, FileModel, load_model
from gsa_explore.running.runner import notes_on_the_call
from gsa_explore.support.errors import one_of, whole_number
from gsa_explore.support.paths import format_of, replacing

UNEVEN = 1.1  # a ratio of runs that can change a ranking
OF_ONE_MODEL = "benchmark", "model", "inputs", "no_vectorized", "common_cost", "reference"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("benchmark", nargs="?", help=", ".join(models.ALL_BY_NAME))
    parser.add_argument("--model", metavar="MODEL", help=f"in place of a benchmark: {REFERENCES}")
    parser.add_argument("--inputs", type=Path, help="the table of your model's inputs")
    parser.add_argument(
        "--no-vectorized", action="store_true", help="it takes one run at a time; default: find out"
    )
    parser.add_argument(
        "--methods",
        nargs="+",
        default=["saltelli", "ia"],
        metavar="NAME[:OPTION=VALUE...]",
        help="ours; salib:sobol, scipy or openturns:jansen; or FILE.py:NAME for your own",
    )
    parser.add_argument("--budgets", nargs="+", type=arguments.count, default=[1000, 4000, 16_000])
    parser.add_argument("--repeats", type=int, help="default: 30, or 1 for a suite")
    parser.add_argument("--seed", type=int)
    parser.add_argument("--sampler", help="for every method that takes one")
    parser.add_argument(
        "--order",
        choices=(*ORDERS, *all_measures()),
        help="to rank by; default: first, or total for a suite",
    )
    parser.add_argument(
        "--common-cost", action="store_true", help="rank at equal runs, not at an equal budget"
    )
    parser.add_argument(
        "--reference",
        type=arguments.count,
        metavar="BUDGET",
        help="of the study that stands in for exact indices; default: 30 times the largest",
    )
    parser.add_argument("--workers", type=int, metavar="N")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="save the summary, or a suite's ranking: .csv, .xlsx, .md or .tex",
    )
    parser.add_argument(
        "--figure", type=Path, metavar="FILE", help="save error against runs: .png, .pdf or .svg"
    )
    compare_suite.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    format_of(options.out or "", TABLES)
    picture = format_of(options.figure or "", PICTURES)
    for flag in OF_ONE_MODEL if options.suite else compare_suite.FLAGS:
        if getattr(options, flag) is not None and getattr(options, flag) is not False:
            name = "A benchmark" if flag == "benchmark" else f"--{flag.replace('_', '-')}"
            raise ValueError(f"{name} {'cannot go with' if options.suite else 'needs'} --suite.")
    shared = {
        "budgets": options.budgets,
        "rng": None if options.seed is None else whole_number("--seed", options.seed, 0),
        "workers": options.workers,
        **({"sampler": options.sampler} if options.sampler else {}),
    }
    methods = [_contestant(each) for each in options.methods]
    race = advice.rewording_by(advice.for_compare)(compare_suite.run) if options.suite else _on_one
    draw = race(options, methods, shared)
    if options.figure:
        from gsa_explore import plots
        from gsa_explore.plots import canvas

        figure, (ax,) = canvas.new_figure(height=4.2)
        draw(plots, ax)
        with replacing(options.figure) as stream:
            stream.write(canvas.encoded(figure, picture, canvas.DPI))


def _contestant(written: str) -> MethodSpec:
    parts = written.split(":")
    names = [
        part for k, part in enumerate(parts) if "=" not in part or part.endswith(".py") or not k
    ]
    settings = arguments.settings([part for part in parts if part not in names])
    if names[0] in peers.__all__:
        label = {"label": settings.pop("label")} if "label" in settings else {}
        try:
            return getattr(peers, names[0])(*names[1:], **settings), label
        except (ModuleNotFoundError, TypeError) as error:
            raise ValueError(f"{written}: {error}") from None
    if any(name.endswith(".py") for name in names):
        file = load_model(":".join(names))  # which, unlike what it holds, can go to a worker
        assert isinstance(file, FileModel)
        return file, {"label": name_of_own(file.loaded()), **settings}
    return parts[0], arguments.settings(parts[1:])


def _on_one(
    options: argparse.Namespace, methods: list[MethodSpec], shared: dict[str, Any]
) -> Callable[[Any, Any], Any]:
    """Returns the function that draws the figure."""
    named = options.benchmark or options.model
    model: Any = load_model(named) if options.model or ":" in (named or "") else None
    if not named or bool(model) != bool(options.inputs):
        raise ValueError(
            "Name a benchmark, or give both --model FILE.py:FUNCTION and --inputs TABLE, or a "
            "--suite."
        )
    known = models.ALL_BY_NAME
    model = model or known[one_of("benchmark", named.replace("-", "_"), known)]()
    stopped = threading.Event()

    def on_interrupt(*_: Any) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, usual)  # a second Ctrl-C ends at once

    usual = signal.signal(signal.SIGINT, on_interrupt)
    try:
        comparison = advice.rewording_by(advice.for_compare)(compare)(
            model,
            methods,
            problem=read_inputs(options.inputs) if options.inputs else None,
            repeats=30 if options.repeats is None else options.repeats,
            reference=options.reference or 30 * max(options.budgets),
            vectorized=False if options.no_vectorized else None,
            stop=stopped.is_set,
            **shared,
        )
    except Exception as error:
        if not (notes := notes_on_the_call(error)):
            raise
        failure = Failure.of(error)
        text = "\n".join([failure.trace or failure.message, *notes])
        raise ValueError(f"The model failed.\n{text}") from None
    finally:
        signal.signal(signal.SIGINT, usual)
    print(overview(comparison, "--out FILE saves each index's figures"))
    if options.out:
        write_table(comparison.summary(), options.out)
    given = comparison.quantities
    order = options.order or "first"
    order = leading(given) if order == "first" and order not in given else order
    ranking = comparison.ranking(order, common_cost=options.common_cost)
    where = "a common cost" if options.common_cost else "the largest budget"
    if comparison.was_stopped:
        where += f" (stopped early: all had finished {comparison.largest_budget(order):,})"
    what = f"{order} order" if order in ORDERS else order
    print(f"\nRanked by {what}, at {where}:")
    print(ranking.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))
    if not options.common_cost and ranking.runs.max() > UNEVEN * ranking.runs.min():
        print("The methods spent different numbers of runs. --common-cost allows for that.")
    return lambda plots, ax: plots.convergence(
        comparison, order=order, output=0, slopes=True, ax=ax
    )
