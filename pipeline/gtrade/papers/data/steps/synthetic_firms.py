"""Generate synthetic firms."""

import pandas as pd

from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact
from gtrade.synthetic.firm_targets import sector_facts, selection_facts, shape_facts, trade_facts
from gtrade.synthetic.firms import Generator, as_delivered, synthetic_firms
from gtrade.world.harmonise import harmonise_world
from gtrade.world.table import World


def generate(world: Artefact, home: str, count: int, seed: int, generator: Generator = "current") -> Output:
    harmonised = harmonise_world(
        World.from_frames(world.read), home, "direct" if generator == "current" else "domestic"
    )
    firms = synthetic_firms(harmonised, count, seed, generator)
    trade, sectors = trade_facts(firms, harmonised), sector_facts(firms, harmonised)
    facts = [
        *trade[["meaning", "target", "achieved"]].itertuples(index=False),
        *((name, None, value) for name, value in (shape_facts(firms) | selection_facts(firms)).items()),
    ]
    headings = ["Sector", "Firms, target", "Firms", "Value added, target", "Value added"]
    return Output(
        data=as_delivered(firms, harmonised) | {"trade_targets": trade, "sector_targets": sectors},
        units=dict.fromkeys(["sales", "input_purchases", "exports", "value"], "thousands of euros"),
        summary={
            "n_firms": len(firms),
            "trade_links": len(firms.exports) + len(firms.imports),
            "targets": trade.set_index("moment")[["target", "achieved"]].to_dict("index"),
        },
        tables=[
            Table(
                "Synthetic firms against their targets",
                pd.DataFrame(facts, columns=["Fact", "Target", "Achieved"]),
                digits=3,
            ),
            Table(
                "By sector",
                sectors.set_axis(headings, axis=1),
                digits=dict(zip(headings, [0, 0, 0, 4, 4], strict=True)),
            ),
        ],
    )
