"""Write the course and the manual as a book: a static site, to read without Python."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    parser.add_argument(
        "--live", action="store_true", help="add a copy of each lesson that runs in the browser"
    )
    parser.add_argument(
        "--interactive",
        action="store_true",
        help="record each explorer's pictures, so that its controls work on the page",
    )
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="ARCHIVE",
        help="with --live: serve Python from this release of Pyodide, not from Pyodide's site",
    )


def run(options: argparse.Namespace) -> None:
    if options.pyodide and not options.live:
        raise ValueError("--pyodide is for the live edition: add --live.")
    if options.out.exists() and not options.out.is_dir():
        raise ValueError(f"{options.out} is a file. --out takes a folder.")
    from gsa_explore.course.book.site import write_book
    from gsa_explore.course.contents import pages
    from gsa_explore.course.live.site import write_live

    if options.live:
        write_live(options.out / "live", options.pyodide)
    recorded = pages() if options.interactive else []
    print(f"Open {write_book(options.out, options.live, recorded)}")
    if options.live:
        print(f"The live lessons need a web server. To try them: gsa-explore preview {options.out}")
