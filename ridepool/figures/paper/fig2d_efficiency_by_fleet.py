"""Figure 2d: scaling the fleet by B½ is enough without a seat limit, and not with one."""

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData, limited, unlimited
from ridepool.figures.scaling import universal_line, with_universal_line


def draw(data: StudyData) -> Drawing | None:
    rows = data.collapse(data.steady("fig2d"))
    main, free = limited(rows), unlimited(rows)
    if main.empty:
        return None
    point = ("scaled_fleet_size", "efficiency")
    figure, axes = parts.figure_with_legend()
    parts.curves(axes, main, *point, "network", "load", "capacity", **data.styles.semantics, lw=0.7)
    keys = universal_line(axes, data)
    parts.logarithmic_x(axes)
    axes.set(xlabel=r"Scaled fleet size $B\,/\,B_{1/2}$", ylabel=parts.EFFICIENCY, ylim=(0, 1))
    setting = parts.described(main, "capacity", "load")
    axes.text(0.03, 0.95, parts.italic(setting), transform=axes.transAxes)
    if not free.empty:
        title = f"$θ$ = ∞, {parts.italic(parts.described(free, 'load'))}"
        small = parts.inset(axes, (0.71, 0.18, 0.27, 0.26), title)
        parts.dots(small, free, *point, **data.styles.semantics, s=7)
        universal_line(small, data, width=0.6)
        parts.logarithmic_x(small)
        small.set(xlabel=r"$B\,/\,B_{1/2}$", ylabel="$E$", ylim=(0, 1))
    parts.legend(figure, data.styles.handles(rows), keys)

    caption = (
        "Efficiency against the fleet size in units of B½, the fleet that reaches ½ with unlimited "
        "seats on that network at that load. With unlimited seats all networks fall on one curve, "
        f"f{'' if free.empty else ' (inset)'}. With {setting} they fall below it, each in its own "
        "way, and small fleets most."
    )
    numbers = with_universal_line(rows[[*POINT, "half_fleet_size", *point]], data)
    title = "Figure 2d. A seat limit breaks the collapse"
    return Drawing(title, caption, figure, numbers)
