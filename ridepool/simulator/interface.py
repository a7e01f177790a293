"""What a dispatcher and its fleet must do. The rest of ridepool knows no more of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ridepool.base.options import HasOptions
from ridepool.model.requests import Requests
from ridepool.model.revenue import Revenue
from ridepool.model.routes import Routes
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Conditions, Course, plain_course
from ridepool.simulator.streams import RandomStreams
from ridepool.simulator.trips import Trips

# What a dispatcher may support, by the option that asks for it, and what it means if it doesn't.
FEATURES = {
    "period": "a run has no time of day",
    "fleet_schedule": "every request is served, so its fleet cannot change over the day",
    "routes": "the visits of the vehicles are not kept",
    "vehicles": "all vehicles are alike",
}


class Usage(NamedTuple):
    """What a whole fleet did while it was measured."""

    ticks: int  # how long that was
    idle_share: float
    length: float
    empty_length: float
    riders: tuple[float, float] | None = None  # mean scheduled and on board; else by Little's law
    rider_hops: float | None = None  # streets driven, summed over the riders on board
    cost: float = 0  # of the driving and the overtime, at the roster's prices


class Fleet(ABC):
    """The vehicles of one run."""

    # If its dispatcher `plans_days`, it calls this often, with the requests' worth of work done.
    on_progress: Callable[[float], object] = staticmethod(lambda _: None)

    @abstractmethod
    def serve(self, requests: Requests) -> Trips:
        """Take the next requests, and give the trips that became final, in order of request."""

    @abstractmethod
    def finish(self) -> Trips | None:
        """Deliver everyone with no further request, and give any trips that `serve` held back."""

    @abstractmethod
    def start_measuring(self) -> None: ...

    @abstractmethod
    def usage(self) -> Usage:
        """Since `start_measuring`."""

    @abstractmethod
    def riders(self) -> tuple[float, float]:
        """The riders scheduled and the seats taken, for a time series."""

    def follow(self, marks: np.ndarray) -> None:
        """Before a run of whole days. The fleet keeps to these MARK records, and fills them in."""
        raise NotImplementedError

    def keep_routes(self) -> None:
        """Before the first request."""
        raise NotImplementedError

    def routes(self, since: int) -> Routes:
        """After `finish`: what the vehicles did from this tick on."""
        raise NotImplementedError

    def revenue(self) -> Revenue | None:
        """After `finish`, for a demand that ends. None if it has no routes."""
        return None

    def is_overloaded(self) -> bool:
        """Asked after each chunk of a steady demand. A fleet that rejects requests never is."""
        return False

    def start_settling_window(self) -> None:  # noqa: B027
        """`has_settled` is asked `Course.settling_window` requests from now."""

    def has_settled(self) -> bool:
        """If not, another block is measured."""
        return True


@dataclass(frozen=True)
class Dispatcher(HasOptions, ABC):
    """A rule that assigns requests to vehicles. Its fields are its options."""

    name: ClassVar[str]
    summary: ClassVar[str]  # for `--help` and the docs
    version: ClassVar[int]  # raise it with any change that moves the outcome of a seeded run
    supports: ClassVar[frozenset[str]] = frozenset()  # of FEATURES
    can_reject: ClassVar[bool]
    can_jam: ClassVar[bool] = False  # whether a busy fleet has a second, worse steady state
    plans_days: ClassVar[bool] = False  # each on its own, with the riders' times as they want them
    runs_in_python: ClassVar[bool] = False  # then its runs would gain nothing from threads

    @property
    def follows_scaling_law(self) -> bool:
        return False

    def values(self) -> dict[str, Any]:
        """Beside its name and version, all that decides what it does."""
        return self.option_values()

    def roles_used(self) -> Collection[str]:
        """The columns of `Bookings` that it keeps to. Users are warned of the others."""
        return ()

    def is_as_identified(self) -> bool:
        """Whether its `values` still say what it does. If not, its runs must not be stored."""
        return True

    @classmethod
    def restored(cls, name: str, values: dict[str, Any]) -> Self:
        return cls(**values)

    @abstractmethod
    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        """Import compiled code in here, so that a command loads only the kernels that it uses."""

    def course(self, conditions: Conditions) -> Course:
        return plain_course(conditions, warm_up=5_000, block=20_000)

    def sizing_requests(self, conditions: Conditions) -> int | None:
        """`Protocol.requests` for the many runs of a sizing."""
        return None

    def microseconds_per_request(self, conditions: Conditions) -> float:
        """A rough guess for one core. A sizing plans its runs by it, so a change moves answers."""
        return 2 + 0.1 * conditions.fleet_size

    def largest_size(self, capacity: int | None) -> int | None:
        """The seats of its largest vehicle, where a user asks for this capacity."""
        return capacity

    def share_that_fits(self, scenario: Scenario, capacity: int | None) -> float:
        """The share of requests that ask for no more seats than a vehicle has."""
        return 1

    def description(self, scenario: Scenario) -> dict[str, str]:
        """Sentences for a report, by their headings."""
        return {"Dispatch": f"{self.name}: {self.summary}."}

    def hint(self, scenario: Scenario) -> str:
        """What a user should hear before a sizing starts."""
        return ""

    def stricter(self, scenario: Scenario) -> dict[str, "Dispatcher"]:
        """Variants that promise more and may yet need fewer vehicles, by how to ask for them."""
        return {}

    def caveat(self) -> str:
        """What the reader of a sizing for a steady demand must know."""
        return ""

    def advice(self, measurement: str) -> str:
        """What might improve a measurement that more vehicles hardly improve."""
        return ""


def power_of_two(at_least: int) -> int:
    """Run lengths rounded so let neighbouring fleets of a sizing measure the same requests."""
    return 1 << max(at_least - 1, 0).bit_length()
