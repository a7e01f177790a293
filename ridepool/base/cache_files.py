"""Files in the cache. One that is damaged counts as missing, and none has to be written."""

import os
import pickle
import re
import shutil
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from ridepool.base.errors import InputError
from ridepool.base.locations import cache_folder
from ridepool.base.whole_files import remove_abandoned_drafts, written_whole

KERNELS, TABLES, TOWNS = "kernels", "travel-times", "towns"
MAX_TOWN_BYTES = 1_000_000_000
KEPT_UNUSED = 30 * 86_400  # seconds

Value = TypeVar("Value")


def cleaned_folder(name: str) -> Path:
    folder = cache_folder(name)
    _clean(folder.parent)
    return folder


@cache
def _clean(root: Path) -> None:
    """The cache may be a folder with other things in it, so only our own names are touched."""
    for name in (TABLES, TOWNS):
        remove_abandoned_drafts(root / name, r"[0-9a-f]{32}\.\w+")
    for path in (*root.glob(f"{KERNELS}/*"), *root.glob(f"{TABLES}/*.lock")):
        with suppress(OSError):
            is_ours = re.fullmatch(r"[0-9a-f]{32}(\.lock)?", path.name)
            if is_ours and time.time() - path.stat().st_mtime > KEPT_UNUSED:
                (shutil.rmtree if path.is_dir() else Path.unlink)(path)


def mark_as_used(path: Path) -> None:
    with suppress(OSError):
        os.utime(path)


def make_room(path: Path, size: int, limit: int) -> None:
    """Delete the files of its kind that are unused for longest."""
    with suppress(OSError):
        others = path.parent.glob(f"*{path.suffix}")
        for other in sorted(others, key=lambda file: -file.stat().st_mtime):
            size += other.stat().st_size
            if size > limit:
                other.unlink()


def read_checked(path: Path) -> bytes | None:
    with suppress(OSError):
        content = path.read_bytes()
        if _checksum(memoryview(content)[:-4]) == content[-4:]:
            return content[:-4]
    return None


def write_checked(path: Path, content: bytes) -> None:
    with suppress(InputError), written_whole(path) as file:
        file.writelines([content, _checksum(content)])


def _checksum(content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, 1).to_bytes(4, "little")


def remembered(key: str, build: Callable[[], Value]) -> Value:
    """What `build` gives. The key must cover all that this depends on, its code included."""
    try:
        path = cleaned_folder(TOWNS) / f"{key}.pickle"
    except InputError:
        return build()
    if content := read_checked(path):
        mark_as_used(path)
        value: Value = pickle.loads(content)  # from the folder that also holds the compiled code
        return value
    value = build()
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    make_room(path, len(content), MAX_TOWN_BYTES)
    write_checked(path, content)
    return value
