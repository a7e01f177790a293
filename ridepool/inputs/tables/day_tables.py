"""Small tables of a value by the time of day: vehicles on duty, speed factors, shares of demand."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, HOUR, Steps, clock_text, plain_steps
from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Column, Match
from ridepool.inputs.tables.moments import is_time_of_day, parse_moment
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, find_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table

MAX_ROWS = 1_440
_TIMES = {
    "time": Column("time start from hour timeofday starttime begin period hours"),
    "end": Column("end until to endtime"),
}
_RANGE = re.compile(r"(.+?)\s*(?:[-–]|to)\s*(\d.*)")
_NO_TIME = "is not a time of day such as 07:30."


class DayTable(NamedTuple):
    """Each row's times in seconds after midnight, and its value."""

    table: Table
    starts: list[int]
    ends: list[int] | None  # if the table gives them
    values: np.ndarray

    def spans(self) -> list[tuple[int, int]]:
        """Each row's start and length. Without an end, a row lasts until the next begins."""
        order = sorted(self.starts)
        following = dict(pairwise([*order, order[0]]))
        ends = self.ends or [following[start] for start in self.starts]
        pairs = zip(self.starts, ends, strict=True)
        return [(start, (end - start) % DAY or DAY) for start, end in pairs]

    def steps(self, total: Callable[[list[float]], float]) -> Steps[float]:
        """`total` gives the value at a time from those of the rows that cover it."""
        starts, lengths = np.array(self.spans()).T
        changes = np.unique([starts, (starts + lengths) % DAY]).tolist()
        covering = ((time, self.values[(time - starts) % DAY < lengths]) for time in changes)
        return plain_steps((time, total(values.tolist())) for time, values in covering)

    def refuse_overlaps(self) -> None:
        spans = sorted((span, row) for row, span in enumerate(self.spans()))
        for ((start, length), _), ((following, _), row) in pairwise([*spans, spans[0]]):
            if spans[1:] and (following - start) % DAY < length:
                raise self.table.cell_fault(row, "time", "lies within the times of another row.")


def read_day_table(source: Source, value_names: str, context: ReadContext) -> DayTable:
    """`value_names` are the usual headers of the values. Two columns need no header."""
    # The columns that a user names are those of the town's files.
    context = replace(context, options=replace(context.options, column=None))
    columns, sheets = {**_TIMES, "value": Column(value_names)}, open_sheets(source, context)
    header = find_header(sheets, columns, lambda roles: {"time", "value"} <= set(roles), context)
    table = table_below(header or _by_position(sheets[0], value_names), columns, context)
    if len(table) > MAX_ROWS:
        raise InputError(f"{table.source} has {len(table):,} rows, past the limit of {MAX_ROWS:,}.")
    _split_ranges(table)
    percent = table["value"].texts[-1].endswith("%")
    table.cells["value"] = replace(
        table["value"], texts=[text.removesuffix("%").strip() for text in table["value"].texts]
    )
    starts = _times(table, "time")
    if "end" not in table and 0 in starts:  # a last row at 24:00 only closes the day
        table.keep(starts != DAY)
        starts = starts[starts != DAY]
    values = table.amounts("value", required=True) / (100 if percent else 1)
    if "end" in table:
        ends = _times(table, "end")
        ends += (ends % 60 == 59) + 60 * (ends % HOUR == HOUR - 60)  # as in 07:00-07:59
        return DayTable(table, (starts % DAY).tolist(), (ends % DAY).tolist(), values)
    seen: set[int] = set()
    for row, start in enumerate((starts % DAY).tolist()):
        if start in seen:
            raise table.fault(row, f"{clock_text(start)} is in an earlier row too.")
        seen.add(start)
    return DayTable(table, (starts % DAY).tolist(), None, values)


def evenly_spaced(rows: DayTable) -> DayTable:
    """If most rows are one step apart, each lasts only that step, and gaps stay empty."""
    lengths = Counter(length for _, length in rows.spans())
    if rows.ends or 2 * lengths[min(lengths)] <= len(rows.starts):
        return rows
    return rows._replace(ends=[start + min(lengths) for start in rows.starts])


def _by_position(sheet: Sheet, value_names: str) -> MatchedHeader:
    names = ["time", value_names.split()[0]]
    for heading in sheet.headings():
        if sum(map(bool, heading.names[:2])) == sum(map(bool, heading.names)) == 2:
            if heading.names[0][0].isdigit():  # it is the first row of values
                first_row = (heading.line, heading.names)
                heading = heading._replace(
                    line=heading.line - 1, names=names, below=[first_row, *heading.below]
                )
            return MatchedHeader(sheet, heading, {"time": Match(0, None), "value": Match(1, None)})
    raise InputError(f"{sheet.source} needs the two columns {' and '.join(names)}.")


def _split_ranges(table: Table) -> None:
    """`07:00-09:00` in one cell is a start and an end."""
    ranges = [_RANGE.fullmatch(table["time"][row]) for row in range(len(table))]
    if "end" not in table and all(ranges):
        for role, part in (("time", 1), ("end", 2)):
            table.cells[role] = Cells.of([found[part] for found in ranges if found])
        table.headers["end"] = table.header("time")


def _times(table: Table, role: str) -> np.ndarray:
    """From times of day, or from numbers: hours, a spreadsheet's parts of a day, or seconds."""
    if any(":" in text for text in table[role].texts):
        seconds = table.parsed(role, _time_of_day, _NO_TIME)
    else:
        numbers = table.amounts(role, required=True)
        unit = DAY if numbers.max() < 1 else HOUR if numbers.max() <= 48 else 1
        seconds = numbers * unit
        # 730 could be 07:30, or minutes.
        table.refuse((numbers > 48) & (numbers.max() <= 2_400), role, _NO_TIME)
    table.refuse(seconds > 2 * DAY, role, _NO_TIME)
    return np.rint(seconds).astype(np.int64)


def _time_of_day(text: str) -> float:
    if not is_time_of_day(text):
        raise ValueError(text)
    return parse_moment(text)
