"""What a user's rule is shown, worked out from the reference's plans. It follows docs/rules.md."""

from types import SimpleNamespace

from tests.simulator.detour.reference import ReferenceFleet


class OwnRuleReference(ReferenceFleet):
    def choose(self, rider, offers):
        request = SimpleNamespace(
            time=self.shown(rider.time),
            origin=str(rider.origin),
            destination=str(rider.destination),
            seats=rider.seats,
            direct_time=self.direct(rider) / self.unit,
        )
        described = [self.described(rider, offer) for offer in offers]
        chosen = self.detour.code.content(request, described) if offers else None
        return chosen and offers[described.index(chosen)]

    def shown(self, time):
        return self.clock.shown(time) / self.unit

    def described(self, rider, offer):
        vehicle, seats = self.vehicles[offer.vehicle], self.seats_taken(offer)
        _, pickup, dropoff = self.terms(rider, offer)

        def others_arrivals(plan):
            times = self.arrivals(vehicle, plan, rider.time) if plan else []
            return sum(
                self.clock.shown(time)
                for visit, time in zip(plan, times, strict=True)
                if visit.boarding < 0 and visit.rider is not rider
            )

        delay = others_arrivals(offer.plan) - others_arrivals(vehicle.plan)
        return SimpleNamespace(
            vehicle=offer.vehicle,
            pickup_time=self.shown(pickup),
            dropoff_time=self.shown(dropoff),
            added_driving=offer.cost / self.unit,
            delay_to_others=delay / self.unit,
            occupancy=seats[0],
            peak_occupancy=max(seats[offer.pickup_gap + 1 : offer.dropoff_gap + 2]),
            visits_before_pickup=offer.pickup_gap,
            visits_before_dropoff=offer.dropoff_gap,
        )
