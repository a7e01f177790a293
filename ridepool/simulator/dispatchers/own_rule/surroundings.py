"""What a rule would share with the rest of the process, kept apart for one run."""

import random
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import Any

import numpy as np

_ONE_AT_A_TIME = RLock()  # threads share all that is swapped


class Surroundings:
    """Fresh copies of the modules beside it, and global generators that follow the run's seed."""

    def __init__(self, seed: int, folder: Path | None = None, helpers: Collection[str] = ()):
        with _ONE_AT_A_TIME:
            self._path = [str(folder), *sys.path] if folder else sys.path
        self._helpers = helpers
        self._modules: dict[str, ModuleType] = {}
        self._random = random.Random(seed).getstate()
        self._numpy: Any = np.random.RandomState(seed % 2**32).get_state()
        self._no_bytecode = True  # it would hide an edit of the same length within one second

    @contextmanager
    def entered(self) -> Iterator[None]:
        with _ONE_AT_A_TIME:
            self._swap()
            try:
                with redirect_stdout(sys.stderr):  # the results may be going there, as JSON
                    yield
            finally:
                self._swap()

    def _swap(self) -> None:
        sys.path, self._path = self._path, sys.path
        sys.dont_write_bytecode, self._no_bytecode = self._no_bytecode, sys.dont_write_bytecode
        names = [name for name in sys.modules.copy() if name.partition(".")[0] in self._helpers]
        modules, self._modules = self._modules, {name: sys.modules.pop(name) for name in names}
        sys.modules.update(modules)
        states = random.getstate(), np.random.get_state()  # noqa: NPY002
        random.setstate(self._random)
        np.random.set_state(self._numpy)  # noqa: NPY002
        self._random, self._numpy = states
