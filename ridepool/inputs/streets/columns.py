"""The names that node and edge tables, and the attributes of graphs, go by."""

from ridepool.inputs.streets.osm_tags import ACCESS_KEYS
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.contents import Content
from ridepool.inputs.units import LENGTH, SPEED, TIME

EDGE_COLUMNS = {
    "from": Column(
        "from from_node from_node_id from_id init_node a_node node_a start_node source_node "
        "u source tail start origin node1 a"
    ),
    "to": Column(
        "to to_node to_node_id to_id term_node b_node node_b end_node target_node "
        "v target head end destination node2 b"
    ),
    "length": Column("length distance dist len metres meters km miles", LENGTH, Content.NUMBER),
    "time": Column(
        "travel_time free_flow_time drive_time time fftt duration seconds minutes",
        TIME,
        Content.NUMBER,
    ),
    "weight": Column("weight cost", content=Content.NUMBER),
    "speed": Column(
        "free_speed free_flow_speed speed speed_limit avg_speed average_speed mean_speed",
        SPEED,
        Content.NUMBER,
    ),
    "maxspeed": Column("maxspeed", SPEED),
    "one_way": Column("directed one_way is_one_way"),
    "two_way": Column("two_way bidirectional"),
    "allowed_uses": Column("allowed_uses allowed_use"),
    "facility": Column("facility_type link_type_name"),
    "osmid": Column("osmid"),
    **{key: Column(key) for key in ("highway", *ACCESS_KEYS)},
}

POINT_COLUMNS = {
    "x": Column("x x_coord pos_x easting", content=Content.COORDINATE),
    "y": Column("y y_coord pos_y northing", content=Content.COORDINATE),
    "lon": Column("lon longitude lng long stop_lon", content=Content.COORDINATE),
    "lat": Column("lat latitude stop_lat", content=Content.COORDINATE),
}

NODE_COLUMNS = {
    "id": Column("node_id node_index node id osmid name"),
    "index": Column("index row_number"),
    **POINT_COLUMNS,
    "zone": Column("zone_id zone taz"),
    "type": Column("node_type"),
    "centroid": Column("is_centroid centroid"),
    "stop": Column("is_stop"),
    "stop_only": Column("is_stop_only"),
}
