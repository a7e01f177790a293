"""The recognised columns of a file, as text that remembers where it stood."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ridepool.base.errors import InputError, named, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Columns, Match, Sample, role_names
from ridepool.inputs.tables.keys import Keys
from ridepool.inputs.tables.values import (
    OTHER_MARK,
    decimal_mark,
    in_seconds,
    parse_flag,
    parse_id,
    parse_number,
)
from ridepool.inputs.units import Quantity

Value = TypeVar("Value")
SMALLEST, LARGEST = 1e-100, 1e15  # between them, no product or ratio leaves the range of floats
INDEX, ROW_NUMBER = "(index)", "(row number)"  # the names of a DataFrame's unnamed index
LINES_OF_A_FILE = 2**32  # in a table of several files, each counts from a multiple of this
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d][a-zA-Z/ .]*)")
_FRACTION = re.compile(r"-?\d+[.,]\d+")


class FilePart(NamedTuple):
    """One of the files of a table."""

    source: str
    name: str
    row_word: str
    names: Sequence[str]  # its own for each of the table's columns


@dataclass(eq=False)
class Table:
    """Cells, headers and units are keyed by a column's role, such as `length`."""

    source: str
    cells: dict[str, Cells]
    lines: Sequence[object] | np.ndarray  # for each row, what to call it in a message
    context: ReadContext
    name: str = ""  # for notes
    row_word: str = "line"
    separator: str = ","
    headers: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    matches: dict[str, Match] = field(default_factory=dict)
    names: Sequence[str] = ()  # of all columns, whether they play a role or not
    sample: Sample = lambda _: ()
    used: set[str] = field(default_factory=set)  # the roles whose cells were asked for
    explained: set[str] = field(default_factory=set)  # unused columns that have a note already
    files: list[FilePart] = field(default_factory=list)  # if there are several
    from_second_line: Collection[str] = ()  # roles, if each row was made of two lines
    forgiving: bool = False  # whether a cell that cannot be read is blank, and no fault

    def __contains__(self, role: str) -> bool:
        return role in self.cells

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, role: str) -> Cells:
        self.used.add(role)
        return self.cells[role]

    def describe(
        self, names: Sequence[str], sample: Sample, columns: Columns, matches: Mapping[str, Match]
    ) -> None:
        """Record the header that the cells stood under."""
        self.names, self.sample, self.columns, self.matches = names, sample, columns, dict(matches)
        self.context.headers += names
        for role, match in matches.items():
            if match.is_chosen:
                self.context.found_choices.update(role_names(role, columns[role]))
        self.headers = {role: names[match.position] for role, match in matches.items()}
        self.units = {role: match.unit for role, match in matches.items() if match.unit}

    def header(self, role: str) -> str:
        return self.headers.get(role, role)

    def reuse(self, role: str, new_role: str) -> None:
        """Give a column another role, in place of any column that had it."""
        self.copy_role(role, new_role)
        for known in (self.cells, self.headers, self.units, self.matches):
            known.pop(role, None)

    def copy_role(self, role: str, new_role: str) -> None:
        """Like `reuse`, but the column keeps its role too."""
        for known in (self.cells, self.headers, self.units, self.matches):
            if role in known:
                known[new_role] = known[role]  # type: ignore[assignment]
            else:
                known.pop(new_role, None)

    def forget(self, *roles: str) -> None:
        for role in roles:
            self.cells.pop(role, None)
            self.used.discard(role)

    def part(self, rows: np.ndarray, roles: list[str]) -> "Table":
        cells = {role: self.cells[role].only(rows) for role in roles if role in self}
        return replace(self, cells=cells, lines=np.asarray(self.lines)[rows])

    def aside(self, roles: list[str], order: str | None = None, forgiving: bool = False) -> "Table":
        """Some columns, to be read without a trace in this table or in the notes.

        `order` is that of day and month, which the other columns may have told.
        """
        options = self.context.options
        options = replace(options, date_order=order) if order in ("dmy", "mdy") else options
        return replace(
            self,
            cells={role: self.cells[role] for role in roles if role in self},
            context=ReadContext(options),
            headers=dict(self.headers),
            units=dict(self.units),
            matches=dict(self.matches),
            used=set(),
            explained=set(),
            forgiving=forgiving,
        )

    def rewrite(self, role: str, spell: Callable[[str], str]) -> None:
        self.cells[role] = replace(self.cells[role], texts=[*map(spell, self.cells[role].texts)])

    def merge_rows(self, pairs: np.ndarray, from_second: Collection[str]) -> None:
        """Make one row of each pair of rows. The first gives all roles but these."""
        self.cells = {
            role: cells.only(pairs[:, int(role in from_second)])
            for role, cells in self.cells.items()
        }
        self.lines, self.from_second_line = np.asarray(self.lines)[pairs], from_second

    def hashes(self, roles: Sequence[str]) -> np.ndarray:
        """A number for each row that is equal where these cells are, within one process."""
        hashes = np.zeros(len(self), np.uint64)
        for role in roles:
            hashes = (hashes ^ (hashes >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
            hashes += self.cells[role].hashes()
        return hashes

    def keep(self, rows: np.ndarray | slice) -> None:
        self.cells = {role: cells.only(rows) for role, cells in self.cells.items()}
        self.lines = np.asarray(self.lines)[rows]

    def blank(self, rows: np.ndarray, *roles: str) -> None:
        """Empty the cells of rows that play no part, so that nothing in them is refused."""
        if rows.any():
            self.cells |= {role: self.cells[role].blanked(rows) for role in roles if role in self}

    def place(self, row: int) -> str:
        """For a note: `line 7`, or `line 7 of march.csv` if there are several files."""
        file, line = self._file_and_line(row)
        return f"{file.row_word} {line}" + f" of {file.name}" * bool(self.files)

    def fault(self, row: int, problem: str, role: str = "") -> InputError:
        file, line = self._file_and_line(row, role)
        return InputError(f"{file.source}, {file.row_word} {line}: {problem}")

    def cell_fault(self, row: int, role: str, problem: str) -> InputError:
        cell, header = self.cells[role][row], self.header(role)
        if self.files and role in self.matches:
            header = self._file_and_line(row, role)[0].names[self.matches[role].position] or header
        problem = f"{quoted(cell)} {problem}" if cell else "is blank."
        return self.fault(row, f"{header} {problem}", role)

    def _file_and_line(self, row: int, role: str = "") -> tuple[FilePart, object]:
        line: Any = self.lines[row]
        if self.from_second_line:
            line = line[int(role in self.from_second_line)]
        if self.files:
            return self.files[line // LINES_OF_A_FILE], line % LINES_OF_A_FILE
        return FilePart(self.source, self.name, self.row_word, self.names), line

    def refuse(self, wrong: np.ndarray, role: str, problem: str) -> None:
        """Raise for the first row that is marked as wrong."""
        if wrong.any() and not self.forgiving:
            raise self.cell_fault(int(wrong.argmax()), role, problem)

    def meanings(self, role: str, parse: Callable[[str], Value], problem: str) -> list[Value]:
        """What each distinct text means. A ValueError becomes a message with the line."""
        cells, values = self[role], []
        for text in cells.texts:
            try:
                values.append(parse(text))
            except (ValueError, OverflowError):
                if not self.forgiving:
                    raise self.cell_fault(cells.first_row(text), role, problem) from None
                values.append(parse(""))
        return values

    def parsed(self, role: str, parse: Callable[[str], object], problem: str = "") -> np.ndarray:
        """What each row's text means."""
        return np.array(self.meanings(role, parse, problem))[self[role].codes]

    def distinct_ids(self, role: str) -> list[str]:
        return self.meanings(role, parse_id, "has lost digits. Save the ids as text.")

    def ids(self, role: str, required: bool = True) -> list[str]:
        cells, ids = self[role], self.distinct_ids(role)
        if required and "" in ids:
            raise self.cell_fault(cells.first_row(""), role, "")
        return [ids[code] for code in cells.codes.tolist()]

    def flags(self, role: str) -> np.ndarray:
        """1, 0 or NaN for each row; all NaN without the column."""
        if role not in self:
            return np.full(len(self), np.nan)
        return self.parsed(role, parse_flag, "is neither true nor false.")

    def numbers(self, role: str) -> np.ndarray:
        """Finite numbers, with NaN where one is missing; all NaN without the column."""
        if role not in self:
            return np.full(len(self), np.nan)
        quantity = self.columns[role].quantity if role in self.columns else None
        factors = self._take_units(role, quantity) if quantity else None
        numbers = self[role].spread(self._parse_numbers(role))
        numbers = numbers if factors is None else numbers * factors
        beyond = (numbers > LARGEST) | (numbers < -LARGEST)
        self.refuse(beyond, role, f"is past the limit of {LARGEST:g}.")
        numbers[(numbers < SMALLEST) & (numbers > -SMALLEST)] = 0
        return numbers

    def amounts(self, role: str, required: bool = False) -> np.ndarray:
        """Numbers that cannot be negative."""
        numbers = self.numbers(role)
        self.refuse(numbers < 0, role, "is negative.")
        if required:
            self.refuse(np.isnan(numbers), role, "is not a number.")
        return numbers

    def _take_units(self, role: str, quantity: Quantity) -> np.ndarray | None:
        """Cut units such as in `30 mph` off the cells. Returns what converts each to one unit."""
        cells = self[role]
        found = [_WITH_UNIT.fullmatch(in_seconds(text)) for text in cells.texts]
        units = [each and quantity.find(each[2]) for each in found]
        if not any(units):
            return None
        own = self.units.get(role) or getattr(self.context.options, f"{role}_unit", None)
        plain = [
            t for t, unit in zip(cells.texts, units, strict=True) if not unit and t[-1:].isdigit()
        ]
        if plain and own not in quantity.sizes:
            problem = f"has no unit, while others do. Give {named(f'{quantity.name}_unit')}."
            raise self.cell_fault(cells.first_row(plain[0]), role, problem)
        target = self.units[role] = own if own in quantity.sizes else next(filter(None, units))
        parts = zip(cells.texts, found, units, strict=True)
        texts = [each[1] if each and unit else text for text, each, unit in parts]
        self.cells[role] = replace(cells, texts=texts)
        sizes = [quantity.sizes[unit or target] / quantity.sizes[target] for unit in units]
        return np.array(sizes)[cells.codes]

    def _parse_numbers(self, role: str) -> np.ndarray:
        mark, texts = self.decimal_mark(role), self[role].texts
        if mark == ".":
            try:
                numbers = np.array(texts, dtype=float)
                if np.isfinite(numbers).all():
                    return numbers
            except ValueError:
                pass
        mixed = any(OTHER_MARK[mark] in text for text in texts)
        problem = f"is not a number{f' with the decimal mark {mark!r}' if mixed else ''}."
        return np.array(self.meanings(role, lambda text: parse_number(text, mark), problem))

    def decimal_mark(self, role: str) -> str:
        cells = self[role]
        if mark := decimal_mark(cells.texts) or self.context.options.decimal:
            return mark
        marked = [text for text in cells.texts if "." in text or "," in text]
        if not marked:
            return "."
        for others in (each for each in self.cells.values() if not isinstance(each, Keys)):
            fractions = filter(_FRACTION.fullmatch, others.texts)
            if others is not cells and (mark := decimal_mark(fractions)):
                return mark
        # Every marked number is like 1.234. Thousands marks would leave small numbers unmarked.
        usual = "," if self.separator == ";" else "."
        if usual in marked[0] and (self.separator == "," or len(marked) == len(cells.texts)):
            return usual
        marks = " or ".join(named("decimal", mark) for mark in ".,")
        problem = f"could have a decimal or a thousands mark. Give {marks}"
        raise self.cell_fault(cells.first_row(marked[0]), role, problem)
