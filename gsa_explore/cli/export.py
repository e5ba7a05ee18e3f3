"""Write the course as static web pages, to read without Python."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")


def run(options: argparse.Namespace) -> None:
    from gsa_explore.course.web_pages import write_pages

    print(f"Open {write_pages(options.out)}")
