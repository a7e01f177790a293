"""Finding fonts for users' text in scripts that the figures' own font lacks."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ridepool.base.errors import quoted

FONT = "DejaVu Sans"  # comes with matplotlib, so figures look the same everywhere


@contextmanager
def fallback_fonts(figure: Figure) -> Iterator[None]:
    """Draw the figure within this block."""
    for text in figure.findobj(Text):
        content = text.get_text()
        if not content.isascii() and (families := _families_for(content)):
            text.set_fontfamily([FONT, *families])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # that has had its note
        yield


@cache
def _families_for(content: str) -> list[str]:
    """Installed fonts for the missing letters. What none has gets a note, once."""
    missing = {ord(each) for each in content if each.isprintable()} - _letters(findfont(FONT))
    families = []
    text = content.replace(r"\$", "")
    # Matplotlib sets a text that holds a formula in one font only.
    for font in _installed() if missing and "$" not in text else ():
        if missing and not font.name.startswith("Last Resort") and missing & _letters(font.fname):
            families.append(font.name)
            missing -= _letters(font.fname)
    if missing:
        advice = "Install a font that has it, such as Noto Sans CJK, and delete the figures."
        logging.getLogger("ridepool").warning(
            "note: Figures cannot show all of %s. %s", quoted(content.replace("\\$", "$")), advice
        )
    return families


def _installed() -> list[FontEntry]:
    """Matplotlib's own list lacks any font that was installed after its first use."""
    for path in set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(OSError, RuntimeError):
            fontManager.addfont(path)
    return sorted(fontManager.ttflist, key=_plainest)


def _plainest(font: FontEntry) -> tuple[bool, bool, str]:
    return font.style != "normal", "Sans" not in font.name, font.name


@cache
def _letters(path: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):
        return frozenset(FT2Font(path).get_charmap())
    return frozenset()
