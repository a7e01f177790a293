"""Figure 3b: a fleet with limited seats performs like a smaller one without a limit."""

from ridepool.analysis.collapse import MAX_P_DELAY, claimed_settings
from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.theme import INK, new_figure

_WHOLE_FLEET = "#bbbbbb"


def draw(data: StudyData) -> Drawing | None:
    rows = claimed_settings(data.collapse(data.steady("fig3")))
    if rows.empty:
        return None
    figure, axes = new_figure(4.2, 4.2)
    size = 4 if len(rows) > 1000 else 9
    parts.dots(axes, rows, "unlimited_efficiency", "efficiency", color=_WHOLE_FLEET, s=size)
    parts.dots(axes, rows, "effective_efficiency", "efficiency", color=INK, s=size)
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.set(
        xlabel="Efficiency with unlimited seats $E_∞$", ylabel="Efficiency with $θ$ seats $E_θ(B)$"
    )
    keys = [
        parts.key(r"Effective fleet, $E_∞(B_\mathrm{eff})$", INK, "o"),
        parts.key("Whole fleet, $E_∞(B)$", _WHOLE_FLEET, "o"),
        parts.diagonal(axes, "Equal efficiency"),
    ]
    axes.legend(handles=keys, loc="upper left")  # a seat limit never helps that much

    caption = (
        f"The simulated efficiency of {len(rows):,} settings with a seat limit and p_delay ≤ "
        f"{MAX_P_DELAY}, against that of a fleet without the limit: of the same size B (grey), and "
        "of the effective size B_eff = (1 − p_delay) B (black). The nearer a dot is to the "
        "diagonal, the better that fleet stands in for the real one."
    )
    columns = ["p_delay", "effective_fleet_size", "efficiency", "unlimited_efficiency"]
    numbers = rows[[*POINT, *columns, "effective_efficiency", "extrapolated"]]
    title = "Figure 3b. Limited seats act as a smaller fleet"
    return Drawing(title, caption, figure, numbers)
