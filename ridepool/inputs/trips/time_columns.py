"""The names that the columns with a trip's times go by."""

from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.trips.place_columns import END, FILLER, START
from ridepool.inputs.units import TIME

_TIME = "time datetime timestamp at on ts dt dttm date tim minute minutes seconds midnight hhmm"
_COUNTED = "minute minutes min mins minuten second seconds sec secs sekunden"
_SINCE = f"{_COUNTED} day after since past midnight seit nach mitternacht hhmm hhmmss"
_DAY = "day weekday dow tag wochentag betriebstag jour dia día dag giorno"
_WISHED = "requested request req desired wanted preferred earliest booked"
_BOOKED = "booking booked created creation order ordered reservation reserved call"
_SCHEDULED = "scheduled sched planned promised negotiated"
_OVER = f"{END} stop completed finished finish"
_NO_START = f"{_OVER} latest update updated modified cancel cancelled canceled cancellation birth"


def _moment(names: str, *phrases: str, never: str) -> Column:
    return Column(names, TIME, Content.MOMENT, phrases, f"{FILLER} {_SINCE}", never)


def _limit(names: str, *phrases: str, never: str) -> Column:
    return Column(names, TIME, Content.MOMENT, phrases, f"{FILLER} {_TIME} {_SINCE} by", never)


def _counted(*events: str) -> str:
    """Names such as `pickup_minute`, in which the unit stands for the word `time`."""
    return " ".join(f"{event}_{unit}" for event in events for unit in _COUNTED.split())


def _part(words: str, content: Content) -> Column:
    """One part of a date or a time that is spread over several columns."""
    filler = f"{FILLER} {START} {_WISHED} time service travel number no"
    return Column("", None, content, (words,), filler, shared=True)


_PICKUP_NAMES = (
    "departure_time departure pickup_time pickup_datetime tpep_pickup_datetime "
    "lpep_pickup_datetime start_time started_at "
    + _counted("pickup", "departure", "depart", "dep", "start", "abfahrt")
)
TIME_COLUMNS = {
    "latest_pickup": _limit(
        "latest_pickup pickup_window_end pickup_by späteste_abfahrt",
        f"latest late + {START}",
        never=END,
    ),
    "earliest_dropoff": _limit(
        "earliest_dropoff früheste_ankunft", f"earliest early + {END}", never=START
    ),
    "arrive_by": _limit(
        "arrive_by arrive_by_time appointment appt dropoff_by dropoff_window_end termin "
        "späteste_ankunft ankunft_bis wunschankunft anchor time_anchor time_type",
        f"appointment appt + {_TIME}",
        f"latest {_WISHED} + {END}",
        never=f"{START} earliest end ended",
    ),
    "wanted_time": _moment(
        "wanted_time wunschzeit wunschabfahrt gewünschte_abfahrt "
        f"earliest_pickup_time {_counted(*(f'{wish}_pickup' for wish in _WISHED.split()))}",
        f"{_WISHED} + {START} + {_TIME}",
        f"{_WISHED} + {START} !",
        "requested desired wanted preferred + time for",
        never=_NO_START,
    ),
    "scheduled_time": _moment(
        "", f"{_SCHEDULED} + {_TIME}", f"{_SCHEDULED} + {START} !", never=_NO_START
    )._replace(shared=True),
    "booking_time": _moment(
        "booking_time created submission_time buchungszeit buchungszeitpunkt "
        "gebucht_am bestellt_am",
        f"{_BOOKED} + {_TIME}",
        never=f"{_NO_START} {START}",
    ),
    "booking_date": Column(
        "",
        None,
        Content.DATE,
        (f"{_BOOKED} + date on !", "buchungsdatum"),
        FILLER,
        _NO_START,
        shared=True,
    ),
    "dropoff_time": _moment(
        "", f"actual + {_OVER} + {_TIME}", f"{_OVER} + {_TIME}", never=f"{START} {_WISHED} latest"
    ),
    "time": _moment(
        f"request_time rq_time requested_at request_datetime "
        f"{_counted('request', 'req')} {_PICKUP_NAMES} "
        "timestamp datetime time depart treq t minute",
        f"request requested rq req submission + {_TIME}",
        f"scheduled planned promised + {_TIME}",
        f"{START} + {_TIME}",
        f"{START} request + {_COUNTED} + day",
        f"time zeit {_COUNTED} + day midnight mitternacht",
        "!",  # any name, if the values are times
        never=f"{_NO_START} {_BOOKED} travel trav duration wait waiting id no nr number ref",
    )._replace(called="time request_time"),
    "pickup_time": _moment(
        _PICKUP_NAMES,
        f"actual + {START} + {_TIME}",
        f"{START} scheduled planned promised + {_TIME}",
        f"{START} !",
        never=f"{_NO_START} {_WISHED}",
    )._replace(shared=True),
    "date": Column(
        "date request_date pickup_date start_date",
        None,
        Content.DATE,
        (f"service trip ride travel operating {START} + date day", _DAY, "!"),
        f"{FILLER} number no nr num id index idx week month year name sim simulation survey",
        f"{_NO_START} {_BOOKED}",
    ),
    "pickup_date": Column(
        "pickup_date",
        None,
        Content.DATE,
        (f"service trip ride travel {START} + date day !",),
        never=_NO_START,
        shared=True,
    ),
    "year": _part("year jahr", Content.NUMBER),
    "month": _part("month monat", Content.ID),
    "week": _part("week woche kw", Content.NUMBER),
    "hour": _part("hour hr stunde", Content.MOMENT),
    "minute": _part("minute min", Content.MOMENT),
    "duration": Column(
        "in_vehicle_travel_time in_vehicle_time "
        "trip_seconds trip_minutes ride_seconds ride_minutes",
        TIME,
        Content.DURATION,
        ("duration", "trip travel trav ride journey + time"),
        f"{FILLER} actual observed total",
    ),
    "wait": Column("", TIME, Content.DURATION, ("wait waiting",), "time actual observed"),
    "vehicle": Column(
        "",
        None,
        Content.ID,
        ("vehicle veh van bus fahrzeug wagen véhicule vehículo voertuig", "run driver fahrer"),
        "id no nr number name code assigned",
    ),
}
