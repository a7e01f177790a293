"""An edit to any file that a kernel depends on must reach the compiled code."""

import os
import shutil
import subprocess
import sys
import tempfile

import numba
import pytest

from ridepool.base import compiling
from ridepool.base.errors import InputError
from ridepool.base.locations import PACKAGE, cache_folder

CALLER = """
from ridepool.callee import shifted
from ridepool.base.compiling import kernel

@kernel
def answer():
    return shifted(1)
"""
CALLEE = """
from ridepool import (
    constants,
)
from ridepool.base.compiling import inlined

@inlined
def shifted(number):
    return number + constants.SHIFT
"""


def test_edits_behind_a_kernel_and_damage_to_it_are_never_missed(tmp_path):
    package = tmp_path / "ridepool"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def answer_and_cache_hits(callee, shift):
        (package / "callee.py").write_text(callee)
        (package / "constants.py").write_text(f"SHIFT = {shift}")
        code = "from ridepool.caller import answer as a; print(a(), len(a.stats.cache_hits))"
        environment = {**os.environ, "RIDEPOOL_CACHE": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert answer_and_cache_hits(CALLEE, 10) == ["11", "0"]
    assert answer_and_cache_hits(CALLEE, 10) == ["11", "1"]
    for pattern, damage in (
        ("*.nbi", lambda _: b""),
        ("*.nbc", lambda content: content[:400] + bytes(200) + content[600:]),
    ):
        [file] = tmp_path.glob(f"cache/**/{pattern}")
        file.write_bytes(damage(file.read_bytes()))
        assert answer_and_cache_hits(CALLEE, 10) == ["11", "0"]
    assert answer_and_cache_hits(CALLEE, 10) == ["11", "1"]
    assert answer_and_cache_hits(CALLEE.replace("+", "-"), 10) == ["-9", "0"]
    assert answer_and_cache_hits(CALLEE, 20) == ["21", "0"]


def test_a_disk_that_fills_up_while_compiling(monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    assert compiling.kernel(lambda number: number + 1)(1) == 2


def test_compiling_that_keeps_a_user_waiting_is_announced_once(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(compiling, "cache_for", lambda module: tmp_path)

    def notes_of_a_start():
        caplog.clear()
        with compiling.compiling_alone():
            assert compiling.kernel(lambda number: number + 1)(1) == 2
            assert compiling.kernel(lambda number: number + 2)(1) == 3
        return caplog.messages

    assert notes_of_a_start() == [f"note: {compiling.COMPILING}"]
    assert notes_of_a_start() == []


def test_each_processor_has_its_own_cache(monkeypatch):
    def folder_for(processor):
        monkeypatch.setattr(numba.config, "CPU_NAME", processor)
        return compiling.cache_for.__wrapped__("ridepool.simulator.measuring.tally")

    assert folder_for("znver3") == folder_for("znver3") != folder_for("skylake")


def test_a_cache_that_cannot_be_written_is_replaced_or_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RIDEPOOL_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert tmp_path in cache_folder("kernels").parents
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    with pytest.raises(InputError, match="Set RIDEPOOL_CACHE to another folder"):
        cache_folder("kernels")
