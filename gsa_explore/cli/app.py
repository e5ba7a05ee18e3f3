"""Serve the explorers as web pages, with no code. Arguments after -- go to Voila."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from gsa_explore.cli.lab import use_this_python


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ip", default="127.0.0.1", help="default: this machine only")
    parser.add_argument("--port", type=int, default=8866)
    parser.add_argument("--no-browser", action="store_true")


def run(options: argparse.Namespace) -> None:
    try:
        from tornado.web import RedirectHandler
        from voila.app import Voila
    except ImportError:
        raise ValueError(
            'The app needs Voila: install the extra, as in pip install ".[app]".'
        ) from None
    from gsa_explore.course.editions import write_app

    def with_landing_page(server: Any) -> list[Any]:
        landing = {"url": f"{server.base_url}voila/render/index.ipynb", "permanent": False}
        return [(server.server_url, RedirectHandler, landing), *Voila.init_handlers(server)]

    use_this_python()
    with tempfile.TemporaryDirectory() as folder:
        write_app(Path(folder))
        arguments = [
            folder,
            f"--Voila.ip={options.ip}",
            f"--port={options.port}",
            # A closed tab would otherwise keep its kernel, and its memory, for good.
            "--MappingKernelManager.cull_idle_timeout=3600",
            *["--no-browser"] * options.no_browser,
        ]
        server: Any = type("App", (Voila,), {"init_handlers": with_landing_page})
        server.launch_instance([*arguments, *options.passed_on])
