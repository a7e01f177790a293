"""What a trip list says of each trip, beyond when it starts and where it goes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ridepool.model.promises import DEFAULT_WAIT

MOMENTS = ("booking_time", "arrive_by", "latest_pickup", "earliest_dropoff")
DURATIONS = ("max_ride", "boarding_duration", "alighting_duration")
PLANNED_ROLES = (*MOMENTS, *DURATIONS, "group", "wheelchairs")  # those kept in planning


@dataclass(frozen=True, eq=False)
class Bookings:
    """One entry for each trip, in columns that are named by their roles.

    A column that the list lacks is None, and NaN is a blank. Times are in the network's unit. The
    MOMENTS count from the trip's own time, so that they hold on a drawn day too.
    """

    booking_id: np.ndarray | None = None  # bytes in UTF-8
    date: np.ndarray | None = None  # days since 1970, beside the ids of a list with dates
    booking_time: np.ndarray | None = None
    arrive_by: np.ndarray | None = None
    latest_pickup: np.ndarray | None = None
    earliest_dropoff: np.ndarray | None = None
    max_ride: np.ndarray | None = None
    boarding_duration: np.ndarray | None = None
    alighting_duration: np.ndarray | None = None  # where there is none, that of boarding
    group: np.ndarray | None = None  # all people in the party
    wheelchairs: np.ndarray | None = None
    is_appointment: np.ndarray | None = None  # its time is worked out from `arrive_by`

    @property
    def columns(self) -> dict[str, Any]:
        return {role: column for role, column in vars(self).items() if column is not None}

    @property
    def sort_keys(self) -> tuple[np.ndarray, ...]:
        """For trips that are otherwise alike, so that the order of a file's rows moves no party."""
        return () if self.group is None else (self.group,)

    def only(self, rows: np.ndarray) -> "Bookings":
        return Bookings(**{role: column[rows] for role, column in self.columns.items()})

    def concerned(self) -> dict[str, np.ndarray]:
        """For each role that can change a service, the bookings that it says something about."""
        found = {role: ~np.isnan(self.columns[role]) for role in MOMENTS if role in self.columns}
        least = dict.fromkeys((*DURATIONS, "wheelchairs"), 0) | {"group": 1}
        found |= {role: self.columns[role] > n for role, n in least.items() if role in self.columns}
        if self.booking_time is not None:
            found["booking_time"] = self.booking_time < -DEFAULT_WAIT  # or else it is for at once
        return found
