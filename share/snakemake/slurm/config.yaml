# A profile for Snakemake 7. Waiting on sbatch needs no accounting database. Add your --partition or --account here.
cluster-sync: "sbatch --wait --job-name={rule} --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}"
default-resources: [mem_mb=4000, runtime=60]
jobs: 100
latency-wait: 60
restart-times: 1
rerun-incomplete: true
