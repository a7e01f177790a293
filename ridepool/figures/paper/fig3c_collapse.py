"""Figure 3c: the effective fleet size restores the scaling law."""

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData, limited
from ridepool.figures.scaling import COLLAPSE_COLUMNS, collapse_plot, with_universal_line


def draw(data: StudyData) -> Drawing | None:
    rows = limited(data.collapse(data.steady("fig3")))
    if rows.empty:
        return None
    caption = (
        f"{len(rows):,} steady settings with a seat limit "
        f"({parts.described(rows, 'fleet_size', 'load', 'capacity')}), against the effective fleet "
        "size in units of B½. The line is f, which is fitted to fleets with unlimited seats alone. "
        f"In grey settings the seat limit changes over {MAX_P_DELAY:.0%} of the offers, and the "
        "law is not expected to hold."
    )
    numbers = with_universal_line(rows[COLLAPSE_COLUMNS], data)
    title = "Figure 3c. The collapse"
    return Drawing(title, caption, collapse_plot(data, rows), numbers)
