import os
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from ridepool import InputError, TownOptions, open_scenario
from ridepool.base.whole_files import written_whole
from ridepool.model import travel_times
from ridepool.model.model_networks import model_network
from ridepool.model.network import build_network
from tests.towns import ROW, open_files, trip_shares, write

RING = np.array([[min(abs(a - b), 9 - abs(a - b)) for a in range(9)] for b in range(9)]) * 10**6


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RIDEPOOL_CACHE", str(tmp_path))
    monkeypatch.setattr(travel_times, "CACHED_FROM_CELLS", 1)
    monkeypatch.setattr(travel_times, "CELLS_PER_PASS", 20)
    return tmp_path / "travel-times"


def test_a_table_is_built_once_and_mapped_by_all(cache, monkeypatch):
    built, passes = [], travel_times._passes
    monkeypatch.setattr(travel_times, "_passes", lambda *given: built.append(1) or passes(*given))
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(travel_times.travel_time_table, [model_network("ring_9")] * 4))
    assert len(built) == 1
    for table in tables:
        np.testing.assert_array_equal(table, RING)
        assert type(table) is np.ndarray and isinstance(table.base, np.memmap)
        assert table.dtype == np.int32 and table.flags.c_contiguous and not table.flags.writeable


def test_a_table_that_was_cut_off_is_rebuilt(cache):
    network = model_network("ring_9")
    write(cache, {f"{network.digest}.int32": b"\0" * 100})
    np.testing.assert_array_equal(network.ticks_to, RING)


@pytest.mark.parametrize("damage", [bytes(8), b"\xff" * 4, b"\1"])
@pytest.mark.parametrize("place", [4, 200, 330])
def test_a_damaged_table_is_rebuilt(cache, damage, place):
    assert model_network("ring_9").ticks_to.size
    [path] = cache.glob("*.int32")
    with path.open("r+b") as file:
        file.seek(place)
        file.write(damage)
    np.testing.assert_array_equal(travel_times.travel_time_table(model_network("ring_9")), RING)


@pytest.mark.parametrize("seed", range(10))
def test_the_compiled_search_gives_scipys_table(monkeypatch, seed):
    generator = np.random.default_rng(seed)
    ring = np.arange(60)
    tails, heads = np.hstack([[ring, np.roll(ring, 1)], generator.integers(60, size=(2, 150))])
    times = generator.lognormal(2, seed / 3, len(tails))
    network = build_network("x", range(60), tails, heads, times, stop_count=50, real=True)
    expected = travel_times.travel_time_table(network)
    monkeypatch.setattr(travel_times, "COMPILED_FROM_CELLS", 0)
    monkeypatch.setattr(travel_times, "CELLS_PER_PASS", 400)
    np.testing.assert_array_equal(travel_times.travel_time_table(network), expected)
    with pytest.raises(InputError, match="cannot reach each other"):
        travel_times.travel_time_table(build_network("x", "ab", [0], [1], [1]))


def test_the_cleaning_removes_only_what_is_abandoned(cache):
    digest, root = "0" * 32, cache.parent
    gone = [f"travel-times/.{digest}.int32.{digest[:8]}.part", f"kernels/{digest}/old.nbi"]
    kept = [f"kernels/{'1' * 32}/new.nbi", "kernels/mine/notes.txt"]
    write(root, dict.fromkeys(gone + kept, "x"))
    for old in (digest, "mine"):
        os.utime(root / "kernels" / old, (0, 0))
    with written_whole(cache / f"{'1' * 32}.int32") as in_use:
        in_use.write(bytes(100_000))
        assert model_network("ring_9").ticks_to.size
    assert [name for name in gone + kept if (root / name).exists()] == kept


def test_a_full_disk_only_costs_the_sharing(cache, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    np.testing.assert_array_equal(model_network("ring_9").ticks_to, RING)
    assert not list(cache.glob("*int32*"))


def test_the_table_unused_for_longest_makes_room(cache, monkeypatch):
    monkeypatch.setattr(travel_times, "MAX_CACHE_BYTES", 1_000)
    write(cache, {"old.int32": b"0" * 400, "recent.int32": b"0" * 400})
    os.utime(cache / "old.int32", (0, 0))
    network = model_network("ring_9")
    assert network.ticks_to.size == 81
    assert {table.stem for table in cache.glob("*.int32")} == {"recent", network.digest}


def test_past_the_limit_the_message_says_how_to_thin(monkeypatch):
    monkeypatch.setattr(travel_times, "MAX_TABLE_CELLS", 1_000)
    for stops in (None, 11):
        with pytest.raises(InputError, match="`stops=10` or fewer"):
            open_scenario(nx.path_graph(100), options=TownOptions(stops=stops))
    thinned = open_scenario(nx.path_graph(100), options=TownOptions(stops=10))
    assert thinned.network.ticks_to.shape == (10, 100)


def test_a_trip_too_long_for_the_table(tmp_path):
    scenario = open_files(tmp_path, {"edges.csv": "from,to,time_h\na,b,600\nb,a,1"})
    with pytest.raises(InputError, match="Check its units"):
        _ = scenario.mean_trip


def test_thinning_spreads_the_stops_and_keeps_the_mean_trip():
    assert open_scenario("ring_100", options=TownOptions(stops=4)).network.node_ids[:4] == (
        ("0", "25", "50", "75")
    )
    thinned = open_scenario("grid_900", options=TownOptions(stops=100))
    assert thinned.mean_trip == pytest.approx(open_scenario("grid_900").mean_trip, rel=0.03)


def test_stops_where_the_demand_is(tmp_path):
    trips = "origin,destination,trips\nb,d,3\nd,b,1\nc,a,0"
    scenario = open_files(tmp_path, ROW, trips, stops="demand")
    assert scenario.network.ticks_to.shape == (2, 4)
    assert trip_shares(scenario) == {("b", "d"): 0.75, ("d", "b"): 0.25}


@pytest.mark.parametrize("listed", ["node\nd\na\ne\n", "stop_id,x,y\nb,10,10\nc,2900,0\nd,0,9e9"])
def test_trips_move_to_the_nearest_listed_stop(tmp_path, listed):
    stops = write(tmp_path, {"stops.csv": listed}) / "stops.csv"
    scenario = open_files(tmp_path, ROW, "origin,destination\nb,c\na,b", stops=stops)
    assert trip_shares(scenario) == {("a", "d"): 1}
    assert (scenario.counts["dropped_stops"], scenario.counts["trips_to_same_stop"]) == (1, 1)
