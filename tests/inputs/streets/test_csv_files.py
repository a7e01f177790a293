import pytest

from ridepool import InputError, TownOptions, open_scenario
from ridepool.study.scenario_sources import ScenarioSource
from tests.towns import ROW, noted, open_files, street_times, trip_shares, write

GMNS = {
    "config.csv": "dataset_name,long_length,speed\nTest,mile,mph\n",
    "node.csv": "node_id,node_type,zone_id\n1,,\n2,,\n3,,7\n4,,\n9,Centroid,8\n",
    "link.csv": """link_id,from_node_id,to_node_id,directed,length,free_speed,allowed_uses
a,1,2,FALSE,1,60,
b,2,3,TRUE,1,30,"WALK, MOTOR"
c,3,1,,0.5,30,ALL
d,1,3,TRUE,0.1,30,"WALK,BIKE"
e,3,4,FALSE,1,30,bus
f,9,1,FALSE,0,,
g,9,2,FALSE,0,,
""",
    "use_group.csv": 'use_group,uses\nMOTOR,"LIGHT, TRUCK"\nLIGHT,"SOV, HOV2"\n',
}


def edges(tmp_path, content, **options):
    return open_files(tmp_path, {"edges.csv": content}, **options)


def test_fleetpy(tmp_path):
    files = {
        "base/nodes.csv": "node_index,is_stop_only,pos_x,pos_y\n0,True,0,0\n1,False,90,0\n",
        "base/edges.csv": "from_node,to_node,distance,travel_time\n0,1,100,12.5\n1,0,100,10\n",
    }
    scenario = open_files(tmp_path, files)
    assert street_times(scenario) == {("0", "1"): 12.5, ("1", "0"): 10}
    assert scenario.network.name == "town" and noted(scenario, "is_stop_only")


def test_gmns(tmp_path):
    scenario = open_files(tmp_path, GMNS, "o_zone_id,d_zone_id,volume\n8,7,5\n")
    assert street_times(scenario) == {
        ("1", "2"): 60,
        ("2", "1"): 60,
        ("2", "3"): 120,
        ("3", "1"): 60,
    }
    assert trip_shares(scenario) == {("1", "3"): 0.5, ("2", "3"): 0.5}
    counts = {"closed_edges": 2, "centroids": 1, "dropped_nodes": 1}
    assert counts.items() <= scenario.counts.items()


def test_a_config_that_names_the_wrong_unit(tmp_path):
    links = "from_node_id,to_node_id,directed,length,free_speed\n1,2,0,5280,60\n"
    files = GMNS | {"link.csv": links}
    for options in ({}, {"length_unit": "mi"}):
        with pytest.raises(InputError, match=r"implausible\. Set `length_unit`"):
            open_files(tmp_path, files, **options)
    assert open_files(tmp_path, files, length_unit="feet").mean_trip == 60


def test_lengths_that_contradict_the_coordinates(tmp_path):
    files = {
        "nodes.csv": "id,lon,lat\na,0,50\nb,0,50.01\n",
        "edges.csv": "from,to,length_m\na,b,3648\nb,a,3648\n",
    }
    with pytest.raises(InputError, match=r"3\.28 times as long"):
        open_files(tmp_path, files)
    assert noted(open_files(tmp_path, files, length_unit="m"), "Check the units")
    assert not noted(open_files(tmp_path, files, length_unit="ft"), "Check the units")


def test_time_from_the_file_then_the_speed_then_the_default(tmp_path):
    content = "from,to,length_km,time_min,speed_kph\na,b,1,3,60\nb,c,1,,60\nc,a,1,,\n"
    scenario = edges(tmp_path, content, default_speed=10)
    assert street_times(scenario) == {("a", "b"): 180, ("b", "c"): 60, ("c", "a"): 360}
    assert scenario.network.lengths.tolist() == [1000] * 3
    assert noted(scenario, "10 km/h: 1.")


def test_streets_without_lengths_are_straight_lines(tmp_path):
    files = {"nodes.csv": "id,lon,lat\na,0,50\nb,0,50.01\n", "edges.csv": "from,to\na,b\nb,a\n"}
    assert open_files(tmp_path, files).network.lengths == pytest.approx(1112, abs=0.1)


