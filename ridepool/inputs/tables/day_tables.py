"""Small tables of a value by the time of day: vehicles on duty, speed factors, shares of demand."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, HOUR, Steps, clock_text, plain_steps
from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.columns import Column, Match, words_of
from ridepool.inputs.tables.moments import is_time_of_day
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, find_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times_of_day import seconds_after_midnight, split_ranges

MAX_ROWS = 1_440
HIGHEST_FACTOR = 5  # more would be a speed, or a percentage without its sign
# The usual headers of each kind of value.
_VALUES = {
    "vehicles": "vehicles fleet fleetsize count onduty",
    "factor": "factor speedfactor speed",
    "share": "share shares weight trips requests demand percent count",
}
_TIMES = {
    "time": Column("time start from hour timeofday starttime shiftstart begin von period hours"),
    "end": Column("end until till to finish stop endtime shiftend ende bis"),
}
_SPANS = {"duration", "length", "hours", "day", "days", "weekday"}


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


def read_day_table(source: Source, kind: str, context: ReadContext) -> DayTable:
    """`kind` is `vehicles`, `factor` or `share`. Two columns need no header."""
    # The columns that a user names are those of the town's files.
    context = replace(context, options=replace(context.options, column=None))
    columns, sheets = {**_TIMES, "value": Column(_VALUES[kind])}, open_sheets(source, context)
    header = find_header(sheets, columns, lambda roles: {"time", "value"} <= set(roles), context)
    return day_table_of(
        table_below(header or _by_position(sheets[0], kind), columns, context), kind
    )


def day_table_of(table: Table, kind: str) -> DayTable:
    refuse_too_many_rows(table)
    _refuse_other_times(table)
    split_ranges(table)
    starts = seconds_after_midnight(table, "time")
    if "end" not in table and 0 in starts:  # a last row at 24:00 only closes the day
        table.keep(starts != DAY)
        starts = starts[starts != DAY]
    values = _values(table, HIGHEST_FACTOR if kind == "factor" else 1)
    if "end" in table:
        ends = whole_ends(seconds_after_midnight(table, "end"))
        return DayTable(table, (starts % DAY).tolist(), (ends % DAY).tolist(), values)
    seen: set[int] = set()
    for row, start in enumerate((starts % DAY).tolist()):
        if start in seen:
            raise table.fault(row, f"{clock_text(start)} is in an earlier row too.")
        seen.add(start)
    return DayTable(table, (starts % DAY).tolist(), None, values)


def refuse_too_many_rows(table: Table) -> None:
    if len(table) > MAX_ROWS:
        raise InputError(f"{table.source} has {len(table):,} rows, past the limit of {MAX_ROWS:,}.")


def whole_ends(ends: np.ndarray) -> np.ndarray:
    """07:00-07:59 lasts an hour."""
    return ends + (ends % 60 == 59) + 60 * (ends % HOUR == HOUR - 60)


def evenly_spaced(rows: DayTable) -> DayTable:
    """If most rows are one step apart, each lasts only that step, and gaps stay empty."""
    lengths = Counter(length for _, length in rows.spans())
    if rows.ends or 2 * lengths[min(lengths)] <= len(rows.starts):
        return rows
    return rows._replace(ends=[start + min(lengths) for start in rows.starts])


def _values(table: Table, highest: float) -> np.ndarray:
    """Each cell may be a percentage. Among those, a number above `highest` has lost its sign."""
    cells = table["value"]
    has_sign = table.parsed("value", lambda text: "%" in text)
    table.cells["value"] = replace(cells, texts=[text.strip("%").strip() for text in cells.texts])
    values = table.amounts("value", required=True)
    lacks_sign = has_sign.any() & ~has_sign & (values > highest)
    if np.any(~has_sign & ~lacks_sign & (values > 0)):
        table.refuse(lacks_sign, "value", "needs a % sign, as other rows have one.")
    return np.where(has_sign | lacks_sign, values / 100, values)


def _by_position(sheet: Sheet, kind: str) -> MatchedHeader:
    """Two columns under any header that does not say they hold something else."""
    other_words = {*" ".join(_VALUES.values()).split(), *_TIMES["end"].names.split(), "time"}
    other_words -= set(_VALUES[kind].split())
    headings = list(sheet.headings())
    for heading in headings:
        if sum(map(bool, heading.names[:2])) == sum(map(bool, heading.names)) == 2:
            if other_words.intersection(words_of(heading.names[1])):
                break
            if heading.names[0][0].isdigit():  # it is the first row of values
                first_row = (heading.line, heading.names)
                heading = heading._replace(
                    line=heading.line - 1, names=["time", kind], below=[first_row, *heading.below]
                )
            return MatchedHeader(sheet, heading, {"time": Match(0, None), "value": Match(1, None)})
    names = max((heading.names for heading in headings), key=len, default=[])
    raise InputError(
        f"{sheet.source} needs the columns `time` and `{kind}`, and may have one `end`. "
        f"It has {', '.join(map(quoted, names[:30])) or 'none'}."
    )


def _refuse_other_times(table: Table) -> None:
    """Leaving out a row's end, length or day would change what the table says."""
    used = {match.position for match in table.matches.values()}
    for position, name in enumerate(table.names):
        values = set(filter(None, table.sample(position)))
        has_times = values and all(map(is_time_of_day, values))
        if position not in used and (has_times or (values and _SPANS & set(words_of(name)))):
            raise InputError(
                f"{table.source}: the column {quoted(name)} cannot be used. The table must be for "
                "one day, with each row's start in a column `time` and any end in a column `end`."
            )
