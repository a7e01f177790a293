"""Figure 4a: the efficiency on two nodes, by queueing theory and by simulation."""

from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.paper.two_nodes import compare, two_node_rows


def draw(data: StudyData) -> Drawing | None:
    simulated, theory = two_node_rows(data, "fig4a", "efficiency")
    if simulated.empty:
        return None
    figure, axes = parts.figure_with_legend()
    keys = compare(axes, simulated, theory, "efficiency")
    axes.set(ylabel=parts.EFFICIENCY, ylim=(0, 1))
    seats = parts.italic(parts.described(simulated, "capacity"))
    axes.text(0.03, 0.04, f"Two nodes, {seats}", transform=axes.transAxes)
    parts.legend(figure, keys)

    caption = (
        "Vehicles shuttle between two nodes. The theory (lines) takes them to be evenly spaced and "
        "never idle. That is exact for one vehicle at high load. At low load vehicles do idle, and "
        "in a larger fleet they are not evenly spaced."
    )
    numbers = parts.stacked(simulation=simulated, theory=theory)
    title = "Figure 4a. Efficiency by queueing theory"
    return Drawing(title, caption, figure, numbers)
