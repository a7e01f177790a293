rule draw_figures:
    """Every figure that the database has data for, as PDF, PNG and CSV, and then the report.

    The stamp is named after the drawing code, so a restyled figure is drawn again.
    """
    localrule: True
    input:
        attempt.file("sealed"),
    output:
        REPORT,
        touch(attempt.drawn),
    log:
        LOGS / "figures.log",
    message:
        "Drawing the figures."
    shell:
        job_command("draw_figures", attempt.name)
