"""The detour dispatcher in plain Python: every insertion in every vehicle, timed from scratch.

It follows the rules in docs/dispatchers.md and shares no code with the kernel.
"""

import math
from bisect import bisect_left
from collections import Counter, namedtuple
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import networkx as nx
import numpy as np

from ridepool.model.roster import Roster
from tests.simulator.reference import path_draw

Offer = namedtuple("Offer", "cost vehicle pickup_gap dropoff_gap plan")


@dataclass(eq=False)
class Rider:
    time: int
    origin: int
    destination: int
    seats: int
    private: bool = False
    vehicle: int = -1
    pickup: int = -1
    dropoff: int = -1
    delayed: bool = False


@dataclass(frozen=True)
class Visit:
    rider: Rider
    stop: int
    boarding: int
    deadline: int


@dataclass
class Vehicle:
    number: int
    node: int
    base: int  # where it goes, or stays, while it has no plan
    time: int = 0
    busy_until: int = 0
    hops: int = 0
    seats: int = 0
    plan: list = field(default_factory=list)


class Clock:
    """Converts between the time of day and driving time, in which all other times here are."""

    def __init__(self, traffic):
        self.driven = None  # at each tick of a day, and at its end
        if traffic.size:
            speeds = np.repeat(traffic[2, :-1], np.diff(traffic[0])).tolist()
            self.driven = [total // 1000 for total in accumulate(speeds, initial=0)]

    def shown(self, time):
        if self.driven is None:
            return time
        days, today = divmod(time, self.driven[-1])
        return days * (len(self.driven) - 1) + bisect_left(self.driven, today)

    def later(self, time, ticks):
        if self.driven is None or ticks == math.inf:
            return time + ticks
        days, today = divmod(self.shown(time) + ticks, len(self.driven) - 1)
        return days * self.driven[-1] + self.driven[today]


class ReferenceFleet:
    """`marks` are the times at which the vehicles on duty and the speed change, with those two."""

    def __init__(self, scenario, detour, start_nodes, capacity, path_seed, marks=()):
        network = scenario.network
        self.detour, self.path_seed = detour, path_seed
        self.seats = detour.seats_in(Roster.uniform(len(start_nodes), capacity))
        self.unit = network.ticks_per_unit
        self.stop_ticks = round(detour.stop_time * self.unit)
        self.graph = nx.DiGraph()
        lengths = network.ticks if network.lengths is None else network.lengths
        streets = zip(network.tails, network.heads, network.ticks, lengths, strict=True)
        for tail, head, ticks, length in streets:
            self.graph.add_edge(int(tail), int(head), ticks=int(ticks), length=float(length))
        self.ticks = dict(nx.all_pairs_dijkstra_path_length(self.graph, weight="ticks"))
        self.vehicles = [Vehicle(n, int(node), int(node)) for n, node in enumerate(start_nodes)]
        self.zone_of = self.zones(range(network.stop_count), scenario.mean_trip)
        self.recent = dict.fromkeys(self.zone_of.values(), 1.0)
        self.length = self.empty_length = 0.0
        self.clock, self.marks, self.homes = Clock(scenario.traffic), list(marks), start_nodes
        self.on_duty, self.speed, self.overtime = self.vehicles, 1, 0

    def zones(self, stops, mean_trip):
        """Each stop's zone, named after its centre."""
        detour = self.detour
        spare = detour.arrival_slack + (detour.arrival_factor - 1) * mean_trip - detour.stop_time
        radius = max(round(min(detour.max_wait, spare, 2 * mean_trip) * self.unit / 2), 0)

        def apart(one, other):
            return max(self.ticks[one][other], self.ticks[other][one])

        centres = []
        for stop in stops:
            if all(apart(stop, centre) > radius for centre in centres):
                centres.append(stop)
        return {stop: min(centres, key=lambda centre: apart(stop, centre)) for stop in stops}

    def serve_all(self, riders):
        for count, rider in enumerate(riders, start=1):
            self.advance(rider.time)
            self.assign(rider)
            if self.detour.rebalance:
                self.rebalance(rider, count)
        ends = [self.arrivals(v, v.plan, riders[-1].time)[-1] for v in self.vehicles if v.plan]
        self.advance(max([riders[-1].time, *ends, *(time for time, _, _ in self.marks)]))

    def advance(self, now):
        while self.marks and self.marks[0][0] <= now:
            time, count, self.speed = self.marks.pop(0)
            self.move(time)
            for vehicle in self.vehicles[count : len(self.on_duty)]:
                vehicle.base = vehicle.node
                self.overtime += self.time_to_finish(vehicle, time)
            for vehicle in self.vehicles[len(self.on_duty) : count]:
                self.overtime -= self.time_to_finish(vehicle, time)
                vehicle.base = int(self.homes[vehicle.number])
                way_home = self.ticks[vehicle.node][vehicle.base]
                if not vehicle.plan and vehicle.busy_until + way_home <= time:
                    vehicle.node = vehicle.base
                vehicle.busy_until = vehicle.time
            self.on_duty = self.vehicles[:count]
        self.move(now)

    def time_to_finish(self, vehicle, now):
        end = self.clock.shown(vehicle.time)
        if vehicle.plan:
            end = self.clock.shown(self.arrivals(vehicle, vehicle.plan, now)[-1]) + self.stop_ticks
        return end - self.clock.shown(now)

    def move(self, now):
        for vehicle in self.vehicles:
            while True:
                target = vehicle.plan[0].stop if vehicle.plan else vehicle.base
                if vehicle.node != target and vehicle.time < now:
                    self.enter_street(vehicle, target)
                elif vehicle.node == target and vehicle.plan and vehicle.time <= now:
                    self.make_stop(vehicle)
                else:
                    break
            vehicle.time = max(vehicle.time, now)

    def enter_street(self, vehicle, target):
        choices = [
            (head, street)
            for head, street in sorted(self.graph[vehicle.node].items())
            if street["ticks"] + self.ticks[head][target] == self.ticks[vehicle.node][target]
        ]
        draw = path_draw(self.path_seed, vehicle.number, vehicle.hops)
        vehicle.node, street = choices[draw * len(choices) >> 32]
        vehicle.time += street["ticks"]
        vehicle.busy_until = vehicle.time
        vehicle.hops += 1
        self.length += street["length"]
        self.empty_length += 0 if vehicle.seats else street["length"]

    def make_stop(self, vehicle):
        while vehicle.plan and vehicle.plan[0].stop == vehicle.node:
            visit = vehicle.plan.pop(0)
            setattr(visit.rider, "pickup" if visit.boarding > 0 else "dropoff", vehicle.time)
            vehicle.seats += visit.boarding
        vehicle.time = vehicle.busy_until = self.clock.later(vehicle.time, self.stop_ticks)
        vehicle.base = vehicle.node

    def assign(self, rider):
        if offer := self.first_offer(rider):
            self.accept(rider, offer)

    def first_offer(self, rider, limit=math.inf):
        """Also notes whether it has another vehicle or other times than without a seat limit."""
        offers = [
            each for each in self.offers(rider, self.on_duty, rider.time) if each.cost < limit
        ]
        offer = self.choose(rider, list(filter(self.has_seats, offers)))
        seatless = self.choose(rider, offers)
        was_removed = seatless is not None and not self.has_seats(seatless)
        rider.delayed = was_removed and self.terms(rider, offer) != self.terms(rider, seatless)
        return offer

    def choose(self, rider, offers):
        return min(offers, default=None)

    def terms(self, rider, offer):
        if offer is None:
            return None
        times = self.arrivals(self.vehicles[offer.vehicle], offer.plan, rider.time)
        return offer.vehicle, times[offer.pickup_gap], times[offer.dropoff_gap + 1]

    def has_seats(self, offer):
        riders = {visit.rider for visit in offer.plan if visit.rider.pickup >= 0}
        for visit in offer.plan:
            riders ^= {visit.rider}
            if len(riders) > 1 and any(rider.private for rider in riders):
                return False
        return max(self.seats_taken(offer)) <= self.seats[offer.vehicle]

    def seats_taken(self, offer):
        """Now, and after each visit."""
        seats = self.vehicles[offer.vehicle].seats
        return list(accumulate((visit.boarding for visit in offer.plan), initial=seats))

    def accept(self, rider, offer):
        rider.vehicle, self.vehicles[offer.vehicle].plan = offer.vehicle, offer.plan

    def visits(self, rider):
        detour = self.detour
        allowed = round(
            detour.arrival_factor * self.direct(rider) + detour.arrival_slack * self.unit
        )
        latest_pickup = self.clock.later(rider.time, round(detour.max_wait * self.unit))
        pickup = Visit(rider, rider.origin, rider.seats, latest_pickup)
        latest_dropoff = self.clock.later(rider.time, allowed)
        return pickup, Visit(rider, rider.destination, -rider.seats, latest_dropoff)

    def direct(self, rider):
        """On the clock, for a trip that leaves at once."""
        arrival = rider.time + self.ticks[rider.origin][rider.destination]
        return self.clock.shown(arrival) - self.clock.shown(rider.time)

    def best_offer(self, rider, vehicles, now):
        return min(filter(self.has_seats, self.offers(rider, vehicles, now)), default=None)

    def offers(self, rider, vehicles, now):
        """With a seat or without."""
        pickup, dropoff = self.visits(rider)
        offers = []
        for vehicle in vehicles:
            old = vehicle.plan
            for first in range(len(old) + 1):
                for second in range(first, len(old) + 1):
                    plan = [*old[:first], pickup, *old[first:second], dropoff, *old[second:]]
                    if self.keeps_promises(vehicle, plan, now):
                        added = self.cost(vehicle, plan) - self.cost(vehicle, old)
                        offers.append(Offer(added, vehicle.number, first, second, plan))
        return offers

    def cost(self, vehicle, plan):
        nodes = [vehicle.node, *(visit.stop for visit in plan)]
        return sum(self.ticks[here][there] for here, there in pairwise(nodes))

    def arrivals(self, vehicle, plan, now):
        times = [max(vehicle.time, now) + self.ticks[vehicle.node][plan[0].stop]]
        for here, there in pairwise(visit.stop for visit in plan):
            leaving = times[-1] if here == there else self.clock.later(times[-1], self.stop_ticks)
            times.append(leaving + self.ticks[here][there])
        return times

    def keeps_promises(self, vehicle, plan, now):
        boarded = {}
        for visit, time in zip(plan, self.arrivals(vehicle, plan, now), strict=True):
            if time > visit.deadline:
                return False
            if visit.boarding > 0:
                boarded[visit.rider] = time
            start = boarded.get(visit.rider, visit.rider.pickup)
            if time > self.clock.later(start, self.longest(visit.rider)):
                return False
        return True

    def longest(self, rider):
        """The longest ride."""
        factor, slack = self.detour.ride_factor, self.detour.ride_slack
        if factor is None and slack is None:
            return math.inf
        factor = 1 if factor is None else factor
        return round(factor * self.direct(rider) + (slack or 0) * self.unit)

    def rebalance(self, rider, count):
        zone = self.zone_of[rider.origin]
        self.recent[zone] += 1 if rider.vehicle >= 0 else 16
        if count % (32 * len(self.recent)) == 0:
            self.recent = {name: requests / 2 for name, requests in self.recent.items()}
        free = [vehicle for vehicle in self.on_duty if not vehicle.plan]
        free_in = Counter(self.zone_of[vehicle.base] for vehicle in free)
        need = self.recent[zone] / (free_in[zone] + 0.5)

        def can_be_spared(vehicle):
            home = self.zone_of[vehicle.base]
            return 2 * (self.recent[home] / (free_in[home] - 0.5)) < need

        spare = [v for v in free if v.node == v.base and can_be_spared(v)]
        if spare:
            nearest = min(spare, key=lambda v: self.ticks[v.node][rider.origin])
            nearest.base, nearest.busy_until = rider.origin, nearest.time
