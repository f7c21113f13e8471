"""Generate the synthetic world table."""

from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.synthetic.world import synthetic_world, world_moments


def generate(seed: int) -> Output:
    world = synthetic_world(seed)
    moments = world_moments(world)
    gaps = moments.assign(gap=(moments["achieved"] - moments["target"]).abs()).groupby("moment", sort=False)
    shown = gaps.agg(Target=("target", "mean"), Achieved=("achieved", "mean"), Gap=("gap", "max")).reset_index()
    shown = shown.rename(columns={"moment": "Moment", "Gap": "Largest gap"})
    return Output(
        data={"world": world.flows(), "moments": moments},
        units={"value": "millions of dollars"},
        summary={"countries": len(world.countries), "sectors": len(world.sectors)},
        tables=[Table("The synthetic world against its targets", shown, "Means over countries or sectors.", 3)],
    )
