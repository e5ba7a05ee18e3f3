"""Starting a program on Windows as it would be started elsewhere."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

IS_WINDOWS = os.name == "nt"
BATCH_FILES = ".bat", ".cmd"
READ_BY_CMD = set('&|<>^%!"(),;=\r\n')


def program_in(folder: Path, word: str) -> str:
    """Windows adds an ending to a program's name, and does not look in its working folder."""
    if not IS_WINDOWS or "{{" in word:
        return word
    endings = [""] if word.lower().endswith((".exe", ".com", *BATCH_FILES)) else []
    paths = (folder / f"{word}{ending}" for ending in [*endings, ".exe", ".com", *BATCH_FILES])
    return next((str(path) for path in paths if path.is_file()), word)


def check_stay_text(program: str, values: Iterable[str]) -> None:
    """A batch file's arguments pass through cmd.exe, and no quoting is safe there."""
    if not (IS_WINDOWS and program.lower().endswith(BATCH_FILES)):
        return
    if unsafe := [value for value in values if READ_BY_CMD.intersection(value)]:
        raise ValueError(
            f"Windows runs {Path(program).name} in a shell, which would not take {unsafe[0]!r} "
            "as text. Pass that input in the template, and not in the command."
        )


def on_path(word: str) -> str:
    """Left to itself, Windows finds only a .exe there."""
    return (shutil.which(word) or word) if IS_WINDOWS else word
