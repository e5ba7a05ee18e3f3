"""Serve the lessons as live pages, with the code folded away. Arguments after -- go to Voila."""

import argparse
from importlib.util import find_spec

from gsa_explore.cli.lab import use_this_python


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ip",
        default="127.0.0.1",
        help="default: this machine only; on any other address, visitors need the printed link",
    )
    parser.add_argument("--port", type=int, default=8866)
    parser.add_argument(
        "--book",
        default="",
        metavar="URL",
        help="a book published with export --live, in which exercises that need code will open",
    )
    parser.add_argument("--no-browser", action="store_true")
    parser.add_argument(
        "--no-token", action="store_true", help="with --ip, let in anyone who can reach the address"
    )


def run(options: argparse.Namespace) -> None:
    if not 1 <= options.port <= 65535:
        raise ValueError(f"--port must be between 1 and 65535, not {options.port}.")
    if options.book and not options.book.startswith(("http://", "https://")):
        raise ValueError(f"--book must start with https:// or http://, not {options.book!r}.")
    if find_spec("voila") is None:
        raise ValueError('The app needs Voila: install the extra, as in pip install ".[app]".')
    from gsa_explore.course.app.server import serve

    use_this_python()
    wishes = not options.no_browser, not options.no_token
    serve(options.ip, options.port, *wishes, options.passed_on, options.book)
