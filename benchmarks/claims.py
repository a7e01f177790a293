"""Set each claim of the paper beside what a finished study measured, as Markdown.

    python benchmarks/claims.py results/ridepool.sqlite --reference DIR

DIR holds the authors' released values as two_node_queue.csv, delay.csv and required_fleet.csv.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ridepool.analysis.collapse import MAX_P_DELAY, claimed_settings
from ridepool.analysis.fleet_estimate import CLOSED_FORM_RANGE
from ridepool.analysis.fleet_search import FleetQuestion
from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.required_fleets import predict_fleet
from ridepool.analysis.results import mean_miss, of_papers_model, steady_settings
from ridepool.analysis.unlimited_runs import UnlimitedRuns
from ridepool.api.predicting import predict
from ridepool.base.errors import InputError
from ridepool.base.values import ARRIVALS
from ridepool.inputs.opening import open_scenario
from ridepool.store.database import Database
from ridepool.store.schema import DERIVED_TABLES
from ridepool.store.sweeps import steady_demand_results
from ridepool.theory.two_nodes import TwoNodeQueue

Row = tuple[str, ...]


class Study:
    def __init__(self, path: Path) -> None:
        database = Database(path)
        self.tables = {name: database.frame(f"SELECT * FROM {name}") for name in DERIVED_TABLES}
        self.steady = steady_settings(of_papers_model(steady_demand_results(database)))
        self.results = database.frame("SELECT * FROM sweep_results")
        if self.tables["universal_function"].empty or self.tables["required_fleets"].empty:
            raise InputError(f"{path} holds no finished run of the paper's or the quick study.")
        self.findings = self.tables["findings"].set_index("name")["value"]

    def sweep(self, prefix: str) -> pd.DataFrame:
        """The results with a seat limit in the sweeps of one figure."""
        rows = self.results[self.results["sweep"].str.startswith(prefix)]
        return rows.dropna(subset="capacity").drop_duplicates("setting_id")

    def collapse(self, prefix: str) -> pd.DataFrame:
        rows = self.tables["collapse"]
        return rows[rows["setting_id"].isin(self.sweep(prefix)["setting_id"])]

    def finding(self, name: str) -> float:
        return self.findings.get(name, np.nan)


def scaling_claims(study: Study) -> Iterator[Row]:
    fig3 = study.sweep("fig3")
    yield (
        "A service can be stable for x < θ",
        f"{(fig3['status'] == 'steady').sum():,} of the {len(fig3):,} settings of Fig. 3 are "
        f"steady, and {(fig3['status'] == 'overloaded').sum():,} overload although x < θ",
    )
    yield (
        "Without a seat limit, E is one function f of B/B½ on all networks",
        f"For x ≥ 1, E misses f by {study.finding('universal_error'):.4f} on average, and by "
        f"{study.finding('universal_left_out_error'):.4f} on a network left out of the fit. "
        f"A monotone interpolation is within {study.finding('universal_monotone_gap'):.4f} of f",
    )
    limits = study.tables["topologies"].set_index("network")["limit_half_fleet_size"]
    half = study.tables["half_efficiency"].query("load == 2").set_index("network")
    ratios = half["half_fleet_size"] / limits
    yield (
        "B½ is about constant for large loads x > 1",
        f"At x = 2, B½ is {ratios.min():.0%} to {ratios.max():.0%} of its value at the top load",
    )
    fig2d, curve = study.collapse("fig2d"), study.tables["universal_function"]
    unscaled = np.interp(
        np.log(fig2d["scaled_fleet_size"]), np.log(curve["scaled_fleet_size"]), curve["efficiency"]
    )
    yield (
        "A seat limit breaks that collapse (Fig. 2d)",
        f"E falls below f(B/B½) by up to {(unscaled - fig2d['efficiency']).max():.3f}, and "
        f"misses it by {mean_miss(fig2d['efficiency'], unscaled):.3f} on average",
    )
    claimed = claimed_settings(study.collapse("fig3"))
    yield (
        f"E_θ(B) ≈ E_∞(B_eff) for p_delay ≤ {MAX_P_DELAY} (Fig. 3b)",
        f"Over {len(claimed):,} settings, B_eff < 1 included, they differ by "
        f"{_miss(claimed, 'effective_efficiency'):.4f} on average; E_∞(B) differs by "
        f"{_miss(claimed, 'unlimited_efficiency'):.4f}",
    )
    beyond = study.collapse("fig3").query("p_delay > @MAX_P_DELAY")
    yield (
        "E = f(B_eff/B½), until p_delay nears 1 (Fig. 3c)",
        f"E misses f by {_miss(claimed, 'universal_efficiency'):.4f} on average, and by "
        f"{_miss(beyond, 'universal_efficiency'):.4f} on the {len(beyond):,} settings with "
        f"p_delay > {MAX_P_DELAY}",
    )


def queueing_claims(study: Study) -> Iterator[Row]:
    for figure, column in (("4a", "efficiency"), ("4b", "p_delay")):
        rows = study.sweep(f"fig{figure}").query("status == 'steady' and load >= 2")
        queues = [TwoNodeQueue(row.load, row.capacity) for row in rows.itertuples()]
        theory = [
            queue.p_delay if column == "p_delay" else queue.efficiency(fleet_size)
            for queue, fleet_size in zip(queues, rows["fleet_size"], strict=True)
        ]
        gaps = (rows[column] - np.array(theory)).groupby(rows["fleet_size"])
        yield (
            f"Two-node theory gives the {column} exactly for one busy vehicle, and is slightly "
            f"optimistic for more (Fig. {figure})",
            "Simulated minus theory for x ≥ 2: "
            + "; ".join(
                f"B = {size}, mean {gap.mean():+.4f}, largest {max(gap, key=abs):+.4f}"
                for size, gap in gaps
            ),
        )
    errors = delay_errors(study)
    better = errors.index[errors["exponential"] < errors["regular"]]
    yield (
        "The mean field estimates p_delay on any network (Fig. 4b inset)",
        f"It misses by {study.finding('delay_error_regular'):.3f} on average with regular "
        f"arrivals, and by {study.finding('delay_error_exponential'):.3f} with exponential ones",
    )
    yield (
        "Exponential arrivals suit large and heterogeneous networks (Fig. S1)",
        f"They do better than regular ones on {', '.join(better) or 'no network'}",
    )


def fleet_claims(study: Study) -> Iterator[Row]:
    fleets = study.tables["required_fleets"].query("network != 'two_nodes'")
    with_limit = fleets["limit_predicted_fleet_size"] / fleets["simulated_fleet_size"] - 1
    yield (
        "The scaling law predicts the required fleet (Fig. 4c)",
        f"Leaving out two_nodes, it misses by {study.finding('required_fleet_error'):.1%} on "
        f"average and by {fleets['prediction_error'].abs().max():.1%} at most",
    )
    yield (
        "At high demand, B½^(∞) can replace B½(T, x)",
        f"At the demand of Fig. 4c, that misses by {with_limit.mean():+.0%} on average",
    )
    counted = study.tables["topologies"]["counted_error"]
    yield (
        "Counting shortest paths estimates B½^(∞) on simple networks",
        f"The count is off by {counted.min():+.0%} to {counted.max():+.0%}",
    )


def unlimited_run_rows(study: Study) -> Iterator[Row]:
    """The mean errors of p_delay in the large fleets of Fig. S1, by each method."""
    large = study.tables["delay_estimates"].query("large_fleet == 1 and p_delay <= @MAX_P_DELAY")
    large = large.merge(study.sweep("figS1")[["network", "load", "capacity"]])
    methods = ["p_delay_regular", "p_delay_exponential", "p_delay_unlimited_run"]
    gaps = large[methods].sub(large["p_delay"], axis=0).abs().groupby(large["network"])
    groups = [(f"`{network}`", rows) for network, rows in gaps]
    for name, rows in [*groups, ("All", gaps.obj)]:
        yield name, str(len(rows)), *(f"{error:.4f}" for error in rows.mean())


def required_fleet_rows(study: Study) -> Iterator[Row]:
    """Which part of the prediction from unlimited runs brings the gain."""
    fleets = study.tables["required_fleets"].query("network != 'two_nodes'")
    half, universal, errors = half_by_load(study.steady), study.tables["universal_function"], []
    for network, rows in fleets.groupby("network"):
        runs, scenario = UnlimitedRuns(study.steady, network), open_scenario(network)
        for row in rows.itertuples():
            question, offered = FleetQuestion(*row[1:6]), scenario.load_at(row.rate, 1)
            delay = runs.delay_estimate(row.capacity)
            fleet_size = predict_fleet(question, offered, delay, half[network], universal)[0]
            errors.append(fleet_size / row.simulated_fleet_size - 1)
    for *method, column in (
        ("f and B½", "Mean field", fleets["prediction_error"]),
        ("f and B½", "Unlimited runs", pd.Series(errors, fleets.index)),
        ("The network's own", "Unlimited runs", fleets["unlimited_run_error"]),
    ):
        few_seats = column[fleets["capacity"] <= 2].mean()
        yield *method, str(column.count()), f"{column.abs().mean():.1%}", f"{few_seats:+.1%}"


def study_checks(study: Study, reference: Path) -> Iterator[Row]:
    claimed = claimed_settings(study.collapse("fig3"))
    count, label = len(claimed), f"Settings of Fig. 3 with p_delay ≤ {MAX_P_DELAY}"
    yield label, f"{count:,}"
    error = _miss(claimed.query("effective_fleet_size >= 1"), "effective_efficiency")
    label = "Mean difference of E_θ(B) and E_∞(B_eff) on those with B_eff ≥ 1"
    yield label, f"{error:.4f}"

    fleets = study.tables["required_fleets"]
    published = _same_network(pd.read_csv(reference / "required_fleet.csv"))
    both = published.merge(fleets, on=["network", "capacity"])
    gaps = (both["simulated_fleet_size"] - both["simulated"]).abs()
    near = gaps <= np.maximum(0.05 * both["simulated"], 1)
    label = "Simulated B_req within 5% or one vehicle of the published one"
    yield label, f"{near.sum()} of {len(near)}"
    for name, label in (
        ("required_fleet_error", "Mean error of the predicted B_req, two_nodes aside"),
        ("required_fleet_error_one_seat", "The same at θ = 1"),
    ):
        error = study.finding(name)
        yield label, f"{error:.1%}"


def theory_checks(reference: Path) -> Iterator[Row]:
    gap = max(
        abs(TwoNodeQueue(row.load, row.capacity).efficiency(row.fleet_size) - row.efficiency)
        for row in pd.read_csv(reference / "two_node_queue.csv").itertuples()
    )
    label = "Largest difference from the published two-node efficiency"
    yield label, f"{gap:.1e}"

    points = _same_network(pd.read_csv(reference / "delay.csv"))
    points = points.query("load / capacity <= 0.7 and network != 'ring_100'")
    for arrivals in ARRIVALS.words:
        ours = [
            predict(name, load=load, capacity=seats, arrivals=arrivals, published=True)
            for name, load, seats in points[["network", "load", "capacity"]].to_numpy()
        ]
        values = np.array([prediction.published_p_delay for prediction in ours])
        gap = (points[f"mean_field_{arrivals}"] - values).abs().max()
        label = f"Largest difference from the published {arrivals} mean field, x/θ ≤ 0.7"
        yield f"{label}, ring_100 aside", f"{gap:.1e}"


def delay_errors(study: Study) -> pd.DataFrame:
    """Each network's mean error of the mean field, for each of its variants."""
    rows = study.tables["delay_estimates"].query("large_fleet == 1").set_index("network")
    variants = [*ARRIVALS.words, *(f"{arrivals}_measured" for arrivals in ARRIVALS.words)]
    gaps = {name: (rows[f"p_delay_{name}"] - rows["p_delay"]).abs() for name in variants}
    return pd.DataFrame(gaps).groupby("network").mean()


