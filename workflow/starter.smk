import ridepool


include: ridepool.snakefile()


# Add your own rules below, and their outputs to this list.
rule all:
    input:
        rules.study.input,
