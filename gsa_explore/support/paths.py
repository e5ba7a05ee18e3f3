"""Writing a file whole or not at all, and only in the format that its name promises."""

import contextlib
import os
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from gsa_explore.support.browser import IN_BROWSER

FORMATS = {"csv", "tsv", "xlsx", "md", "tex", "html", "htm", "png", "pdf", "svg", "json", "parquet"}
FORMATS |= {"xls", "ods", "docx", "jpg", "jpeg", "gif", "tif", "tiff", "eps", "gz", "zip", "pkl"}
FORMATS |= {"npy", "npz", "mat"}


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """An error in mid-write, as from a full disk, does not say which file it is about."""
    try:
        yield
    except OSError as error:
        if error.strerror and error.filename is None:
            error.filename = str(path)
        raise


@contextlib.contextmanager
def replacing(path: str | Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    if IN_BROWSER:  # its storage tells text from binary by the suffix that a file is made with
        partial = partial.with_name(partial.name + path.suffix)
    try:
        with naming(path), partial.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def format_of(path: str | Path, formats: Sequence[str]) -> str:
    """The one that its ending names; the first, if the ending names no format at all."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending in FORMATS and ending not in formats:
        raise ValueError(f"Cannot write {path} as .{ending}. End it in .{' or .'.join(formats)}.")
    return ending if ending in formats else formats[0]
