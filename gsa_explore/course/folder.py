"""Where the lessons are, and a student's working copy of them."""

import shutil
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
START = "00_start_here.ipynb"
DEFAULT_FOLDER = Path("gsa-explore-lessons")


def shipped(name: str) -> Path:
    """A folder of the repository: inside an installed package, or beside it in a checkout."""
    installed = PACKAGE / name
    return installed if installed.is_dir() else PACKAGE.parent / name


def originals() -> Path:
    return shipped("notebooks")


def copy_into(source: Path, folder: Path) -> None:
    """Contents only: the folder may be a web server's, whose permissions must stay as they are."""
    for path in source.rglob("*"):
        if path.is_file():
            target = folder / path.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
