wanted_figures = targets.wanted_figures(steps.config)
wanted_figure_files = expand(FIGURES / "{name}.{kind}", name=wanted_figures, kind=FIGURE_FILES)

for study_figure in [*STUDY_FIGURES, *ASSEMBLED]:

    rule:
        name:
            f"draw_{study_figure}"
        localrule: True
        input:
            targets.figure_inputs(steps.config, study_figure),
        output:
            **figure_files(study_figure),
        params:
            code=code_digest("ridepool.figures.study", *modules_of(study_figure)),
        priority: 1  # they can be drawn beside an analysis
        run:
            steps.draw(Path(output.png).stem)


rule draw_sweep:
    """A general plot of any sweep, such as sweep_NAME_efficiency."""
    localrule: True
    input:
        lambda wildcards: targets.figure_inputs(steps.config, wildcards.figure),
    output:
        **figure_files("{figure}"),
    wildcard_constraints:
        figure=SWEEP_FIGURE,
    params:
        code=code_digest("ridepool.figures.study"),
    run:
        steps.draw(wildcards.figure)


rule draw_svg:
    """Any figure, on request."""
    localrule: True
    input:
        FIGURES / "{figure}.png",
    output:
        FIGURES / "{figure}.svg",
    wildcard_constraints:
        figure=FIGURE,
    run:
        steps.run(products.draw_figure, wildcards.figure, ["svg"])


rule draw_figures:
    """Every figure that the config calls for, and a page that shows them with the findings."""
    localrule: True
    input:
        stored("look"),
        stored("names"),
        table_file("findings"),
        table_file("law_tests"),
        sweep_tables,
        wanted_figure_files,
        [design_file(name) for name in steps.config.sizings],
    output:
        report(REPORT, category="Summary"),
    params:
        code=code_digest("ridepool.figures.report"),
    run:
        steps.run(products.write_report, wanted_figures, list(steps.config.sizings))
