# Batches go to Slurm. Planning, storing, analysing and drawing stay on the submitting host.
# Each batch asks for one CPU, and for the time and memory that the plan expects it to need.
executor: slurm
jobs: 50            # batches in the queue at a time
local-cores: 2      # of the submitting host
latency-wait: 60    # seconds for a file to show on a shared file system

# Set these if your site needs them:
# default-resources:
#   slurm_partition: short
#   slurm_account: my-project
