"""The `gsa-explore` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import sys
import warnings
from collections.abc import Sequence

from gsa_explore import __version__
from gsa_explore.cli import (
    analyze,
    app,
    compare,
    export,
    extend,
    figures,
    kit,
    lab,
    preview,
    run,
    sample,
)

COMMANDS = {
    module.__name__.rpartition(".")[2]: module
    for module in (lab, app, export, preview, kit, figures, sample, run, analyze, extend, compare)
}
# What the lean install, for a cluster's workers, lacks for pictures and workbooks.
NOT_IN_LEAN_INSTALL = "matplotlib", "openpyxl"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="gsa-explore", description="Learn, teach and compare Sobol' sensitivity indices."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            # A command may replace --help with its own.
            commands.add_parser(
                name, help=module.__doc__, description=module.__doc__, conflict_handler="resolve"
            )
        )
    given = list(sys.argv[1:] if arguments is None else arguments)
    # Whatever follows "--" goes to the program that the command starts.
    split = given.index("--") if "--" in given else len(given)
    options = parser.parse_args(given[:split])
    options.passed_on = given[split + 1 :]
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a name may not fit the locale
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_, **__: print(f"Warning: {text}", file=sys.stderr)
            return COMMANDS[options.command].run(options) or 0
    except (ValueError, OSError, MemoryError) as error:
        print(f"gsa-explore: {str(error) or 'out of memory.'}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        if error.name not in NOT_IN_LEAN_INSTALL:
            raise
        print(f"gsa-explore: this needs {error.name}: pip install {error.name}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as error:
        print(f"gsa-explore: stopped. {error}".strip(), file=sys.stderr)
        return 130