def network_rows(study: Study) -> Iterator[Row]:
    rows = study.tables["topologies"].join(delay_errors(study), on="network")
    for row in rows.sort_values("limit_half_fleet_size").itertuples():
        yield (
            f"`{row.network}`",
            f"{row.limit_half_fleet_size:.1f}",
            f"{row.counted_half_fleet_size:.1f} ({row.counted_error:+.0%})",
            f"{row.left_out_error:.4f}",
            f"{row.regular:.3f} ({row.regular_measured:.3f})",
            f"{row.exponential:.3f} ({row.exponential_measured:.3f})",
        )


def closed_form_sentence(study: Study) -> str:
    curve, (lowest, highest) = study.tables["universal_function"], CLOSED_FORM_RANGE
    gaps = (curve["efficiency"] - curve["closed_form_efficiency"]).abs()
    wide, upper = (gaps[curve["efficiency"].between(low, highest)].max() for low in (lowest, 0.5))
    return (
        f"The closed form of f is within {wide:.3f} of the regression for E from {lowest} to "
        f"{highest}, and within {upper:.3f} from 0.5 to {highest}."
    )


def _miss(collapse: pd.DataFrame, column: str) -> float:
    return mean_miss(collapse["efficiency"], collapse[column])


def _same_network(published: pd.DataFrame) -> pd.DataFrame:
    """Without the Delaunay networks, whose random points the authors didn't publish."""
    return published[~published["network"].str.startswith("delaunay")]


