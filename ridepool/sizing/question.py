"""A sizing question, in one canonical form. Light to import."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ridepool.base.clock import DAY, HOUR
from ridepool.base.digests import digest_of
from ridepool.base.durations import Duration
from ridepool.base.money import PRICE_OPTIONS, ShownUnits
from ridepool.base.options import option
from ridepool.base.values import FLEET_SIZE, RATE, REQUESTS, SEED, Share
from ridepool.model.roster import Duty, Roster
from ridepool.model.scenario import Scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.simulator.course import Protocol
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.setting import Setting
from ridepool.sizing.answer import ShiftRules
from ridepool.sizing.prices import Price, Prices
from ridepool.sizing.targets import Measure, Target

LONG_RUN_FACTOR = 10
REQUESTS_PER_PERIOD = 60  # in a run of whole days, if the least and the most that follow allow it
DAY_RUN_REQUESTS = 2_000, 10_000
USUAL_SHORTEST, USUAL_BREAK_AFTER, USUAL_BREAK = 4 * HOUR, 4.5 * HOUR, HOUR / 2
SHIFT_OPTIONS = ("shortest_shift", "longest_shift", "break_after", "break_length")


@dataclass(frozen=True)
class SizingOptions(ShownUnits):
    rate: float = option(RATE, "requests per hour, or per model time unit", placeholder="R")
    served_share: float | None = option(
        Share(), "least share served", default_text="95% with rejections"
    )
    efficiency: float | None = option(Share(), "least direct time over wait plus ride, as in 0.6")
    mean_wait: float | None = option(Duration(), "longest mean wait, such as 5min or 90s")
    p95_wait: float | None = option(Duration(), "longest wait for 95% of the riders")
    confidence: float = option(Share(), "that the fleet meets every target", 0.95)
    max_fleet: int = option(FLEET_SIZE, "the largest fleet to try", 10_000)
    requests: int | None = option(REQUESTS, "length of the warm-up and of each block")
    seed: int = option(SEED, "of the random streams", 0)
    shortest_shift: float | None = option(
        Duration(900, DAY),
        "with a period, also plan shifts of at least this length",
        default_text="4h, if anything else asks for shifts",
    )
    cost_per_hour: Price | None = option(Prices(), "of a vehicle on duty, for each capacity")
    cost_per_km: Price | None = option(Prices(), "of a vehicle's driving, for each capacity")
    longest_shift: float | None = option(
        Duration(900, DAY), "plan shifts of at most this length, break included"
    )
    break_after: float | None = option(
        Duration(HOUR, DAY),
        "with lookahead, nobody works longer without a break",
        default_text="4h30min, if a break has a length",
    )
    break_length: float | None = option(
        Duration(300, 4 * HOUR), "of such a break", default_text="30min"
    )


@dataclass(frozen=True, kw_only=True)
class Question(SizingOptions):
    """Everything that decides an answer. Make one with `checked_question`."""

    scenario: Scenario
    capacities: tuple[int | None, ...]
    targets: tuple[Target, ...]
    dispatcher: Dispatcher
    kinds: VehicleTable | None = None  # whose mix the fleet has
    given: Setting | None = None  # a fleet to try, in place of a search

    @property
    def digest(self) -> str:
        targets = [(target.measure, target.limit) for target in self.targets]
        asked = json.dumps([self.rate, self.capacities, targets, self.confidence, self.max_fleet])
        rules = Setting(1, 1, None, self.dispatcher, Protocol(requests=self.requests), self.seed)
        later = [self.shortest_shift, self.cost_per_hour, self.cost_per_km]
        latest = [self.longest_shift, self.break_after, self.break_length, self.kinds]
        more = (str(each) for each in (later, latest) if any(each))
        return digest_of((self.given or rules).digest(self.scenario.digest), asked, *more)

    @property
    def shift_rules(self) -> ShiftRules | None:
        """None if no shifts are asked for."""
        if not (self.kinds or any(getattr(self, name) for name in SHIFT_OPTIONS)):
            return None
        after, length, longest = math.inf, 0.0, self.longest_shift
        if self.break_after or self.break_length:
            after, length = self.break_after or USUAL_BREAK_AFTER, self.break_length or USUAL_BREAK
            longest = min(longest or DAY, 2 * after + length)  # a shift has one break
        assert self.scenario.day is not None
        usual = min(USUAL_SHORTEST, longest or DAY, max(self.scenario.day.length, 900))
        return ShiftRules(self.shortest_shift or usual, longest, after, length)

    @property
    def makes_roster(self) -> bool:
        return self.dispatcher.plans_days and self.shift_rules is not None

    def kinds_with(self, capacity: int | None) -> Roster:
        """A duty for each kind of vehicle, with its part of the mix. Options fill the blanks."""
        if self.given:
            return self.given.roster
        table = self.kinds or VehicleTable((Duty(1, None, name="Vehicle"),), lines=("",))
        defaults = {"capacity": capacity, "depot": getattr(self.dispatcher, "depot", None)}
        # Prices are no part of a run unless they differ by kind, so that others need no new runs.
        for name in PRICE_OPTIONS if table.as_given.has_prices else ():
            defaults[name] = dict(getattr(self, name) or ()).get(capacity)
        return table.roster(self.scenario, **defaults)

    @property
    def has_prices_by_kind(self) -> bool:
        roster = self.given.roster if self.given else self.kinds and self.kinds.as_given
        return bool(roster and roster.has_prices)

    @property
    def has_prices(self) -> bool:
        return bool(self.cost_per_hour or self.cost_per_km or self.has_prices_by_kind)

    @property
    def limits(self) -> dict[str, float]:
        return {target.measure: target.limit for target in self.targets}

    @property
    def priced_share(self) -> float:
        """The part of a day that a headline's cost is for: a steady demand's window, or all."""
        hours = self.scenario.locality.window_hours
        return hours * HOUR / DAY if hours and self.scenario.demand.is_steady else 1

    @property
    def daily_requests(self) -> float | None:
        """Of a day, or of a whole replay without periods."""
        day = self.scenario.day
        return day.daily_requests(self.rate) if day else self.scenario.demand.request_count

    @property
    def offered_load(self) -> float:
        """λ⟨l⟩/v: the vehicles that would be on the road if everyone drove alone."""
        return self.scenario.load_at(self.rate, 1)

    def limit_on(self, measure: Measure) -> float | None:
        return self.limits.get(measure)

    def setting(self, capacity: int | None, fleet_size: int) -> Setting:
        load = self.scenario.load_of_run(self.rate, fleet_size)
        setting = Setting(fleet_size, load, capacity, self.dispatcher, seed=self.seed)
        requests = self.requests
        if requests is None and self.scenario.demand.is_steady:
            requests = self.dispatcher.sizing_requests(setting.conditions(self.scenario))
        return replace(setting, protocol=Protocol(requests=requests))

    def day_requests(self) -> int:
        """For a run of as many days as give each period some requests."""
        assert self.scenario.day is not None
        expected = self.scenario.day.requests_by_period(self.rate)
        wanted = REQUESTS_PER_PERIOD * expected.sum() / expected[expected > 0].min()
        return self.requests or round(np.clip(wanted, *DAY_RUN_REQUESTS))

    def day_setting(self, capacity: int | None, fleets: Iterable[int]) -> Setting:
        """With so many vehicles in each period."""
        assert self.scenario.day is not None
        schedule = tuple(zip(self.scenario.day.period_starts, map(int, fleets), strict=True))
        peak = max(vehicles for _, vehicles in schedule)
        protocol = Protocol(requests=self.day_requests())
        load = self.scenario.load_of_run(self.rate, peak)
        return Setting(peak, load, capacity, self.dispatcher, protocol, self.seed, schedule)

    def roster_setting(self, roster: Roster) -> Setting:
        load = self.scenario.load_of_run(self.rate, roster.fleet_size)
        protocol = Protocol(requests=self.day_requests())
        return Setting.of(roster, load, self.dispatcher, protocol, self.seed)

    def long_setting(self, capacity: int | None, fleet_size: int) -> Setting:
        """It starts from overload, and measures ten times as long."""
        setting = self.setting(capacity, fleet_size)
        length = setting.protocol.requests or setting.course(self.scenario).block
        protocol = Protocol("overload", min(LONG_RUN_FACTOR * length, REQUESTS.highest))
        return replace(setting, protocol=protocol)
