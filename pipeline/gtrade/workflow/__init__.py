"""Jobs, their keys, and running them through Snakemake. No economics."""