def print_table(header: Row, rows: Iterable[Row]) -> None:
    for row in (header, ("---",) * len(header), *rows):
        print("|", " | ".join(row), "|")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("database", type=Path)
    parser.add_argument("--reference", type=Path, required=True, metavar="DIR")
    arguments = parser.parse_args()
    study = Study(arguments.database)
    checks = [*theory_checks(arguments.reference), *study_checks(study, arguments.reference)]

    claims = [*scaling_claims(study), *queueing_claims(study), *fleet_claims(study)]
    print_table(("The paper's claim", "Measured"), claims)
    print_table(("Check", "Measured"), checks)
    header: Row = ("Network", "B½^(∞)", "Counted B½", "Error of f, left out")
    delay = (f"Error of p_delay, {arrivals} (with measured p₁, p∞)" for arrivals in ARRIVALS.words)
    print_table((*header, *delay), network_rows(study))
    print(closed_form_sentence(study), end="\n\n")
    methods = ("Mean field, regular", "Mean field, exponential", "Unlimited run")
    print_table(("Network", "Settings", *methods), unlimited_run_rows(study))
    header = ("Efficiency from", "p_delay from", "Questions", "Mean error", "Bias at θ ≤ 2")
    print_table(header, required_fleet_rows(study))


if __name__ == "__main__":
    try:
        main()
    except (InputError, FileNotFoundError) as error:
        print(f"claims: {error}", file=sys.stderr)
        sys.exit(2)
