"""The pages for a board: places, costs, a given fleet with its replay, and designs side by side."""

import html
import json
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ridepool
from ridepool import InputError
from ridepool.base.money import FleetPrices
from ridepool.figures import replay
from ridepool.figures.board import without_flags
from tests.browser import browser_tab, needs_chromium
from tests.days import RULES, STREETS, trip_list
from tests.towns import write

VILLAGE = "</script><b>$Far$ End"
NODES = pd.DataFrame([(n, n // 5 * 500, n % 5 * 500) for n in range(25)], columns=["id", "x", "y"])
NODES.loc[25] = 25, 9_000, 2_000
EDGES = pd.concat(
    [STREETS, STREETS[:1].assign(source=24, target=25, length_m=7000, travel_time_s=700)]
)
ZONES = pd.DataFrame({"name": [VILLAGE], "node": [25]})
LIST = trip_list(np.sort(np.random.default_rng(0).uniform(8, 10, 100)))
LIST.loc[::25, "origin"] = 25
LIST = LIST.assign(wait_s=240, ride_time_s=300)
READING = {"demand": LIST, "zones": ZONES, "window": "08:00-10:00"}
VANS = [{"name": name, "seats": 4} for name in ("Van A", VILLAGE, "Van C")]


def text_of(page, element=None):
    content = page.read_text()
    content = (
        re.search(rf'(?s)<(\w+)[^>]* id="{element}".*?</\1>', content)[0] if element else content
    )
    content = re.sub(r"(?s)<(script|style|svg).*?</\1>|<[^>]*>", " ", content)
    return " ".join(html.unescape(content).split())


@pytest.fixture(scope="module")
def sized(tmp_path_factory):
    page = tmp_path_factory.mktemp("sized") / "page.html"
    asked = {"capacities": 4, "cost_per_hour": "£50", "requests": 500, "cores": 1, **RULES}
    return page, ridepool.size((NODES, EDGES), report=page, **READING, **asked)


def test_a_village_that_is_left_out_is_named_at_the_top(sized):
    page, sizing = sized
    [option], [warning] = sizing.options, sizing.warnings
    assert option.outcome.served_share > 0.95 and f"From {VILLAGE}, " in warning
    assert [place.name for place in option.places if place.falls_short] == [VILLAGE]
    assert warning in text_of(page).partition("The service needs")[0]
    assert text_of(page, "places").split("Mean wait ")[1].startswith(VILLAGE)


def test_the_headline_has_the_cost_of_the_window(sized):
    page, sizing = sized
    fleet = sizing.options[0].fleet_size
    assert sizing.options[0].cost_per_day == pytest.approx(50 * 24 * fleet)
    assert f"£{100 * fleet:.2f} for the 2 h of the window" in sizing.summary
    assert f"about £{100 * fleet} for the 2 h of the window" in text_of(page, "decision")
    assert not re.search("`|--[a-z]", text_of(page).partition("Appendix")[0])
    assert "<script" not in page.read_text()


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("$35", "$35.00"),
        ("35€", "€35.00"),
        ("eur 35", "35.00 EUR"),
        ("35 kr", "35.00 kr"),
        (35, "35.00"),
    ],
)
def test_a_price_keeps_its_currency(typed, shown):
    costs = FleetPrices.on(None, {"cost_per_hour": typed})
    assert costs.money(costs.cost_per_hour) == shown


@pytest.mark.parametrize("typed", ["35min", "$", "3$5", "$-3", "35/mi"])
def test_other_words_are_no_price(typed):
    with pytest.raises(InputError, match="`cost_per_hour` must be a finite number"):
        FleetPrices.on(None, {"cost_per_hour": typed})


def test_flags_stay_out_of_a_warning():
    text = "9% lie outside --service-area or too far (`max_snap`). That is bad. Give --stops 3."
    assert without_flags(text) == "9% lie outside the service area or too far. That is bad."


@pytest.fixture(scope="module", params=["simulate", "route"])
def played(request, tmp_path_factory):
    page = tmp_path_factory.mktemp("played") / "page.html"
    asked = {"vehicles": VANS, "report": page, "routes": True, "cost_per_hour": "$40", **READING}
    if request.param == "route":
        return page, ridepool.route((NODES, EDGES), depot=12, effort=2, **asked)
    return page, ridepool.simulate(
        (NODES, EDGES), period="1h", replay=True, miles=True, **RULES, **asked
    )


def test_the_page_of_a_given_fleet(played):
    page, found = played
    assert f"Passengers per revenue hour {found.passengers_per_revenue_hour:.2f}" in text_of(page)
    assert f"${found.cost_per_passenger:.2f}" in text_of(page) and "about $" in text_of(
        page, "decision"
    )
    if isinstance(found, ridepool.Outcome):
        assert f"Revenue miles {found.revenue_km / 1.609344:.1f}" in text_of(page, "figures")
        recorded = f"Mean wait 4.0 min {found.mean_wait / 60:.1f} min Mean ride 5.0 min"
        assert recorded in text_of(page, "observed")


def state(tab, seconds):
    """Each vehicle on the map, with its place in metres and its load."""
    moved = f"{{const s = document.getElementById('replay-time'); s.value = {seconds};"
    tab.run(moved + "s.dispatchEvent(new Event('input'))}")
    shown = tab.run(
        "[...document.querySelectorAll('.vehicle')].filter(g => g.style.display != 'none').map(g =>"
        "[g.querySelector('title').textContent, g.transform.baseVal[0].matrix.e,"
        "g.transform.baseVal[0].matrix.f, +g.querySelector('text').textContent])"
    )
    scale = 9_000 / replay.SIDE
    return {name: (x * scale, 2_000 - y * scale, load) for name, x, y, load in shown}


@needs_chromium
def test_the_replay_has_each_vehicle_where_its_route_says(played):
    page, found = played
    streets = nx.from_pandas_edgelist(EDGES, edge_attr=True)
    routes, visits = found.routes.assign(stop=found.routes.stop.astype(int)), 0
    with browser_tab() as tab:
        tab.open(page)
        for before, visit in zip(routes.itertuples(), routes[1:].itertuples(), strict=False):
            if visit.kind in ("pickup", "dropoff") and visit.departure > visit.begin + 2:
                x, y, load = state(tab, round(visit.begin) + 1)[visit.vehicle]
                assert (x, y, load) == pytest.approx((visit.x, visit.y, visit.load), abs=1)
                visits += 1
            if visit.kind == "dropoff" and streets.has_edge(before.stop, visit.stop):
                x, y, load = state(tab, round((before.departure + visit.arrival) / 2))[
                    visit.vehicle
                ]
                assert (x, y) == pytest.approx(
                    ((before.x + visit.x) / 2, (before.y + visit.y) / 2), abs=15
                )
                assert load == before.load
                visits += 1
        assert visits > 15 and not tab.errors


@needs_chromium
def test_the_replay_plays_follows_and_shows_who_waits(played):
    page, found = played
    [data] = re.findall('id="replay-data">(.*?)</script>', page.read_text())
    riders = json.loads(data)["riders"]
    assert np.mean([rider[3] for rider in riders]) == found.served_share < 1
    with browser_tab() as tab:
        tab.open(page)

        def read(name, attribute="value"):
            return tab.run(f"document.getElementById('replay-{name}').{attribute}")

        for kind, is_served in (("waiting", 1), ("rejected", 0)):
            state(tab, next(a for _, a, until, s in riders if s == is_served and until > a))
            assert read(kind, "getAttribute('d')").startswith("M")
        state(tab, 9 * 3600)
        assert read("clock", "textContent") == "09:00"
        wait = "new Promise(done => requestAnimationFrame(() => setTimeout(done, 200)))"
        tab.click("#replay-play")
        tab.run(wait)
        tab.click("#replay-play")
        paused = read("time")
        tab.run(wait)
        assert read("time") == paused and int(paused) > 9 * 3600
        whole = read("map", "getAttribute('viewBox')")
        tab.click(".vehicle:last-of-type circle")
        assert read("follow") == "2" and read("counts", "textContent").startswith("Van C has ")
        assert read("map", "getAttribute('viewBox')") != whole
        tab.open(page, width=360, scripts=False)
        seen = tab.run("[document.getElementById('replay').hidden, document.body.scrollWidth]")
        assert seen[0] and seen[1] <= 360 and not tab.errors


def test_a_large_day_is_thinned(tmp_path):
    grid = nx.to_pandas_edgelist(nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 50)))
    streets, page = (
        grid.assign(length_m=100, travel_time_s=12, oneway=False),
        tmp_path / "page.html",
    )
    for rate, is_thinned in ((2_000 / 24, False), (400, True)):
        ridepool.simulate(streets, period="1h", rate=rate, fleet_size=40, report=page, **RULES)
        assert page.stat().st_size < 5_000_000
        assert ("it shows the busiest stretch" in page.read_text()) == is_thinned


