from ridepool.study.sources import drawing_code


rule draw_figures:
    """Every figure that the database has data for, as PDF, PNG and CSV, and then the report."""
    localrule: True
    input:
        attempt.file("sealed"),
    output:
        REPORT,
    params:
        code=drawing_code(),
    log:
        LOGS / "figures.log",
    message:
        "Drawing the figures."
    shell:
        job_command("draw_figures", attempt.name)
