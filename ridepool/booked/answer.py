"""The answer of `route`. Light to import."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from ridepool.analysis.places import PlaceService
from ridepool.base.html_tables import html_table

if TYPE_CHECKING:
    from pandas import DataFrame

_TABLES = ("days", "vehicles", "unserved", "places")


class Unserved(NamedTuple):
    """A booking that is left out. Of one that could not be read, only the id is known."""

    booking_id: str  # or else its number in order of time, or its place in the file
    reason: str
    date: str | None = None
    time: str | None = None  # the wanted time, or else the time to arrive by
    origin: str | None = None
    destination: str | None = None


class RoutedVehicle(NamedTuple):
    """One route. The fields mean what those of its day do."""

    date: str | None
    vehicle: str
    start: str
    end: str
    served: int
    driving_hours: float
    vehicle_hours: float
    paid_hours: float
    vehicle_km: float | None
    cost: float | None


class RoutedDay(NamedTuple):
    date: str | None
    bookings: int
    served: int
    fleet_size: int
    driving_hours: float
    vehicle_hours: float  # from the start of each route to its end, without the breaks
    paid_hours: float  # with them
    vehicle_km: float | None
    cost: float | None


@dataclass(frozen=True)
class Routing:
    """The fleet is that of the fullest day. Hours, kilometres and cost are those of a mean day."""

    summary: str
    fleet_size: int
    bookings: int
    served_share: float
    driving_hours: float
    vehicle_hours: float
    paid_hours: float
    vehicle_km: float | None
    cost_per_day: float | None
    wheelchair_served_share: float | None
    wheelchair_mean_wait: float | None
    # These mean what those of `Outcome` do.
    passengers: float
    revenue_hours: float
    revenue_km: float | None
    deadhead_hours: float
    passengers_per_revenue_hour: float | None
    cost_per_passenger: float | None
    mean_walk: float | None
    mean_journey: float | None
    places: tuple[PlaceService, ...]  # where trips start, the worst served first
    days: tuple[RoutedDay, ...]
    vehicles: tuple[RoutedVehicle, ...]
    unserved: tuple[Unserved, ...]
    warnings: tuple[str, ...]
    routes: "DataFrame" = field(default=None, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `ridepool route --json` prints them."""
        values = {name: value for name, value in vars(self).items() if name != "routes"}
        return values | {name: [row._asdict() for row in values[name]] for name in _TABLES}

    def _repr_html_(self) -> str:
        top = [*(f"Warning: {each}" for each in self.warnings), self.summary]
        tables = (
            html_table(rows[0]._fields, rows) for name in _TABLES if (rows := getattr(self, name))
        )
        return "".join([*(f"<p>{escape(each)}</p>" for each in top), *tables])
