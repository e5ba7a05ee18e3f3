"""The part of `compare` that races on a suite."""

import argparse
from pathlib import Path
from typing import Any

from gsa_explore.cli import arguments
from gsa_explore.comparison.entries import MethodSpec
from gsa_explore.comparison.scores import SCORES
from gsa_explore.comparison.suites import compare_suite
from gsa_explore.core.indices import in_words
from gsa_explore.files.writing import TABLES, write_table
from gsa_explore.methods import leading
from gsa_explore.models.suites import SUITES, suite
from gsa_explore.support.paths import format_of

FLAGS = "count", "suite_seed", "folder", "by", "plot", "estimates", "no_intervals"
PLOTS = "convergence", "profiles", "winners"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("many problems at once")
    group.add_argument("--suite", choices=SUITES, help="in place of a benchmark")
    group.add_argument("--count", type=arguments.count, help="of its problems")
    group.add_argument("--suite-seed", type=int, metavar="SEED", help="draws them; default: 0")
    group.add_argument("--folder", type=Path, help="keeps the results, and resumes from them")
    group.add_argument("--by", choices=SCORES, help="the score to rank by; default: mae")
    group.add_argument("--plot", choices=PLOTS, help="what --figure shows; default: convergence")
    group.add_argument("--estimates", type=Path, metavar="FILE", help="save every estimate")
    group.add_argument("--no-intervals", action="store_true", default=None, help="save their time")


def run(options: argparse.Namespace, methods: list[MethodSpec], shared: dict[str, Any]) -> Any:
    """Returns the function that draws the figure."""
    format_of(options.estimates or "", TABLES)
    by = options.by or "mae"
    if by == "coverage" and (options.no_intervals or options.plot == "profiles"):
        raise ValueError("--by coverage cannot go with --no-intervals or --plot profiles.")
    try:
        standings = compare_suite(
            suite(options.suite, count=options.count, rng=options.suite_seed or 0),
            methods,
            repeats=1 if options.repeats is None else options.repeats,
            folder=options.folder,
            level=None if options.no_intervals else 0.95,
            **shared,
        )
    except KeyboardInterrupt as error:
        kept = getattr(error, "__notes__", ["With --folder, the finished results are kept."])
        raise KeyboardInterrupt(" ".join(kept)) from None
    print(standings)
    if options.estimates:
        write_table(standings.to_frame(), options.estimates)
    if not standings.quantities:
        raise ValueError("No method gave any result.")
    order = options.order or leading(standings.quantities)
    ranking = standings.ranking(order, by)
    print(f"\nRanked by the {SCORES[by].label} of the {in_words(order)}, at the largest budget:")
    print(ranking.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))
    if options.out:
        write_table(ranking, options.out)

    def draw(plots: Any, ax: Any) -> None:
        getattr(plots, options.plot or PLOTS[0])(standings, order=order, by=by, ax=ax)

    return draw
