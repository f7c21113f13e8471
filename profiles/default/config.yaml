# Snakemake reads this profile by itself. Artefacts are named by their content and written atomically,
# and gtrade holds a lock that dies with its process, so none of Snakemake's own bookkeeping is needed.
nolock: true
rerun-incomplete: true
rerun-triggers: mtime
drop-metadata: true
scheduler: greedy
# A rule only starts its job's process, which needs no second Snakemake around it.
force-use-threads: true
