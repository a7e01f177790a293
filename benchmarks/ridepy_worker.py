"""Runs RidePy on the case in one .npz file and writes its trips to another.

`ridepy_bridge` calls this with the Python of RidePy's own environment, which has no ridepool.
Times are whole ticks. RidePy's floats hold them exactly, so it sees the same ties as we do.
"""

import sys
from time import process_time
from typing import Any

import numpy as np
from ridepy.data_structures_cython import LocType, TransportationRequest
from ridepy.fleet_state import SlowSimpleFleetState
from ridepy.util.dispatchers_cython import BruteForceTotalTravelTimeMinimizingDispatcher
from ridepy.util.spaces_cython import Graph
from ridepy.vehicle_state_cython import VehicleState

COLUMN_OF_EVENT = {"PickupEvent": 1, "DeliveryEvent": 2}


def fleet_of(case: Any) -> Any:
    nodes = list(range(int(case["node_count"])))
    space = Graph(nodes, list(map(tuple, case["streets"].tolist())), case["ticks"].tolist())
    for node in nodes:  # fills RidePy's cache of shortest paths, as our table is ready too
        space.d(node, 0)
    return SlowSimpleFleetState(
        initial_locations=dict(enumerate(case["start_nodes"].tolist())),
        vehicle_state_class=VehicleState,
        space=space,
        dispatcher=BruteForceTotalTravelTimeMinimizingDispatcher(LocType.INT),
        seat_capacities=int(case["capacity"]),
    )


def requests_of(case: Any) -> list[Any]:
    return [
        TransportationRequest(number, time, origin, destination, 0, pickup_by, 0, dropoff_by)
        for number, (time, origin, destination, pickup_by, dropoff_by) in enumerate(
            case["requests"].tolist()
        )
    ]


def main(case_file: str, result_file: str) -> None:
    case = np.load(case_file)
    fleet, requests = fleet_of(case), requests_of(case)
    began = process_time()
    stops = [event for event in fleet.simulate(requests) if event["event_type"] in COLUMN_OF_EVENT]
    seconds = process_time() - began

    trips = np.full((3, len(requests)), -1)  # vehicle, pick-up, drop-off
    for event in stops:
        trips[0, event["request_id"]] = event["vehicle_id"]
        trips[COLUMN_OF_EVENT[event["event_type"]], event["request_id"]] = round(event["timestamp"])
    np.savez(result_file, trips=trips, seconds=seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
