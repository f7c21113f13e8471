"""The command line: options in, a Snakemake run, tables out. No economics."""
