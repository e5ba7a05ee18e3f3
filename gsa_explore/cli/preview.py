"""Serve an exported book to this machine, as its live lessons need."""

import argparse
import functools
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", type=Path, help="the folder that export wrote")
    parser.add_argument("--port", type=int, default=8000, help="by default 8000")


def run(options: argparse.Namespace) -> None:
    from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

    from gsa_explore.course.file_types import correct_file_types

    if not (options.site / "index.html").is_file():
        raise ValueError(f"{options.site} holds no book. Write one with gsa-explore export.")
    if not 0 <= options.port < 2**16:
        raise ValueError(f"--port must be from 0 to 65535, not {options.port}.")
    correct_file_types()
    handler = functools.partial(SimpleHTTPRequestHandler, directory=options.site)
    with ThreadingHTTPServer(("127.0.0.1", options.port), handler) as server:
        print(f"Open http://127.0.0.1:{server.server_port}/ (Ctrl-C stops it)", flush=True)
        server.serve_forever()
