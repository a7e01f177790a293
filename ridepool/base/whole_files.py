"""Writing a file so that a reader, or a crash, finds all of it or none."""

import fcntl
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ridepool.base.errors import InputError


@contextmanager
def written_whole(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` once the block has finished."""
    draft = path.parent / f".{path.name}.{secrets.token_hex(4)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_abandoned_drafts(path.parent, re.escape(path.name))
        with draft.open("wb") as file:
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)  # which ends with this process
            yield file
            file.flush()
            os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_abandoned_drafts(folder: Path, names: str) -> None:
    """What killed processes have left of the files whose names fit this pattern."""
    drafts = []
    with suppress(OSError):
        drafts = [*folder.glob(".*.part")]
    for draft in drafts:
        if re.fullmatch(rf"\.{names}\.[0-9a-f]{{8}}\.part", draft.name):
            with suppress(OSError), draft.open("r+b") as file:
                about = draft.stat()
                if about.st_size or time.time() - about.st_mtime > 60:  # or its lock is to come
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    draft.unlink()


def write_whole(path: Path, text: str) -> None:
    with written_whole(path) as file:
        file.write(text.encode(errors="replace"))
