checkpoint await_own_rules:
    """A study has this step only if a user's rule makes any of its networks or its demand."""
    localrule: True
    input:
        lambda wildcards: steps.made_files,
    output:
        MADE,
    run:
        steps.run(write_whole, MADE, secrets.token_hex(8))


rule generate_network:
    """Generate a model network, or read a town. The key follows the content of its files."""
    localrule: True
    output:
        network_file("{key,[0-9a-f]+}"),
    run:
        steps.run(products.generate_network, steps.config, wildcards.key)


checkpoint plan_batches:
    """Find the runs that the database lacks, and divide them into batches by expected cost."""
    localrule: True
    input:
        changed("config"),
        changed("database"),
        network_files,
    output:
        PLAN,
    run:
        steps.run(steps.plan)
