# gtrade run all --profile slurm. It needs `pip install ".[slurm]"`, and an output folder that all nodes share.
# To name an account or a partition, copy this folder, edit it and pass its path.
executor: slurm
jobs: 64
latency-wait: 60
default-resources:
  runtime: 120  # minutes
  # slurm_account: my-account
  # slurm_partition: my-partition
