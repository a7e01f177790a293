"""Short, stable digests of content, which identify networks, demand and runs."""

import hashlib

import numpy as np


def digest_of(*parts: str | bytes | int | float | np.ndarray | None) -> str:
    """32 hex digits that depend on the value and order of the parts, on any platform."""
    state = hashlib.blake2b(digest_size=16)
    for part in parts:
        if isinstance(part, np.ndarray):
            content = part.astype("<f8" if part.dtype.kind == "f" else "<i8").tobytes()
        else:
            content = part if isinstance(part, bytes) else str(part).encode()
        state.update(len(content).to_bytes(8, "little"))
        state.update(content)
    return state.hexdigest()
