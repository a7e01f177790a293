# Snakemake reads this by itself, also beside `--profile`.
cores: all
keep-going: true          # one failed job doesn't stop the other batches
scheduler: greedy         # follows the priorities, without starting a solver for each job
force-use-threads: true   # short steps run in the main process, which spares their start-up
nolock: true              # Snakemake's lock survives `kill -9`; the workflow takes its own
rerun-incomplete: true
