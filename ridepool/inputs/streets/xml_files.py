"""Parsing XML without expanding entities or fetching anything, and with the line of a fault."""

from pathlib import Path
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.sax import parseString

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.text import read_xml


class LineHandler(ContentHandler):
    def setDocumentLocator(self, locator: Any) -> None:
        self._locator = locator

    @property
    def line(self) -> int:
        return self._locator.getLineNumber()


def parse_xml(path: Path, handler: LineHandler, context: ReadContext) -> None:
    try:
        # MATSim's files name a DTD by its address, which Python's parser skips.
        parseString(read_xml(path, context), handler, forbid_external=False)
    except SAXParseException as error:
        place = f"{path}, line {error.getLineNumber()}"
        raise InputError(f"{place}: this is not valid XML ({error.getMessage()}).") from None
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, which are not expanded.") from None
