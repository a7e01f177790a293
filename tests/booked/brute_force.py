"""The best routes of a tiny day, by trying them all. It works from the table of bookings."""

from functools import cache
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pandas as pd

from tests.booked.days import MONDAY, UNEVEN

_GRAPH = nx.from_pandas_edgelist(UNEVEN.round(3), edge_attr=True, create_using=nx.DiGraph)
SECONDS = dict(nx.all_pairs_dijkstra_path_length(_GRAPH, weight="travel_time_s"))


def best_routes(frame, vehicles, capacity, max_wait, stop_time, boarding_time, depot):
    """The bookings left out, the vehicles and the seconds of driving, least first."""

    def own(row, column, default):
        value = row.get(column)
        if pd.isna(value):
            return default
        return (value - MONDAY).total_seconds() if isinstance(value, pd.Timestamp) else value

    visits, rides = {}, {}  # place, earliest, latest, seconds it takes, and seats
    for number, row in frame.iterrows():
        wanted, direct = own(row, "wanted_time", None), SECONDS[row.origin][row.destination]
        boarding, seats = own(row, "boarding_duration_s", boarding_time), own(row, "group", 1)
        last_pickup = own(row, "latest_pickup", wanted + max_wait)
        window = (
            own(row, "earliest_dropoff", 0),
            own(row, "arrive_by", wanted + max_wait + 1.5 * direct),
        )
        visits[number, 0] = row.origin, wanted, last_pickup, boarding, seats
        visits[number, 1] = (
            row.destination,
            *window,
            own(row, "alighting_duration_s", boarding),
            -seats,
        )
        rides[number] = own(row, "max_ride_s", np.inf)

    def can_be_timed(order):
        times = {visit: visits[visit][1] for visit in order}
        for _ in range(len(order) + 1):
            before = dict(times)
            for here, there in pairwise(order):
                drive = SECONDS[visits[here][0]][visits[there][0]]
                done = times[here] + visits[here][3] + stop_time * (drive > 0)
                times[there] = max(times[there], done + drive)
            for number in (number for number, is_dropoff in order if is_dropoff):
                times[number, 0] = max(times[number, 0], times[number, 1] - rides[number])
            if all(times[visit] - before[visit] < 1e-6 for visit in order):
                return all(times[visit] <= visits[visit][2] + 1e-6 for visit in order)
        return False

    def driving(order, ahead):
        if order and (sum(visits[at][4] for at in order) > capacity or not can_be_timed(order)):
            return np.inf
        if not ahead:
            ends = [int(depot)] if depot else []
            return sum(
                SECONDS[a][b] for a, b in pairwise([*ends, *(visits[at][0] for at in order), *ends])
            )
        return min(
            driving([*order, at], ahead - {at}) for at in ahead if (at[0], at[1] - 1) not in ahead
        )

    @cache
    def one_route(numbers):
        return driving([], {(number, end) for number in numbers for end in (0, 1)})

    def best(numbers, fleet):
        options = [(len(numbers), 0, 0)]
        for size in range(1, (len(numbers) + 1) * (fleet > 0)):
            for chosen in (
                each for each in combinations(numbers, size) if one_route(each) < np.inf
            ):
                left, used, seconds = best([n for n in numbers if n not in chosen], fleet - 1)
                options.append((left, used + 1, seconds + one_route(chosen)))
        return min(options)

    return best(list(frame.index), vehicles)
