# gtrade run all --profile slurm. It needs `pip install ".[slurm]"`, and an output folder that all nodes share.
# To name an account or a partition, copy this folder, edit it and pass its path.
executor: slurm
jobs: 64
latency-wait: 60
default-resources:
  runtime: 120  # minutes
  # slurm_account: my-account
  # slurm_partition: my-partition
# squeue works without an accounting database. Most jobs take seconds, so look at them soon.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
