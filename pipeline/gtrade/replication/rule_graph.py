"""Draw the rules behind a job as an SVG picture: a box for each, and an arrow from each of its inputs."""

from html import escape

from gtrade.replication.catalogue import RULES
from gtrade.workflow.jobs import Job, with_ancestors

WIDTH, ROW = 920, 58
LEFT, BOX, TALL = 96, 140, 30
INK, BLUE, GREY = "#222", "#1f5fa6", "#777"


def rule_graph(target: Job) -> str:
    """One rule a row, in the order that they run. Generators have dashed boxes."""
    jobs = with_ancestors([target])
    row = {job.folder: place for place, job in enumerate(jobs)}
    arrows = sorted({(row[needed.folder], row[job.folder]) for job in jobs for needed in job.inputs.values()})
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {ROW * len(jobs)}" font-size="13" '
            'font-family="sans-serif">',
            '<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">'
            f'<path d="M0 0L8 4L0 8z" fill="{GREY}"/></marker>',
            '<rect width="100%" height="100%" fill="white"/>',
            *(_arrow(*pair) for pair in arrows),
            *(_box(job, place) for place, job in enumerate(jobs)),
            "</svg>\n",
        ]
    )


def _middle(place: int) -> int:
    return ROW * place + ROW // 2


def _arrow(source: int, target: int) -> str:
    start, end, bend = _middle(source), _middle(target), LEFT - 26 * (target - source)
    straight = f"M{LEFT + BOX // 2} {start + TALL // 2}V{end - TALL // 2}"
    path = straight if target == source + 1 else f"M{LEFT} {start}C{bend} {start} {bend} {end} {LEFT} {end}"
    return f'<path d="{path}" fill="none" stroke="{GREY}" marker-end="url(#tip)"/>'


def _box(job: Job, place: int) -> str:
    rule, y, dashes = RULES[job.rule], _middle(place), ' stroke-dasharray="5 3"' if job.synthetic else ""
    return (
        f'<rect x="{LEFT}" y="{y - TALL // 2}" width="{BOX}" height="{TALL}" rx="6" fill="none" '
        f'stroke="{BLUE}"{dashes}/>'
        f'<text x="{LEFT + BOX // 2}" y="{y + 4}" text-anchor="middle" fill="{BLUE}">{rule.command}</text>'
        f'<text x="{LEFT + BOX + 14}" y="{y + 4}" fill="{INK}">{escape(rule.title)}</text>'
    )
