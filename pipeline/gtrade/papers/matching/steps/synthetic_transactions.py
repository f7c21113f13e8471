"""Simulate the synthetic transactions."""

from gtrade.matching.parameters import Parameters
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.matching import MatchingParameters
from gtrade.synthetic.identifiers import named
from gtrade.synthetic.transactions import synthetic_transactions


def generate(parameters: MatchingParameters, scale: float, seed: int) -> Output:
    made = synthetic_transactions(Parameters(**dict(parameters)), scale, seed)
    ends = {"seller": named("X", made.transactions["seller"]), "buyer": named("B", made.transactions["buyer"])}
    shown = made.moments.rename(columns=str.capitalize)
    return Output(
        data={
            "transactions": made.transactions.assign(**ends),
            "destinations": made.destinations,
            "producers": made.producers.assign(firm_id=named("M", made.producers["firm_id"])),
            "true_ease": made.ease.reset_index(name="ease"),
            "moments": made.moments,
        },
        units=dict.fromkeys(["value", "absorption"], "millions of euros"),
        summary={"transactions": len(made.transactions), "producers": len(made.producers)},
        tables=[Table("The simulated transactions against their targets", shown, "Exports in millions of euros.", 0)],
    )
