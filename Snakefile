"""config -> networks -> batches -> database -> analysis -> figures

`snakemake` runs the study in config.yaml, and `snakemake --configfile FILE` runs another.
The database is no rule's output, because Snakemake deletes the outputs of a failed job.
Stamp files in the attempt's folder stand for it; see ridepool/study/seal.py.
"""

import os

from ridepool.study.folder import BATCH_LOGS, LOGS, REPORT, Attempt, network_file, sizing_report
from ridepool.study.jobs import SUPERVISOR, job_command, read_plan


wildcard_constraints:
    attempt="[0-9a-f]+",
    batch="[0-9]+",


# A cluster job reads this file again, and must touch neither the config nor the database.
include: "workflow/rules/simulate.smk"


if workflow.remote_exec:
    os.environ.pop(SUPERVISOR, None)
else:
    from ridepool.study.hooks import Hooks

    hooks = Hooks(workflow, config)
    session = hooks.session
    attempt = session.attempt
    sizing_reports = [sizing_report(name) for name in session.config.sizings]

    include: "workflow/rules/networks.smk"
    include: "workflow/rules/plan.smk"
    include: "workflow/rules/ingest.smk"
    include: "workflow/rules/analyse.smk"
    include: "workflow/rules/figures.smk"

    rule all:
        default_target: True
        localrule: True
        input:
            attempt.file("sealed"),
            sizing_reports,
            attempt.drawn,

    onstart:
        hooks.on_start()

    onsuccess:
        session.succeed()

    onerror:
        hooks.on_error()
