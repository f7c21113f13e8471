"""The gtrade workflow. `snakemake --cores 2` builds the full replication.

Settings come from --configfile. `--config target=RULE out=FOLDER` picks another rule or output folder.
Each rule is declared in its paper's rules.py, from which the files in pipeline/rules are written.
"""


include: "pipeline/rules/common.smk"


workdir: RUN.out


rule all:
    default_target: True
    localrule: True
    input:
        [job.manifest for job in RUN.targets],


include: "pipeline/rules/data.smk"
include: "pipeline/rules/shocks.smk"
include: "pipeline/rules/volatility.smk"
include: "pipeline/rules/advantage.smk"
include: "pipeline/rules/network.smk"
include: "pipeline/rules/matching.smk"
include: "pipeline/rules/policy.smk"
include: "pipeline/rules/report.smk"
