"""Figure 4c: the fleet that a target efficiency needs, predicted and simulated."""

from typing import Any

from matplotlib.ticker import MaxNLocator

from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData

_SHIFT = 0.22  # seats, by which the crosses stand aside


def draw(data: StudyData) -> Drawing | None:
    fleets = ["simulated_fleet_size", "predicted_fleet_size"]
    numbers = data.derived["required_fleets"]
    rows = numbers.dropna(subset=fleets, how="all")
    if rows.empty:
        return None
    # Unlimited seats get a place of their own, to the right of the largest capacity.
    largest = rows["capacity"].fillna(0).max()
    beyond = largest + max(1, round(largest / 6))
    rows = rows.assign(place=rows["capacity"].fillna(beyond))

    figure, axes = parts.figure_with_legend()
    questions = ("network", "rate", "target_efficiency", "arrivals")
    colours: dict[str, Any] = {"hue": "network", "palette": data.styles.colours}
    look = colours | {
        "marker": "_",
        "markeredgewidth": 1,
        "markeredgecolor": "auto",
    }  # for a lone value
    parts.curves(axes, rows, "place", "simulated_fleet_size", *questions, **look)
    parts.dots(axes, rows, "place", "predicted_fleet_size", **data.styles.semantics, s=20)
    cross = colours | {"marker": "x", "linewidth": 0.8, "s": 11, "zorder": 4}
    beside = rows.assign(place=rows["place"] + _SHIFT)
    parts.dots(axes, beside, "place", "unlimited_run_fleet_size", **cross)
    targets = parts.listed(rows["target_efficiency"])
    axes.set_title(f"Target: $E$ ≥ {targets}", loc="right")
    axes.set(xlabel=parts.CAPACITY, ylabel=r"Required fleet size $B_\mathrm{req}$", yscale="log")
    parts.plain_log_ticks(axes.yaxis)
    ticks = MaxNLocator(12, integer=True).tick_values(0, max(largest, 1))
    places = [tick for tick in ticks if 0 < tick <= largest]
    places += [beyond] * bool(rows["capacity"].isna().any())
    axes.set_xticks(places, ["∞" if place == beyond else f"{place:g}" for place in places])
    keys = [parts.key("Simulation", line="-"), parts.key("Prediction", marker="o")]
    if has_runs := rows["unlimited_run_fleet_size"].notna().any():
        keys.append(parts.key("From unlimited runs", marker="x", markeredgewidth=0.6))
    parts.legend(figure, data.styles.handles(rows), keys)

    caption = (
        f"The smallest fleet that reaches an efficiency of {targets} at a fixed request rate. "
        "Lines come from a search by simulation. Markers are predicted from f, B½ and the "
        "mean-field p_delay, without simulating any seat limit."
    )
    if has_runs:
        caption += (
            " Crosses, drawn a little to the right, are not in the paper. They take both the "
            "efficiency and p_delay from the network's own runs with unlimited seats."
        )
    return Drawing("Figure 4c. Required fleets", caption, figure, numbers)
