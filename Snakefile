"""networks -> simulations -> database -> B½, collapse, mean field, B_req -> figures

`snakemake` runs the study in config.yaml, and `snakemake --configfile FILE` runs another.
The database is no rule's output. See docs/workflow.md.
"""


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"


# A cluster job reads this file again, and must touch neither the config nor the database.
if not workflow.remote_exec:

    include: "workflow/rules/plan.smk"
    include: "workflow/rules/insert.smk"
    include: "workflow/rules/analyse.smk"
    include: "workflow/rules/figures.smk"

    products_of_study = [REPORT, *wanted_figure_files, *sizing_reports]
    products_of_study += map(table_file, view_definitions())

    rule note_finished:
        """For `ridepool status`."""
        localrule: True
        input:
            changed("config"),
            changed("database"),
            products_of_study,
        output:
            FINISHED,
        run:
            steps.run(products.note_finished, steps.config)

    rule study:
        """Every table, figure and sizing. A Snakefile with its own `all` refers to this."""
        localrule: True
        input:
            products_of_study,
            FINISHED,

    if not has_own_rule_all:

        rule all:
            default_target: True
            localrule: True
            input:
                rules.study.input,

    onstart:
        steps.begin()
