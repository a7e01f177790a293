"""The names that the columns with a trip's times go by."""

from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.trips.place_columns import END, FILLER, START
from ridepool.inputs.units import TIME

_TIME = "time datetime timestamp at on ts dt dttm date tim"
_WISHED = "requested request req desired wanted preferred earliest booked"
_BOOKED = "booking booked created creation order ordered reservation reserved call"
_OVER = f"{END} stop completed finished finish"
_NO_START = f"{_OVER} latest update updated modified cancel cancelled canceled cancellation birth"


def _moment(names: str, *phrases: str, never: str) -> Column:
    return Column(names, TIME, Content.MOMENT, phrases, FILLER, never)


_PICKUP_NAMES = (
    "departure_time departure pickup_time pickup_datetime tpep_pickup_datetime "
    "lpep_pickup_datetime start_time started_at"
)
TIME_COLUMNS = {
    "wanted_time": _moment(
        "earliest_pickup_time",
        f"{_WISHED} + {START} + {_TIME}",
        f"{_WISHED} + {START} !",
        "requested desired wanted preferred + time for",
        never=_NO_START,
    ),
    "booking_time": _moment("created", f"{_BOOKED} + {_TIME}", never=f"{_NO_START} {START}"),
    "dropoff_time": _moment(
        "", f"actual + {_OVER} + {_TIME}", f"{_OVER} + {_TIME}", never=f"{START} {_WISHED} latest"
    ),
    "time": _moment(
        f"request_time rq_time requested_at request_datetime {_PICKUP_NAMES} "
        "timestamp datetime time depart treq t",
        f"request requested rq req submission + {_TIME}",
        f"scheduled planned promised + {_TIME}",
        f"{START} + {_TIME}",
        "!",  # any name, if the values are times
        never=f"{_NO_START} {_BOOKED} travel trav duration wait waiting",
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
        (f"service trip ride travel operating {START} + date day", "!"),
        FILLER,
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
    "duration": Column(
        "trip_seconds trip_minutes ride_seconds ride_minutes",
        TIME,
        Content.DURATION,
        ("duration", "trip travel trav ride journey + time"),
        f"{FILLER} actual observed total",
    ),
}
