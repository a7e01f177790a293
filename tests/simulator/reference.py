"""The paper's dispatcher in plain Python: every insertion in every vehicle, with no shortcut."""

from dataclasses import dataclass, field
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from ridepool.simulator.dispatchers.no_delay.timetable import Timetable


class Stop(NamedTuple):
    node: int
    time: int
    change: int  # in the seats that are taken
    private: bool = False


@dataclass
class Vehicle:
    number: int
    node: int  # the next node, reached at `time`
    time: int = 0
    on_board: int = 0
    has_private: bool = False
    hops: int = 0
    stops: list[Stop] = field(default_factory=list)


class Offer(NamedTuple):
    vehicle: Vehicle
    pickup: int
    dropoff: int
    stops: list[Stop]

    def rank(self):
        return self.dropoff, -self.pickup, -self.vehicle.on_board, self.vehicle.number


def path_draw(seed, vehicle, hop):
    bits = (seed + (vehicle << 40) + hop) * 0x9E3779B97F4A7C15 % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    return (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64 >> 32


class ReferenceFleet:
    def __init__(self, network, start_nodes, capacity, path_seed):
        self.graph = nx.DiGraph()
        streets = np.column_stack([network.tails, network.heads, network.ticks])
        self.graph.add_weighted_edges_from(streets.tolist())
        self.ticks = dict(nx.all_pairs_dijkstra_path_length(self.graph))
        self.vehicles = [Vehicle(number, int(node)) for number, node in enumerate(start_nodes)]
        self.seats = np.broadcast_to(np.inf if capacity is None else capacity, len(start_nodes))
        self.path_seed = path_seed

    def drive(self, vehicle, now):
        while vehicle.time < now:
            while vehicle.stops and vehicle.stops[0].time == vehicle.time:
                stop = vehicle.stops.pop(0)
                vehicle.on_board += stop.change
                vehicle.has_private = stop.private and stop.change > 0
            if not vehicle.stops:
                vehicle.time = now
                return
            target, streets = vehicle.stops[0].node, self.graph[vehicle.node]
            choices = [
                head
                for head in sorted(streets)
                if streets[head]["weight"] + self.ticks[head][target]
                == self.ticks[vehicle.node][target]
            ]
            draw = path_draw(self.path_seed, vehicle.number, vehicle.hops)
            vehicle.node = choices[draw * len(choices) >> 32]
            vehicle.time += streets[vehicle.node]["weight"]
            vehicle.hops += 1

    def offers(self, vehicle, origin, destination, seats, private):
        """Every way to insert the two stops that leaves all promised times as they are."""
        start = Stop(vehicle.node, vehicle.time, 0)
        for first, second in combinations_with_replacement(range(len(vehicle.stops) + 1), 2):
            stops = [start, *vehicle.stops[:first]]
            stops.append(pickup := self.reached(stops[-1], origin, seats, private))
            stops += vehicle.stops[first:second]
            stops.append(dropoff := self.reached(stops[-1], destination, -seats, private))
            stops += vehicle.stops[second:]
            if all(a.time + self.ticks[a.node][b.node] == b.time for a, b in pairwise(stops)):
                # At one node, riders get off before others get on.
                in_order = sorted(stops[1:], key=lambda stop: (stop.time, stop.change))
                yield Offer(vehicle, pickup.time, dropoff.time, in_order)

    def reached(self, previous, node, *change):
        return Stop(node, previous.time + self.ticks[previous.node][node], *change)

    def has_seats(self, offer):
        load, has_private = offer.vehicle.on_board, offer.vehicle.has_private
        for stop in offer.stops:
            if stop.change > 0 and load and (has_private or stop.private):
                return False
            load, has_private = load + stop.change, stop.private and stop.change > 0
            if load > self.seats[offer.vehicle.number]:
                return False
        return True

    def serve(self, now, origin, destination, seats=1, private=False):
        """The vehicle, times, delayed flag and riders met of one request."""
        offers = []
        for vehicle in self.vehicles:
            self.drive(vehicle, now)
            offers += self.offers(vehicle, origin, destination, seats, private)
        best = min(filter(self.has_seats, offers), key=Offer.rank)
        best.vehicle.stops = best.stops
        delayed = min(map(Offer.rank, offers)) != best.rank()
        loads = best.vehicle.on_board + np.cumsum([stop.change for stop in best.stops])
        leaving = {stop.time: load for stop, load in zip(best.stops, loads, strict=True)}
        most = max(load for time, load in leaving.items() if best.pickup <= time < best.dropoff)
        return best.vehicle.number, best.pickup, best.dropoff, delayed, most - seats


def assert_kernel_agrees(network, start_nodes, capacity, requests, path_seed=1):
    reference = ReferenceFleet(network, start_nodes, capacity, path_seed)
    columns = [each.tolist() for each in vars(requests).values() if each is not None]
    expected = [reference.serve(*request) for request in zip(*columns, strict=True)]
    for as_if_large in (False, True):
        fleet = Timetable(network, np.array(start_nodes), capacity, path_seed)
        if as_if_large:  # its boards are only partly in order, and its paths are not listed
            state = fleet._state
            state.boards["horizon"] = 0
            fleet._state = state._replace(paths=state.paths._replace(listed=state.paths.listed[:0]))
        trips = fleet.serve(requests)
        columns = (trips.vehicles, trips.pickups, trips.dropoffs, trips.delayed, trips.riders_met)
        assert list(zip(*(column.tolist() for column in columns), strict=True)) == expected
    return trips
