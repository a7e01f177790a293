"""A table of vehicles, or a schedule of how many are on duty. From a file or Python's values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ridepool.base.errors import InputError, listed, quoted
from ridepool.base.money import CURRENCY, PRICE, currency_in
from ridepool.base.values import CAPACITY, FLEET_SIZE, file_path, refusal
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.options import TownOptions
from ridepool.inputs.shift_times import shifts_and_breaks
from ridepool.inputs.streets.files import existing
from ridepool.inputs.tables.columns import Column, words_of
from ridepool.inputs.tables.day_tables import (
    DayTable,
    day_table_of,
    read_day_table,
    refuse_too_many_rows,
)
from ridepool.inputs.tables.sheet import find_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import INDEX, ROW_NUMBER, Table
from ridepool.inputs.tables.values import MISSING, NO, YES
from ridepool.inputs.units import LENGTH, TIME
from ridepool.model.roster import Duty
from ridepool.model.scenario import WARNING
from ridepool.model.vehicle_table import VehicleTable

MOST_VEHICLES, MOST_WHEELCHAIRS = 10_000, 100
_BREAK, _PRICE = "break lunch meal pause", "cost costs price rate kosten"
_CHAIR = "wheelchair wheelchairs wc rollstuhl rollstuhlplätze rollstühle"


def _column(names: str, *phrases: str, filler: str = "", never: str = "") -> Column:
    return Column(names, phrases=phrases, filler=f"{filler} vehicle of per the", never=never)


_COLUMNS = {
    "name": _column(
        "name vehicle vehicle_name vehicle_id vehicle_number vehicle_no bus van id kind type "
        "vehicle_type vehicle_kind fahrzeug fahrzeugtyp typ"
    ),
    "value": _column(
        "count vehicles quantity qty number_of_vehicles vehicle_count fleet_size on_duty anzahl"
    ),
    "seats": _column(
        "seats capacity seating sitze sitzplätze plätze",
        "seats seat seating capacity",
        filler="passenger passengers ambulatory number no max count",
        never=f"{_CHAIR} battery",
    ),
    "wheelchairs": _column(
        f"{_CHAIR} accessible",
        _CHAIR,
        filler="places place spaces space positions capacity seats number no accessible count",
        never="time duration",
    ),
    "depot": _column("depot garage base home_depot depot_id depot_name depot_node betriebshof"),
    "time": _column("start shift_start start_time time from begin sign_on pull_out von beginn"),
    "end": _column("end shift_end end_time until to till finish sign_off pull_in bis ende"),
    "span": _column("shift hours shift_hours schicht"),
    "break_start": _column(
        "break_start pausenbeginn",
        f"{_BREAK} + start from begin earliest von",
        filler="time window",
    ),
    "break_end": _column(
        "break_end pausenende", f"{_BREAK} + end to until latest bis", filler="time window"
    ),
    "break_length": Column(
        "break_length pausendauer", TIME, phrases=(f"{_BREAK} + length duration dauer",)
    ),
    "break": Column(f"{_BREAK} break_time break_window", TIME),
    "cost_per_hour": _column(
        "cost_per_hour", f"{_PRICE} + hour hourly h hr stunde", filler="pro eur usd gbp"
    ),
    "cost_per_km": _column(
        "cost_per_km", f"{_PRICE} + km kilometre kilometer", filler="pro eur usd gbp"
    ),
    "cost_per_mile": _column("cost_per_mile", f"{_PRICE} + mile mi", filler="usd gbp"),
}
_OF_HOURS = {"name", "value", "time", "end", "span"}


def read_vehicles(
    given: object, option: str, options: Mapping[str, Any] | None = None
) -> VehicleTable:
    """From a file, a DataFrame or rows. A schedule may also map times to vehicles.

    Of a town's `options`, only those apply that say how a file is written.
    """
    if isinstance(given, VehicleTable):
        return given
    written: dict[str, Any] = {name: (options or {}).get(name) for name in ("encoding", "decimal")}
    context = ReadContext(TownOptions(**written))
    source = _source(given, option)
    header = find_header(open_sheets(source, context), _COLUMNS, bool, context)
    roles = set(header.matches if header else ())
    has_steps = {"time", "value"} <= roles and not roles & {"name", "end"}
    if option == "fleet_schedule" and roles <= _OF_HOURS and roles & {"name", "value"} != {"name"}:
        table, duties = _scheduled(read_day_table(source, "vehicles", context))
    elif header is None:
        raise InputError(
            f"{source} needs a header row with some of the columns name, count, seats, "
            "wheelchairs, depot, start, end, break_start, break_end, break_length, cost_per_hour "
            "and cost_per_km."
        )
    elif has_steps:
        rows = day_table_of(table_below(header, _COLUMNS, context), "vehicles")
        table, duties = _scheduled(rows)
        has_steps = rows.ends is None
    else:
        table = table_below(header, _COLUMNS, context)
        duties = _listed(table)
    priced = [role for role in table.cells if role.startswith("cost_")]
    currency = currency_in(*(table.cells[role].texts for role in priced)) or currency_in(
        *(
            word
            for role in priced
            for word in re.findall(r"(?i)[$€£¥]|eur|usd|gbp|chf", table.header(role))
        )
    )
    for name, values in _attributes(table):
        duties = [
            each._replace(**{name: value}) for each, value in zip(duties, values, strict=True)
        ]
    vehicles = replace(_checked(table, duties, option), currency=currency)
    return vehicles.as_schedule() if has_steps else vehicles


def _source(given: Any, option: str) -> Source:
    if isinstance(given, Mapping | list | tuple):
        import pandas as pd

        rows = given if isinstance(given, Mapping) else list(given)
        if isinstance(given, Mapping) and not any(np.ndim(each) for each in given.values()):
            rows = list(given.items()) if option == "fleet_schedule" else [given]
        try:
            given = pd.DataFrame(rows).rename(columns={0: "time", 1: "vehicles"})
        except (TypeError, ValueError):
            wanted = "a time and a number of vehicles" if option == "fleet_schedule" else "vehicles"
            raise refusal(option, f"rows of {wanted}", rows) from None
    return GivenFrame(option, given) if is_frame(given) else existing(file_path(option, given))


def _scheduled(rows: DayTable) -> tuple[Table, list[Duty]]:
    counts = _whole(rows.table, "value", FLEET_SIZE.highest, rows.values)
    shifts = ((start, start + length) for start, length in rows.spans())
    return rows.table, [Duty(n or 0, None, shift=at) for n, at in zip(counts, shifts, strict=True)]


def _listed(table: Table) -> list[Duty]:
    refuse_too_many_rows(table)
    for role in set(table.cells) - {"name", "depot"}:
        table.rewrite(role, lambda text: "" if text.lower() in MISSING else text)
    counts, times = _whole(table, "value", MOST_VEHICLES), shifts_and_breaks(table)
    if "span" in table and "span" not in table.used and "name" not in table:
        table.reuse("span", "name")
    return [
        Duty(1 if count is None else count, None, shift=shift, pause=pause)
        for count, (shift, pause) in zip(counts, times, strict=True)
    ]


def _attributes(table: Table) -> Iterator[tuple[str, list[Any]]]:
    for role in table.cells.keys() & {"name", "depot"}:  # which an export has guarded
        table.rewrite(role, lambda text: re.sub(r"(^|;)'(?=[-=+@])", r"\1", text))
    if "name" in table:
        yield "name", table.ids("name", required=False)
    if "depot" in table:
        yield "depot", [each or None for each in table.ids("depot", required=False)]
    if "seats" in table:
        yield "seats", _whole(table, "seats", CAPACITY.highest)
    if "wheelchairs" in table:
        answers = dict.fromkeys(YES | {"x"}, "1") | dict.fromkeys(NO, "0")
        if any(
            answers.get(text.lower(), text) == "1" != text for text in table["wheelchairs"].texts
        ):
            table.context.note(f"In {quoted(table.header('wheelchairs'))}, a yes is one place.")
        table.rewrite("wheelchairs", lambda text: answers.get(text.lower(), text))
        places = _whole(table, "wheelchairs", MOST_WHEELCHAIRS)
        if set(places) != {None}:
            yield "wheelchairs", [each or 0 for each in places]
    by_length = (
        ("cost_per_km", 1)
        if "cost_per_km" in table
        else ("cost_per_mile", LENGTH.sizes["mi"] / 1_000)
    )
    for name, (role, size) in {
        "cost_per_hour": ("cost_per_hour", 1),
        "cost_per_km": by_length,
    }.items():
        if role in table:
            table.rewrite(role, lambda text: CURRENCY.sub("", text).strip())
            prices = table.amounts(role) / size
            table.refuse(prices > PRICE.highest, role, f"is past the limit of {PRICE.highest:g}.")
            yield name, [None if np.isnan(each) else each for each in prices.tolist()]


def _whole(table: Table, role: str, most: int, numbers: Any = None) -> list[int | None]:
    numbers = table.amounts(role) if numbers is None else numbers
    table.refuse(numbers % 1 > 0, role, "is not a whole number.")
    table.refuse(numbers > most, role, f"is past the limit of {most:,}.")
    return [None if np.isnan(each) else int(each) for each in numbers]


def _checked(table: Table, duties: list[Duty], option: str) -> VehicleTable:
    rows = [row for row, duty in enumerate(duties) if duty.vehicles]
    if not rows:
        raise InputError(f"{table.source} has no vehicle on duty at any time.")
    for row in (row for row in rows if duties[row].seats == 0 and not duties[row].wheelchairs):
        raise table.cell_fault(row, "seats", "leaves no room for anybody.")
    if option == "vehicles" and (count := sum(duty.vehicles for duty in duties)) > MOST_VEHICLES:
        raise InputError(
            f"{table.source} has {count:,} vehicles, past the limit of {MOST_VEHICLES:,}."
        )
    _look_at_other_columns(table)
    notes = (*(WARNING + each for each in table.context.warnings), *table.context.notes)
    lines = tuple(f"{table.source}, {table.place(row)}" for row in rows)
    return VehicleTable(tuple(duties[row] for row in rows), option, lines, notes)


def _look_at_other_columns(table: Table) -> None:
    used = {match.position for role, match in table.matches.items() if role in table.used}
    unused = {
        name: values
        for position, name in enumerate(table.names)
        if position not in used and name not in (INDEX, ROW_NUMBER)
        if (values := set(filter(None, table.sample(position))))
    }
    for name, values in unused.items():
        if len(values) > 1 and {"day", "days", "weekday", "date", "datum"} & set(words_of(name)):
            raise InputError(
                f"{table.source}: the column {quoted(name)} cannot be used. The table must be for "
                "one day."
            )
    if unused:
        names = listed(
            [quoted(name) if name else "a column without a name" for name in unused][:20]
        )
        table.context.warnings.append(f"Not used in {table.name}: {names}.")
