"""The cost of a request in the working tree, beside an earlier commit's in the same run.

    python -m benchmarks.earlier_commit COMMIT DIR [PART ...]

The two take turns at each setting, so that a slow spell of the machine hits both. A ratio is the
earlier time over today's, so above 1 today is faster.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd

import ridepool
from benchmarks.metropolis import LIMITS, manhattan, write_large_day
from benchmarks.own_rule import RULE
from benchmarks.speed import SETTINGS
from benchmarks.study import sample_runs
from ridepool.model.flows import FlowDemand
from ridepool.simulator.setting import Setting

ROOT = Path(__file__).parents[1]
TURNS, LEAST_SECONDS, MOST_SECONDS = 3, 5, 60  # for each setting
STUDY_SHARE = 0.03
# The loads at which these fleets serve about 95% of the requests.
FLEETS = {
    ("Manhattan", "detour"): {100: 0.98, 1_000: 1.45, 10_000: 2.53},
    ("fleetpy-example", "detour"): {100: 0.8, 1_000: 0.98, 10_000: 1.28},
    ("Manhattan", "balanced"): {1_000: 1.82, 10_000: 3.05},
    ("fleetpy-example", "balanced"): {142: 1.0, 1_000: 1.3, 10_000: 1.85},
}
REQUESTS_PER_VEHICLE, FEWEST_REQUESTS = 20, 50_000
COLUMNS = (
    "Setting",
    "Served",
    "Earlier, µs",
    "Today, µs",
    "Ratio of medians",
    "Ratio of best",
    "Changed results",
)

Place = tuple[Path | str, ...]  # the network, and perhaps the demand
Measured = dict[str, Any]


class NoOutcome(Exception):
    """One of the two refused a setting, or crashed on it."""


class Worker:
    """A process that simulates with the ridepool in one folder. After a crash, another starts."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.folder = name, folder
        self.process: subprocess.Popen[str] | None = None

    def simulate(self, place: Place, keywords: dict[str, Any]) -> Measured:
        self.process = self.process or subprocess.Popen(
            [sys.executable, ROOT / "benchmarks/commit_worker.py"],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self.process.stdout is not None
        with suppress(BrokenPipeError):
            print(json.dumps([place, keywords], default=str), file=self.process.stdin, flush=True)
        if not (line := self.process.stdout.readline()):
            self.close()
            raise NoOutcome(f"{self.name} crashed")
        answer = json.loads(line)
        if "refused" in answer:
            raise NoOutcome(f"{self.name} refuses it: {' '.join(answer['refused'].split())}")
        return answer

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None


class Workers(NamedTuple):
    earlier: Worker
    today: Worker


class Ratios(NamedTuple):
    of_medians: float
    of_best: float  # less affected by a slow spell of the machine


@contextmanager
def both_workers(commit: str) -> Iterator[Workers]:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"{commit} is not a commit of this repository.")
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
        with (
            closing(Worker(commit, Path(folder))) as earlier,
            closing(Worker("The working tree", ROOT)) as today,
        ):
            yield Workers(earlier, today)


def compare(workers: Workers, label: str, place: Place, **keywords: Any) -> Ratios | None:
    """Print a row, and return its ratios if both simulate the setting."""
    old: list[Measured] = []
    new: list[Measured] = []
    try:
        while sum(run["seconds"] for run in old) < (
            MOST_SECONDS if len(old) < TURNS else LEAST_SECONDS
        ):
            old.append(workers.earlier.simulate(place, keywords))
            new.append(workers.today.simulate(place, keywords))
    except NoOutcome as reason:
        print_reason(label, reason)
        return None
    then, now = ([microseconds([run]) for run in runs] for runs in (old, new))
    ratios = Ratios(median(then) / median(now), min(then) / min(now))
    share = new[0]["served_share"]
    served = "overloaded" if share is None else f"{share:.1%}"
    times = f"{median(then):.3g}", f"{median(now):.3g}"
    print_row(label, served, *times, *(f"{ratio:.3f}" for ratio in ratios), changes(old, new))
    return ratios


def microseconds(runs: Sequence[Measured]) -> float:
    return sum(run["seconds"] for run in runs) / sum(run["requests"] for run in runs) * 1e6


def changes(old: Sequence[Measured], new: Sequence[Measured]) -> str:
    """Those of the earlier commit's measurements that have other values today."""
    pairs = zip(old, new, strict=True)
    changed = {name for then, now in pairs for name in then if then[name] != now.get(name)}
    return ", ".join(sorted(changed - {"seconds"})) or "none"


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_reason(label: str, reason: NoOutcome) -> None:
    print_row(label, *[""] * (len(COLUMNS) - 2), str(reason).replace("|", r"\|"))


def fleet_of(setting: Setting) -> dict[str, Any]:
    return {"fleet_size": setting.fleet_size, "load": setting.load, "capacity": setting.capacity}


