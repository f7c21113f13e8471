"""`gtrade check`."""

import json

from gtrade.errors import InputError, gathering
from gtrade.papers.data.rules import ingest_world, scan_firms
from gtrade.replication.catalogue import RULES
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import Rule
from gtrade.workflow.run import Run, plan_run
from gtrade_cli.display import show_pending, show_table, show_warnings
from gtrade_cli.options import Common
from gtrade_cli.run import build


def check(settings: Settings, common: Common) -> None:
    """Read your input files without solving anything, and list all their problems at once."""
    run, problems = Run([], common.out), []
    try:
        with gathering() as attempt:
            rules: list[Rule] = []
            for rule in RULES.values():
                with attempt():
                    if rule.ingests and _reads_a_users_file(plan_run([rule], settings, common.out).targets[0]):
                        rules.append(rule)
            run = plan_run(rules, settings, common.out)
            if common.dry_run:
                return show_pending(run, common.as_json)
            with attempt():
                build(run, rules, settings, common, keep_going=True)
            world_failed = settings.world.file and not (ingest_world in rules and run.is_built(ingest_world(settings)))
            if world_failed and settings.firms.folder:
                with attempt():  # The firms' turn never came, but their cells can still be checked.
                    build(plan_run([scan_firms], settings, common.out), [scan_firms], settings, common)
    except InputError as error:
        problems = [str(problem) for problem in error.problems]
    _show(run, problems, common.as_json)
    if problems:
        raise InputError(
            f"{len(problems)} problem{'s' * (len(problems) > 1)} in the inputs:", *(f"- {p}" for p in problems)
        )


def _reads_a_users_file(job: Job) -> bool:
    """Whether it reads a file or a download, itself or through other jobs that generate nothing."""
    own = bool(job.files) or "steps.download:wiod2013" in job.steps
    generated = any(needed.synthetic for needed in job.inputs.values())
    return own or (not generated and any(_reads_a_users_file(needed) for needed in job.inputs.values()))


def _show(run: Run, problems: list[str], as_json: bool) -> None:
    read = {job.rule: run.artefact(job) for job in run.targets if run.is_built(job)}
    warnings = [notice for notice in run.warnings() if not notice.stops or notice.code in run.accepted]
    if as_json:
        summaries = {rule: artefact.summary | {"artefact": str(artefact.folder)} for rule, artefact in read.items()}
        listed = [notice.as_json() for notice in warnings]
        print(json.dumps({"ok": not problems, "problems": problems, "warnings": listed, "read": summaries}))
        return
    for artefact in read.values():
        for table in artefact.manifest["tables"]:
            show_table(**table)
    show_warnings(warnings)
    if not problems and not warnings:
        print("No problems found." if read else "Every input is synthetic. Name yours with --config or the options.")
