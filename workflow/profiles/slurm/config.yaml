# Set your own account and partition: see docs/cluster.md.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60
retries: 2
