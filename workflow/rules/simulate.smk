any_attempt = Attempt("{attempt}")


def batch_seconds(wildcards):
    return read_plan(Attempt(wildcards.attempt))["batch_seconds"][int(wildcards.batch)]


rule simulate_batch:
    """The only rule that goes to a cluster.

    Its runs go to a batch file that is no declared output, and so survives a failed job.
    """
    input:
        any_attempt.file("compiled"),
    output:
        touch(any_attempt.batch_file("{batch}", "simulated")),
    log:
        BATCH_LOGS / "{attempt}-{batch}.log",
    priority: lambda wildcards: 1 / (1 + int(wildcards.batch))  # they are numbered longest first
    resources:
        # Minutes. Five times the estimate covers slower nodes and runs that settle late.
        runtime=lambda wildcards: 10 + int(5 * batch_seconds(wildcards) / 60),
        mem_mb=lambda wildcards: read_plan(Attempt(wildcards.attempt))["megabytes"],
    shell:
        job_command("simulate_batch", "{wildcards.attempt}", "{wildcards.batch}")
