"""The rows that `where` selects, and the columns that call for it."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from decimal import Decimal

import numpy as np

from ridepool.base.errors import InputError, did_you_mean, named, quoted
from ridepool.inputs.condition import Condition
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.columns import Column, Columns, Match, bare, position_of, role_names
from ridepool.inputs.tables.report import looks_like
from ridepool.inputs.tables.sheet import MatchedHeader
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING, YES

WHERE_COLUMN = Column("", called="where")
_ROLE = "column "  # and the column's name
_MOST_STATUSES = 30
_NOT_TRAVELLED = re.compile(
    r"(?!not|non|un).{0,20}(cancel|cxl|noshow|storn|annul|nichterschienen|nichtangetreten).{0,30}"
)
_SAME = {"yes": "true", "no": "false"} | dict.fromkeys(MISSING - {"none"}, "")


def columns_to_compare(
    header: MatchedHeader, columns: Columns, context: ReadContext
) -> dict[str, Match]:
    """Those that conditions name, and those that may hold a status, each with a role of its own."""
    names, sample, positions = header.heading.names, header.heading.sample, {}
    for position in sorted(
        set(range(len(names))) - {at.position for at in header.matches.values()}
    ):
        name, values = names[position], set(sample(position))
        if len(values) <= _MOST_STATUSES and (
            looks_like(name, sample(position)) == "status" or any(map(_is_cancelled, values))
        ):
            positions[_role(name)] = position
    by_role = {role_names(role, columns[role])[0]: at for role, at in header.matches.items()}
    for name, *_ in context.options.where or ():
        if (found := position_of(name, names)) is not None:
            positions[_role(name)] = found
        elif name in by_role:  # several files may call it differently
            positions[_role(name)] = by_role[name].position
    return {role: Match(position, None) for role, position in positions.items()}


def refuse_unknown_columns(tables: Collection[Table]) -> None:
    context = next(iter(tables)).context
    for condition in context.options.where or ():
        lacking = [table for table in tables if _role(condition.column) not in table]
        if len(lacking) == len(tables):
            names = dict.fromkeys(name for table in tables for name in table.names if name)
            hint = did_you_mean(condition.column, names) if names else "It has no named columns."
            raise InputError(
                f"{_flag(condition)}: {lacking[0].source} has no column "
                f"{quoted(condition.column)}. {hint}"
            )
        context.warnings += [
            f"{table.name} has no column {quoted(condition.column)}, so {_flag(condition)} "
            f"{'keeps' if _holds_for_blanks(condition) else 'leaves out'} all its rows."
            for table in lacking
        ]


def rows_meeting(table: Table, condition: Condition) -> np.ndarray:
    role = _role(condition.column)
    cells = table[role]
    present = [*map(_plain, cells.texts)]
    wanted = _wanted(condition, set(present))
    meets = np.array([text in wanted for text in present])[cells.codes] != condition.excludes
    values = f"{quoted(table.header(role))} of {table.name} has {cells.tally()}"
    if not meets.any():
        raise InputError(f"{_flag(condition)} leaves no rows: {values}.")
    if absent := [quoted(wanted[text]) for text in wanted if text and text not in present]:
        table.context.warnings.append(
            f"{_flag(condition)}: no row has {' or '.join(absent)}. {values}."
        )
    return meets


def chooses_times(table: Table, condition: Condition) -> bool:
    """Whether a condition is on days or hours, and so says which part of the list to use."""
    position = table.matches[_role(condition.column)].position
    return looks_like(table.names[position], table.sample(position)) in ("date", "time")


def warn_of_cancellations(table: Table) -> None:
    """For the statuses that no condition names. Their cells, and the conditions', are let go."""
    roles = [role for role in table.cells if role.startswith(_ROLE)]
    used = {table.matches[role].position for role in roles if role in table.used}
    for role in roles:
        cells, name = table.cells.pop(role), table.header(role)
        if role not in table.used and table.matches.pop(role).position not in used:
            is_flag = _is_cancelled(name)
            values = [
                text
                for text in sorted(cells.texts)
                if _is_cancelled(text) or (is_flag and text.lower() in {*YES, "x", "1.0"})
            ]
            if values:
                table.explained.add(name)
                table.context.warnings.append(
                    f"{quoted(name)} of {table.name} marks {sum(map(cells.count, values)):,} of "
                    f"{len(table):,} rows as cancelled or not travelled, and they count as trips. "
                    f"{_flag(Condition(name, tuple(values[:10]), True))} leaves them out."
                )


def _role(name: str) -> str:
    return _ROLE + (bare(name) or name)


def _flag(condition: Condition) -> str:
    return named("where", str(condition))


def _is_cancelled(text: str) -> bool:
    return _NOT_TRAVELLED.fullmatch(bare(text)) is not None


def _holds_for_blanks(condition: Condition) -> bool:
    return ("" in map(_plain, condition.values)) != condition.excludes


def _plain(text: str) -> str:
    """One spelling of a value, whichever program has saved it."""
    words = unicodedata.normalize("NFKC", text).casefold().split()
    text = re.sub(r" ?, ?", ",", " ".join(words))
    if re.fullmatch(r"[-+]?\d{1,25}(\.\d*|,\d\d?)?(e[-+]\d\d?)?", text):
        return f"{Decimal(text.replace(',', '.')).normalize():f}"
    return _SAME.get(text, re.sub(r"(?<=\d)[ t]00:00(:00)?$", "", text))


def _wanted(condition: Condition, present: Collection[str]) -> dict[str, str]:
    """The values, by their plain spelling. A comma is part of one if only then a row has it."""
    wanted = {_plain(value): value for value in condition.values}
    for parts in _runs(condition.values):
        whole, plain_parts = ",".join(parts), {*map(_plain, parts)}
        if _plain(whole) in present and any(part not in present for part in plain_parts):
            wanted = {key: value for key, value in wanted.items() if key not in plain_parts}
            wanted[_plain(whole)] = whole
    return wanted


def _runs(values: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Of two to four neighbours."""
    return (values[at : at + n] for n in (2, 3, 4) for at in range(len(values) - n + 1))
