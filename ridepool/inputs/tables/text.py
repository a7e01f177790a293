"""The one place where the bytes of a user's file become text."""

import bz2
import codecs
import gzip
import json
import math
import re
import unicodedata
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from backports import zstd

from ridepool.base.errors import InputError, named
from ridepool.inputs.context import ReadContext

MAX_BYTES = 300_000_000  # of a file that is parsed as a whole
MAX_TABLE_BYTES = 2_000_000_000
BLOCK_BYTES = 1_000_000
UNPACKERS = {".gz": gzip.open, ".bz2": bz2.open, ".zst": zstd.open}

_CUT_DOWN = "Cut it down"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\A<\?xml[^>]*encoding=["']([\w.-]+)""")


def read_text(path: Path, context: ReadContext, advice: str = _CUT_DOWN) -> str:
    return "".join(text_blocks(path, context, MAX_BYTES, advice))


def read_json(path: Path, context: ReadContext) -> Any:
    try:
        return json.loads(read_text(path, context))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}).") from None


def first_bytes(path: Path) -> bytes:
    """Enough of the content, unpacked, to tell the format."""
    return next(_byte_blocks(path, math.inf, _CUT_DOWN, 4_000), b"")


def text_blocks(
    path: Path, context: ReadContext, limit: int, advice: str = _CUT_DOWN
) -> Iterator[str]:
    """The text in blocks of whole lines, with plain line ends and composed accents."""
    blocks = _byte_blocks(path, limit, advice, BLOCK_BYTES)
    start = next(blocks, b"")
    is_empty = True
    held: list[str] = []
    try:
        for text in _decoded(start, chain([start], blocks), path, context):
            is_empty = is_empty and not text.strip("\0\ufeff \t\r\n")
            end = text.rfind("\n") + 1 or text.rfind("\r", 0, -1) + 1
            if end:
                yield _tidy("".join([*held, text[:end]]))
                held = []
            held.append(text[end:])
            if len(held) * BLOCK_BYTES > MAX_BYTES + 2 * BLOCK_BYTES:
                raise InputError(f"{path} has a line past the limit of {MAX_BYTES // 10**6} MB.")
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path} cannot be decoded ({error}). Save it as UTF-8.") from None
    if is_empty:
        raise InputError(f"{path} is empty.")
    yield _tidy("".join(held))


def _tidy(text: str) -> str:
    text = text.replace("\0", "").replace("\ufeff", "")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def read_xml(path: Path, context: ReadContext, advice: str = _CUT_DOWN) -> bytes:
    """XML as UTF-8. Its declaration goes, since editors change encodings without updating it."""
    text = read_text(path, context, advice)
    return _XML_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text).encode()


def _byte_blocks(path: Path, limit: float, advice: str, size: int) -> Iterator[bytes]:
    """The file's content, unpacked if it is compressed."""
    too_large = InputError(f"{path} is past the limit of {limit / 10**6:,.0f} MB. {advice}.")
    opener = UNPACKERS.get(path.suffix.lower(), open)
    try:
        if least_size(path) > limit:
            raise too_large
        with opener(path, "rb") as file:  # type: ignore[operator]
            while block := file.read(size):
                limit -= len(block)
                if limit < 0:
                    raise too_large
                yield block
    except (OSError, EOFError, zlib.error, zstd.ZstdError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', 0) or error}.") from None


def least_size(path: Path) -> int:
    """What the file is known to hold, without unpacking it."""
    size = path.stat().st_size
    if path.suffix.lower() != ".gz" or size < 4:
        return size
    # gzip ends with the unpacked size, modulo 4 GB. In a file that was cut off, that is noise.
    with path.open("rb") as file:
        file.seek(size - 4)
        announced = int.from_bytes(file.read(), "little")
    return max(size, announced) if announced <= 1_032 * size else size  # the most that it packs


def _decoded(
    start: bytes, blocks: Iterator[bytes], path: Path, context: ReadContext
) -> Iterator[str]:
    start = start[:200]
    wide = [encoding for mark, encoding in _MARKS if start.startswith(mark)]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        wide += [encoding] * (zeros.count(0) > len(start) / 3)
    decoder = codecs.getincrementaldecoder(wide[0] if wide else "utf-8")()
    for block in chain(blocks, [b""]):
        pending = decoder.getstate()[0]
        try:
            yield decoder.decode(block, not block)
        except UnicodeDecodeError:
            if wide:
                raise
            decoder = _code_page(start, path, context)
            yield decoder.decode(pending + block, not block)


def _code_page(start: bytes, path: Path, context: ReadContext) -> codecs.IncrementalDecoder:
    declared = _DECLARED_ENCODING.match(start)
    if context.options.encoding:
        return codecs.getincrementaldecoder(context.options.encoding)()
    if declared and not declared[1].lower().startswith(b"utf"):
        return codecs.getincrementaldecoder(declared[1].decode())()
    # Digits and separators are the same in every code page, so a wrong guess only garbles names.
    context.note(f"{path.name} is not Unicode, and is read as {named('encoding', 'cp1252')}.")
    return codecs.getincrementaldecoder("utf-8")("ridepool-cp1252")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", errors="ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("ridepool-cp1252", _as_cp1252)
