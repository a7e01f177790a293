"""Figure 4b: p_delay by queueing theory on two nodes, and by the mean field elsewhere."""

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.paper.figS1_mean_field import large_fleets
from ridepool.figures.paper.two_nodes import compare, two_node_rows
from ridepool.figures.theme import new_figure


def draw(data: StudyData) -> Drawing | None:
    simulated, theory = two_node_rows(data, "fig4b", "p_delay")
    if simulated.empty:
        return None
    estimates = large_fleets(data)[[*POINT, "p_delay", "p_delay_regular"]]
    widths = [1.3, 1] if len(estimates) else [1]
    figure, grid = new_figure(
        1.8 + 3 * sum(widths), 3.4, ncols=len(widths), width_ratios=widths, squeeze=False
    )
    axes, *beside = grid.flat
    keys = compare(axes, simulated, theory, "p_delay")
    axes.set(ylabel=f"Share of delayed requests {parts.P_DELAY}", ylim=(-0.02, 1))
    for place, seats in enumerate(sorted(set(simulated["capacity"]))):
        label = f"{'' if place else '$θ$ = '}{seats:g}"
        axes.text(seats + 0.1, 1.01, label, ha="right", va="bottom", fontsize=8)
    axes.set_title("Two nodes", pad=14)
    for other in beside:
        parts.dots(other, estimates, "p_delay", "p_delay_regular", **data.styles.semantics, s=9)
        parts.diagonal(other, "")
        other.set(xlabel=f"Simulated {parts.P_DELAY}", ylabel="Estimated", xlim=(0, 1), ylim=(0, 1))
        other.set_title("Mean field, large fleets", pad=14)
    parts.legend(figure, keys, data.styles.handles(estimates, line=False))

    caption = (
        "The share of requests whose best offer the seat limit changes, on two nodes. The theory "
        "(lines) is the same for every fleet size, and reaches 1 as the load reaches the capacity."
    )
    if not estimates.empty:
        caption += (
            " The right plot carries the idea to any network: the mean-field estimate with regular "
            "arrivals, against the value simulated in a large fleet."
        )
    numbers = parts.stacked(simulation=simulated, theory=theory, inset=estimates)
    title = "Figure 4b. p_delay by queueing theory"
    return Drawing(title, caption, figure, numbers)
