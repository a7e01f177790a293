"""The one place where the bytes of a user's file become text."""

import bz2
import codecs
import gzip
import re
import unicodedata
import zlib
from pathlib import Path

from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext

MAX_BYTES = 300_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "a spreadsheet. Save it as CSV",
    b"PAR1": "a Parquet file. Save it as CSV",
    b"SQLite format": "a database or a GeoPackage. Export its tables as CSV",
    b"\x00\x00\x27\x0a": "a shapefile. Export its table as CSV",
}
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\A<\?xml[^>]*encoding=["']([\w.-]+)""")


def read_text(path: Path, context: ReadContext) -> str:
    """The file's text, with plain line ends and composed accents. It may be compressed."""
    content = _read_bytes(path)
    for start, kind in _NOT_TEXT.items():
        if content.startswith(start):
            raise InputError(f"{path} is {kind}.")
    try:
        text = _decode(content, path, context)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path} cannot be decoded ({error}). Save it as UTF-8.") from None
    text = text.replace("\0", "").replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{path} is empty.")
    return unicodedata.normalize("NFC", text)


def read_xml(path: Path, context: ReadContext) -> bytes:
    """XML as UTF-8. Its declaration goes, since editors change encodings without updating it."""
    text = read_text(path, context)
    return _XML_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text).encode()


def _read_bytes(path: Path) -> bytes:
    too_large = InputError(f"{path} is past the limit of {MAX_BYTES // 10**6} MB. Cut it down.")
    opener = {".gz": gzip.open, ".bz2": bz2.open}.get(path.suffix.lower(), open)
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large
        with opener(path, "rb") as file:  # type: ignore[operator]
            content: bytes = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', 0) or error}.") from None
    if len(content) > MAX_BYTES:
        raise too_large
    return content


def _decode(content: bytes, path: Path, context: ReadContext) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    start = content[:200]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 3:
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    declared = _DECLARED_ENCODING.match(start)
    if context.options.encoding:
        return content.decode(context.options.encoding)
    if declared and not declared[1].lower().startswith(b"utf"):
        return content.decode(declared[1].decode())
    # Digits and separators are the same in every code page, so a wrong guess only garbles names.
    context.note(f"{path.name} is not Unicode, and is read as {named('encoding', 'cp1252')}.")
    return content.decode("utf-8", errors="ridepool-cp1252")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", errors="ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("ridepool-cp1252", _as_cp1252)
