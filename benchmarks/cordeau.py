"""How near `route` comes to the proven optima of Cordeau's dial-a-ride instances.

    python -m benchmarks.cordeau FOLDER

The folder has the instances, and optima.csv with the columns instance and optimal_cost. One unit of
distance is given as a kilometre that takes a minute. The cost and every limit are then worked out
again from the instance's own coordinates.
"""

import argparse
import logging
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from time import process_time
from typing import NamedTuple

import numpy as np
import pandas as pd

import ridepool

START = pd.Timestamp("2026-03-03 06:00")
COLUMNS = ["id", "x", "y", "service", "load", "earliest", "latest"]
ROUNDING = 0.001  # minutes. ridepool rounds each street to a millisecond


class Instance(NamedTuple):
    vehicles: int
    closes: int
    seats: int
    longest_ride: int
    places: pd.DataFrame  # the depot, the pick-ups and the drop-offs
    distances: np.ndarray


def read(path: Path) -> Instance:
    first, *lines = path.read_text().splitlines()
    vehicles, _, closes, seats, ride = map(int, first.split())
    places = pd.DataFrame([map(float, line.split()) for line in lines if line], columns=COLUMNS)
    places = places[: len(places) - 1 + len(places) % 2]  # without a second depot
    points = places[["x", "y"]].to_numpy()
    distances = np.linalg.norm(points[:, np.newaxis] - points, axis=2)
    return Instance(vehicles, closes, seats, ride, places, distances)


def routed(instance: Instance, seed: int) -> pd.DataFrame:
    """The depot's hours become limits of the bookings, since ridepool's depots have none."""
    places, distances, count = instance.places, instance.distances, len(instance.places) // 2
    tails, heads = np.nonzero(~np.eye(len(places), dtype=bool))
    lengths = distances[tails, heads]
    streets = {"from": tails, "to": heads, "length_km": lengths, "travel_time_min": lengths}
    ups, downs = places[1 : count + 1].reset_index(), places[count + 1 :].reset_index()
    last = instance.closes - downs.service - distances[downs["index"], 0]
    moments = {
        "wanted_time": np.maximum(ups.earliest, distances[0, ups["index"]]),
        "latest_pickup": np.minimum(ups.latest, instance.closes),
        "earliest_dropoff": downs.earliest,
        "arrive_by": np.minimum(downs.latest, last),
    }
    bookings = {role: START + pd.to_timedelta(minutes, "min") for role, minutes in moments.items()}
    bookings |= {"origin": ups["index"], "destination": downs["index"], "group": ups.load}
    bookings |= {"boarding_duration_min": ups.service, "alighting_duration_min": downs.service}
    bookings["max_ride_min"] = instance.longest_ride + ups.service
    answer = ridepool.route(
        pd.DataFrame(streets).assign(oneway=True),
        demand=pd.DataFrame(bookings),
        fleet_size=instance.vehicles,
        capacity=instance.seats,
        depot=0,
        cost_per_km=1,
        seed=seed,
    )
    return answer.routes


def checked_cost(instance: Instance, routes: pd.DataFrame) -> float:
    """Infinite unless all are served."""
    places, count, opens = instance.places, len(instance.places) // 2, START.hour * 60
    visits = routes.assign(place=routes.stop.astype(int), minute=routes.begin / 60 - opens)
    stops = visits[visits.place > 0].set_index("place").sort_index()
    if len(stops) < 2 * count:
        return np.inf
    own, begins, cost = places[1:], stops.minute.to_numpy(), 0.0
    assert visits.vehicle.nunique() <= instance.vehicles
    assert visits.minute.between(-ROUNDING, instance.closes + ROUNDING).all()
    assert stops.minute.between(own.earliest - ROUNDING, own.latest + ROUNDING).all()
    rides = begins[count:] - begins[:count] - own.service[:count]
    assert rides.between(0, instance.longest_ride + ROUNDING).all()
    assert (stops.vehicle.to_numpy()[:count] == stops.vehicle.to_numpy()[count:]).all()
    for _, route in visits.groupby("vehicle"):
        assert places.load[route.place].cumsum().max() <= instance.seats
        for here, there in pairwise(route.itertuples()):
            way = instance.distances[here.place, there.place]
            assert here.minute + places.service[here.place] + way <= there.minute + ROUNDING
            cost += way
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    arguments, gaps, slowest = parser.parse_args(), [], 0.0
    optima = pd.read_csv(arguments.folder / "optima.csv", index_col="instance").optimal_cost
    logging.disable()  # the notes are the same for every instance
    routed(read(arguments.folder / f"{optima.index[0]}.txt"), 0)  # compiles
    print("| Instance | Optimum | Median cost | Gap | Least cost | CPU s |\n" + "|---" * 6 + "|")
    for name, optimum in optima.items():
        instance, costs, seconds = read(arguments.folder / f"{name}.txt"), [], []
        for seed in range(arguments.seeds):
            began = process_time()
            routes = routed(instance, seed)
            seconds.append(process_time() - began)
            costs.append(checked_cost(instance, routes))
        assert min(costs) > optimum - 0.01, f"{name}: {min(costs)} is below the optimum"
        gaps.append(median(costs) / optimum - 1)
        slowest = max(slowest, median(seconds))
        cells = f"{median(costs):.2f} | {gaps[-1]:.2%} | {min(costs):.2f} | {median(seconds):.1f}"
        print(f"| {name} | {optimum} | {cells} |", flush=True)
    reached = sum(gap * optimum < 0.01 for gap, optimum in zip(gaps, optima, strict=True))
    print(
        f"\n{fmean(gaps):.3%} above on average, and {max(gaps):.2%} at worst. {reached} of "
        f"{len(gaps)} optima are reached. The slowest takes {slowest:.1f} CPU-seconds."
    )


if __name__ == "__main__":
    main()
