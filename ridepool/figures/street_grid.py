"""The backdrop of the two figures that show a state of the simulator."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ridepool.model.network import Network


def draw_grid(axes: Axes, network: Network) -> np.ndarray:
    """Draw a model network's streets, and return the positions of its nodes."""
    positions = np.asarray(network.positions)
    streets = positions[np.column_stack([network.tails, network.heads])]
    axes.add_collection(LineCollection(list(streets), colors="#ececec", linewidths=1.6, zorder=0))
    low, high = positions.min() - 0.45, positions.max() + 0.45
    axes.set(xlim=(low, high), ylim=(low, high), aspect="equal")
    axes.set_axis_off()
    return positions
