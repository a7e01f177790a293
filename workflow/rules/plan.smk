checkpoint plan_batches:
    """Find the runs that the database lacks, and divide them into batches by expected cost."""
    localrule: True
    input:
        [network_file(key) for key in session.config.sources],
    output:
        attempt.file("plan.json"),
    run:
        session.plan_batches(hooks.workers)


rule compile_kernels:
    """Once, before the workers start, because numba's cache takes no lock."""
    localrule: True
    input:
        attempt.file("plan.json"),
    output:
        touch(attempt.file("compiled")),
    log:
        LOGS / "compile.log",
    shell:
        job_command("compile_kernels", attempt.name)
