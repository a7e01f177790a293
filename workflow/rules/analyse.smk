analysed_sweeps = [stored("analysed"), changed("analyses"), *targets.analysed_sweeps(steps.config)]


rule fit_half_fleet_sizes:
    """B½(T, x): the fleet that reaches an efficiency of ½ with unlimited seats."""
    localrule: True
    input:
        analysed_sweeps,
    output:
        table_file("half_efficiency"),
    params:
        code=code_digest("ridepool.analysis.half_efficiency"),
    message:
        "Analysing."
    run:
        steps.run(products.analyse, steps.study, "half_efficiency")


rule compute_collapse:
    """The efficiency against B_eff / B½, and the universal function f."""
    localrule: True
    input:
        analysed_sweeps,
        table_file("half_efficiency"),
    output:
        table_file("collapse"),
        table_file("universal_function"),
    params:
        code=code_digest("ridepool.analysis.collapse"),
    run:
        steps.run(products.analyse, steps.study, "collapse")


rule compare_topologies:
    """Each network's B½ beside the count of its shortest paths."""
    localrule: True
    input:
        analysed_sweeps,
        table_file("half_efficiency"),
        SEARCHES,
    output:
        table_file("topologies"),
    params:
        code=code_digest("ridepool.analysis.topologies"),
    run:
        steps.run(products.analyse, steps.study, "topologies")


rule solve_mean_field:
    """p_delay from queueing theory: exact on two nodes, and by the mean field elsewhere."""
    localrule: True
    input:
        analysed_sweeps,
        table_file("half_efficiency"),
    output:
        table_file("two_node_theory"),
        table_file("delay_estimates"),
    params:
        code=code_digest("ridepool.analysis.queueing"),
    run:
        steps.run(products.analyse, steps.study, "queueing")


rule find_required_fleets:
    """B_req from f, B½ and the mean field, beside the fleet that direct search found."""
    localrule: True
    input:
        analysed_sweeps,
        table_file("universal_function"),
        SEARCHES,
    output:
        table_file("required_fleets"),
    params:
        code=code_digest("ridepool.analysis.required_fleets"),
    run:
        steps.run(products.analyse, steps.study, "required_fleets")


rule test_scaling_law:
    """E_θ(B) beside E_∞(B_eff) with its error, for every dispatcher that has a p_delay."""
    localrule: True
    input:
        stored("law"),
        changed("analyses"),
        targets.law_sweeps(steps.config),
    output:
        table_file("law_tests"),
        table_file("law_summary"),
    params:
        code=code_digest("ridepool.analysis.law"),
    run:
        steps.run(products.analyse, steps.study, "law")


rule summarise_findings:
    """The headline numbers, and what to extend where the sweeps are too thin."""
    localrule: True
    input:
        CHECKED,
        table_file("collapse"),
        table_file("topologies"),
        table_file("delay_estimates"),
        table_file("required_fleets"),
    output:
        table_file("findings"),
    params:
        code=code_digest("ridepool.analysis.findings"),
    run:
        steps.run(products.analyse, steps.study, "findings")


rule write_question:
    localrule: True
    input:
        CHECKED,
        changed("database"),
        changed("sizings.{name}"),
    output:
        QUESTIONS / "{name}.json",
    run:
        steps.run(products.write_question, steps.study, wildcards.name, output[0])


rule size_fleet:
    """One of the config's sizings. It stores its own runs, so it stays on this host."""
    localrule: True
    input:
        CHECKED,
        question=QUESTIONS / "{name}.json",
    output:
        report(sizing_report("{name}"), category="Sizings"),
        design_file("{name}"),
    log:
        LOGS / "size-{name}.log",
    params:
        code=code_digest("ridepool.api.sizing", "ridepool.sizing.designs"),
    message:
        "Sizing {wildcards.name}."
    threads: steps.cores
    shell:
        '"$RIDEPOOL_PYTHON" -P -m ridepool.study.jobs products.size_fleet {input.question:q}'
        " {input.question:q} {threads} > {log:q} 2>&1"
