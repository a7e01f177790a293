"""The list of demand formats, and their readers. Each gives a table, or None for another format."""

import re
from itertools import filterfalse

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.tntp import split_sections
from ridepool.inputs.streets.town import Town
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.columns import Match
from ridepool.inputs.tables.delimited import TextSheet
from ridepool.inputs.tables.sheet import MatchedHeader, Sheet, find_header, no_header, table_below
from ridepool.inputs.tables.sources import Source, open_sheets
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import id_or_text
from ridepool.inputs.trips.booking_columns import BOOKING_COLUMNS, VERSION_COLUMNS
from ridepool.inputs.trips.columns import DEMAND_COLUMNS, has_trips, has_weights
from ridepool.inputs.trips.events import events_or
from ridepool.inputs.trips.matrix import known_ids, read_matrix
from ridepool.inputs.trips.place_columns import ENDS, ID_KINDS, PLACE_COLUMNS
from ridepool.inputs.trips.where import WHERE_COLUMN, columns_to_compare

_WANTED = (
    "origin and destination (as ids, or like origin_lon and origin_lat), or with node and weight"
)
_TNTP_START = re.compile(r"(?im)^[ \t]*origin[ \t]+\d+\s*(~.*\s*)?(\d+\s*:|origin)")


def read_demand_table(source: Source, town: Town, context: ReadContext) -> Table:
    sheets = open_sheets(source, context)
    for read in DEMAND_FORMATS:
        if (table := read(sheets, town, context)) is not None:
            return table
    raise no_header(sheets, _WANTED, ["origin", "destination"])


def _named_columns(sheets: list[Sheet], town: Town, context: ReadContext) -> Table | None:
    """Weights, an origin–destination table, or a list of trips or of their two ends."""
    header = find_header(
        sheets, DEMAND_COLUMNS, lambda roles: has_trips(roles) or has_weights(roles), context
    )
    if (header := events_or(header, sheets, context)) is None:
        return None
    names, known = header.heading.names, known_ids(town)
    if sum(name in known for name in names) > max(1, len(names) - 4):
        return None  # a matrix, with a place named like `d`
    header = header._replace(matches=_needed(header._replace(matches=_of_bookings(header)), town))
    compared = columns_to_compare(header, DEMAND_COLUMNS, context)
    columns = DEMAND_COLUMNS | dict.fromkeys(compared, WHERE_COLUMN)
    return table_below(header._replace(matches=header.matches | compared), columns, context)


def _of_bookings(header: MatchedHeader) -> dict[str, Match]:
    """The matches, with only those columns of a booking that the others give a use."""
    matches, heading = dict(header.matches), header.heading
    are_trips, needless = has_trips(matches), set(BOOKING_COLUMNS)
    # Two columns of one name would be refused, and a list can do without versions.
    versions = {
        role
        for role in VERSION_COLUMNS.keys() & matches.keys()
        if not heading.repeats(heading.names[matches[role].position])
    }
    if are_trips and versions and "id" in matches:
        matches.setdefault("booking_id", matches["id"])
    if are_trips:
        matches.pop("event", None)
    if "booking_id" in matches and are_trips:
        needless -= {"booking_id", "leg", *versions} if versions else {"booking_id"}
    elif "booking_id" in matches and "event" in matches:
        needless -= {"booking_id", "leg", *versions}
    return {role: at for role, at in matches.items() if at.is_chosen or role not in needless}


def _needed(header: MatchedHeader, town: Town) -> dict[str, Match]:
    """Without rows' numbers and addresses, whose millions of texts would fill the memory."""
    matches, known = dict(header.matches), known_ids(town)
    if not has_trips(matches):
        return matches

    def is_foreign(position: int) -> bool:
        sample = header.heading.sample(position)
        return any(sample) and known.isdisjoint(map(id_or_text, sample))

    needless = {*PLACE_COLUMNS, *(f"{end}weight" for end in ENDS)}
    for role in [end + kind for end in ENDS for kind in ID_KINDS if end + kind in matches]:
        # Of census tracts and community areas, say, those count that the town has.
        match = matches[role]
        best, *rivals = sorted((match.position, *match.rivals), key=is_foreign)
        matches[role] = match._replace(position=best, rivals=tuple(filterfalse(is_foreign, rivals)))
        has_points = town.positions is not None and any(
            role.rpartition("_")[0] + axis in matches for axis in ("_lon", "_x")
        )
        if is_foreign(best) and has_points and not matches[role].is_chosen:
            needless.add(role)
    needed = {role: match for role, match in matches.items() if role not in needless}
    return needed if has_trips(needed) else matches


def _tntp_trips(sheets: list[Sheet], _town: Town, context: ReadContext) -> Table | None:
    sheet = sheets[0]
    if not (isinstance(sheet, TextSheet) and _TNTP_START.search("".join(sheet.start)[:100_000])):
        return None
    sections = split_sections("".join(sheet.blocks()))
    rows = []
    origin = None
    for line, content in sections.rows:
        if start := re.match(r"(?i)origin\s+(\d+)", content):
            origin, content = start[1], content[start.end() :]
        entries = re.split(r"[;\s]+", re.sub(r"\s*:\s*", ":", content))
        for entry in filter(None, entries):
            destination, _, flow = entry.partition(":")
            if origin is None or not flow:
                raise InputError(
                    f"{sheet.source}, line {line}: {quoted(entry)} is not `destination : flow` "
                    "below a line like `Origin 1`."
                )
            rows.append((line, origin, destination, flow))
    if not rows:
        raise InputError(f"{sheet.source} holds no trips.")
    lines, *columns = zip(*rows, strict=True)
    headers = {
        "origin_zone": "origin zone",
        "destination_zone": "destination zone",
        "amount": "flow",
    }
    cells = dict(zip(headers, map(Cells.of, columns), strict=True))
    table = Table(sheet.source, cells, lines, context, sheet.name, headers=headers)
    promised, total = sections.number("TOTAL OD FLOW"), table.amounts("amount", True).sum()
    if promised and abs(total - promised) > 0.001 * promised:
        context.note(f"{sheet.name} announces {promised:,.0f} trips, but holds {total:,.0f}.")
    return table


DEMAND_FORMATS = (_tntp_trips, _named_columns, read_matrix)
