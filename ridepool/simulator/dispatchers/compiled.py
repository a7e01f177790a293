"""Whether a dispatcher's kernels are in the cache, without compiling or loading them."""

import inspect
from pathlib import Path

from ridepool.base.compiling import cache_for
from ridepool.simulator.dispatchers.registry import dispatcher_named


def is_compiled(dispatcher: str) -> bool:
    kind = dispatcher_named(dispatcher)
    package = kind.__module__.rpartition(".")[0]
    sources = Path(inspect.getfile(kind)).parent.glob("*.py")
    with_kernels = (path for path in sources if b"\n@kernel\n" in path.read_bytes())
    return all(_is_cached(f"{package}.{path.stem}", path) for path in with_kernels)


def _is_cached(module: str, source: Path) -> bool:
    """numba compiles again for a newer file, even one with the same text."""
    written = source.stat().st_mtime
    return any(path.stat().st_mtime >= written for path in cache_for(module).rglob("*.nbc"))
