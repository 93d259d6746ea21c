# A profile for Snakemake 9 with snakemake-executor-plugin-slurm. Add your slurm_partition and slurm_account to the
# default resources.
executor: slurm
default-resources: {mem_mb: 4000, runtime: 60}
jobs: 100
latency-wait: 60
retries: 1
rerun-incomplete: true