def test_parallel_streets_loops_and_streets_of_no_length(tmp_path):
    scenario = edges(tmp_path, "from,to,length_m\na,b,500\na,b,250\nb,b,50\nb,a,0\n")
    assert street_times(scenario) == {("a", "b"): 30, ("b", "a"): 0.001}
    counts = {"parallel_edges": 1, "self_loops": 1, "zero_time_edges": 1}
    assert counts.items() <= scenario.counts.items()


@pytest.mark.parametrize(
    ("rows", "streets"),
    [
        ("from,to,time_s\na,b,1\nb,c,1\nc,a,1\nc,d,1", "ab bc ca"),
        ("from,to,time_s\na,b,1\nb,c,1", "ab ba bc cb"),
        ("from,to,time_s,oneway\na,b,1,\nb,c,1,yes\na,c,1,-1", "ab ba bc ca"),
        ("from,to,time_s,two_way\na,b,1,1\nb,c,1,\nc,a,1,0", "ab ba bc ca"),
    ],
)
def test_directions(tmp_path, rows, streets):
    assert sorted(map("".join, street_times(edges(tmp_path, rows)))) == streets.split()


def test_names_that_look_alike_are_pointed_out(tmp_path):
    assert noted(edges(tmp_path, "from,to,time_s\nPark,b,1\nb,park,1\nb,Park,1"), "look alike")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"edges.csv": "from,to,length\na,b,5"}, "does not state its units. Give `length_unit`"),
        ({"edges.csv": "from,to,length_m,time\na,b,5,1"}, r"Give `time_unit` \(s"),
        ({"edges.csv": "from,to,length_m,time_min\na,b,500,60"}, "speed is 0.5 km/h"),
        ({"edges.csv": "from,to,length_m\na,b,5\nb,a,"}, "line 3: length_m is blank"),
        ({"edges.csv": "from,to,lanes\na,b,5"}, "needs a column named length"),
        (ROW | {"edges.csv": "from,to,time_s\na,z,5"}, "line 2: to 'z' is not among the nodes"),
        (ROW | {"nodes.csv": "id,x,y\na,0,0\na,1,1"}, "line 3: id 'a' is listed twice"),
        ({"a.graphml": "", "b.graphml": ""}, "several networks"),
        ({"notes.txt": ""}, "holds no network"),
    ],
)
def test_refusals(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, files)


def test_only_content_decides_the_digest(tmp_path):
    digest = open_files(tmp_path / "here", ROW).digest
    header, *rows = ROW["edges.csv"].splitlines()
    moved = {"My Links.CSV": "\n".join([header, *rows[::-1]]), "My Nodes.CSV": ROW["nodes.csv"]}
    assert open_files(tmp_path / "there", moved).digest == digest
    changed = ROW | {"edges.csv": ROW["edges.csv"].replace("100,no", "101,no", 1)}
    assert open_files(tmp_path / "here", changed).digest != digest


def test_any_of_its_files_names_a_network(tmp_path):
    write(tmp_path, GMNS | {"od.csv": "", "stops.csv": ""})
    sources = [tmp_path, tmp_path / "link.csv", str(tmp_path / "node.csv")]
    assert len({open_scenario(source).digest for source in sources}) == 1
    files = ScenarioSource.beside(tmp_path, ".", "od.csv", {"stops": "stops.csv"}).files()
    assert sorted(files) == sorted(tmp_path.iterdir())
    assert ScenarioSource.beside(tmp_path, "torus_25", None, {}).files() == []
    with pytest.raises(InputError, match=r"no file .* Did you mean 'link\.csv'"):
        open_scenario(tmp_path / "lnk.csv")


@pytest.mark.parametrize(
    ("header", "values"),
    [("km,Minutes", "1,1"), ("metres,seconds", "1000,60"), ("km,Avg speed (km/h)", "1,60")],
)
def test_a_unit_alone_names_its_column(tmp_path, header, values):
    edges = f"from,to,{header}\na,b,{values}\nb,a,{values}\n"
    assert open_files(tmp_path, {"edges.csv": edges}).mean_trip == 60


