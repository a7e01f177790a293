"""CSV and its relatives: finding the separator and the rows that hold data."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice

import numpy as np

from ridepool.base.errors import InputError
from ridepool.inputs.tables.cells import FEW_ROWS, CellsBuilder
from ridepool.inputs.tables.packed import is_whole, packed_type
from ridepool.inputs.tables.sheet import MAX_ROWS, SAMPLE_ROWS, Heading, Row, Sheet
from ridepool.inputs.tables.text import MAX_BYTES

SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # lines
_COMMENTS = ("#", "```")
_LONGEST_QUOTE = 20_000_000  # characters

csv.field_size_limit(MAX_BYTES)  # one street's geometry can pass the default


@dataclass(eq=False)
class TextSheet(Sheet):
    source: str
    name: str
    blocks: Callable[[], Iterator[str]]  # of whole lines
    separators: str = SEPARATORS + " "
    row_word: str = "line"
    title: str = ""
    size: int = 0  # in bytes, if known

    @cached_property
    def start(self) -> list[str]:
        lines = (line for block in self.blocks() for line in _lines(block))
        return list(islice(lines, HEADER_WITHIN + SAMPLE_ROWS))

    def headings(self) -> Iterator[Heading]:
        for separator in self.separators:
            if separator != self.separators[0] and not any(separator in at for at in self.start):
                continue
            split = (_cells(line, separator) for line in self.start)
            rows = [(line, row) for line, row in enumerate(split, 1) if _holds_data(row)]
            for at, (line, names) in enumerate(rows):
                if line > HEADER_WITHIN:
                    break
                heading = Heading(line, separator, names, rows[at + 1 :])
                if separator != " " or self._is_split_at_blanks(heading):
                    yield heading
            if self.start[0].startswith("#"):  # as NumPy writes a header
                yield Heading(1, separator, _cells(self.start[0].lstrip("# "), separator), rows)

    def _is_split_at_blanks(self, heading: Heading) -> bool:
        """Blanks also stand in the names of a valid CSV, and in a title above it."""
        if any(separator in self.start[heading.line - 1].strip() for separator in SEPARATORS):
            return False
        widths = Counter(sum(map(bool, row)) for _, row in heading.below)
        return 2 * widths[sum(map(bool, heading.names))] >= len(heading.below)

    def rows(self, heading: Heading) -> Iterator[Row]:
        for first, block in self._blocks_below(heading.line):
            yield from self._rows_of(block, first, heading)

    def fill(
        self, heading: Heading, builders: Mapping[int, CellsBuilder]
    ) -> tuple[np.ndarray, list[str]]:
        if self.size * len(self.start) > MAX_ROWS * sum(map(len, self.start)):
            for count in accumulate(block.count("\n") for block in self.blocks()):
                self.check_rows(count - HEADER_WITHIN)  # much sooner than by reading the rows
        numbers = [np.empty(0, np.int32)]
        last: list[str] = []
        for first, block in self._blocks_below(heading.line):
            self.check_rows(first - HEADER_WITHIN)
            if count := self._fill_at_once(block, heading, builders):
                numbers.append(np.arange(first, first + count, dtype=np.int32))
                last = _cells(block[block.rfind("\n", 0, -1) + 1 :], heading.separator)
            elif rows := list(self._rows_of(block, first, heading)):
                numbers.append(np.array([line for line, _ in rows], np.int32))
                last = rows[-1][1]
                for position, builder in builders.items():
                    builder.add([row[position] for _, row in rows])
        return np.concatenate(numbers), last

    def _blocks_below(self, line: int) -> Iterator[tuple[int, str]]:
        """Blocks that end outside quotes, each with the number of its first line."""
        first, held = 1, ""
        for block in self.blocks():
            while first <= line and block:
                first, block = first + 1, block.partition("\n")[2]
            held += block
            if held and ('"' not in held or held.count('"') % 2 == 0 or len(held) > _LONGEST_QUOTE):
                yield first, held
                first, held = first + held.count("\n"), ""
        if held:
            yield first, held

    def _rows_of(self, block: str, first: int, heading: Heading) -> Iterator[Row]:
        """The rows that hold data, trimmed and filled up to the header's width."""
        separator, width = heading.separator, len(heading.names)
        reader = csv.reader(_lines(block), delimiter=separator, skipinitialspace=True, strict=True)
        line = first
        try:
            for raw in reader:
                row = [cell.strip() for cell in raw]
                if _holds_data(row) and row != heading.names:
                    if any(row[width:]):
                        raise InputError(
                            f"{self.source}, {self.row_word} {line}: {len(row)} values under "
                            f"{width} column names. A value that contains {separator!r} needs "
                            "quotes."
                        )
                    yield line, row + [""] * (width - len(row))
                line = first + reader.line_num
        except csv.Error as error:
            raise InputError(
                f"{self.source}, line {line}: a quote is misplaced ({error})."
            ) from None

    def _fill_at_once(
        self, block: str, heading: Heading, builders: Mapping[int, CellsBuilder]
    ) -> int:
        """Let NumPy split a block in which each line is a full row. Returns how many, or 0."""
        separator, width = heading.separator, len(heading.names)
        # NumPy turns each character into one byte.
        text = block if block.isascii() else block.encode().decode("latin-1")
        lines = text.removesuffix("\n").split("\n")
        if (
            len(lines) < FEW_ROWS
            or separator == " "
            or width < 2
            or separator * (width - 1) in lines
        ):
            return 0
        if max(heading.names, key=len) in block or ("#" in block and "\n#" in f"\n{block}"):
            return 0
        if '"' in block and (f'{separator} "' in block or block.count('"') % 2):
            return 0
        longest = {at: max(map(len, heading.sample(at)), default=0) for at in builders}
        kinds = (
            packed_type(min(longest[at], 200)) if at in builders else "S1" for at in range(width)
        )
        try:
            rows = np.loadtxt(lines, ",".join(kinds), None, separator, quotechar='"', ndmin=1)
        except ValueError:
            return 0
        columns = {at: rows[f"f{at}"].copy() for at in builders}
        if len(rows) != len(lines) or not all(map(is_whole, columns.values())):
            return 0
        for position, builder in builders.items():
            builder.add_packed(columns[position])
        return len(rows)


def _cells(line: str, separator: str) -> list[str]:
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def _holds_data(row: list[str]) -> bool:
    return any(row[1:]) or bool(row and row[0] and not row[0].startswith(_COMMENTS))


def _lines(text: str) -> Iterable[str]:
    # Not `splitlines`: it breaks at more than line ends.
    return (line[0] for line in re.finditer(r".*\n|.+", text))
