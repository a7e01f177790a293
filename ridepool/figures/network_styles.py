"""One colour and one marker for each network, throughout a study."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from ridepool.figures.parts import NETWORK, network_name
from ridepool.figures.theme import MARKERS, PALETTE
from ridepool.model.model_networks import PAPER_NETWORKS

# Paul Tol's muted colours for colour-blind readers, with black and his orange. Eleven colours
# cannot all be far apart, so the markers differ too.
_PAPER_COLOURS = (
    *("#000000", "#332288", "#88ccee", "#882255", "#44aa99", "#ee7733"),
    *("#ddcc77", "#117733", "#cc6677", "#999933", "#aa4499"),
)


class NetworkStyles:
    """The paper's networks look the same in every study. Others take the markers left over."""

    def __init__(self, networks: Iterable[str]) -> None:
        present = set(networks)
        paper = zip(PAPER_NETWORKS, _PAPER_COLOURS, MARKERS, strict=True)
        styles = {name: (colour, marker) for name, colour, marker in paper if name in present}
        taken = {marker for _, marker in styles.values()}
        markers = sorted(MARKERS, key=taken.__contains__)
        for number, name in enumerate(sorted(present - set(styles))):
            styles[name] = PALETTE[number % len(PALETTE)], markers[number % len(markers)]
        self.colours = {name: colour for name, (colour, _) in styles.items()}
        self.markers = {name: marker for name, (_, marker) in styles.items()}

    @property
    def semantics(self) -> dict[str, Any]:
        """Arguments that make a seaborn plot tell the networks apart."""
        return {
            "hue": "network",
            "palette": self.colours,
            "style": "network",
            "markers": self.markers,
        }

    def handles(self, rows: pd.DataFrame, line: bool = True) -> list[Line2D]:
        """Legend entries for the networks in `rows`."""
        shown = set(rows["network"])
        return [self.handle(name, line=line) for name in self.colours if name in shown]

    def handle(self, network: str, detail: str = "", line: bool = True) -> Line2D:
        look: dict[str, Any] = {"color": self.colours[network], "marker": self.markers[network]}
        look |= {"linestyle": "-" if line else "", "gid": NETWORK}
        return Line2D([], [], label=network_name(network) + detail, **look)