def paper(workers: Workers, _cities: Path) -> None:
    rows = [compare(workers, f"`{name}`", (name,), **fleet_of(each)) for name, each in SETTINGS]
    if compared := [ratios for ratios in rows if ratios]:
        means = (f"{geometric_mean(column):.3f}" for column in zip(*compared, strict=True))
        print_row("Geometric mean", "", "", "", *means, "")


def study(workers: Workers, _cities: Path) -> None:
    """Each run is simulated once, so the row has the ratio of the totals, and no best times."""
    runs = [((run.label,), fleet_of(run.setting)) for run in sample_runs(STUDY_SHARE)]
    label = f"{len(runs)} runs of the paper's study, in total"
    try:
        old, new = zip(*([each.simulate(*run) for each in workers] for run in runs), strict=True)
    except NoOutcome as reason:
        print_reason(label, reason)
        return
    then, now = microseconds(old), microseconds(new)
    print_row(label, "", f"{then:.3g}", f"{now:.3g}", f"{then / now:.3f}", "", changes(old, new))


def networks(workers: Workers, cities: Path) -> None:
    town = cities / "fleetpy-example"
    for place, fleet_size in (("torus_2500", 2_000), (town, 300), (town, 1_000), (town, 4_000)):
        fleet = {"fleet_size": fleet_size, "load": 2, "capacity": 8, "requests": 150 * fleet_size}
        compare(workers, f"`{Path(place).name}`, {fleet_size:,} vehicles", (place,), **fleet)


def by_node_id(network: Path, demand: Path, folder: Path) -> Place:
    """The streets and trips as they are read today, in files that every commit reads alike."""
    scenario = ridepool.open_scenario(network, demand)
    streets, flows = scenario.network, scenario.demand
    assert isinstance(flows, FlowDemand)
    stops, place = flows.stops[flows.first_stop[:-1]], (folder / "edges.csv", folder / "flows.csv")
    edges = {"from": streets.tails, "to": streets.heads, "length_m": streets.lengths}
    edges["travel_time_s"] = streets.ticks / streets.ticks_per_unit
    trips = {"origin": stops[flows.origins], "destination": stops[flows.destinations]}
    for path, columns in zip(place, (edges, trips | {"trips": flows.pair_weights}), strict=True):
        pd.DataFrame(columns).to_csv(path, index=False)
    return place


def fleets(workers: Workers, cities: Path) -> None:
    with TemporaryDirectory() as folder:
        places = {
            "Manhattan": by_node_id(*manhattan(cities), Path(folder)),
            "fleetpy-example": (cities / "fleetpy-example",),
        }
        for (town, dispatcher), loads in FLEETS.items():
            for fleet_size, load in loads.items():
                label = f"{town}, `{dispatcher}`, {fleet_size:,} vehicles at x = {load:g}"
                requests = max(REQUESTS_PER_VEHICLE * fleet_size, FEWEST_REQUESTS)
                fleet = {"fleet_size": fleet_size, "load": load, "requests": requests}
                compare(workers, label, places[town], dispatcher=dispatcher, **fleet, **LIMITS)


def day(workers: Workers, cities: Path) -> None:
    with TemporaryDirectory() as folder:
        place = manhattan(cities)[0], write_large_day(cities, Path(folder))
        for dispatcher in ("detour", "balanced"):
            label = f"The large day, `{dispatcher}`, 2,000 vehicles"
            compare(workers, label, place, dispatcher=dispatcher, fleet_size=2_000, **LIMITS)


def days(workers: Workers, cities: Path) -> None:
    for dispatcher in ("detour", "balanced"):
        label = f"Manhattan by the hour, `{dispatcher}`, 200 vehicles"
        keywords = LIMITS | {"dispatcher": dispatcher, "fleet_size": 200, "period": "1h"}
        compare(workers, label, manhattan(cities), **keywords)


def rule(workers: Workers, cities: Path) -> None:
    fleet: dict[str, Any] = {"dispatcher": RULE, "fleet_size": 100, "requests": 10_000}
    compare(workers, "`torus_25`, own rule", ("torus_25",), load=2, capacity=4, **fleet)
    compare(workers, "Manhattan, own rule", manhattan(cities), load=1, **fleet, **LIMITS)


PARTS = {each.__name__: each for each in (paper, study, networks, fleets, day, days, rule)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commit", help="a commit, tag or branch of this repository")
    parser.add_argument("cities", type=Path, help="a folder with manhattan/ and fleetpy-example/")
    names = ", ".join(PARTS)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=f"{names}; by default all")
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {names}")
    with both_workers(arguments.commit) as workers:
        print_row(*COLUMNS)
        print_row(*["---"] * len(COLUMNS))
        for part in arguments.parts:
            PARTS[part](workers, arguments.cities.resolve())


if __name__ == "__main__":
    main()