def test_a_column_of_directions_is_not_ignored_silently(tmp_path):
    edges = "from,to,km,Direction\na,b,1,both\nb,c,1,both\nc,a,1,forward\n"
    assert noted(open_files(tmp_path, {"edges.csv": edges}), "'Direction' is not used")


@pytest.mark.parametrize(
    "content",
    [
        "from_node_,to_node_id,length_m,free_speed,allowed_us\n"
        "a,b,1000,36,auto\nb,a,1000,36,ｃａｒ\nb,c,9,5,walk",
        "link,from_node,to_node,length,freespeed,modes\n"
        "1,a,b,1000,10,car\n2,b,a,1000,10,car\n3,a,b,9,Infinity,pt",
        "Start Junction,End Junction,Segment Length (m),Avg Travel Time (s)\n"
        "a,b,500,100\nb,a,500,100",
        "from,to,length,speed\na,b,1 km,36 km/h\nb,a,1000 m,10m/s",
        "from,to,time_s,mode\na,b,100,cbw\nb,a,100,cb",
    ],
    ids=["cut short", "matsim", "words", "units in cells", "modes in a code"],
)
def test_columns_as_other_programs_write_them(tmp_path, content):
    assert street_times(edges(tmp_path, content)) == {("a", "b"): 100, ("b", "a"): 100}


def test_a_unit_in_some_cells_says_nothing_about_the_others(tmp_path):
    content = "from,to,length_m,speed\na,b,1609.344,30 mph\nb,a,1000,36"
    with pytest.raises(InputError, match=r"line 3: .*`speed_unit`"):
        edges(tmp_path, content)
    assert street_times(edges(tmp_path, content, speed_unit="km/h")) == {
        ("a", "b"): 120,
        ("b", "a"): 100,
    }


def test_choosing_and_leaving_out_columns(tmp_path):
    content = "from,to,length_m,time_s,AM peak time (min)\na,b,500,30,2\nb,a,500,30,2"
    assert noted(edges(tmp_path, content), "`column='travel_time=AM peak time (min)'` uses it")
    assert edges(tmp_path, content, column="time=AM peak time (min)").mean_trip == 120
    assert edges(tmp_path, content, column="time=none").mean_trip == 60
    content = content.replace("AM peak time (min)", "AM speed (m/s)")
    assert noted(edges(tmp_path, content), "looks like a speed")
    assert edges(tmp_path, content, column="speed=AM speed (m/s)").mean_trip == 250


def test_two_way_streets_with_a_row_for_each_direction(tmp_path):
    content = "u,v,oneway,time_s\n1,2,False,60\n2,1,False,240\n"
    assert street_times(edges(tmp_path, content)) == {("1", "2"): 60, ("2", "1"): 240}
    assert street_times(edges(tmp_path, content + "2,3,False,1\n3,4,False,1"))["2", "1"] == 60


def test_gmns_groups_with_blanks_and_links_without_lanes(tmp_path):
    links = "from_node_id,to_node_id,directed,length,lanes,allowed_uses\n"
    links += "1,2,0,1,1,Motor Vehicles\n1,3,0,1,0,\n2,3,0,1,2,\n9,3,0,0,0,"
    files = GMNS | {
        "link.csv": links,
        "use_group.csv": 'use_group,uses\nmotor vehicles,"sov,truck"',
    }
    scenario = open_files(tmp_path, files, "o_zone_id,d_zone_id\n8,1")
    assert sorted(map("".join, street_times(scenario))) == ["12", "21", "23", "32"]
    assert trip_shares(scenario) == {("3", "1"): 1}


def test_a_speed_factor_scales_any_network(tmp_path):
    assert open_files(tmp_path, ROW, speed_factor=0.8).mean_trip == pytest.approx(500 / 3 / 0.8)
    assert open_scenario("ring_5", options=TownOptions(speed_factor=2)).mean_trip == 0.75
