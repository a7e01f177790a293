"""Leaving no job in Slurm's queue. Its executor misses those that it is submitting or polling."""

import subprocess
from contextlib import suppress
from typing import Any

WORKFLOWS: list[Any] = []  # those that this process has begun


def cancel_jobs() -> None:
    """All jobs of a run have its id as their name."""
    for workflow in WORKFLOWS:
        executor = getattr(workflow.scheduler, "_executor", None)
        if type(executor).__module__ == "snakemake_executor_plugin_slurm":
            with suppress(OSError, subprocess.TimeoutExpired):
                name = f"--name={executor.run_uuid}"  # type: ignore[union-attr]
                subprocess.run(["scancel", name], timeout=20, capture_output=True, check=False)
