"""Routes: all that each vehicle does in a run."""

from dataclasses import dataclass

import numpy as np

from ridepool.model.requests import Requests

KINDS = ("start", "pickup", "dropoff", "reposition", "end", "break")
START, PICKUP, DROPOFF, REPOSITION, END, BREAK = range(len(KINDS))
NO_REQUEST = -1

VISIT = np.dtype(
    [
        ("vehicle", "i8"),
        ("kind", "i8"),
        ("request", "i8"),  # an index into the requests, at a pick-up or a drop-off
        ("node", "i8"),
        ("arrival", "i8"),
        ("begin", "i8"),
        ("departure", "i8"),  # when it drives off, or else turns to its next visit in this place
        ("load", "i8"),  # people on board afterwards
    ]
)
# A street that is driven on the way to a visit, by the node and the time at its end.
DRIVE = np.dtype([("visit", "i8"), ("node", "i8"), ("arrival", "i8"), ("length", "f8")])


@dataclass(frozen=True, eq=False)
class Routes:
    """In order of vehicle and time. Times are ticks on the clock of `Scenario.on_the_clock`.

    A shift runs from a START to an END. A REPOSITION ends a drive that was for no rider. Riders
    who asked before the routes begin may be on board at a vehicle's first START.
    """

    requests: Requests  # all that the fleet was asked, with their seats
    visits: np.ndarray  # VISIT records
    drives: np.ndarray  # DRIVE records

    def drive_starts(self) -> tuple[np.ndarray, np.ndarray]:
        """The node and the time at which each street is entered."""
        is_first = np.diff(self.drives["visit"], prepend=-1) > 0
        before = self.visits[["node", "departure"]][self.drives["visit"] - 1]
        return (
            np.where(is_first, before["node"], np.roll(self.drives["node"], 1)),
            np.where(is_first, before["departure"], np.roll(self.drives["arrival"], 1)),
        )
