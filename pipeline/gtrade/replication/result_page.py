"""One result's page: the answer, its warnings, its figures and tables, and how it was made."""

from dataclasses import asdict

import pandas as pd

from gtrade.replication.html import fill, input_files, lineage, reads_real_firms
from gtrade.report.chart_drawing import draw
from gtrade.report.charts import Chart
from gtrade.report.figures import png
from gtrade.report.output import synthetic_stamp
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact
from gtrade.workflow.requests import setting_text


def render_result(artefact: Artefact, title: str, generator: str = "gtrade") -> str:
    """The page's HTML. `generator` marks the code that wrote it."""
    made, jobs, stamp = artefact.manifest, lineage(artefact), synthetic_stamp(artefact.synthetic)
    figure = artefact.folder / f"{made['rule']}.png"
    steps = pd.DataFrame(
        [(job["rule"].replace("_", "-"), job["key"], job["seconds"]) for job in jobs], columns=["Job", "Key", "Seconds"]
    )
    return fill(
        "result.html",
        title=title,
        generator=generator,
        made=made,
        unchecked=reads_real_firms(jobs),
        figure=figure.read_bytes() if figure.exists() else None,
        charts=[(chart["title"], png(draw([Chart.from_json(chart)]), stamp)) for chart in made["charts"]],
        settings=[(key, setting_text(value)) for key, value in (made["request"] or {}).get("settings", {}).items()],
        files=input_files(jobs),
        jobs=asdict(Table("", steps, digits=1).printed()) | {"numeric": [False, False, True]},
    )
