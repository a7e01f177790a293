"""Excel and OpenDocument workbooks, read with calamine. Each worksheet is then treated as a CSV."""

import csv
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ridepool.base.errors import InputError
from ridepool.base.extras import library
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.delimited import TextSheet
from ridepool.inputs.tables.merged_cells import Merged, filled_down, merged_cells
from ridepool.inputs.tables.sheet import Sheet
from ridepool.inputs.tables.values import text_of

MAX_WORKBOOK_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 30_000_000  # of the rectangle that holds a worksheet's values
_ROWS_PER_BLOCK = 10_000
_SPAN = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>')


def is_workbook(path: Path, start: bytes) -> bool:
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return path.suffix.lower().startswith(".xl")
    parts = (b"xl/", b"opendocument.spreadsheet")
    is_named = path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods")
    return start.startswith(b"PK") and (is_named or any(part in start for part in parts))


def worksheets(path: Path, context: ReadContext) -> list[Sheet]:
    calamine = library("python_calamine", f"Reading the workbook {path}")
    faults = (calamine.CalamineError, zipfile.BadZipFile, zlib.error, OSError, RuntimeError)
    try:
        _check_size(path)
        with path.open("rb") as file:  # so that the content decides the format, and not the name
            book = calamine.CalamineWorkbook.from_filelike(file)
        visible = calamine.SheetVisibleEnum.Visible
        titles = [sheet.name for sheet in book.sheets_metadata if sheet.visible == visible]
        pages = {title: book.get_sheet_by_name(title) for title in titles}
        merged = merged_cells(path, pages)
    except faults as error:
        raise InputError(
            f"{path} cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None
    pages = {title: page for title, page in pages.items() if page.start is not None}
    if not pages:
        raise InputError(f"{path} is empty.")
    sheets: list[Sheet] = []
    for title, page in pages.items():
        part = f" (sheet {title})" if len(pages) > 1 else ""
        if merged[title]:
            context.note(f"In {path.name}{part}, a merged cell counts for each of its rows.")
        blocks = partial(_blocks, page, merged[title])
        sheets.append(TextSheet(f"{path}{part}", path.name + part, blocks, ",", "row", title))
    return sheets


def _blocks(page: Any, merged: Merged) -> Iterator[str]:
    rows = filled_down(page, merged) if merged else page.iter_rows()
    while block := list(islice(rows, _ROWS_PER_BLOCK)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in block)
        yield unicodedata.normalize("NFC", text.getvalue())


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value.replace("\n", " ").replace("\r", " ")
    text = text_of(value)
    # A fourth decimal shows that the point in 1.234 separates no thousands.
    return f"{text}0" if isinstance(value, float) and text[-4:-3] == "." else text


def _check_size(path: Path) -> None:
    """calamine holds a whole worksheet in memory, with the empty cells between the others."""

    def check(size: int, limit: int, unit: str, scale: int = 10**6) -> None:
        if size > limit:
            raise InputError(
                f"{path} is past a workbook's limit of {limit // scale:,} {unit}. "
                "Save its table as CSV or Parquet."
            )

    check(path.stat().st_size, MAX_WORKBOOK_BYTES, "MB")
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            check(sum(p.file_size for p in archive.infolist()), MAX_UNPACKED_BYTES, "MB unpacked")
            for name in archive.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                    with archive.open(name) as part:
                        check(_cell_count(part), MAX_CELLS, "cells", 1)


def _cell_count(part: IO[bytes]) -> int:
    block = part.read(1_000_000)
    if (span := _SPAN.search(block)) and _column(span[1]) * int(span[2]) <= MAX_CELLS:
        return _column(span[1]) * int(span[2])
    width = height = 0  # the stated span also counts cells that only have a colour
    while block and width * height <= MAX_CELLS:
        if cells := _FILLED_CELL.findall(block):
            width = max(width, *(_column(letters) for letters, _ in cells))
            height = max(height, int(cells[-1][1]))
        block = part.read(1_000_000)
    return width * height


@cache
def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))
