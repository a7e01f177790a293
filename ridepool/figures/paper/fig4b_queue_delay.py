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
    figure, axes = new_figure(7.2, 3.9)
    keys = compare(axes, simulated, theory, "p_delay", coloured_by="capacity")
    axes.set(ylabel=f"Share of delayed requests {parts.P_DELAY}", ylim=(-0.02, 1))

    estimates = large_fleets(data)[[*POINT, "p_delay", "p_delay_regular"]]
    if not estimates.empty:
        # The curves fill the plot up to the largest capacity, so the inset goes beyond it.
        ticks = [tick for tick in axes.get_xticks() if tick <= simulated["capacity"].max()]
        axes.set(xticks=ticks, xlim=(0, 1.42 * simulated["capacity"].max()))
        small = parts.inset(axes, (0.745, 0.13, 0.25, 0.38), "Mean field, large fleets")
        parts.dots(small, estimates, "p_delay", "p_delay_regular", **data.styles.semantics, s=6)
        parts.diagonal(small, "")
        small.set(xlabel="Simulated", ylabel="Estimated", xlim=(0, 1), ylim=(0, 1))
    parts.legend(figure, *keys, data.styles.handles(estimates, line=False))

    caption = (
        "The share of requests whose best offer the seat limit changes, on two nodes. The theory "
        "(lines) is the same for every fleet size, and reaches 1 as the load reaches the capacity."
    )
    if not estimates.empty:
        caption += (
            " The inset carries the idea to any network: the mean-field estimate with regular "
            "arrivals, against the value simulated in a large fleet."
        )
    numbers = parts.stacked(simulation=simulated, theory=theory, inset=estimates)
    title = "Figure 4b. p_delay by queueing theory"
    return Drawing(title, caption, figure, numbers)
