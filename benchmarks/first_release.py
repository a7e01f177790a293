"""The cost of a request today, beside the first release's in the same run.

    python -m benchmarks.first_release DIR [paper] [study] [networks] [fleets] [day]

The two take turns at each setting, so that a slow spell of the machine hits both.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import networkx as nx

from benchmarks.metropolis import LIMITS, manhattan, write_large_day
from benchmarks.speed import SETTINGS
from benchmarks.study import sample_runs
from ridepool.simulator.setting import Setting

FIRST_RELEASE = "652793f"
ROOT = Path(__file__).parents[1]
SCRATCH = TemporaryDirectory()
TURNS, LEAST_SECONDS, MOST_SECONDS = 3, 5, 60  # for each setting
STUDY_SHARE = 0.03
# The loads at which these fleets serve about 95% of the requests.
FLEETS = {
    ("Manhattan", "detour"): {100: 1.0, 1_000: 1.5, 10_000: 2.58},
    ("fleetpy-example", "detour"): {100: 0.8, 1_000: 0.98, 10_000: 1.28},
    ("Manhattan", "balanced"): {1_000: 1.87, 10_000: 3.1},
    ("fleetpy-example", "balanced"): {1_000: 1.3, 10_000: 1.85},
}
REQUESTS_PER_VEHICLE, FEWEST_REQUESTS = 20, 50_000

Place = tuple[Path | str, ...]  # the network, and perhaps the demand
Measured = dict[str, Any]
Simulator = Callable[[Place, dict[str, Any]], Measured]


class Releases(NamedTuple):
    first: Simulator
    today: Simulator


@contextmanager
def simulator_in(folder: Path) -> Iterator[Simulator]:
    with subprocess.Popen(
        [sys.executable, ROOT / "benchmarks/release_worker.py"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as worker:

        def simulate(place: Place, keywords: dict[str, Any]) -> Measured:
            assert worker.stdout is not None
            print(json.dumps([place, keywords], default=str), file=worker.stdin, flush=True)
            return json.loads(worker.stdout.readline())

        yield simulate


@contextmanager
def both_releases() -> Iterator[Releases]:
    with TemporaryDirectory() as folder:
        tree = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "x"], input=tree, cwd=folder, check=True)
        with simulator_in(Path(folder)) as first, simulator_in(ROOT) as today:
            yield Releases(first, today)


def compare(releases: Releases, label: str, place: Place, **keywords: Any) -> float:
    """Print a row, and return the ratio. The first release has `detour` in place of `balanced`."""
    is_new = keywords.get("dispatcher") == "balanced"
    earlier = keywords | {"dispatcher": "detour"} if is_new else keywords
    old: list[Measured] = []
    new: list[Measured] = []
    while sum(run["seconds"] for run in old) < (
        MOST_SECONDS if len(old) < TURNS else LEAST_SECONDS
    ):
        old.append(releases.first(place, earlier))
        new.append(releases.today(place, keywords))
    then, now, share = microseconds(old), microseconds(new), new[0]["served_share"]
    served = "overloaded" if share is None else f"{share:.1%}"
    print_row(label, served, then, now, "" if is_new else agreement(old, new))
    return then / now


def microseconds(runs: Sequence[Measured]) -> float:
    return median(run["seconds"] / run["requests"] * 1e6 for run in runs)


def agreement(old: Sequence[Measured], new: Sequence[Measured]) -> str:
    pairs = zip(old, new, strict=True)
    changed = {name for then, now in pairs for name in then if then[name] != now[name]}
    return ", ".join(sorted(changed - {"seconds"})) or "none"


def print_row(label: str, served: str, then: float, now: float, changed: str) -> None:
    print(f"| {label} | {served} | {then:.3g} | {now:.3g} | {then / now:.2f} | {changed} |")
    sys.stdout.flush()


def fleet_of(setting: Setting) -> dict[str, Any]:
    return {"fleet_size": setting.fleet_size, "load": setting.load, "capacity": setting.capacity}


def paper(releases: Releases, _cities: Path) -> None:
    ratios = []
    for name, setting in SETTINGS:
        ratios.append(compare(releases, f"`{name}`", (name,), **fleet_of(setting)))
    print(f"| Geometric mean | | | | {geometric_mean(ratios):.2f} | |")


def study(releases: Releases, _cities: Path) -> None:
    runs = [((run.label,), fleet_of(run.setting)) for run in sample_runs(STUDY_SHARE)]
    old, new = zip(*([simulate(*run) for simulate in releases] for run in runs), strict=True)
    then, now = (
        sum(run["seconds"] for run in each) / sum(run["requests"] for run in each) * 1e6
        for each in (old, new)
    )
    print_row(f"{len(runs)} runs of the paper's study", "", then, now, agreement(old, new))


def networks(releases: Releases, cities: Path) -> None:
    town = cities / "fleetpy-example"
    for place, fleet_size in (("torus_2500", 2_000), (town, 300), (town, 1_000), (town, 4_000)):
        fleet = {"fleet_size": fleet_size, "load": 2, "capacity": 8, "requests": 150 * fleet_size}
        compare(releases, f"`{Path(place).name}`, {fleet_size:,} vehicles", (place,), **fleet)


def fleets(releases: Releases, cities: Path) -> None:
    places = {
        "Manhattan": (manhattan_as_graphml(cities), manhattan(cities)[1]),
        "fleetpy-example": (cities / "fleetpy-example",),
    }
    for (town, dispatcher), loads in FLEETS.items():
        labelled = {}
        for fleet_size, load in loads.items():
            label = f"{town}, `{dispatcher}`, {fleet_size:,} vehicles at x = {load:g}"
            requests = max(REQUESTS_PER_VEHICLE * fleet_size, FEWEST_REQUESTS)
            keywords = LIMITS | {"dispatcher": dispatcher, "fleet_size": fleet_size, "load": load}
            keywords["requests"] = requests
            if dispatcher == "detour":
                compare(releases, label, places[town], **keywords)
            else:
                labelled[label] = keywords
        # The first release has no `balanced`, so its fleets take turns with each other.
        turns = [
            [releases.today(places[town], each) for each in labelled.values()] for _ in range(TURNS)
        ]
        for label, runs in zip(labelled, zip(*turns, strict=True), strict=True):
            print(f"| {label} | {runs[0]['served_share']:.1%} | | {microseconds(runs):.3g} | | |")


def day(releases: Releases, cities: Path) -> None:
    place = manhattan_as_graphml(cities), write_large_day(cities, Path(SCRATCH.name))
    for dispatcher in ("detour", "balanced"):
        label = f"The large day, `{dispatcher}`, 2,000 vehicles"
        compare(releases, label, place, dispatcher=dispatcher, fleet_size=2_000, **LIMITS)


def manhattan_as_graphml(cities: Path) -> Path:
    """The first release does not read its JSON."""
    graph = nx.node_link_graph(json.loads(manhattan(cities)[0].read_bytes()), edges="links")
    for *_, street in graph.edges(data=True):
        for name in street.keys() - {"length", "travel_time"}:
            del street[name]  # some are lists, which GraphML cannot hold
    nx.write_graphml(graph, path := Path(SCRATCH.name, "Manhattan.graphml"))
    return path


PARTS = {each.__name__: each for each in (paper, study, networks, fleets, day)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="a folder with manhattan/ and fleetpy-example/")
    parser.add_argument("parts", nargs="*", default=list(PARTS), help="by default all")
    arguments = parser.parse_args()
    print("| Setting | Served | First release, µs | Today, µs | Ratio | Changed results |")
    print("|---" * 6 + "|")
    with both_releases() as releases:
        for part in arguments.parts:
            PARTS[part](releases, arguments.cities.resolve())


if __name__ == "__main__":
    main()
