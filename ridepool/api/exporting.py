"""`ridepool.to_networkx`."""

from contextlib import suppress

import networkx

from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.base.errors import InputError
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.units import MODEL_UNIT


def to_networkx(network: object) -> networkx.DiGraph:
    """The streets that are simulated, for anything that `open_scenario` takes.

    Edges have `travel_time` and, where it is known, `length`. Nodes have `is_stop` and, where
    known, `lon` and `lat`, and `x` and `y` on a plane. Opening the graph again gives the same
    network.
    """
    streets = open_scenario(network).network
    units = ("m", "s") if streets.real else (MODEL_UNIT, MODEL_UNIT)
    graph = networkx.DiGraph(name=streets.name, length_unit=units[0], time_unit=units[1])
    ids = streets.node_ids
    for number, node in enumerate(ids):
        graph.add_node(node, is_stop=number < streets.stop_count)
        if streets.positions is not None:
            graph.nodes[node].update(zip("xy", streets.positions[number].tolist(), strict=True))
    if streets.coordinates is not None and streets.crs is not None:
        with suppress(InputError):  # a system that is not known
            degrees = transformed(streets.coordinates, streets.crs, LON_LAT).round(9).tolist()
            for node, (lon, lat) in zip(ids, degrees, strict=True):
                graph.nodes[node].update(lon=lon, lat=lat)
    for street, ticks in enumerate(streets.ticks.tolist()):
        values = {"travel_time": ticks / streets.ticks_per_unit}
        if streets.lengths is not None:
            values["length"] = float(streets.lengths[street])
        graph.add_edge(ids[streets.tails[street]], ids[streets.heads[street]], **values)
    return graph
