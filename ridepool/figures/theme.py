"""The look that all figures share, and saving them."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ridepool.base.errors import InputError
from ridepool.base.whole_files import written_whole
from ridepool.figures.fonts import FONT, fallback_fonts

COLUMN = 4.6  # inches
PAGE = 7.2
DOTS_PER_INCH = 200

INK = "#222222"
NOTE = "#666666"
GREY = "#9a9a9a"
LIGHT_GREY = "#d9d9d9"
# Masataka Okabe and Kei Ito's colours for colour-blind readers, without their pale yellow.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "p", "d")
SEQUENTIAL = "viridis"

PANEL: ContextVar[Any] = ContextVar("panel", default=None)  # of a figure that is being assembled

_STYLE = {
    "font.family": FONT,
    "font.size": 8.5,
    "axes.labelsize": 9,
    "axes.titlesize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 7.5,
    "legend.title_fontsize": 7.5,
    "legend.frameon": False,
    "legend.handletextpad": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "ridepool",
}
# Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def theme() -> Iterator[None]:
    """Draw and save inside this block. It overrides any matplotlibrc, and leaves no trace."""
    style = sns.axes_style("ticks") | sns.plotting_context("paper") | _STYLE
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(style)
        yield


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows other figures only once pyplot is in use."""
        content = io.BytesIO()
        with theme():
            _render(self, content, "png")
        return content.getvalue()


def new_figure(
    width: float = COLUMN, height: float | None = None, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure of this size in inches, or the PANEL, and its axes. Pyplot never hears of it."""
    if panel := PANEL.get():
        return panel, panel.subplots(**subplots)
    figure = _NotebookFigure(figsize=(width, height or 0.72 * width), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(**subplots)


def plain(text: object) -> str:
    """A user's text as a label: two dollar signs would otherwise enclose a formula."""
    return str(text).replace("$", r"\$")


def save_figure(figure: Figure, path: Path, **metadata: str) -> None:
    """Save in the format that the suffix names. The file appears whole or not at all."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("pdf", "png", "svg"):
        raise InputError(f"Cannot draw {path}: its name must end in .pdf, .png or .svg.")
    with written_whole(path) as file:
        _render(figure, file, kind, **metadata)


def inline_svg(figure: Figure) -> str:
    """An `<svg>` element to place in a page."""
    content = io.BytesIO()
    _render(figure, content, "svg")
    document = content.getvalue().decode()
    return document[document.index("<svg") :]


def data_uri(figure: Figure) -> str:
    """A PNG to use as an image's `src`."""
    content = io.BytesIO()
    _render(figure, content, "png")
    return png_uri(content.getvalue())


def png_uri(content: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(content).decode()


def _render(figure: Figure, file: IO[bytes], kind: str, **metadata: str) -> None:
    with fallback_fonts(figure):
        figure.savefig(file, format=kind, dpi=DOTS_PER_INCH, metadata=_METADATA.get(kind, metadata))
