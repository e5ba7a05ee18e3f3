"""Add runs to a study, keeping the old ones."""

import argparse
from pathlib import Path

from gsa_explore.cli import arguments
from gsa_explore.studies.study import Study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY")
    parser.add_argument(
        "--budget", type=arguments.count, required=True, help="the most runs, old ones included"
    )


def run(options: argparse.Namespace) -> None:
    study = Study.open(options.study)
    old, new = study.design.runs, study.extend(budget=options.budget).design.runs
    print(f"Added runs {old} to {new - 1} to {options.study / 'runs.csv'}: {new:,} in all.")
