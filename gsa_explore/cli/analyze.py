"""Estimate the indices from a study's outputs, or from a table of runs already made."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from gsa_explore.analysis import estimate_from_data
from gsa_explore.cli import advice, arguments
from gsa_explore.core.intervals import KINDS
from gsa_explore.core.problem import Problem
from gsa_explore.files.data import read_data
from gsa_explore.files.writing import PAGES, TABLES, write_table
from gsa_explore.methods import METHODS, method_named, split_options
from gsa_explore.results import display
from gsa_explore.results.result import Result
from gsa_explore.studies.study import Study
from gsa_explore.support.paths import format_of, replacing

MOST_PRINTED = 10
FLAGS = ("method", "on_failure", "failure_code")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, nargs="?", metavar="STUDY")
    parser.add_argument(
        "outputs", type=Path, nargs="?", metavar="OUTPUTS", help="default: STUDY/outputs.csv"
    )
    parser.add_argument("--data", type=Path, metavar="TABLE", help="runs that follow no design")
    parser.add_argument(
        "--input", action="append", metavar="COLUMN", help="with --data; default: all the others"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the indices: .csv or .xlsx")
    parser.add_argument("--report", type=Path, metavar="FILE", help="save a web page")
    parser.add_argument(
        "--output",
        action="append",
        metavar="COLUMN",
        help="default: all; with --data, a name or a number from 1",
    )
    parser.add_argument(
        "--method",
        help="another method for a study's runs; for --data: "
        + ", ".join(name for name, method in METHODS.items() if method.given_data),
    )
    parser.add_argument("--on-failure", choices=("raise", "drop"), default="raise")
    parser.add_argument(
        "--failure-code",
        action="append",
        type=float,
        metavar="VALUE",
        help="an output that marks a failed run, such as -9999; may be repeated",
    )
    parser.add_argument("--level", type=float, default=0.95, help="of the intervals")
    parser.add_argument("--interval", choices=KINDS, help="default: the soundest possible")
    arguments.add_settings(parser, "kappa=100 or above=2.5")
    arguments.add_file_hints(parser)


def _from_study(options: argparse.Namespace, settings: dict[str, Any]) -> tuple[Result, Problem]:
    if options.input:
        raise ValueError("--input goes with --data. A study knows its inputs.")
    study = Study.open(options.study)
    _protect([options.out, options.report], [options.outputs, *_own_files(study)])
    split_options(method_named(options.method or study.design.method), settings)
    result = study.analyze(
        options.outputs,
        columns=options.output,
        method=options.method,
        on_failure=options.on_failure,
        failure_code=options.failure_code,
        **arguments.file_hints(options),
        **settings,
    )
    return result, study.design.problem


def _from_data(options: argparse.Namespace, settings: dict[str, Any]) -> tuple[Result, None]:
    if not options.output:
        raise ValueError("Say which column of the table is the output, with --output COLUMN.")
    _protect([options.out, options.report], [options.data])
    method = options.method or "rank"
    split_options(method_named(method), settings)
    x, y = read_data(
        options.data, options.output, inputs=options.input, **arguments.file_hints(options)
    )
    if x.empty:
        raise ValueError(f"{options.data.name} has no input that varies.")
    failures = {"on_failure": options.on_failure, "failure_code": options.failure_code}
    return estimate_from_data(x, y, method, **failures, **settings), None


@advice.rewording(FLAGS)
def run(options: argparse.Namespace) -> None:
    if (options.study is None) == (options.data is None):
        raise ValueError("Give either a STUDY folder, or --data TABLE with --output COLUMN.")
    format_of(options.out or "", TABLES)
    format_of(options.report or "", PAGES)
    source = _from_data if options.data else _from_study
    result, problem = source(options, arguments.settings(options.option))
    has_interval = options.interval or result.interval_kinds
    interval = result.interval(options.level, kind=options.interval) if has_interval else None
    if options.out:
        write_table(result.to_frame(interval), options.out)
    if options.report:
        from gsa_explore.reports.page import report_html

        page = report_html(
            result, problem, interval, reword=lambda text: advice.reworded(text, FLAGS)
        )
        with replacing(options.report) as stream:
            stream.write(page.encode())
    count = len(result.outputs)
    for output in range(count) if 1 < count <= MOST_PRINTED else [None]:
        report = display.report(result, interval, output, more="--out FILE")
        notes = [advice.reworded(note, FLAGS) for note in report.notes]
        print(replace(report, notes=notes).text(), end="\n\n")
    for path in filter(None, [options.out, options.report]):
        print(f"Wrote {path}")


def _own_files(study: Study) -> list[Path]:
    names = "runs.csv", "outputs.csv", "failures.csv", "study.json", "journal.jsonl"
    return [*(study.folder / name for name in names), *study.folder.glob("design-*.npz")]


def _protect(targets: list[Path | None], precious: list[Path | None]) -> None:
    taken = {path.resolve() for path in precious if path}
    for target in filter(None, targets):
        if target.resolve() in taken:
            raise ValueError(f"Writing to {target} would overwrite data. Choose another name.")
        taken.add(target.resolve())