@pytest.mark.parametrize(
    "asked", [{"load": 0.5, **RULES}, {"load": 0.5}, {"load": 5, "capacity": 1}]
)
def test_a_model_network_has_a_page_too(tmp_path, asked):
    page, asked = tmp_path / "page.html", asked | ({"stop_time": 0} if "stop_time" in asked else {})
    ridepool.simulate("ring_25", fleet_size=5, requests=300, report=page, **asked)
    assert "a fleet of 5 vehicles" in text_of(page, "answer")
    assert ('id="replay"' in page.read_text()) == ("dispatcher" in asked)


CONFIG = """
sizings:
  everywhere: &design
    {network: ., demand: trips.csv, window: 08:00-10:00, period: 2h, dispatcher: balanced,
     rebalance: true, max_wait: 20min, capacities: 4, requests: 300, cost_per_hour: $50}
  twin: {<<: *design, seed: 1}
  town_only: {<<: *design, service_area: "-10,-10,2100,2100"}
  one_van: {<<: *design, fleet_schedule: van.csv}
"""


def test_a_study_sets_its_designs_side_by_side(tmp_path):
    tables = {"edges.csv": EDGES, "nodes.csv": NODES, "trips.csv": LIST}
    write(tmp_path, {name: table.to_csv(index=False) for name, table in tables.items()})
    write(tmp_path, {"van.csv": "time,vehicles\n08:00,1\n10:00,0"})

    def run(config):
        command = [sys.executable, "-m", "ridepool", "run"]
        subprocess.run(command, cwd=write(tmp_path, {"config.yaml": config}), check=True)
        return ridepool.query(
            "SELECT * FROM sizings", database=tmp_path / "results/ridepool.sqlite"
        )

    answers, page = run(CONFIG).set_index("name"), tmp_path / "results/figures/report.html"
    town_only, text = answers.loc["town_only"], text_of(page)
    assert town_only.list_served_share == pytest.approx(0.96 * town_only.served_share)
    assert f"{town_only.list_served_share:.1%}" in text and "No sweep" not in text
    assert "“One van” misses its targets" in text and answers.status["one_van"] == "given"
    assert "“One van” costs the least" in text and "“Everywhere” and “Twin” in cost" in text
    links = re.findall(r'href="(\.\./sizings/.*?)"', page.read_text())
    titles = {re.search("<title>(.*)</title>", (page.parent / at).read_text())[1] for at in links}
    assert len(titles) == 4

    changed = run(CONFIG.replace("seed: 1", "seed: 2"))
    assert changed.name.value_counts().max() == 1
    assert changed.earlier_name.dropna().tolist() == ["twin"]
