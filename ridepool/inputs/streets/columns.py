"""The names that node and edge tables, and the attributes of graphs, go by."""

from ridepool.inputs.list_columns import POINT_COLUMNS
from ridepool.inputs.streets.osm_speeds import TAG_KEYS
from ridepool.inputs.streets.osm_tags import ACCESS_KEYS, BUS_KEYS, CAR_SIZE
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.units import LENGTH, SPEED, TIME

_NODE = "node nodes id no nr number junction vertex intersection"
_STREET = "link edge street road segment seg in"
_USUAL = "free flow ff car auto drive driving average avg mean"

OSM_KEYS = ("highway", *ACCESS_KEYS, *BUS_KEYS, *CAR_SIZE)
OSM_KEYS += tuple(key for key in TAG_KEYS if key != "maxspeed")

EDGE_COLUMNS = {
    "from": Column(
        "from from_node from_node_id from_id init_node a_node node_a start_node source_node "
        "tail_node u source tail start origin node1 a",
        phrases=("from start source origin tail init begin upstream",),
        filler=_NODE,
    ),
    "to": Column(
        "to to_node to_node_id to_id term_node b_node node_b end_node target_node "
        "head_node v target head end destination node2 b",
        phrases=("to end target destination dest head term downstream",),
        filler=_NODE,
    ),
    "length": Column(
        "length distance dist len metres meters km miles",
        LENGTH,
        Content.NUMBER,
        ("length distance dist len",),
        _STREET,
    ),
    "time": Column(
        "travel_time free_flow_time drive_time time fftt duration seconds minutes",
        TIME,
        Content.NUMBER,
        ("time duration",),
        f"travel {_STREET} {_USUAL}",
        called="travel_time time",
    ),
    "weight": Column("weight cost", content=Content.NUMBER),
    "speed": Column(
        "free_speed free_flow_speed speed speed_limit avg_speed average_speed mean_speed",
        SPEED,
        Content.NUMBER,
        ("speed",),
        f"travel posted limit {_STREET} {_USUAL}",
    ),
    "maxspeed": Column("maxspeed", SPEED),
    "one_way": Column("directed one_way is_one_way", called="oneway one_way"),
    "two_way": Column("two_way bidirectional"),
    "allowed_uses": Column(
        "allowed_uses allowed_use allowed_modes modes mode", called="modes mode allowed_uses"
    ),
    "facility": Column("facility_type link_type_name"),
    "lanes": Column("lanes"),
    "osmid": Column("osmid"),
    "geometry": Column("geometry wkt geom shape"),
    **{key: Column(key.replace(":", "_")) for key in OSM_KEYS},
}

NODE_COLUMNS = {
    "id": Column(
        "node_id node_index node id osmid name", phrases=(_NODE,), called="node node_id id"
    ),
    "index": Column("index row_number"),
    **POINT_COLUMNS,
    "zone": Column("zone_id zone taz"),
    "type": Column("node_type", called="node_type"),
    "centroid": Column("is_centroid centroid", called="is_centroid"),
    "stop": Column("is_stop", called="is_stop"),
    "stop_only": Column("is_stop_only", called="is_stop_only"),
    "highway": Column("highway"),
}
