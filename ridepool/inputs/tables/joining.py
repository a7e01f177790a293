"""Tables from several files as one, although each file spells its values in its own way."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from ridepool.base.errors import InputError, listed, quoted
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Match, bare, words_of
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.tables.keys import Keys
from ridepool.inputs.tables.moments import YEAR_LAST, is_time_of_day
from ridepool.inputs.tables.sheet import MAX_ROWS
from ridepool.inputs.tables.table import LINES_OF_A_FILE, FilePart, Table
from ridepool.inputs.tables.times import date_order
from ridepool.inputs.tables.values import parse_number

Positions = tuple[int | None, ...]  # of one column, in each of the files


def join_tables(tables: list[Table], defaults: Mapping[str, str]) -> Table:
    """Where a file lacks a role, its rows have the default or a blank."""
    names = [table.name for table in tables]
    name = listed(names if len(names) <= 3 else [names[0], f"{len(names) - 1} other files"])
    name = f"the list in {name}"
    if sum(map(len, tables)) > MAX_ROWS:
        raise InputError(f"Together, the files are past the limit of {MAX_ROWS:,} rows.")
    columns = {role: column for table in tables for role, column in table.columns.items()}
    roles = [*dict.fromkeys(role for table in tables for role in table.cells)]
    contents = {role: columns[role].content if role in columns else Content.ID for role in roles}
    _spell_dates_alike(tables, [at for at in roles if contents[at] is Content.MOMENT])
    cells = {}
    for role in roles:
        if contents[role].may_be_numbers:
            _spell_numbers_alike([table for table in tables if role in table], role)
        parts = [
            table.cells.get(role) or Cells([defaults.get(role, "")], np.zeros(len(table), np.uint8))
            for table in tables
        ]
        cells[role] = (Keys if role in columns and columns[role].is_key else Cells).joined(parts)
    lines = [np.asarray(at.lines, np.int64) + n * LINES_OF_A_FILE for n, at in enumerate(tables)]
    source = name[0].upper() + name[1:]
    whole = Table(source, cells, np.concatenate(lines), tables[0].context, name, columns=columns)
    whole.separator = min(table.separator for table in tables)
    for table in reversed(tables):
        whole.headers |= table.headers
        whole.units |= table.units
        whole.used |= table.used
    _join_headers(whole, tables)
    return whole


def _join_headers(whole: Table, tables: list[Table]) -> None:
    """Columns are the same if they have the same role, or else the same name."""
    matches = {role: [table.matches.get(role) for table in tables] for role in whole.cells}
    by_role = {role: tuple(at and at.position for at in each) for role, each in matches.items()}
    columns: list[Positions] = [*dict.fromkeys(at for at in by_role.values() if {*at} != {None})]
    others: dict[str, list[int | None]] = {}
    for file, table in enumerate(tables):
        for position in sorted(set(range(len(table.names))) - {at[file] for at in columns}):
            others.setdefault(bare(table.names[position]), [None] * len(tables))[file] = position
    columns += map(tuple, others.values())
    for file, table in enumerate(tables):
        names = ["" if (at := each[file]) is None else table.names[at] for each in columns]
        whole.files.append(FilePart(table.source, table.name, table.row_word, names))
    own_names = [*zip(*(file.names for file in whole.files), strict=True)]
    whole.names = [next(filter(None, names), "") for names in own_names]
    samplers = [table.sample for table in tables]
    whole.sample = lambda position: [
        text
        for sample, at in zip(samplers, columns[position], strict=True)
        if at is not None
        for text in sample(at)
    ]
    for role, each in matches.items():
        if found := [(match.way, file, match) for file, match in enumerate(each) if match]:
            way, file, match = min(found)
            rivals = tuple(n for n, at in enumerate(columns) if at[file] in match.rivals)
            whole.matches[role] = Match(columns.index(by_role[role]), match.unit, way, rivals)
    for part in whole.files:
        pairs = zip(part.names, whole.names, strict=True)
        if renamed := [f"{quoted(a)} as {quoted(b)}" for a, b in pairs if a and bare(a) != bare(b)]:
            whole.context.note(
                f"Columns of {part.name} are read like the others: {listed(renamed)}."
            )


def _spell_numbers_alike(tables: list[Table], role: str) -> None:
    """With one decimal mark. Units that differ go into the cells, as in `30 min`."""
    marks = {}
    for file, table in enumerate(tables):
        with suppress(InputError):  # the other files may tell
            marks[file] = table.aside(list(table.cells)).decimal_mark(role)
    has_units = len({table.units.get(role) for table in tables}) > 1
    for file, table in enumerate(tables):
        if marks.get(file) == ",":
            table.rewrite(role, _with_point)
        if has_units and (unit := table.units.pop(role, None)):
            cells = table.cells[role]
            if not any(":" in text for text in cells.texts):
                table.cells[role] = Cells.of(f"{at} {unit}" if at else "" for at in cells)


def _with_point(text: str) -> str:
    with suppress(ValueError):
        if "," in text or "." in text:
            return f"{parse_number(text, ','):.12f}"
    return text


def _spell_dates_alike(tables: list[Table], moments: list[str]) -> None:
    orders = [date_order(table) for table in tables]
    for table, order in zip(tables, orders, strict=True):
        if {"dmy", "mdy"} <= set(orders) and order in ("dmy", "mdy"):
            for role in [role for role in table.cells if role in moments or role.endswith("date")]:
                table.rewrite(role, partial(_year_first, order=order))
    for role in moments:
        having = [table for table in tables if role in table]
        if any(_has_dates(table.cells[role]) for table in having):
            for table in having:
                _add_dates(table, role)
        in_utc = [at for at in having if {"utc", "gmt"} & set(words_of(at.header(role)))]
        for table in in_utc if len(in_utc) < len(having) else ():
            table.rewrite(role, lambda text: text + "Z" * (":" in text[-7:] and "+" not in text))
            table.headers[role] = next(at for at in having if at not in in_utc).header(role)


def _year_first(text: str, order: str) -> str:
    if (date := YEAR_LAST.match(text)) is None:
        return text
    day, month = (date[1], date[3]) if order == "dmy" else (date[3], date[1])
    return f"{date[4].rjust(3, '0').rjust(4, '2')}-{month:0>2}-{day:0>2}{text[date.end() :]}"


def _has_dates(cells: Cells) -> bool:
    return any(":" in text and not is_time_of_day(text) for text in cells.texts[:200])


def _add_dates(table: Table, role: str) -> None:
    """Put the dates that a file keeps in a column of their own before its times of day."""
    choices = ("date", "pickup_date") if role == "time" else ("pickup_date", "date")
    date_role, times = next(filter(table.__contains__, choices), None), table.cells[role]
    if date_role is None or _has_dates(times) or table.columns[role].called == "version":
        return
    dates = table[date_role]
    pairs = dates.codes.astype(np.int64) * len(times.texts) + times.codes
    pairs, codes = np.unique(pairs, return_inverse=True)
    texts = []
    for date, time in zip(*np.divmod(pairs, len(times.texts)), strict=True):
        day, clock = dates.texts[date].removesuffix(" 00:00:00"), times.texts[time]
        texts.append(day and f"{day} {clock}" if is_time_of_day(clock) else clock)
    table.cells[role] = Cells(texts, codes, times.addends)
