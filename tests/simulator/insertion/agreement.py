"""Comparing a kernel with its reference, request by request, and checking its routes."""

from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from ridepool.model.roster import Roster
from ridepool.model.violations import violations
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.marks import MARK, no_marks
from ridepool.simulator.setting import Setting
from tests.simulator.balanced.reference import BalancedReference
from tests.simulator.detour.reference import ReferenceFleet, Rider
from tests.simulator.own_rule.reference import OwnRuleReference

REFERENCES = {Detour: ReferenceFleet, Balanced: BalancedReference, OwnRule: OwnRuleReference}


def assert_agreement(
    scenario, detour, start_nodes, capacity, requests, seats, path_seed=0, marks=()
):
    capacity = max(detour.sizes, default=capacity)
    requests = replace(requests, seats=np.asarray(seats))
    requests = detour.with_parties(requests, np.random.default_rng(0))
    private = 0 * requests.seats if requests.private is None else requests.private
    arguments = (scenario, detour, np.array(start_nodes), capacity, path_seed)
    riders = [Rider(*row) for row in np.column_stack([*requests.plain, seats, private]).tolist()]
    reference = REFERENCES[type(detour)](*arguments, marks)
    reference.serve_all(riders)

    for watches in (False, True):  # neither p_delay nor the routes may change a trip
        rules = replace(detour, measure_p_delay=watches)
        streams = SimpleNamespace(
            start_nodes=lambda _: np.array(start_nodes), path_seed=path_seed, groups=None
        )
        fleet = rules.fleet(Setting(len(start_nodes), 1, capacity).conditions(scenario), streams)
        if watches:
            fleet.keep_routes()
        records = np.zeros(len(marks), MARK)
        records[["time", "vehicles", "speed"]] = list(marks) or 0
        fleet.follow(records := np.concatenate([records, no_marks()]))
        fleet.start_measuring()
        parts = [fleet.serve(requests.part(slice(*each))) for each in pairwise([0, 1, 7, None])]
        parts.append(fleet.finish())
        trips = np.concatenate([np.column_stack(part[1:4]) for part in parts])

        assert trips.tolist() == [[rider.vehicle, rider.pickup, rider.dropoff] for rider in riders]
        assert fleet.usage().length == pytest.approx(reference.length)
        assert fleet.usage().empty_length == pytest.approx(reference.empty_length)
        assert records["overtime"].sum() == reference.overtime
    reference.delayed = [rider.delayed for rider in riders]
    assert np.concatenate([part.delayed for part in parts]).tolist() == reference.delayed

    routes, roster = fleet.routes(0), roster_of(scenario, len(start_nodes), capacity, marks)
    assert violations(scenario, roster, detour, routes) == []
    assert routes.drives["length"].sum() == pytest.approx(reference.length)
    stops = routes.visits[routes.visits["request"] >= 0]
    served = stops[np.argsort(stops["request"], kind="stable")]
    assert served["vehicle"][::2].tolist() == trips[trips[:, 0] >= 0, 0].tolist()
    times = scenario.on_the_clock(trips[trips[:, 0] >= 0, 1:])
    assert served["begin"].tolist() == times.ravel().tolist()
    return trips.T, reference


def roster_of(scenario, fleet_size, capacity, marks):
    unit = scenario.network.ticks_per_unit
    changes = [(int(scenario.on_the_clock(time)) / unit, vehicles) for time, vehicles, _ in marks]
    return Roster.from_schedule(((0, fleet_size), *changes), capacity)
