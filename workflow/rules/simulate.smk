rule simulate_batch:
    """The only rule that goes to a cluster.

    Until the batch is finished its runs are in a file that is no output, and survives a failure.
    """
    input:
        PLAN,
    output:
        temp(BATCHES / "{batch,[0-9]+}.jsonl"),
    log:
        LOGS / "batches/{batch}.log",
    priority: lambda wildcards: 1 / (1 + int(wildcards.batch))  # they are numbered longest first
    resources:
        runtime=planned("runtime"),
        mem_mb=planned("mem_mb"),
    shell:  # -P keeps a user's own modules in the folder from shadowing ours
        '"$RIDEPOOL_PYTHON" -P -m ridepool.study.jobs worker.simulate_batch {input:q}'
        " {wildcards.batch} > {log:q} 2>&1"
