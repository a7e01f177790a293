rule ingest_batch:
    """Store a batch as soon as it ends, so that it can be queried while the others run."""
    localrule: True
    input:
        attempt.batch_file("{batch}", "simulated"),
    output:
        touch(attempt.batch_file("{batch}", "ingested")),
    priority: 10
    run:
        session.ingest_batch(wildcards.batch)


def ingested_batches(wildcards):
    checkpoints.plan_batches.get()
    count = len(read_plan(attempt)["batch_seconds"])
    return [attempt.batch_file(batch, "ingested") for batch in range(count)]


rule check_runs:
    """Report failed runs, and read the required fleets off the searches' stored runs."""
    localrule: True
    input:
        attempt.file("plan.json"),
        ingested_batches,
    output:
        attempt.file("answers.json"),
    run:
        session.check_runs()
