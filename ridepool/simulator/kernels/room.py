"""Whether a request has room in a vehicle.

A load is the seats that are taken. A private request adds more to it than any vehicle has.
"""

from ridepool.base.compiling import inlined


@inlined
def most_beside(load: int, capacity: int, private: int) -> int:
    """The largest load that a request of this load may join. Negative if it never fits."""
    return capacity - load if load < private else min(capacity - (load - private), 0)
