"""Streets from DataFrames: edges alone, or `(nodes, edges)` as OSMnx returns them."""

from typing import Any

import numpy as np
import pandas as pd

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import is_frame
from ridepool.inputs.streets.columns import EDGE_COLUMNS
from ridepool.inputs.streets.csv_files import street_map_of_sheets
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.columns import match_columns
from ridepool.inputs.tables.frames import frame_sheet


def read_frames(network: Any, context: ReadContext) -> StreetMap:
    frames = [network] if is_frame(network) else list(network)
    if len(frames) > 2 or not all(map(is_frame, frames)):
        raise InputError("A network in DataFrames is its edges, or the pair (nodes, edges).")
    if "from" in _roles(frames[0], context) and "from" not in _roles(frames[-1], context):
        frames.reverse()
    *nodes, edges = frames
    has_lines = hasattr(edges, "geom_type") and set(edges.geom_type) == {"LineString"}
    crs = next(filter(None, map(_system, frames)), None)
    if has_lines and edges.crs and not {"length", "time"} & _roles(edges, context).keys():
        flat = edges.to_crs(edges.estimate_utm_crs())
        edges = edges.assign(length_m=flat.length.round(3))
        context.note("The streets' lengths are those of their lines.")
    if has_lines and not nodes:
        nodes = _ends_of_lines(edges, context)
    node_sheets = [frame_sheet(frame, "nodes", in_degrees=False) for frame in nodes]
    sheet = frame_sheet(edges, "edges" if nodes or "to" in _roles(edges, context) else "network")
    streets = street_map_of_sheets([sheet], [*node_sheets], context)
    streets.crs = streets.crs or crs
    return streets


def _system(frame: Any) -> str | None:
    crs = frame.crs if hasattr(frame, "geom_type") else None
    return crs and crs.to_string()


def _roles(frame: Any, context: ReadContext) -> dict[str, int]:
    names = frame_sheet(frame, "edges").names
    matches = match_columns(names, EDGE_COLUMNS, choices=context.choices)
    return {role: match.position for role, match in matches.items()}


def _ends_of_lines(edges: Any, context: ReadContext) -> list[pd.DataFrame]:
    """A table of the nodes, unless the lines disagree on where one is."""
    import shapely

    roles = _roles(edges, context)
    if not {"from", "to"} <= roles.keys():
        return []
    batches = list(frame_sheet(edges, "edges").batches([roles["from"], roles["to"]]))
    ids = np.concatenate([batch[end].to_numpy(object) for end in (0, 1) for batch in batches])
    ends = np.concatenate([shapely.get_point(edges.geometry.array, at) for at in (0, -1)])
    nodes = pd.DataFrame({"node_id": ids, "x": shapely.get_x(ends), "y": shapely.get_y(ends)})
    nodes = nodes[~nodes.round({"x": 5, "y": 5}).duplicated()]
    if nodes["node_id"].duplicated().any():
        context.note("The lines do not show where each node is. Give the pair (nodes, edges).")
        return []
    return [nodes]
