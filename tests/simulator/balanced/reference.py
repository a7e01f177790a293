"""The balanced dispatcher in plain Python. It follows docs/dispatchers.md, not the kernel."""

import math
from dataclasses import replace

from tests.simulator.detour.reference import ReferenceFleet


class BalancedReference(ReferenceFleet):
    def __init__(self, scenario, *others):
        super().__init__(scenario, *others)
        rules, trip = self.detour, scenario.mean_trip
        spare = rules.arrival_slack + (rules.arrival_factor - 1) * trip - rules.stop_time
        self.usable_wait = round(
            min(rules.max_wait, max(rules.arrival_slack, spare / 2)) * self.unit
        )
        self.allowance = 2 * ((trip + 2 * rules.stop_time) * self.unit) + 0.7 * self.usable_wait
        self.standing = self.allowance - 2 * trip * self.unit
        self.free, self.wait = 1.0, 0.0
        self.riders = []  # the latest first
        self.deadlines = {}  # for the pick-ups of those who met a strained fleet
        self.moved = self.refused = 0

    def visits(self, rider):
        pickup, dropoff = super().visits(rider)
        deadline = min(pickup.deadline, self.deadlines.get(rider, math.inf))
        return replace(pickup, deadline=deadline), dropoff

    def cost(self, vehicle, plan):
        if not plan:
            return 0
        arrivals = self.arrivals(vehicle, plan, vehicle.time)
        visits = zip(plan, arrivals, strict=True)
        trips = sum(time - visit.rider.time for visit, time in visits if visit.boarding < 0)
        return 5 * (arrivals[-1] + self.stop_ticks - vehicle.time) + 4 * trips

    def assign(self, rider):
        free = sum(not vehicle.plan for vehicle in self.on_duty) / max(len(self.on_duty), 1)
        self.free += (free - self.free) / 64
        strain, limit = 1 - max(free, self.free) / 0.2, math.inf
        fits = self.best_offer(rider, self.on_duty, rider.time) is not None
        if strain > 0:
            limit = self.cost_limit(rider, strain)
            self.deadlines[rider] = self.clock.later(rider.time, self.usable_wait)
        offer = self.first_offer(rider, limit)
        best = [(rider, offer)] if offer else []
        cost = offer.cost if best else limit

        waiting = [r for r in self.riders if 0 <= r.vehicle < len(self.on_duty) and r.pickup < 0]
        for other in sorted(waiting, key=lambda other: self.ticks[other.origin][rider.origin])[:8]:
            vehicle = self.vehicles[other.vehicle]
            old = vehicle.plan
            vehicle.plan = [visit for visit in old if visit.rider is not other]
            saved = self.cost(vehicle, old) - self.cost(vehicle, vehicle.plan)
            first = self.best_offer(rider, [vehicle], rider.time)
            if first and first.cost < cost:
                vehicle.plan = first.plan
                second = self.best_offer(other, self.on_duty, rider.time)
                if second and first.cost + second.cost - saved < cost:
                    best, cost = [(rider, first), (other, second)], first.cost + second.cost - saved
            vehicle.plan = old

        self.moved += len(best) == 2
        self.refused += fits and not best
        if best:
            _, (_, number, gap, _, plan) = best[0]
            wait = self.arrivals(self.vehicles[number], plan, rider.time)[gap] - rider.time
            self.wait += (min(wait / self.speed / max(self.usable_wait, 1), 2) - self.wait) / 256
        for each in best:
            self.accept(*each)
        self.riders.insert(0, rider)

    def cost_limit(self, rider, strain):
        direct = self.ticks[rider.origin][rider.destination]
        strain *= 1 + 5 * max(self.wait - 0.35, 0)
        allowance = (self.allowance - (1 - self.speed) * self.standing) / strain
        return int(4 * direct + 5 * (0.6 * direct + allowance))
