"""Service areas, networks too large for their table, and reading a town once."""

import io
import json
import zipfile

import numpy as np
import pytest

import ridepool
from ridepool import InputError
from ridepool.inputs import stop_choice
from ridepool.inputs.streets import osm, osm_elements
from ridepool.model import network, travel_times
from tests.extracts import degrees, extract, opened, seconds, trips_between
from tests.towns import helsinki_extract, noted, open_files, trip_shares, write


def grid(side, step=1000, lacks=lambda row, column: False):
    """Node 1 + row × side + column lies at (column, row) × step. `lacks` a street to the east."""
    number = np.arange(1, side * side + 1).reshape(side, side).tolist()
    cells = list(np.ndindex(side, side))
    nodes = {number[r][c]: (c * step, r * step) for r, c in cells}
    streets = [number[r][c : c + 2] for r, c in cells if c + 1 < side and not lacks(r, c)]
    streets += [[number[r][c], number[r + 1][c]] for r, c in cells if r + 1 < side]
    return extract(nodes, {10_000 + at: (ends, "") for at, ends in enumerate(streets)})


def box(west, south, east, north):
    return (*degrees(west - 50, south - 50), *degrees(east + 50, north + 50))


def polygons(*boxes):
    rings = [[(w, s), (e, s), (e, n), (w, n), (w, s)] for w, s, e, n in boxes]
    shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in rings]
    features = [{"type": "Feature", "properties": {}, "geometry": each} for each in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


HORSESHOE = polygons(box(0, 0, 0, 4000), box(0, 0, 4000, 0), box(4000, 0, 4000, 4000))


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("name", ["zone.geojson", "feed.zip", "feed"])
def test_vehicles_may_leave_a_service_area(tmp_path, name):
    feed = {"feed/locations.geojson": HORSESHOE, "feed/stop_times.txt": ""}
    write(tmp_path, {"zone.geojson": HORSESHOE, "feed.zip": zipped(feed), **feed})
    for trips in (
        "from,to\n21,25\n21,13",
        trips_between(((0, 4000), (4000, 4000)), ((0, 0), (2000, 2000))),
    ):
        scenario = opened(tmp_path, grid(5), trips, service_area=tmp_path / name)
        assert trip_shares(scenario) == {("21", "25"): 1} and scenario.network.stop_count == 13
        assert scenario.mean_trip == seconds(opened(tmp_path, grid(5)), 21, 25)
        assert noted(scenario, "dropped as outside `service_area`")


def test_a_service_area_in_parts_or_without_a_node(tmp_path):
    parts = write(tmp_path, {"x.json": polygons(box(0, 0, 0, 0), box(4000, 4000, 4000, 4000))})
    assert set(trip_shares(opened(tmp_path, grid(5), service_area=parts / "x.json"))) == {
        ("1", "25"),
        ("25", "1"),
    }
    along = {"service_area": box(300, 0, 700, 0)}
    trips = trips_between(((300, 0), (700, 0)))
    assert opened(tmp_path, grid(5), trips, **along).mean_trip == pytest.approx(40, abs=2)
    with pytest.raises(InputError, match="fewer than two stops within `service_area`"):
        opened(tmp_path, grid(5), **along)
    write(tmp_path, {"plain.zip": zipped({"stops.txt": "", "stop_times.txt": ""})})
    with pytest.raises(InputError, match=r"has no locations\.geojson"):
        opened(tmp_path, grid(5), service_area=tmp_path / "plain.zip")


def test_an_area_warns_if_it_lengthens_trips(tmp_path):
    area = write(tmp_path, {"zone.geojson": HORSESHOE}) / "zone.geojson"
    [warning] = opened(tmp_path, grid(5), "from,to\n21,25", area=area).warnings
    assert "makes the mean trip about 19" in warning and "`service_area`" in warning
    assert not opened(tmp_path, grid(5), "from,to\n21,5", area=area).warnings
    assert not opened(tmp_path, grid(5), area=box(0, 0, 2000, 3000)).warnings


def test_an_area_that_cuts_nothing_has_no_warning():
    options = ridepool.TownOptions(area="24,60,26,61")
    assert not ridepool.open_scenario(helsinki_extract(), options=options).warnings


@pytest.mark.parametrize(("bridge", "nodes"), [(2, 99), (20, 900)])
def test_only_the_streets_that_trips_can_need_are_read(tmp_path, monkeypatch, bridge, nodes):
    monkeypatch.setattr(osm, "READ_WHOLE_BELOW", 0)
    town = grid(30, lacks=lambda row, column: column == 2 and row != bridge)
    scenario = opened(tmp_path, town, "from,to\n2,5\n2,900", service_area=box(1000, 0, 4000, 2000))
    assert scenario.network.node_count == nodes and scenario.counts["trips_outside_area"] == 1
    assert scenario.mean_trip == seconds(opened(tmp_path, town), 2, 5)


POINTS = np.random.default_rng(0).integers(0, 20, (12, 2, 2)) * 150


def limited(monkeypatch, cells, stops=7_000):
    monkeypatch.setattr(travel_times, "MAX_TABLE_CELLS", cells)
    for module in (network, stop_choice):
        monkeypatch.setattr(module, "MOST_STOPS", stops)


def test_a_large_network_uses_the_demands_places(tmp_path, monkeypatch):
    town, trips = grid(20, 150), trips_between(*POINTS.tolist())
    asked = opened(tmp_path, town, trips, stops="demand")
    limited(monkeypatch, 24 * 400)
    scenario = opened(tmp_path, town, trips)
    assert scenario.digest == asked.digest and noted(scenario, "too large for every node")
    with pytest.raises(InputError, match=r"400 nodes and 400 stops.* With `demand`"):
        opened(tmp_path, town)

    limited(monkeypatch, 24 * 200)
    pruned, count = opened(tmp_path, town, trips), asked.network.stop_count
    assert pruned.network.node_count <= 200 and noted(pruned, "No trip is longer")
    assert pruned.network.node_ids[:count] == asked.network.node_ids[:count]
    np.testing.assert_array_equal(
        pruned.network.ticks_to[:, :count], asked.network.ticks_to[:, :count]
    )
    assert (
        ridepool.simulate(pruned, rate=10, fleet_size=3, dispatcher="balanced").served_share > 0.5
    )

    limited(monkeypatch, 15 * 60)
    thinned = opened(tmp_path, town, trips)
    assert 2 < thinned.network.stop_count < count and noted(thinned, "That moves them by")


def test_an_extract_is_read_once(tmp_path, monkeypatch):
    monkeypatch.setenv("RIDEPOOL_CACHE", str(tmp_path / "cache"))
    reads, read = [], osm_elements.read_elements
    monkeypatch.setattr(osm, "read_elements", lambda *given: reads.append(1) or read(*given))
    first, again = (opened(tmp_path, grid(4), "from,to\n1,16") for _ in range(2))
    assert (again.digest, again.notes, again.counts) == (first.digest, first.notes, first.counts)
    opened(tmp_path, grid(4), "from,to\n2,3", stops="demand", speed_factor=0.5)
    assert len(reads) == 1
    assert opened(tmp_path, grid(4), "from,to\n1,16", posted_speeds=True).digest != first.digest
    assert opened(tmp_path, grid(4, 900), "from,to\n1,16").digest != first.digest
    for file in (tmp_path / "cache" / "towns").iterdir():
        file.write_bytes(file.read_bytes().replace(b"16", b"61"))
    assert opened(tmp_path, grid(4), "from,to\n1,16").digest == first.digest and len(reads) == 4


def test_a_note_on_runs_from_an_earlier_reading(tmp_path, caplog):
    def notes_on(town):
        caplog.clear()
        asked = {"rate": 20, "capacities": 4, "efficiency": 0.3, "requests": 200, "cores": 1}
        ridepool.size(opened(tmp_path, town), database=tmp_path / "runs.sqlite", **asked)
        return [line for line in caplog.messages if "from an earlier reading of town" in line]

    assert [len(notes_on(grid(3, step))) for step in (500, 500, 600, 600)] == [0, 0, 1, 0]


def test_streets_of_no_length_are_no_model_network(tmp_path):
    with pytest.raises(InputError, match="every street has a length of 0"):
        open_files(tmp_path, {"edges.csv": "from,to,length_m\na,b,0\nb,a,0"})
