rule insert_batch:
    """Store a batch as soon as it ends, so that it can be queried while the others run."""
    localrule: True
    input:
        BATCHES / "{batch}.jsonl",
    output:
        touch(BATCHES / "{batch,[0-9]+}.inserted"),
    priority: 10
    run:
        steps.run(ingest.insert, input[0])


checkpoint check_runs:
    """Report failed runs, and read the required fleets off the searches' stored runs.

    Every later rule has one of its outputs as an input. So it waits for the runs, and Snakemake
    then decides afresh, by the content of its inputs, whether it has to run.
    """
    localrule: True
    input:
        PLAN,
        [BATCHES / "0.inserted"] if is_first else [],
        inserted_batches,
    output:
        touch(CHECKED),
        SEARCHES,
        [stored(part) for part in ("look", "names", "analysed", "law")],
        [stored(f"sweeps.{name}") for name in sorted(steps.config.sweeps)],
    run:
        steps.run(planning.check_runs, steps.study, steps.scope)


rule export_sweep:
    """One sweep's rows of `sweep_results`."""
    localrule: True
    input:
        stored("sweeps.{sweep}"),
    output:
        table_file("sweeps/{sweep}"),
    run:
        steps.run(products.export_sweep, wildcards.sweep)


rule export_view:
    """A view of the stored runs. Each analysis exports its own views."""
    localrule: True
    input:
        stored("names"),
        changed("database"),
        sweep_tables,
        lambda wildcards: [] if wildcards.view == "sweep_results" else [SEARCHES, *sizing_reports],
    output:
        table_file("{view,results|sweep_results|period_results|sizings}"),
    run:
        steps.run(products.export_view, wildcards.view)
