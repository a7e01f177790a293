"""The decorators for compiled code, with a cache that can never be stale.

numba's own cache misses an edit to a callee in another file. Here the cache folder is named
after a digest of every source file that uses these decorators.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from ridepool.digests import digest_of
from ridepool.locations import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting, passing a tuple of arrays costs nothing. Python allocates them all.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def kernel_digest() -> str:
    sources = (path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    return digest_of(numba.__version__, *(text for text in sources if __name__.encode() in text))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate arrays."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_kernel_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


@cache
def _kernel_folder() -> object:
    return cache_folder(f"kernels/{kernel_digest()}")
