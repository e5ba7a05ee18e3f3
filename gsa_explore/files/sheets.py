"""From a file, however it was saved, to rows of text cells."""

import codecs
import csv
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.support.errors import one_of

MOST_BYTES = 500 * 2**20
PART = 2**20  # bytes that are looked at together
DELIMITERS = ",;\t| "
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
WRAPPING = re.compile(r"```\w*|sep=.?")  # lines around a table that are no part of it

Row = tuple[int, list[str]]  # the line number, and the cells


@dataclass(frozen=True)
class Source:
    """A file's bytes, with what the user said about how to read them."""

    name: str
    content: bytes
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    is_limited: bool = True  # a study's own outputs are as large as its memory check allowed
    path: Path | None = None  # in place of the content, which is then never held whole

    @classmethod
    def of(cls, file: "str | Path | Source", **hints: Any) -> "Source":
        if isinstance(file, Source):
            return file
        path = Path(file)
        if not path.exists() or path.is_dir():
            raise ValueError(f"There is no file {str(path)!r}.")
        if path.is_file():
            return cls(path.name, b"", **hints, path=path)
        with path.open("rb") as stream:  # a pipe can be read only once
            return cls(path.name, stream.read(MOST_BYTES + 1), **hints)

    def open(self) -> IO[bytes]:
        return self.path.open("rb") if self.path else io.BytesIO(self.content)

    def read(self, count: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(count)

    def __post_init__(self) -> None:
        if self.is_limited:
            size = self.path.stat().st_size if self.path else len(self.content)
            _check_size(self.name, size, MOST_BYTES)
        if self.decimal is not None:
            one_of("decimal mark", self.decimal, (".", ","))

    def warn(self, message: str) -> None:
        warn(f"{self.name}: {message}", FileWarning)


class Stored(str):
    """A number that a workbook held as a number, so its point is a decimal point."""


@dataclass(frozen=True)
class Reading:
    """One way to cut a file into cells: a delimiter, or the name of a sheet."""

    key: str
    is_sheet: bool
    rows: Callable[[], Iterator[Row]]
    open: Callable[[], IO[bytes]] | None = None  # its text, in UTF-8


def readings(source: Source) -> list[Reading]:
    if source.read(4) == b"PK\x03\x04":
        return _sheets(source)
    if source.read(4) == b"\xd0\xcf\x11\xe0":
        raise ValueError(f"{source.name} is an old or locked workbook. Save it as .xlsx or .csv.")
    opener = source.open if _is_utf8(source) else partial(io.BytesIO, _decoded(source).encode())
    with io.TextIOWrapper(opener(), encoding="utf-8-sig") as stream:
        lines = [*itertools.islice(stream, 200)] or [""]
    declared = re.match(r'"?sep=(.)"?\s', lines[0])
    delimiters = declared[1] if declared else DELIMITERS
    if len(longest := max(lines, key=len)) > csv.field_size_limit():  # too long for one cell
        delimiters = max(delimiters, key=longest.count)
    return [
        Reading(each, False, partial(_delimited, source.name, opener, each), opener)
        for each in delimiters
    ]


def _is_utf8(source: Source) -> bool:
    """And so can be read as it stands."""
    with source.open() as stream:
        try:
            while part := stream.read(PART) + stream.readline():
                if b"\0" in part or part.endswith(b"\x1a"):
                    return False
                if not part.isascii():
                    part.decode()
        except UnicodeDecodeError:
            return False
    return source.encoding is None


def _check_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise ValueError(f"{name} holds {size // 2**20:,} MB, and the limit is {most // 2**20} MB.")


def _decoded(source: Source) -> str:
    content = source.read()
    encoding = next((each for mark, each in MARKS.items() if content.startswith(mark)), None)
    if not encoding and content[:200].count(0) > len(content[:200]) // 4:
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    encoding = encoding or source.encoding
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            text = content.decode(encoding) if encoding else _partly_cp1252(content)
            warn(
                f"{source.name} is not UTF-8, and was read as Western European (cp1252). If names "
                "look wrong, give its encoding (--encoding).",
                FileWarning,
            )
    except (UnicodeError, LookupError) as error:
        raise ValueError(f"Cannot read {source.name} as text: {error}. Save it as UTF-8.") from None
    if "\0" in text:
        raise ValueError(f"{source.name} is not a table: expected CSV, TSV or .xlsx.")
    return text.rstrip("\x1a")


def _partly_cp1252(content: bytes) -> str:
    """What is valid UTF-8 stays so: a file may have been put together from several."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda bad: bad[0].encode(errors="surrogateescape").decode("cp1252"),
        content.decode(errors="surrogateescape"),
    )


def cleaned(cell: str) -> str:
    """In one Unicode form, without stray spaces or the apostrophe of `writing.as_text`."""
    if not (cell.isascii() and cell.isprintable()) or " " in cell:
        visible = re.sub(
            "[\ufeff\u200b\u200e\u200f\u2060\xad]|\x1b\\[[0-9;]*m", "", _ungarbled(cell)
        )
        cell = " ".join(unicodedata.normalize("NFC", visible).split())
    return cell[1:] if cell[:1] == "'" and re.match(r"'+[=+\-@]", cell) else cell


def _ungarbled(cell: str) -> str:
    """UTF-8 that a spreadsheet took for cp1252, as in "LÃ¤nge". Real words are hardly ever that."""
    try:
        return b"".join(c.encode("latin-1" if c < "\u0100" else "cp1252") for c in cell).decode()
    except UnicodeError:
        return cell


def split_lines(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimited(name: str, opener: Callable[[], IO[bytes]], delimiter: str) -> Iterator[Row]:
    with io.TextIOWrapper(opener(), encoding="utf-8-sig") as lines:
        reader = split_lines(lines, delimiter)
        try:
            for cells in reader:
                cells = [cleaned(cell) for cell in cells]
                if any(cells) and not WRAPPING.fullmatch(delimiter.join(cells)):
                    yield reader.line_num, cells
        except csv.Error as error:
            raise ValueError(
                f"{name}, line {reader.line_num}: {error}. Is a quote left open?"
            ) from None


def _sheets(source: Source) -> list[Reading]:
    import openpyxl

    def unreadable(error: Exception) -> ValueError:
        return ValueError(f"Cannot read {source.name} as a workbook ({error}). Save it as .xlsx.")

    content = source.read()
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except zipfile.BadZipFile as error:
        raise unreadable(error) from None
    _check_size(f"{source.name}, unpacked,", size, MOST_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)
                for only in (True, False)
            )
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise unreadable(error) from None

    def rows(title: str) -> Iterator[Row]:
        sheets = values[title], formulas[title]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs declare a wrong size
        try:
            both = zip(*(sheet.iter_rows(values_only=True) for sheet in sheets), strict=True)
            for line, (saved, typed) in enumerate(both, 1):
                # A formula that was never calculated stays as its text.
                cells = [_text(f if v is None else v) for v, f in zip(saved, typed, strict=True)]
                if any(cells):
                    yield line, cells
        except Exception as error:
            raise unreadable(error) from None

    titles = [sheet.title for sheet in values.worksheets]
    chosen = titles if source.sheet is None else [one_of("sheet", source.sheet, titles)]
    return [Reading(title, True, partial(rows, title)) for title in chosen]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value))
    return "" if value is None else cleaned(str(value))
