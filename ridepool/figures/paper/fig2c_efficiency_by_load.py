"""Figure 2c: fleets that are equally efficient without a seat limit differ with one."""

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData, limited, unlimited
from ridepool.figures.theme import GREY


def draw(data: StudyData) -> Drawing | None:
    rows = data.steady("fig2c")
    main, free = limited(rows), unlimited(rows)
    if main.empty:
        return None
    curve = ("load", "efficiency", "network", "fleet_size", "capacity")
    figure, axes = parts.figure_with_legend()
    parts.curves(axes, main, *curve, **data.styles.semantics)
    axes.set(xlabel=parts.LOAD, ylabel=parts.EFFICIENCY, xlim=(0, None), ylim=(0, 1))
    seats = parts.described(main, "capacity")
    axes.text(0.03, 0.04, parts.italic(seats), transform=axes.transAxes)
    if not free.empty:
        small = parts.inset(axes, (0.6, 0.72, 0.38, 0.23), "Unlimited seats")
        parts.curves(small, free, *curve, **data.styles.semantics, markersize=2.2, lw=0.7)
        small.axhline(0.5, color=GREY, linestyle="--", linewidth=0.9, zorder=0)
        small.set(xlabel="$x$", ylabel="$E$", xlim=(0, None), yticks=[0.5, 0.75, 1])
        small.set_ylim(min(0.4, free["efficiency"].min()), 1)
    keys = [
        data.styles.handle(name, f", $B$ = {parts.listed(fleets)}")
        for name in data.styles.colours
        if not (fleets := rows["fleet_size"][rows["network"] == name]).empty
    ]
    parts.legend(figure, keys)

    caption = (
        "Fleets that are equally efficient at high load when seats are unlimited"
        f"{'' if free.empty else ' (inset, with a line at ½)'} part ways with {seats}, the "
        "more so as the load rises. A curve ends where its fleet overloads."
    )
    numbers = rows[[*POINT, "efficiency", "efficiency_stderr"]]
    title = "Figure 2c. Efficiency against load"
    return Drawing(title, caption, figure, numbers)
