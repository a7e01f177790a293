"""Turn bans, streets for access only, barriers and bus roads."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest

import ridepool
from ridepool import InputError
from ridepool.inputs.streets.through_traffic import without_short_cuts
from tests.extracts import extract, opened, seconds, trips_between
from tests.towns import ROW, noted, open_files

# From 1 east to 2, where one can turn left to 3, or go round by 4 and 5.
BLOCK = {1: (0, 0), 2: (500, 0), 3: (500, 500), 4: (1000, 0), 5: (1000, 500), 6: (250, 0)}
BLOCK_WAYS = {
    10: ([1, 6], ""),
    11: ([6, 2], ""),
    12: ([2, 3], ""),
    13: ([2, 4, 5, 3], "oneway=yes"),
}
LEFT = [("from", 11), ("via", 2), ("to", 12)]


@pytest.mark.parametrize(
    ("members", "tags", "options", "is_banned"),
    [
        (LEFT, "restriction=no_left_turn", {}, True),
        (LEFT, "restriction:motorcar=no_left_turn", {}, True),
        (LEFT, "restriction=no_left_turn except=psv;bicycle", {}, True),
        ([("from", 11), ("via", 2), ("to", 13)], "restriction=only_straight_on", {}, True),
        ([("from", 10), ("via", 11), ("to", 12)], "restriction=no_left_turn", {}, True),
        ([("from", 10), ("via", 11), ("to", 13)], "restriction=only_straight_on", {}, True),
        (LEFT, "restriction=no_left_turn except=psv;bicycle", {"mode": "psv"}, False),
        (LEFT, "restriction=no_left_turn except=motorcar", {}, False),
        (LEFT, "restriction:hgv=no_left_turn", {}, False),
        (LEFT, "restriction=no_left_turn_on_red", {}, False),
        (LEFT, "restriction=only_left_turn", {}, False),
        (LEFT[:2], "restriction=only_straight_on", {}, False),
        ([*LEFT[:2], ("to", 99)], "restriction=only_straight_on", {}, False),
        ([("from", 10), ("via", 2), ("to", 12)], "restriction=no_left_turn", {}, False),
        (LEFT, "restriction=no_left_turn", {"posted_speeds": True}, False),
    ],
)
def test_a_restriction(tmp_path, members, tags, options, is_banned):
    scenario = opened(tmp_path, extract(BLOCK, BLOCK_WAYS, [(members, tags)]), **options)
    assert (seconds(scenario, 1, 3) > 140) == is_banned
    assert seconds(scenario, 3, 1) < 105 and scenario.network.stop_count == 4


def test_a_ban_holds_between_doors_and_for_a_fleet(tmp_path):
    town = extract(BLOCK, BLOCK_WAYS, [(LEFT, "restriction=no_left_turn")])
    scenario = opened(tmp_path, town, trips_between(((120, 0), (500, 250))))
    assert scenario.mean_trip == pytest.approx(38 + 150 + 25, abs=5)
    run = ridepool.simulate(scenario, rate=2, fleet_size=2, dispatcher="balanced", requests=100)
    assert run.mean_ride == pytest.approx(scenario.mean_trip, rel=0.02)


def matsim(links, bans=None, modes=None):
    """Links are (from, to, seconds)."""
    nodes = "".join(f'<node id="{node}"/>' for node in {end for link in links for end in link[:2]})
    rows = []
    for number, (tail, head, time) in enumerate(links):
        banned = (bans or {}).get(number)
        inner = f'<attribute name="disallowedNextLinks">{json.dumps(banned)}</attribute>'
        rows.append(
            f'<link id="{number}" from="{tail}" to="{head}" length="{10 * time}" freespeed="10" '
            f'modes="{(modes or {}).get(number, "car,drt")}">{inner * bool(banned)}</link>'
        )
    content = f"<network><nodes>{nodes}</nodes><links>{chr(10).join(rows)}</links></network>"
    return {"network.xml": content}


def legal_times(links, bans, start):
    """By a search over the last two links that were driven."""
    graph = nx.DiGraph()
    for before, last in itertools.product([None, *range(len(links))], repeat=2):
        for link, (tail, _, time) in enumerate(links):
            is_next = tail == (start if last is None else links[last][1])
            if is_next and not {(last, link), (before, last, link)} & bans:
                graph.add_edge((before, last), (last, link), weight=time)
    found = nx.single_source_dijkstra_path_length(graph, (None, None))
    return {
        node: min(
            (time for (_, at), time in found.items() if at is not None and links[at][1] == node),
            default=None,
        )
        for node in range(9)
    }


@pytest.mark.parametrize("seed", range(25))
def test_no_way_is_faster_than_the_fastest_legal_one(tmp_path, seed):
    generator = np.random.default_rng(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3)).to_directed()
    links = [(*street, int(generator.integers(20, 99))) for street in grid.edges]
    onward = [
        [n for n, other in enumerate(links) if other[0] == link[1] and other[1] != link[0]]
        for link in links
    ]
    bans, by_link = set(), {}
    for link in generator.choice(len(links), 6).tolist():
        ban = [link]
        for _ in range(generator.integers(1, 3)):
            ban.append(int(generator.choice(onward[ban[-1]])))
        bans.add(tuple(ban))
        by_link.setdefault(link, {"car": []})["car"].append([*map(str, ban[1:])])
    scenario = open_files(tmp_path, matsim(links, by_link))
    network, graph = scenario.network, ridepool.to_networkx(scenario)
    table = network.ticks_to[:, : network.stop_count].astype(int)
    assert np.all(table[:, None, :] <= table[:, :, None] + table[None, :, :])
    limiting = {link for ban in bans for link in ban[:-1]}
    for start in range(9):
        is_free = any(link[1] == start and n not in limiting for n, link in enumerate(links))
        ours = nx.single_source_dijkstra_path_length(graph, str(start), weight="travel_time")
        for end, legal in legal_times(links, bans, start).items():
            soonest = min(time for node, time in ours.items() if node.rstrip("'") == str(end))
            assert end == start or soonest == legal or (soonest > legal and not is_free)


def test_a_ban_on_turning_back_counts_only_beside_another(tmp_path):
    links = [(1, 2, 50), (2, 3, 50), (3, 1, 50), (2, 4, 10), (4, 2, 10), (4, 3, 200)]
    left, back = {0: {"car": [["1"]]}}, {3: {"car": [["4"]]}}
    plain, *banned = (
        open_files(tmp_path, matsim(links, at)) for at in ({}, back, left, left | back)
    )
    assert [seconds(each, 1, 3) for each in banned] == [100, 120, 260]
    assert banned[0].digest == plain.digest


TRIANGLE = [(1, 2, 50), (2, 3, 50), (3, 1, 50), (2, 4, 100), (4, 3, 100)]


def test_matsim_has_links_and_bans_for_each_mode(tmp_path):
    def from_1_to_3(files, **options):
        return seconds(open_files(tmp_path, files, **options), 1, 3)

    assert from_1_to_3(matsim(TRIANGLE, {0: {"car": [["1"]]}})) == 250
    assert from_1_to_3(matsim(TRIANGLE, {0: {"car": [["1"]]}}), mode="drt") == 100
    assert from_1_to_3(matsim(TRIANGLE, modes={1: "car"}), mode="drt") == 250
    assert from_1_to_3(matsim(TRIANGLE, modes={1: "bus,drt_north"})) == 250
    with pytest.raises(InputError, match=r"no link for `mode='dtr'`. Choose from car, drt"):
        from_1_to_3(matsim(TRIANGLE), mode="dtr")
    with pytest.raises(InputError, match="line 1: disallowedNextLinks must be a list"):
        from_1_to_3(matsim(TRIANGLE, {0: {"car": ["1"]}}))


def test_a_mode_that_a_network_cannot_use(tmp_path):
    assert open_files(tmp_path, ROW, mode="psv").warnings == [
        "`mode` is not used, as town names no modes."
    ]
    with pytest.raises(InputError, match="must be car or psv, not 'drt'"):
        opened(tmp_path, short_cut(), mode="drt")


def short_cut(way="", node=""):
    """From 1 to 6 it is 70 s over 3 and 4, and 170 s the way round."""
    nodes = {1: (0, 0), 2: (100, 0), 3: (200, 0, node), 4: (300, 0), 5: (600, 0), 6: (700, 0)}
    ways = {11: ([1, 2], ""), 12: ([5, 6], ""), 13: ([2, 7, 8, 5], "")}
    ways |= {14: ([2, 3, 4], way), 15: ([4, 5], way)}
    return extract(nodes | {7: (100, 500), 8: (600, 500)}, ways)


@pytest.mark.parametrize(
    ("way", "node", "mode", "expected"),
    [
        ("", "", None, 70),
        *((f"access={who}", "", None, 170) for who in ("destination", "customers", "residents")),
        ("motor_vehicle=destination", "", None, 170),
        ("access=destination motorcar=yes", "", None, 70),
        ("highway=service", "", None, 170),
        *((limit, "", None, 170) for limit in ("maxheight=1.8", "maxwidth=1,5m", "maxweight=1.5")),
        ("maxheight=6&apos;2&quot;", "", None, 170),
        *(
            (limit, "", None, 70)
            for limit in ("maxheight=3.5", "maxheight=default", "maxweight=7.5")
        ),
        ("construction=yes", "", None, 170),
        ("construction=minor", "", None, 70),
        ("", "barrier=height_restrictor maxheight=1.8", None, 170),
        ("", "barrier=height_restrictor maxheight=2.8", None, 70),
        ("", "barrier=gate", None, 130),
        ("", "barrier=gate access=destination", None, 170),
        ("", "barrier=lift_gate access=yes", None, 70),
        ("", "barrier=bollard bollard=rising", None, 70),
        *(
            (way, node, mode, expected)
            for way, node in [
                ("motor_vehicle=no psv=yes", ""),
                ("access=no bus=designated", ""),
                ("access=psv", ""),
                ("highway=busway", ""),
                ("highway=service access=no bus=yes", ""),
                ("highway=pedestrian psv=yes", ""),
                ("oneway=-1 oneway:psv=no", ""),
                ("oneway=-1 busway=opposite_lane", ""),
                ("", "barrier=lift_gate motor_vehicle=no psv=yes"),
                ("", "barrier=bus_trap"),
            ]
            for mode, expected in ((None, 170), ("psv", 70))
        ),
        ("psv=no", "", "psv", 170),
        ("highway=pedestrian", "", "psv", 170),
    ],
)
def test_through_traffic(tmp_path, way, node, mode, expected):
    assert (
        0 <= seconds(opened(tmp_path, short_cut(way, node), mode=mode), 1, 6) - expected + 0.1 < 6
    )


@pytest.mark.parametrize("way", ["access=destination", "highway=service"])
def test_a_stop_on_a_street_for_access_opens_no_short_cut(tmp_path, way):
    scenario = opened(tmp_path, short_cut(way), "from,to\n1,4\n1,6")
    assert scenario.counts["trips_kept"] == 2 and seconds(scenario, 1, 6) >= 170
    assert max(seconds(scenario, 1, 4), seconds(scenario, 4, 1)) < 40


@pytest.mark.parametrize("seed", range(20))
def test_streets_for_access_shorten_no_way_between_public_ones(seed):
    generator = np.random.default_rng(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    ends = np.array(grid.edges)
    times, is_local = (
        generator.integers(10, 99, len(ends)) * 1.0,
        generator.random(len(ends)) < 0.35,
    )
    ends, times, is_local = (
        np.vstack([ends, ends[:, ::-1]]),
        np.tile(times, 2),
        np.tile(is_local, 2),
    )
    slowed = without_short_cuts(36, *ends.T, times, is_local)
    whole, public = nx.DiGraph(), nx.DiGraph()
    whole.add_weighted_edges_from(zip(*ends.T, slowed, strict=True))
    public.add_weighted_edges_from(zip(*ends[~is_local].T, times[~is_local], strict=True))
    core = max(nx.strongly_connected_components(public), key=len)
    assert np.all(slowed >= times) and np.all(slowed[~is_local] == times[~is_local])
    for start in core:
        ours, theirs = (nx.single_source_dijkstra_path_length(at, start) for at in (whole, public))
        assert all(ours[end] == theirs[end] for end in core)


def test_a_graphs_street_for_access(tmp_path):
    files = {
        "edges.csv": "from,to,time_s,oneway,access\na,b,10,no,destination\na,c,50,no,\nc,b,50,no,"
    }
    assert seconds(open_files(tmp_path, files), "a", "b") == 100
    assert seconds(open_files(tmp_path, files, posted_speeds=True), "a", "b") == 10
    assert not noted(open_files(tmp_path, files), "Forbidden turns")
