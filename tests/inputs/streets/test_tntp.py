import pytest

from ridepool import InputError
from tests.towns import TNTP, noted, open_files, street_times, trip_shares

UNITS = {"length_unit": "km", "time_unit": "min"}
STREETS = {
    ("10", "30"): 120,
    ("30", "31"): 0.001,
    ("31", "30"): 0.001,
    ("31", "70"): 60,
    ("70", "10"): 240,
}
HEADER = "~ init_node term_node capacity length free_flow_time b power speed toll link_type ;"
SAVED = {
    "plain": TNTP,
    "crlf and tabs": TNTP.replace("\n", "\t\r\n").replace(" 9 ", "\t9\t"),
    "no header": TNTP.replace(HEADER, ""),
    "no first thru node": TNTP.replace("<FIRST THRU NODE> 3\n", ""),
    "impassable links": TNTP + "30 10 9 1 inf 0 4 0 0 1;\n70 31 0 1 0.0 0 4 0 0 0;",
    "no length, endless time": TNTP.replace("30 31 9 0 0", "30 31 9 0 inf"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_no_route_passes_a_centroid(tmp_path, content):
    scenario = open_files(tmp_path, {"x_net.tntp": content}, **UNITS)
    assert street_times(scenario) == STREETS
    assert (scenario.counts["centroids"], scenario.counts["dropped_nodes"]) == (2, 1)


def test_demand_moves_from_centroids_to_their_streets(tmp_path):
    trips = "<TOTAL OD FLOW> 8\n<END OF METADATA>\nOrigin 1\n 1 : 2.0; 2:6;\nOrigin 2\n1 : 0.0"
    scenario = open_files(tmp_path, {"x_net.tntp": TNTP}, trips, **UNITS)
    assert trip_shares(scenario) == {
        ("10", "70"): 1 / 8,
        ("70", "10"): 1 / 8,
        ("10", "30"): 3 / 8,
        ("70", "30"): 3 / 8,
    }


def test_units_from_the_header_and_coordinates_from_beside(tmp_path):
    header = "~\tTail\tHead\tCapacity (veh/h)\tLength (km)\tFree Flow Time (min)\tB\t;"
    nodes = "Node X Y ;\n10 0 0 ;\n30 1 0 ;\n31 1 0 ;\n70 2 0 ;\n"
    files = {"x_net.tntp": TNTP.replace(HEADER, header), "x_node.tntp": nodes}
    scenario = open_files(tmp_path, files)
    assert street_times(scenario) == STREETS
    assert scenario.network.positions[:, 0].tolist() == [0, 1000, 1000, 2000]


def test_a_file_that_was_cut_off_is_noticed(tmp_path):
    scenario = open_files(tmp_path, {"x_net.tntp": TNTP[: TNTP.index("70 99")]}, **UNITS)
    assert noted(scenario, "announces 13 links, but holds 12")


def test_refusals(tmp_path):
    with pytest.raises(InputError, match=r"`length_unit` .* and `time_unit`"):
        open_files(tmp_path, {"x_net.tntp": TNTP})
    with pytest.raises(InputError, match="line 21: a link needs"):
        open_files(tmp_path, {"x_net.tntp": TNTP + "10 30 9"}, **UNITS)
    with pytest.raises(InputError, match="line 3: '2' is not `destination : flow`"):
        open_files(tmp_path, {"x_net.tntp": TNTP}, "Origin 1\n1 : 2;\n2", **UNITS)


def test_units_from_the_original_header(tmp_path):
    original = (
        "<ORIGINAL HEADER>~\ttail node\thead node\tcap\tlength (km)\tfftt(min)\tB\tPower\n<END"
    )
    trips = "<TOTAL OD FLOW> 2.5e+003\n<END OF METADATA>\nOrigin 1\n2 : 2500;"
    scenario = open_files(tmp_path, {"x_net.tntp": TNTP.replace("<END", original)}, trips)
    assert street_times(scenario) == STREETS
    assert not noted(scenario, "announces")


def test_times_can_be_left_out(tmp_path):
    scenario = open_files(tmp_path, {"x_net.tntp": TNTP}, length_unit="km", column="time=none")
    assert street_times(scenario) == STREETS | {("31", "70"): 120}
