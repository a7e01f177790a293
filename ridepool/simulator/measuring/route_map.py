"""The routes of a run as GeoJSON: a point for each visit, and a line for the drive to it."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ridepool.base.whole_files import written_whole
from ridepool.model.network import Network
from ridepool.model.routes import Routes
from ridepool.simulator.measuring.exports import Columns

ENDINGS = (".geojson", ".json")
OPENING = '{"type": "FeatureCollection", "name": "ridepool routes", "features": ['


@contextmanager
def map_for(
    path: Path, network: Network, places: np.ndarray
) -> Iterator[Callable[[Routes, Columns], None]]:
    """`places` has the coordinates of the nodes."""
    separator = ""

    def add(routes: Routes, columns: Columns) -> None:
        nonlocal separator
        for shape, coordinates, properties in _features(network, places.round(7), routes, columns):
            geometry = {"type": shape, "coordinates": coordinates}
            feature = {"type": "Feature", "geometry": geometry, "properties": properties}
            file.write(f"{separator}\n{json.dumps(feature)}".encode())
            separator = ","

    with written_whole(path) as file:
        file.write(OPENING.encode())
        yield add
        file.write(b"\n]}\n")


def _features(
    network: Network, places: np.ndarray, routes: Routes, columns: Columns
) -> Iterator[tuple[str, list[Any], dict[str, Any]]]:
    drives, nodes = routes.drives, routes.visits["node"]
    firsts = np.searchsorted(drives["visit"], range(len(nodes) + 1))
    before: dict[str, Any] = {}
    for visit, row in enumerate(zip(*(each.tolist() for each in columns.values()), strict=True)):
        here = dict(zip(columns, row, strict=True))
        del here["x"], here["y"]
        if len(streets := drives[firsts[visit] : firsts[visit + 1]]):
            passed = [nodes[visit - 1], *streets["node"]]
            drive = {
                **{name: here[name] for name in ("replication", "vehicle", "arrival")},
                **{name: before[name] for name in ("departure", "load")},
                "kind": "drive",
                "distance": here["distance"],
                "nodes": [network.node_ids[node] for node in passed],
                "times": [before["departure"], *streets["arrival"] / network.ticks_per_unit],
            }
            yield "LineString", places[passed].tolist(), drive
        yield "Point", places[nodes[visit]].tolist(), here
        before = here
