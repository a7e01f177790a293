"""A worksheet's cells that span several rows, as when an origin stands once for all its trips."""

import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax import SAXException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.sax import parseString

from ridepool.base.errors import InputError

Merged = dict[int, dict[int, int]]  # each cell's last row, by its first row and its column


def merged_cells(path: Path, pages: Mapping[str, Any]) -> Mapping[str, Merged]:
    """By the title of each worksheet. calamine knows them for Excel, but not for OpenDocument."""
    merged: dict[str, Merged] = defaultdict(lambda: defaultdict(dict))
    for title, page in pages.items():
        for (first, column), (last, _) in page.merged_cell_ranges or ():
            if last > first:
                merged[title][first][column] = last
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
        try:
            if b"number-rows-spanned" in content:
                parseString(content, _OpenDocumentSpans(merged))
        except (SAXException, DefusedXmlException, ValueError) as error:
            raise InputError(f"{path} cannot be read as a workbook ({error}).") from None
    return merged


def filled_down(page: Any, merged: Merged) -> Iterator[list[Any]]:
    """The worksheet's rows, with a merged cell's value in each of them."""
    left = page.start[1]  # calamine leaves out the empty columns before the first value
    above: dict[int, tuple[int, Any]] = {}
    for number, row in enumerate(page.iter_rows()):
        if any(cell != "" for cell in row):  # or else merging only makes the row above taller
            for column, (last, value) in above.items():
                if number <= last:
                    row[column] = value
        for column, last in merged.get(number, {}).items():
            if 0 <= column - left < len(row):
                above[column - left] = last, row[column - left]
        yield row


class _OpenDocumentSpans(ContentHandler):
    def __init__(self, merged: dict[str, Merged]) -> None:
        super().__init__()
        self.merged, self.title = merged, ""
        self.rows = self.columns = 0  # so far

    def startElement(self, name: str, attrs: Any) -> None:
        if name == "table:table":
            self.title, self.rows = attrs.get("table:name", ""), 0
        elif name == "table:table-row":
            self.rows += int(attrs.get("table:number-rows-repeated", 1))
            self.columns = 0
        elif name in ("table:table-cell", "table:covered-table-cell"):
            first, span = self.rows - 1, int(attrs.get("table:number-rows-spanned", 1))
            if span > 1:
                self.merged[self.title][first][self.columns] = first + span - 1
            self.columns += int(attrs.get("table:number-columns-repeated", 1))
