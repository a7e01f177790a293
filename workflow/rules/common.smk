import os
import re
import secrets
import sys
from pathlib import Path

import ridepool
from ridepool.base.start_up import shorten_start_up

shorten_start_up()

from ridepool.base.digests import code_digest
from ridepool.base.locations import PACKAGE
from ridepool.study import jobs
from ridepool.study.batches import read_plan
from ridepool.study.folder import BATCHES, LOGS, PLAN

# Not part of the commands, so that a moved installation is no reason to run them again.
os.environ.update(RIDEPOOL_PYTHON=sys.executable)
if Path(ridepool.snakefile()).parent == PACKAGE.parent:
    # Jobs must run this checkout's code, even where another copy is installed.
    inherited = filter(None, [os.environ.get("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([*inherited, str(PACKAGE.parent)]))

if workflow.remote_exec:
    os.environ.pop(jobs.SUPERVISOR, None)
else:
    from ridepool.base.whole_files import write_whole
    from ridepool.figures.names import ASSEMBLED, FIGURE, FIGURE_FILES, STUDY_FIGURES, SWEEP_FIGURE
    from ridepool.figures.names import modules_of
    from ridepool.store.versions import view_definitions
    from ridepool.study import ingest, planning, products, targets
    from ridepool.study.changes import changed
    from ridepool.study.folder import FIGURES, FINISHED, MADE, QUESTIONS, REPORT, SEARCHES, WORK
    from ridepool.study.folder import design_file, has_database, network_file, sizing_report
    from ridepool.study.targets import stored, table_file
    from ridepool.study.steps import Steps

    CHECKED = WORK / "checked"
    main_snakefile = Path(workflow.main_snakefile)
    is_included = not main_snakefile.samefile(ridepool.snakefile())
    has_own_rule_all = is_included and re.search(rb"rule\s+all\s*:", main_snakefile.read_bytes())
    steps = Steps(workflow, config, is_included)
    sizing_reports = [sizing_report(name) for name in steps.config.sizings]
    sweep_tables = [table_file(f"sweeps/{name}") for name in sorted(steps.config.sweeps)]
    # A first study has at least one batch, which lets its graph show the rules behind the plan.
    is_first = not has_database() and bool(steps.config.sweeps or steps.config.required_fleets)


def network_files(wildcards):
    if steps.made_files:
        checkpoints.await_own_rules.get()
        steps.reread_files()
    return [network_file(key) for key in sorted(steps.config.sources)]


def inserted_batches(wildcards):
    checkpoints.plan_batches.get()
    batches = range(is_first, len(read_plan()["seconds"]) if PLAN.exists() else 0)  # as with --touch
    return [BATCHES / f"{batch}.inserted" for batch in batches]


def planned(resource):
    """What a batch needs. Five times the estimate covers slow nodes and runs that settle late."""

    def amount(wildcards, input):
        if not PLAN.exists():
            return 1
        plan, batch = read_plan(), int(wildcards.batch)
        seconds = sum(plan["seconds"][batch : batch + 1])
        return {"runtime": 10 + int(5 * seconds / 60), "mem_mb": plan["megabytes"]}[resource]

    return amount


def figure_files(name):
    return {
        "pdf": report(FIGURES / f"{name}.pdf", category="Figures as PDF"),
        "png": report(FIGURES / f"{name}.png", category="Figures"),
        "csv": FIGURES / f"{name}.csv",
    }
