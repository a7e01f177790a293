rule analyse_results:
    """B½, the collapse, the queueing theory and required fleets, from and to the database."""
    localrule: True
    input:
        attempt.file("answers.json"),
    output:
        touch(attempt.file("analysed")),
    log:
        LOGS / "analyse.log",
    message:
        "Analysing."
    shell:
        job_command("analyse_results", attempt.name)


rule size_fleet:
    """One of the config's sizings. It stores its own runs, so it stays on this host."""
    localrule: True
    input:
        attempt.file("answers.json"),
    output:
        sizing_report("{name}"),
    log:
        LOGS / "size-{name}.log",
    message:
        "Sizing {wildcards.name}."
    threads: workflow.cores
    shell:
        job_command("size_fleet", attempt.name, "{wildcards.name:q}", "{threads}")


rule seal_results:
    """Record the config, code and database that these results stand for."""
    localrule: True
    input:
        attempt.file("analysed"),
        sizing_reports,
    output:
        attempt.file("sealed"),
    run:
        session.seal_results()
