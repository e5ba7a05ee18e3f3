"""Writing tables, and keeping users' text from becoming a formula."""

import codecs
import csv
import io
import math
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from gsa_explore.core.design import Design
from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.files import typeset
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.support.paths import format_of, replacing

TYPESET = {"md": typeset.markdown, "tex": typeset.latex}
TABLES = ("csv", "tsv", "xlsx", *TYPESET)
IN_MEMORY = 2**24  # bytes
PAGES, PICTURES = ("html", "htm"), ("png", "pdf", "svg")


def as_text(cell: Any) -> Any:
    """A spreadsheet reads a leading = + - @ as a formula, unless an apostrophe comes first."""
    if isinstance(cell, str):
        return f"'{cell}" if re.match(r"\s*'*[=+\-@]", cell) else cell
    return "" if isinstance(cell, float) and math.isnan(cell) else cell


def write_csv(stream: IO[bytes], rows: Iterable[Sequence[Any]], delimiter: str = ",") -> None:
    """Floats keep all their digits. Excel needs a byte-order mark for anything but ASCII."""
    with tempfile.SpooledTemporaryFile(IN_MEMORY) as content:
        text = io.TextIOWrapper(content, encoding="utf-8", newline="")
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
        writer.writerows(map(as_text, row) for row in rows)
        text.detach().seek(0)
        if not all(part.isascii() for part in iter(lambda: content.read(IN_MEMORY), b"")):
            stream.write(codecs.BOM_UTF8)
        content.seek(0)
        shutil.copyfileobj(content, stream)


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    buffer = io.BytesIO()
    write_csv(buffer, rows)
    return buffer.getvalue()


def write_rows(rows: Iterable[Sequence[Any]], path: str | Path) -> None:
    kind = format_of(path, TABLES)
    with replacing(path) as stream:
        if kind in TYPESET:
            stream.write(TYPESET[kind](rows).encode())
            return None
        if kind != "xlsx":
            return write_csv(stream, rows, "\t" if kind == "tsv" else ",")
        import openpyxl

        book = openpyxl.Workbook()
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                cell = book.worksheets[0].cell(r, c, None if as_text(value) == "" else value)
                if isinstance(value, str):
                    cell.data_type = "s"
        book.save(stream)


def write_unless_open(rows: Iterable[Sequence[Any]], path: Path, instead: str) -> bool:
    """Windows cannot replace a file that Excel has open. That must not stop a study."""
    try:
        write_rows(rows, path)
    except PermissionError as error:
        if error.filename2 is None:  # it was not the replacing that failed
            raise
        warn(
            f"{path} is out of date: another program, such as Excel, has it open. {instead}",
            FileWarning,
        )
        return False
    return True


def frame_rows(table: Any) -> list[Sequence[Any]]:
    return [list(table.columns), *table.itertuples(index=False)]


def write_table(table: Any, path: str | Path) -> None:
    """Save a table. Its text stays text, even where a spreadsheet would see a formula.

    Parameters
    ----------
    table : DataFrame
        Such as `result.to_frame()`.
    path : path
        A CSV file; or, by its ending, a .tsv file or an .xlsx workbook. Markdown (.md) and
        LaTeX (.tex) are for reading, and keep three significant digits.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.write_table(gsa.models.flood().problem.to_frame(), "inputs.xlsx")
    """
    write_rows(frame_rows(table), path)


def output_headers(design: Design, names: Sequence[str]) -> list[str]:
    """An output that is named like an input would be read back as that input."""
    taken = {name.casefold() for name in ("run", *design.problem.names)}
    return [f"{name} (output)" if name.casefold() in taken else name for name in names]


def run_rows(design: Design) -> Iterator[Sequence[Any]]:
    """The rows of runs.csv. A category appears by its label, and a whole number with no point."""
    yield "run", *design.problem.names
    for runs, x in design.blocks():
        columns: list[list[Any]] = []
        for values, each in zip(x.T, design.problem.inputs.values(), strict=True):
            if isinstance(each, Categorical) and not each.is_numeric:
                columns.append([str(each.labels[int(k)]) for k in values])
            else:
                columns.append(
                    [int(v) if v % 1 == 0 and abs(v) < 2**53 else v for v in values.tolist()]
                )
        yield from zip(range(runs.start, runs.stop), *columns, strict=True)
