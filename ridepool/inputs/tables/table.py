"""The recognised columns of a file, as text that remembers where it stood."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.values import (
    OTHER_MARK,
    decimal_mark,
    parse_flag,
    parse_id,
    parse_number,
)

Value = TypeVar("Value")
SMALLEST, LARGEST = 1e-100, 1e15  # between them, no product or ratio leaves the range of floats
_FRACTION = re.compile(r"-?\d+[.,]\d+")


@dataclass
class Table:
    """Cells, headers and units are keyed by a column's role, such as `length`."""

    source: str
    cells: dict[str, list[str]]
    lines: Sequence[object]  # for each row, what to call it in a message
    context: ReadContext
    headers: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    separator: str = ","
    row_word: str = "line"

    def __contains__(self, role: str) -> bool:
        return role in self.cells

    def __len__(self) -> int:
        return len(self.lines)

    def header(self, role: str) -> str:
        return self.headers.get(role, role)

    def reuse(self, role: str, new_role: str) -> None:
        self.cells[new_role], self.headers[new_role] = self.cells.pop(role), self.header(role)

    def fault(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.source}, {self.row_word} {self.lines[row]}: {problem}")

    def cell_fault(self, row: int, role: str, problem: str) -> InputError:
        cell = self.cells[role][row]
        if not cell:
            return self.fault(row, f"{self.header(role)} is blank.")
        return self.fault(row, f"{self.header(role)} {quoted(cell)} {problem}")

    def refuse(self, wrong: np.ndarray, role: str, problem: str) -> None:
        """Raise for the first row that is marked as wrong."""
        if wrong.any():
            raise self.cell_fault(int(wrong.argmax()), role, problem)

    def parsed(self, role: str, parse: Callable[[str], Value], problem: str) -> list[Value]:
        """Parse each distinct cell once. A ValueError becomes a message with the line."""
        cells = self.cells[role]
        values = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = parse(cell)
            except (ValueError, OverflowError):
                raise self.cell_fault(cells.index(cell), role, problem) from None
        return [values[cell] for cell in cells]

    def ids(self, role: str, required: bool = True) -> list[str]:
        if required and "" in self.cells[role]:
            raise self.cell_fault(self.cells[role].index(""), role, "")
        return self.parsed(role, parse_id, "has lost digits. Save the ids as text.")

    def flags(self, role: str) -> np.ndarray:
        """1, 0 or NaN for each row; all NaN without the column."""
        if role not in self:
            return np.full(len(self), np.nan)
        return np.array(self.parsed(role, parse_flag, "is neither true nor false."))

    def numbers(self, role: str) -> np.ndarray:
        """Finite numbers, with NaN where one is missing; all NaN without the column."""
        if role not in self:
            return np.full(len(self), np.nan)
        numbers = self._parse_numbers(role)
        self.refuse(np.abs(numbers) > LARGEST, role, f"is past the limit of {LARGEST:g}.")
        return np.where(np.abs(numbers) < SMALLEST, 0, numbers)

    def amounts(self, role: str, required: bool = False) -> np.ndarray:
        """Numbers that cannot be negative."""
        numbers = self.numbers(role)
        self.refuse(numbers < 0, role, "is negative.")
        if required:
            self.refuse(np.isnan(numbers), role, "is not a number.")
        return numbers

    def _parse_numbers(self, role: str) -> np.ndarray:
        mark = self._decimal_mark(role)
        if mark == ".":
            try:
                numbers = np.array(self.cells[role], dtype=float)
                if np.isfinite(numbers).all():
                    return numbers
            except ValueError:
                pass
        mixed = any(OTHER_MARK[mark] in cell for cell in self.cells[role])
        problem = f"is not a number{f' with the decimal mark {mark!r}' if mixed else ''}."
        return np.array(self.parsed(role, lambda cell: parse_number(cell, mark), problem))

    def _decimal_mark(self, role: str) -> str:
        cells = self.cells[role]
        if mark := decimal_mark(cells) or self.context.options.decimal:
            return mark
        marked = [row for row, cell in enumerate(cells) if "." in cell or "," in cell]
        if not marked:
            return "."
        for others in self.cells.values():
            if others is not cells and (mark := decimal_mark(filter(_FRACTION.fullmatch, others))):
                return mark
        # Every marked number is like 1.234. Thousands marks would leave small numbers unmarked.
        usual = "," if self.separator == ";" else "."
        if usual in cells[marked[0]] and (self.separator == "," or len(marked) == len(cells)):
            return usual
        marks = " or ".join(named("decimal", mark) for mark in ".,")
        problem = f"could have a decimal or a thousands mark. Give {marks}"
        raise self.cell_fault(marked[0], role, problem)
