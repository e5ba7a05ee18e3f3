"""Open the course in JupyterLab. Arguments after -- go to JupyterLab."""

import argparse
import os
import sys
from pathlib import Path

from gsa_explore.course.folder import DEFAULT_FOLDER, START


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="a working folder, which receives the lessons that it lacks; "
        f"default: {DEFAULT_FOLDER}, or notebooks in a checkout",
    )


def use_this_python() -> None:
    """The kernel must be this Python, even when its environment is not activated."""
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )


def run(options: argparse.Namespace) -> None:
    from jupyterlab.labapp import LabApp

    from gsa_explore.course.editions import working_folder

    folder = working_folder(options.folder).resolve()
    print(f"The lessons are in {folder}", flush=True)
    arguments = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{START}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")  # as in most containers
    use_this_python()
    LabApp.launch_instance([*arguments, *options.passed_on])
