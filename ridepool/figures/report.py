"""The study as one self-contained page."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from markupsafe import Markup, escape
from PIL import Image

from ridepool.figures import parts
from ridepool.figures.comparison import comparison
from ridepool.figures.data import StudyData
from ridepool.figures.names import NOTHING_TO_SHOW
from ridepool.figures.pages import render
from ridepool.figures.summary import summary
from ridepool.figures.sweep_layout import demand_column
from ridepool.figures.theme import DOTS_PER_INCH, png_uri
from ridepool.sizing.designs import Design

_PIXELS_PER_INCH = 120
_SUBSCRIPTS = {"p_delay": "p<sub>delay</sub>", "B_eff": "B<sub>eff</sub>", "E_θ": "E<sub>θ</sub>"}
_SUBSCRIPTS |= {"E_∞": "E<sub>∞</sub>", "^(∞)": "<sup>(∞)</sup>"}


class Chapter(NamedTuple):
    name: str
    title: str
    caption: str
    image: str
    width: int

    @classmethod
    def of(cls, png: Path) -> "Chapter":
        with Image.open(png) as image:
            width = round(_PIXELS_PER_INCH * image.width / DOTS_PER_INCH)
            title, caption = image.info["Title"], image.info["Description"]
        return cls(png.stem, title, caption, png_uri(png.read_bytes()), width)


def report_page(data: StudyData, pngs: Iterable[Path], designs: Sequence[Design] = ()) -> str:
    chapters = [each for each in map(Chapter.of, pngs) if each.caption != NOTHING_TO_SHOW]
    collapse = next((each for each in chapters if each.name.endswith("_collapse")), None)
    settings = data.results.drop_duplicates("setting_id")
    findings = data.derived["findings"]
    topologies = data.derived["topologies"].dropna(subset="limit_half_fleet_size")
    return render(
        "report.html",
        {"typeset": _typeset, "shown": _shown},
        title=data.title or "Ride-pooling study",
        comparison=designs and comparison(designs),
        settings=len(settings),
        statuses=settings["status"].value_counts().to_dict(),
        requests=int(settings["requests"].sum()),
        findings=findings.dropna(subset="value").to_dict("records"),
        advice=list(findings["description"][findings["value"].isna()]),
        topologies=topologies.sort_values("limit_half_fleet_size").to_dict("records"),
        sweeps=[_sweep_row(str(name), rows) for name, rows in data.results.groupby("sweep")],
        summary=summary(data),
        collapse=collapse,
        sections=[each for each in chapters if each is not collapse],
    )


def _sweep_row(name: str, rows: pd.DataFrame) -> dict[str, object]:
    networks = sorted(set(rows["network"]))
    demand = demand_column(rows)
    return {
        "name": name,
        "networks": ", ".join(networks) if len(networks) <= 3 else f"{len(networks)} networks",
        "fleet_sizes": parts.listed(rows["fleet_size"]),
        "demand": f"{demand} {parts.listed(rows[demand])}",
        "capacities": parts.listed(rows["capacity"]),
        "dispatcher": ", ".join(sorted(set(rows["dispatcher"]))),
        "settings": len(rows),
        "steady": int((rows["status"] == "steady").sum()),
    }


def _typeset(text: str) -> Markup:
    """Escape the text, and lower the subscripts of the paper's symbols."""
    html = str(escape(text))
    for symbol, lowered in _SUBSCRIPTS.items():
        html = html.replace(symbol, lowered)
    return Markup(html)


def _shown(value: float, pattern: str = "") -> str:
    if pd.isna(value):
        return "–"
    if pattern:
        return format(value, pattern).replace("-", "−")
    return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.3g}"
