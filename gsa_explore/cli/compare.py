"""Race methods on a benchmark or on your own model. Ctrl-C stops, and shows what is finished."""

import argparse
import signal
import threading
from pathlib import Path
from typing import Any

from gsa_explore import models
from gsa_explore.cli import advice, arguments
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import overview
from gsa_explore.core.indices import ORDERS
from gsa_explore.files.inputs import read_inputs
from gsa_explore.files.writing import PICTURES, TABLES, format_of, replacing, write_table
from gsa_explore.methods import all_measures, leading
from gsa_explore.running.failures import Failure
from gsa_explore.running.model_file import REFERENCES, load_model
from gsa_explore.running.runner import notes_on_the_call
from gsa_explore.support.errors import one_of, whole_number

UNEVEN = 1.1  # a ratio of runs that can change a ranking


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("benchmark", nargs="?", help=", ".join(models.ALL_BY_NAME))
    parser.add_argument("--model", metavar="MODEL", help=f"in place of a benchmark: {REFERENCES}")
    parser.add_argument("--inputs", type=Path, help="the table of your model's inputs")
    parser.add_argument(
        "--no-vectorized", action="store_true", help="it takes one run at a time; default: find out"
    )
    parser.add_argument(
        "--methods", nargs="+", default=["saltelli", "ia"], metavar="NAME[:OPTION=VALUE...]"
    )
    parser.add_argument("--budgets", nargs="+", type=arguments.count, default=[1000, 4000, 16_000])
    parser.add_argument("--repeats", type=int, default=30)
    parser.add_argument("--seed", type=int)
    parser.add_argument("--sampler", help="for every method that takes one")
    parser.add_argument(
        "--order", choices=(*ORDERS, *all_measures()), default="first", help="to rank by"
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
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the summary: .csv or .xlsx")
    parser.add_argument(
        "--figure", type=Path, metavar="FILE", help="save error against runs: .png, .pdf or .svg"
    )


def run(options: argparse.Namespace) -> None:
    format_of(options.out or "", TABLES)
    picture = format_of(options.figure or "", PICTURES)
    named = options.benchmark or options.model
    model: Any = load_model(named) if options.model or ":" in (named or "") else None
    if not named or bool(model) != bool(options.inputs):
        raise ValueError(
            "Name a benchmark, or give both --model FILE.py:FUNCTION and --inputs TABLE."
        )
    known = models.ALL_BY_NAME
    model = model or known[one_of("benchmark", named.replace("-", "_"), known)]()
    specs = [each.split(":") for each in options.methods]
    stopped = threading.Event()

    def on_interrupt(*_: Any) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, usual)  # a second Ctrl-C ends at once

    usual = signal.signal(signal.SIGINT, on_interrupt)
    try:
        comparison = advice.rewording_by(advice.for_compare)(compare)(
            model,
            [(name, arguments.settings(settings)) for name, *settings in specs],
            problem=read_inputs(options.inputs) if options.inputs else None,
            budgets=options.budgets,
            repeats=options.repeats,
            rng=None if options.seed is None else whole_number("--seed", options.seed, 0),
            reference=options.reference or 30 * max(options.budgets),
            vectorized=False if options.no_vectorized else None,
            workers=options.workers,
            stop=stopped.is_set,
            **({"sampler": options.sampler} if options.sampler else {}),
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
    order = leading(given) if options.order == "first" and "first" not in given else options.order
    ranking = comparison.ranking(order, common_cost=options.common_cost)
    where = "a common cost" if options.common_cost else "the largest budget"
    if comparison.was_stopped:
        where += f" (stopped early: all had finished {comparison.largest_budget(order):,})"
    what = f"{order} order" if order in ORDERS else order
    print(f"\nRanked by {what}, at {where}:")
    print(ranking.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))
    if not options.common_cost and ranking.runs.max() > UNEVEN * ranking.runs.min():
        print("The methods spent different numbers of runs. --common-cost allows for that.")
    if options.figure:
        from gsa_explore.plots import canvas, convergence

        figure, (ax,) = canvas.new_figure(height=4.2)
        convergence(comparison, order=order, output=0, slopes=True, ax=ax)
        with replacing(options.figure) as stream:
            stream.write(canvas.encoded(figure, picture, canvas.DPI))
