"""Who may share a vehicle: sizes, groups and private rides. Light to import."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ridepool.base.errors import InputError, counted, listed, named
from ridepool.base.options import HasOptions, option
from ridepool.base.values import Share, SharesBySize, Switch, Weights
from ridepool.model.requests import Requests
from ridepool.model.roster import Roster, in_turns

LIMITS = ("capacity_shares", "group_shares", "private_share")  # beside the paper's one capacity


@dataclass(frozen=True)
class Sharing(HasOptions):
    group_shares: tuple[float, ...] = option(
        Weights(longest=100),
        "shares of requests for 1, 2, ... seats, such as 80,15,5",
        (1.0,),
        default_text="all for one seat",
    )
    capacity_shares: str | None = option(
        SharesBySize(), "shares of vehicles by their seats, such as 2=50,6=50, for a mixed fleet"
    )
    private_share: float = option(
        Share(allows_zero=True), "share of requests that have their vehicle to themselves", 0.0
    )
    measure_p_delay: bool = option(
        Switch(),
        "export which requests a limit delayed, and measure p_delay, as no-delay always does",
        False,
    )

    @property
    def sizes(self) -> dict[int, float]:
        """The share of the vehicles with so many seats. Empty if they are all alike."""
        return SharesBySize.shares(self.capacity_shares) if self.capacity_shares else {}

    def largest_size(self, capacity: int | None) -> int | None:
        """What a run stores as its capacity."""
        if self.sizes and capacity not in (None, max(self.sizes)):
            raise InputError(f"Give either {named('capacity_shares')} or a capacity, not both.")
        return max(self.sizes, default=capacity)

    def seats_in(self, roster: Roster) -> np.ndarray:
        """Of each vehicle; infinity if unlimited. A mix holds among those on duty, too."""
        if sizes := self.sizes:
            return np.array([*sizes], float)[in_turns([*sizes.values()], roster.fleet_size)]
        seats = {number: duty.seats for number, duty, _ in roster.assignments}
        return np.nan_to_num(np.array([*seats.values()], float), nan=math.inf)

    def with_parties(self, requests: Requests, generator: np.random.Generator) -> Requests:
        """Draws what the requests do not say: their seats, and which are private."""
        if requests.seats is not None and (requests.private is not None or not self.private_share):
            return requests
        draws = generator.random((len(requests), 2 if self.private_share else 1))
        seats = 1 + np.searchsorted(np.cumsum(self.group_shares)[:-1], draws[:, 0], "right")
        return replace(
            requests,
            seats=seats if requests.seats is None else requests.seats,
            private=draws[:, 1] < self.private_share if self.private_share else None,
        )

    def exceeds_room(self, load: float, roster: Roster) -> bool:
        """Whether more is requested than the fleet could carry with every seat taken."""
        if roster.capacity is None:
            return load * self.private_share >= 1
        seats = self.seats_in(roster) if self.sizes else np.array([roster.capacity])
        party = np.dot(self.group_shares, np.arange(len(self.group_shares)) + 1)
        taken = (1 - self.private_share) * party + self.private_share * seats.min()
        return bool(load * taken >= seats.mean())

    def limits_in_words(self, party_shares: list[float]) -> dict[str, str]:
        """Sentences for a report, by their headings."""
        alone = ["Each request is for one seat"]
        parties = [
            f"{share:.0%} of requests are for {counted(size, 'seat')}"
            for size, share in enumerate(party_shares, start=1)
            if share
        ]
        words = {"Groups": f"{listed(parties if party_shares[1:] else alone)}."}
        if self.private_share:
            words["Groups"] += f" {self.private_share:.0%} have their vehicle to themselves."
        if self.sizes:
            sizes = [f"{share:.0%} have {counted(n, 'seat')}" for n, share in self.sizes.items()]
            words["Sizes"] = f"Of the vehicles, {listed(sizes)}."
        return words
