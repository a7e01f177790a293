"""The names of the columns that say which booking a row is of, its version, and its needs."""

from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.units import TIME


def _combined(firsts: str, seconds: str) -> str:
    return " ".join(f"{first}_{second}" for first in firsts.split() for second in seconds.split())


_NUMBER = "id number no nr num reference ref code key uuid nummer"
_BOOKING = "booking request reservation confirmation conf trip ride order journey job"
_GERMAN = "buchungs buchung auftrags auftrag reservierungs bestell fahrt fahrten"
_CHANGED = "modified updated changed edited amended revised"
_CHANGE = (
    f"{_CHANGED} modification update change revision status_changed status_updated "
    f"{_combined('last', f'{_CHANGED} modification update change edit')} "
    "geändert geaendert aktualisiert änderung änderungs aenderungs letzte_änderung "
    "zuletzt_geändert"
)
_CHANGE_DATES = f"{_combined(_CHANGE, 'date datum')} {_combined('date', _CHANGE)}"
_CHANGE_TIMES = _combined(_CHANGE, "at on time timestamp ts datetime dt utc at_utc am zeit")

# Rows are compared by the first of these, and where that is equal by the next.
VERSION_COLUMNS = {
    "version": Column(
        f"version revision rev {_combined('version versions revision rev', 'number no nr nummer')} "
        + _combined("booking trip request record row", "version revision"),
        content=Content.MOMENT,
    ),
    "change_date": Column(_CHANGE_DATES, content=Content.MOMENT, called="version"),
    "change_time": Column(f"{_CHANGE_TIMES} {_CHANGE}", content=Content.MOMENT, called="version"),
}
BOOKING_COLUMNS = {
    "booking_id": Column(
        f"{_combined(f'{_BOOKING} {_GERMAN}', _NUMBER)} {_combined('id', _BOOKING)} "
        "booking_reference_number rq_id req_id booking confirmation reservation trip buchung",
        is_key=True,
    ),
    # Tells apart the trips of one booking, so that they are not taken for its versions.
    "leg": Column(
        f"leg trip_leg {_combined('leg trip ride passenger rider client', _NUMBER)} direction",
        is_key=True,
    ),
    **VERSION_COLUMNS,
    "event": Column(""),  # known by its values
}


def _duration(name: str, events: str) -> Column:
    names = f"{name} {_combined(events, 'duration s sec secs seconds min mins minutes')}"
    return Column(names, TIME, Content.DURATION, (f"{events} + time duration",), "extra additional")


_PEOPLE = "passenger passengers pax rider riders people persons seats"
_WHEELCHAIR = "wheelchair wheelchairs wc rollstuhl rollstühle"
NEED_COLUMNS = {
    "group": Column(
        "group passengers passenger_count number_passenger seats group_size party party_size pax "
        "personen fahrgäste personenzahl anzahl_personen anzahl_fahrgäste",
        phrases=(_PEOPLE,),
        filler="number num no nr of count total booked requested",
        never="id name",
    ),
    "wheelchairs": Column(
        f"wheelchairs {_WHEELCHAIR} mobility mobility_aid mobility_aids mobility_device "
        "mobility_type space_type rollstuhlfahrer",
        phrases=(_WHEELCHAIR, "wheel + chair chairs"),
        filler=f"{_PEOPLE} number num no of count is has needs need required user users space "
        "spaces place places flag y n yes anzahl",
    ),
    "max_ride": Column(
        "max_ride max_fahrzeit maximale_fahrzeit",
        TIME,
        Content.DURATION,
        ("max maximum longest + ride travel trip journey vehicle onboard board obt",),
        "time duration in on allowed",
    ),
    "boarding_duration": _duration("einstiegsdauer", "boarding board load loading dwell"),
    "alighting_duration": _duration("ausstiegsdauer", "alighting alight unload unloading"),
}
