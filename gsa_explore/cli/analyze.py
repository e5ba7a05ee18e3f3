"""Estimate the indices from a study's outputs."""

import argparse
from pathlib import Path

from gsa_explore.cli import arguments
from gsa_explore.core import display
from gsa_explore.core.intervals import KINDS
from gsa_explore.files.writing import write_table
from gsa_explore.methods import method_named
from gsa_explore.studies.study import Study

MOST_PRINTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY")
    parser.add_argument(
        "outputs", type=Path, nargs="?", metavar="OUTPUTS", help="default: STUDY/outputs.csv"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the indices: .csv or .xlsx")
    parser.add_argument("--report", type=Path, metavar="FILE", help="save a web page")
    parser.add_argument("--output", action="append", metavar="COLUMN", help="default: all")
    parser.add_argument("--method", help="read the same runs with another method")
    parser.add_argument("--on-failure", choices=("raise", "drop"), default="raise")
    parser.add_argument("--level", type=float, default=0.95, help="of the intervals")
    parser.add_argument("--interval", choices=KINDS, help="default: the soundest possible")
    arguments.add_settings(parser, "kappa=100")
    arguments.add_file_hints(parser)


def run(options: argparse.Namespace) -> None:
    study = Study.open(options.study)
    _protect([options.out, options.report], [options.outputs, *_own_files(study)])
    settings = arguments.settings(options.option)
    method_named(options.method or study.design.method).split_options(settings)
    result = study.analyze(
        options.outputs,
        columns=options.output,
        method=options.method,
        on_failure=options.on_failure,
        **arguments.file_hints(options),
        **settings,
    )
    has_interval = options.interval or result.interval_kinds
    interval = result.interval(options.level, kind=options.interval) if has_interval else None
    count = len(result.outputs)
    for output in range(count) if 1 < count <= MOST_PRINTED else [None]:
        print(display.report(result, interval, output).text(), end="\n\n")
    if options.out:
        write_table(result.to_frame(interval), options.out)
        print(f"Wrote {options.out}")
    if options.report:
        from gsa_explore.reports import write_report

        write_report(result, options.report, problem=study.design.problem, interval=interval)
        print(f"Wrote {options.report}")


def _own_files(study: Study) -> list[Path]:
    names = "runs.csv", "outputs.csv", "failures.csv", "study.json", "journal.jsonl"
    return [*(study.folder / name for name in names), *study.folder.glob("design-*.npz")]


def _protect(targets: list[Path | None], precious: list[Path | None]) -> None:
    taken = {path.resolve() for path in precious if path}
    for target in filter(None, targets):
        if target.resolve() in taken:
            raise ValueError(f"Writing to {target} would overwrite data. Choose another name.")
        taken.add(target.resolve())
