"""The decorators for compiled code, with a cache that is never stale and survives damage.

numba's own cache misses an edit to a callee in another file. Here the cache folder is named
after the kernel's `code_digest` and the processor, which differs between a cluster's hosts.
"""

import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from llvmlite import binding as llvm
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.codegen import get_host_cpu_features
from numba.core.serialize import dumps

from ridepool.base.cache_files import (
    KERNELS,
    cleaned_folder,
    mark_as_used,
    read_checked,
    write_checked,
)
from ridepool.base.digests import code_digest, digest_of
from ridepool.base.inlining import CalleeCompiler
from ridepool.base.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting, passing a tuple of arrays costs nothing. Python allocates them all.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_FOR_CALLEES: dict[str, Any] = {
    **_OPTIONS,
    "no_cpython_wrapper": True,
    "pipeline_class": CalleeCompiler,
}

COMPILING = "Compiling the simulator. That happens once on each machine, and takes up to a minute."
_is_awaited = ContextVar("is_awaited", default=False)

# Casts for compiled code. An unsigned index spares numba its check for a negative one.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)


class _CheckedFiles(IndexDataCacheFile):
    """numba would load a damaged file, or the code for other types if two processes race."""

    def save(self, key: object, data: object) -> None:
        super().save(key, (key, data))

    def load(self, key: object) -> object:
        found = super().load(key)
        return found[1] if found and found[0] == key else None

    def _load_index(self) -> Any:
        return self._load_data(self._index_name) or {}

    def _save_index(self, overloads: object) -> None:
        self._save_data(self._index_name, overloads)

    def _load_data(self, name: str) -> Any:
        content = read_checked(Path(self._data_path(name)))
        return content and pickle.loads(content)

    def _save_data(self, name: str, data: object) -> None:
        write_checked(Path(self._data_path(name)), dumps(data))


class _CheckedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, None)

    def load_overload(self, sig: object, target_context: object) -> object:
        found = super().load_overload(sig, target_context)
        if found is None and _is_awaited.get():
            _is_awaited.set(False)
            logging.getLogger("ridepool").warning("note: %s", COMPILING)
        return found

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):  # a full disk only costs the next command its compiling
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate arrays."""
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_for(function.__module__))
    try:
        compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
        compiled._cache = _CheckedCache(function)
        return cast(Function, compiled)
    finally:
        config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(forceinline=True, **_FOR_CALLEES)(function))


def polished(function: Function) -> Function:
    """Like `inlined`, but also compiled in full on its own.

    That takes longer, but for the inner loops of the paper's dispatcher it gives 4% faster code.
    """
    options = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def pasted(function: Function) -> Function:
    """Like `inlined`, but it is compiled only as a part of its callers.

    That is for one that returns part of an array, which else needs reference counts, and for a
    thin one around large callees, which the compiler would work through once more.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def seldom_called(function: Function) -> Function:
    """Like `inlined`, for a large function that would slow the compiler in each of its callers."""
    return cast(Function, numba.njit(**_FOR_CALLEES)(function))


@contextmanager
def compiling_alone() -> Iterator[None]:
    """For the first calls of large kernels. One process compiles them, and tells its user."""
    token = _is_awaited.set(True)
    try:
        with FileLock(cache_folder(KERNELS) / "lock"):
            yield
    finally:
        _is_awaited.reset(token)


@cache
def cache_for(module: str) -> Path:
    config: Any = numba.config
    digest = digest_of(numba.__version__, config.BOUNDSCHECK, *_processor(), code_digest(module))
    folder = cache_folder(f"{KERNELS}/{digest}")
    mark_as_used(folder)
    cleaned_folder(KERNELS)
    return folder


def _processor() -> tuple[str, str]:
    """As numba compiles for it. Its own index holds all types in one file, with no lock."""
    config: Any = numba.config
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return config.CPU_NAME or llvm.get_host_cpu_name(), features
