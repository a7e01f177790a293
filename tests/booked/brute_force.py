"""The best routes of a tiny day, by trying them all. It works from the table of bookings."""

from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from tests.booked.days import MONDAY, UNEVEN

_GRAPH = nx.from_pandas_edgelist(UNEVEN.round(3), edge_attr=True, create_using=nx.DiGraph)
SECONDS = dict(nx.all_pairs_dijkstra_path_length(_GRAPH, weight="travel_time_s"))


class Van(NamedTuple):
    """Times are seconds after midnight."""

    seats: int
    depot: str | None
    wheelchairs: int | None = None
    shift: tuple[float, float] = (-np.inf, np.inf)
    pause: tuple[float, float, float] | None = None  # its window, and its length
    price: float = 1


def best_routes(frame, fleet, max_wait, stop_time, boarding_time):
    """The bookings left out, the price of the vans and the seconds of driving, least first."""

    def own(row, column, default):
        value = row.get(column)
        if pd.isna(value):
            return default
        return (value - MONDAY).total_seconds() if isinstance(value, pd.Timestamp) else value

    visits, rides = {}, {}  # place, earliest, latest, seconds it takes, people and wheelchairs
    for number, row in frame.iterrows():
        wanted, direct = own(row, "wanted_time", None), SECONDS[row.origin][row.destination]
        boarding, seats = own(row, "boarding_duration_s", boarding_time), own(row, "group", 1)
        chairs = own(row, "wheelchairs", 0)
        load = np.array([max(seats, chairs), chairs])
        last_pickup = own(row, "latest_pickup", wanted + max_wait)
        window = (
            own(row, "earliest_dropoff", 0),
            own(row, "arrive_by", wanted + max_wait + 1.5 * direct),
        )
        visits[number, 0] = row.origin, wanted, last_pickup, boarding, load
        visits[number, 1] = (
            row.destination,
            *window,
            own(row, "alighting_duration_s", boarding),
            -load,
        )
        rides[number] = own(row, "max_ride_s", np.inf)

    def seconds(start, end):
        return 0 if None in (start, end) else SECONDS[start][end]

    def can_be_timed(order, table):
        times = {visit: table[visit][1] for visit in order}
        for _ in range(len(order) + 1):
            before = dict(times)
            for here, there in pairwise(order):
                drive = seconds(table[here][0], table[there][0])
                stops = here in visits and (drive > 0 or there == "break")
                times[there] = max(
                    times[there], times[here] + table[here][3] + stop_time * stops + drive
                )
            for number in (at[0] for at in order if at in visits and at[1]):
                times[number, 0] = max(times[number, 0], times[number, 1] - rides[number])
            if all(times[visit] <= before[visit] + 1e-6 for visit in order):
                return all(times[visit] <= table[visit][2] + 1e-6 for visit in order)
        return False

    def has_room(van, order):
        people, chairs = sum(visits[at][4] for at in order)
        if van.wheelchairs is None:
            return people <= van.seats
        return people - chairs <= van.seats and chairs <= van.wheelchairs

    def whole_route(van, order):
        ends = dict.fromkeys(("start", "end"), (van.depot and int(van.depot), *van.shift, 0))
        route, table = ["start", *order, "end"], visits | ends
        tries = [(route, table)] * (van.pause is None)
        for gap in range(len(route) - 1) if van.pause else ():
            opens, closes, length = van.pause
            for near in route[gap : gap + 2] * (
                not np.any(sum(visits[at][4] for at in order[:gap]))
            ):
                pause = {"break": (table[near][0], opens, closes - length, length)}
                tries.append(([*route[: gap + 1], "break", *route[gap + 1 :]], table | pause))
        driving = sum(seconds(table[a][0], table[b][0]) for a, b in pairwise(route))
        return driving if any(can_be_timed(*each) for each in tries) else np.inf

    def driving(van, order, ahead):
        if order and not (has_room(van, order) and can_be_timed(order, visits)):
            return np.inf
        if not ahead:
            return whole_route(van, order)
        following = (at for at in ahead if (at[0], at[1] - 1) not in ahead)
        return min(driving(van, [*order, at], ahead - {at}) for at in following)

    @cache
    def one_route(van, numbers):
        return driving(van, [], {(number, end) for number in numbers for end in (0, 1)})

    @cache
    def best(numbers, vans):
        if not vans:
            return len(numbers), 0, 0
        options = [best(numbers, vans[1:])]
        for size in range(1, len(numbers) + 1):
            for chosen in combinations(numbers, size):
                if (own := one_route(vans[0], chosen)) < np.inf:
                    left, price, rest = best(tuple(sorted({*numbers} - {*chosen})), vans[1:])
                    options.append((left, price + vans[0].price, rest + own))
        return min(options)

    return best(tuple(frame.index), tuple(fleet))
