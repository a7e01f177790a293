"""The answer of `route`. Light to import."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from ridepool.base.html_tables import html_table

if TYPE_CHECKING:
    from pandas import DataFrame


class Unserved(NamedTuple):
    """A booking that is left out. Of one that could not be read, only the id is known."""

    booking_id: str  # or else its number in order of time, or its place in the file
    reason: str
    date: str | None = None
    time: str | None = None  # the wanted time, or else the time to arrive by
    origin: str | None = None
    destination: str | None = None


class RoutedDay(NamedTuple):
    date: str | None
    bookings: int
    served: int
    fleet_size: int
    driving_hours: float
    vehicle_hours: float  # from the start of each route to its end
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
    vehicle_km: float | None
    cost_per_day: float | None
    days: tuple[RoutedDay, ...]
    unserved: tuple[Unserved, ...]
    warnings: tuple[str, ...]
    routes: "DataFrame" = field(default=None, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `ridepool route --json` prints them."""
        values = {name: value for name, value in vars(self).items() if name != "routes"}
        lists = {name: [row._asdict() for row in values[name]] for name in ("days", "unserved")}
        return values | lists

    def _repr_html_(self) -> str:
        top = [*(f"Warning: {each}" for each in self.warnings), self.summary]
        tables = (html_table(rows[0]._fields, rows) for rows in (self.days, self.unserved) if rows)
        return "".join([*(f"<p>{escape(each)}</p>" for each in top), *tables])
