"""The service by the place where trips start, which a mean over the whole town hides."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ridepool.base.durations import format_duration
from ridepool.base.errors import counted
from ridepool.model.named_places import names_of_nodes
from ridepool.model.scenario import Scenario

MOST_APART = 40  # stops outside any zone. More than these are grouped
RADIUS = 0.25  # of such a group, in mean trips
LEAST_SHARE, FEWEST_TRIPS = 0.005, 2  # of the requests, for a place to count as falling short
ERRORS = 3  # standard errors by which it must be beyond the following
SERVED_GAP, WAIT_FACTOR, LATE_SHARE = 0.05, 1.25, 0.15
USUAL_SERVED_SHARE = 0.95
MOST_NAMED = 5


class TripSample(NamedTuple):
    """The requests of some runs."""

    origins: np.ndarray
    is_served: np.ndarray
    waits: np.ndarray  # NaN for one that is rejected, or that only says when to arrive
    runs: int = 1


class PlaceService(NamedTuple):
    name: str
    stop: int  # its busiest
    request_share: float
    served_share: float
    mean_wait: float | None
    falls_short: bool


def service_by_place(
    scenario: Scenario, sample: TripSample, limits: Mapping[str, float]
) -> list[PlaceService]:
    """The worst first. Without limits, places are held against the service of all."""
    if not len(sample.origins):
        return []
    limits = limits or {"served_share": min(sample.is_served.mean(), USUAL_SERVED_SHARE)}
    requests = np.bincount(sample.origins, minlength=scenario.network.stop_count)
    groups, place_of = list(_groups(scenario, requests)), np.zeros(len(requests), int)
    for number, (_, stops) in enumerate(groups):
        place_of[stops] = number
    order = np.argsort(place_of[sample.origins], kind="stable")
    parts = np.split(order, np.cumsum([requests[stops].sum() for _, stops in groups])[:-1])
    repeats = (
        1 if scenario.demand.scalable else sample.runs
    )  # a replay has the same trips each time
    places, fewest = [], max(LEAST_SHARE * len(order), FEWEST_TRIPS * repeats)
    for (name, stops), rows in zip(groups, parts, strict=True):
        is_served, waits = sample.is_served[rows], sample.waits[rows]
        waits = waits[~np.isnan(waits)]
        is_short = bool(len(rows) >= fewest and any(_misses(is_served, waits, limits)))
        service = float(is_served.mean()), float(waits.mean()) if len(waits) else None
        places.append(PlaceService(name, int(stops[0]), len(rows) / len(order), *service, is_short))
    return sorted(
        places, key=lambda at: (not at.falls_short, at.served_share, -(at.mean_wait or 0))
    )


def _groups(scenario: Scenario, requests: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Names with their stops, the busiest first."""
    network, zones = scenario.network, np.array(scenario.locality.zone_names, dtype=object)
    left = np.argsort(-requests, kind="stable")[: np.count_nonzero(requests)]
    for zone in filter(None, dict.fromkeys(zones[left]) if len(zones) else ()):
        yield f"zone {zone}" if zone.isdecimal() else zone, left[zones[left] == zone]
        left = left[zones[left] != zone]
    names = names_of_nodes(scenario)
    radius = RADIUS * scenario.mean_trip * network.ticks_per_unit * (len(left) > MOST_APART)
    while len(left):
        is_near, own = network.ticks_to[left[0], left] <= radius, network.node_ids[left[0]]
        name = max(
            names.get(left[0], [own]), key=lambda at: (not any(map(str.isdigit, at)), len(at))
        )
        name = f"{'stop' if left[0] in names else 'node'} {name}" if name.isdecimal() else name
        yield "around " * int(is_near.sum() > 1) + name, left[is_near]
        left = left[~is_near]


def _misses(
    is_served: np.ndarray, waits: np.ndarray, limits: Mapping[str, float]
) -> Iterator[bool]:
    def noise(share: float, count: int) -> float:
        return float(ERRORS * np.sqrt(share * (1 - share) / count))

    if least := limits.get("served_share"):
        yield is_served.mean() + noise(least, len(is_served)) < least - SERVED_GAP
    if len(waits) > 1 and (longest := limits.get("mean_wait")):
        yield waits.mean() - ERRORS * waits.std() / np.sqrt(len(waits)) > WAIT_FACTOR * longest
    if len(waits) > 1 and (longest := limits.get("p95_wait")):
        yield np.mean(waits > longest) - noise(LATE_SHARE, len(waits)) > LATE_SHARE


def on_places_left_out(places: Sequence[PlaceService], limits: Mapping[str, float]) -> str:
    """A warning, or nothing."""
    short = [place for place in places if place.falls_short]

    def service(place: PlaceService) -> str:
        parts = [f"{place.served_share:.0%} of the trips are served"] * (place.served_share < 0.995)
        if place.mean_wait and limits.keys() & {"mean_wait", "p95_wait"}:
            parts.append(f"the mean wait is {format_duration(round(place.mean_wait), real=True)}")
        return f"From {place.name}, {' and '.join(parts)}."

    if not short:
        return ""
    more = len(short) - MOST_NAMED
    return (
        f"The service falls clearly short of {'the target' if limits else 'the rest'} in "
        f"{counted(len(short), 'place')}. {' '.join(map(service, short[:MOST_NAMED]))}"
        + f" The report lists the other {more:,}."
        * (more > 0)
    )
