"""Solves one day with VROOM, PyVRP or OR-Tools, in the environment that has those.

    python peer_solvers.py SOLVER DAY.npz VEHICLES SECONDS

Place 0 is the depot, 1 to n are the pick-ups and n + 1 to 2n the drop-offs. Times are whole
numbers. It prints the routes as JSON, which may leave bookings out or break limits.
"""

import json
import sys
from typing import Any

import numpy as np

Routes = list[list[int]]
END_OF_DAY = 10**7


def with_vroom(day: Any, vehicles: int, seconds: float) -> Routes:
    """It has no limit on its time. Each level searches longer, and one is chosen by the size."""
    import vroom

    count, problem = len(day["times"]) // 2, vroom.Input()
    problem.set_durations_matrix("car", np.ascontiguousarray(day["times"], np.uint32))
    problem.add_vehicle(
        [vroom.Vehicle(n, 0, 0, capacity=[int(day["seats"])]) for n in range(vehicles)]
    )

    def step(place: int) -> Any:
        window = vroom.TimeWindow(int(day["earliest"][place]), int(day["latest"][place]))
        return vroom.ShipmentStep(place, place, 0, int(day["service"]), [window])

    for pickup in range(1, count + 1):
        problem.add_shipment(step(pickup), step(pickup + count), vroom.Amount([1]))
    visits = problem.solve(5 if count <= 400 else 0, nb_threads=1).routes
    visits = visits[visits.location_index > 0]
    return [route.location_index.tolist() for _, route in visits.groupby("vehicle_id")]


def mixed_with_vroom(day: Any, _vehicles: int, _seconds: float) -> Routes:
    """With a `fleet` of depots, seats and wheelchair places. Each route starts with its vehicle."""
    import vroom

    count, problem = len(day["chairs"]), vroom.Input()
    problem.set_durations_matrix("car", np.ascontiguousarray(day["times"], np.uint32))
    shift, begins = (vroom.TimeWindow(*day[name].tolist()) for name in ("shift", "break_begins"))
    for number, (depot, *room) in enumerate(day["fleet"].tolist()):
        rest = vroom.Break(number, [begins], int(day["rest"]), max_load=[0, 0])
        problem.add_vehicle(
            vroom.Vehicle(number, depot, depot, capacity=room, time_window=shift, breaks=[rest])
        )

    def step(place: int) -> Any:
        window = vroom.TimeWindow(int(day["earliest"][place]), int(day["latest"][place]))
        return vroom.ShipmentStep(place, place, 0, int(day["service"][place]), [window])

    for pickup, chairs in enumerate(day["chairs"].tolist(), 1):
        problem.add_shipment(step(pickup), step(pickup + count), vroom.Amount([1 - chairs, chairs]))
    visits = problem.solve(5, nb_threads=1).routes
    visits = visits[visits.type.isin(["pickup", "delivery"])]
    return [[int(at), *route.location_index.tolist()] for at, route in visits.groupby("vehicle_id")]


def with_pyvrp(day: Any, vehicles: int, seconds: float) -> Routes:
    import pyvrp

    count, times = len(day["times"]) // 2, day["times"]

    def limits(place: int) -> list[int]:
        return [int(day["earliest"][place]), int(day["latest"][place]), int(day["service"])]

    problem = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in times],
        [],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(vehicles, [int(day["seats"])])],
        [times],
        [times],
        shipments=[
            pyvrp.Shipment(n, n + count, *limits(n), *limits(n + count), [1])
            for n in range(1, count + 1)
        ],
    )
    best = pyvrp.solve(problem, pyvrp.stop.MaxRuntime(seconds), collect_stats=False).best
    return [
        [1 + at.idx + count * at.is_delivery() for at in route.schedule() if at.is_shipment()]
        for route in best.routes()
    ]


def with_or_tools(day: Any, vehicles: int, seconds: float) -> Routes:
    """Bookings may be left out at a high price, or it would find no first solution."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    count, times = len(day["times"]) // 2, day["times"]
    places = pywrapcp.RoutingIndexManager(len(times), vehicles, 0)
    model = pywrapcp.RoutingModel(places)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(times.tolist()))
    with_stops = times + day["service"] * (np.arange(len(times)) > 0)[:, np.newaxis]
    model.AddDimension(
        model.RegisterTransitMatrix(with_stops.tolist()), END_OF_DAY, END_OF_DAY, False, "time"
    )
    boarding = model.RegisterUnaryTransitVector([0] + [1] * count + [-1] * count)
    model.AddDimension(boarding, 0, int(day["seats"]), True, "seats")
    clock, solver = model.GetDimensionOrDie("time"), model.solver()
    for pickup in range(1, count + 1):
        up, down = map(places.NodeToIndex, (pickup, pickup + count))
        for index, place in ((up, pickup), (down, pickup + count)):
            clock.CumulVar(index).SetRange(int(day["earliest"][place]), int(day["latest"][place]))
        model.AddPickupAndDelivery(up, down)
        model.AddDisjunction([up, down], END_OF_DAY, 2)
        solver.Add(model.VehicleVar(up) == model.VehicleVar(down))
        solver.Add(clock.CumulVar(up) <= clock.CumulVar(down))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    )
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.seconds = round(seconds)
    solution, routes = model.SolveWithParameters(search), []
    for vehicle in range(vehicles if solution else 0):
        index, route = model.Start(vehicle), []
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            route.append(places.IndexToNode(index))
        routes.append(route)
    return routes


SOLVERS = {"VROOM": with_vroom, "PyVRP": with_pyvrp, "OR-Tools": with_or_tools}

if __name__ == "__main__":
    name, path, vehicles, seconds = sys.argv[1:]
    solver = mixed_with_vroom if name == "mixed" else SOLVERS[name]
    found = solver(dict(np.load(path)), int(vehicles), float(seconds))
    print(json.dumps([route for route in found if route]))
