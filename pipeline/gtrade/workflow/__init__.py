"""Jobs, their keys, and running them through Snakemake. No economics, and nothing slow to import."""
