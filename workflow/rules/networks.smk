rule build_network:
    """Generate a model network, or read a town. The key follows the content of its files."""
    localrule: True
    output:
        network_file("{key}"),
    run:
        session.build_network(wildcards.key)
