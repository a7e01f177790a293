"""`python -m MODULE` in a process of its own, without the seconds that its libraries take to load.

The process is forked from one that has imported them, and nothing of ridepool.
"""

import atexit
import multiprocessing
import os
import runpy
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile

LIBRARIES = [
    "alembic.command",
    "matplotlib.backends.backend_pdf",
    "networkx",
    "numba",
    "pydantic.main",
    "scipy.sparse.csgraph",
    "seaborn",
    "sklearn.neural_network",
    "snakemake.cli",
    "sqlalchemy.orm",
]
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(LIBRARIES)


def run_module(module, words, folder, timeout):
    """The exit status and everything printed."""
    with NamedTemporaryFile() as output:
        arguments = (module, words, Path(folder).resolve(), dict(os.environ), output.name)
        process = _SERVER.Process(target=_become, args=arguments)
        process.start()
        try:
            process.join(timeout)
            assert process.exitcode is not None, f"{module} hangs"
        finally:
            process.kill()
        return process.exitcode, output.read().decode()


def _become(module, words, folder, environment, output):
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    file = os.open(output, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(file, stream)
    sys.argv[1:] = map(str, words)
    sys.path.insert(0, str(folder))
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    finally:
        atexit._run_exitfuncs()  # multiprocessing would skip them
