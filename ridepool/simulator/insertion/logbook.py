"""What the vehicles do, noted as it happens, for a run that keeps its routes."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.bookings import PRIVATE

# The kinds of entry are those of visits, and this one. A REPOSITION is a street too, and an END
# is the end of a duty, after which a vehicle may still have riders to deliver.
STREET = -1
ENTRY = np.dtype(
    [
        ("time", "i8"),
        ("until", "i8"),  # when the vehicle is free for more
        ("request", "i8"),
        ("length", "f8"),
        ("vehicle", "u4"),
        ("node", "u4"),  # where it is afterwards
        ("load", "i4"),
        ("kind", "i4"),
    ]
)


class Logbook(NamedTuple):
    """Kernels cannot allocate, so the fleet halts whenever Python has to take the entries out."""

    entries: np.ndarray  # ENTRY records; none if no routes are kept
    written: np.ndarray  # one number: how many of them


def logbook_for(entries_at_once: int) -> Logbook:
    return Logbook(np.zeros(2 * entries_at_once, ENTRY), np.zeros(1, np.int64))


def needs_emptying(logbook: Logbook) -> bool:
    return len(logbook.entries) > 0 and 2 * logbook.written[0] > len(logbook.entries)


is_full = inlined(needs_emptying)


@inlined
def note(
    logbook: Logbook, kind: int, number: int, vehicle: Any, time: int, request: int, length: float
) -> None:
    """What a vehicle began at `time`. It must already be in the state that this leaves it in."""
    if len(logbook.entries):
        entry = logbook.entries[logbook.written[0]]
        entry["kind"], entry["vehicle"], entry["request"] = kind, number, request
        entry["time"], entry["until"], entry["length"] = time, max(vehicle["time"], time), length
        entry["node"], entry["load"] = vehicle["node"], vehicle["seats"] % PRIVATE
        logbook.written[0] += 1
