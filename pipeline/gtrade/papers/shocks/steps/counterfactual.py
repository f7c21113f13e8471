"""Solve one counterfactual."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from gtrade.papers.shocks.exhibits import firm_groups, policy_tables, response_tables
from gtrade.papers.shocks.exhibits.main_figures import main_figures
from gtrade.papers.shocks.exhibits.policy_as_read import policy_rows, policy_table
from gtrade.papers.shocks.exhibits.response_tables import moves, slack_sentence
from gtrade.papers.shocks.release import counterfactual_cells
from gtrade.papers.shocks.taxed_firms import taxed_firms
from gtrade.report.cells import Cells, support
from gtrade.report.output import Output
from gtrade.settings.conventions import AFTER_CALIBRATION, Conventions, GdpWeights, Profits
from gtrade.settings.horizons import HorizonSettings
from gtrade.settings.presets import named
from gtrade.settings.scenario import read_scenario
from gtrade.shocks import api
from gtrade.shocks.base.economy import LONG_RUN, Economy
from gtrade.shocks.base.frames import economy_from
from gtrade.shocks.calibration.variants import homogeneous
from gtrade.shocks.results.accounts import Response
from gtrade.shocks.results.firms import with_exposures
from gtrade.shocks.results.path import split
from gtrade.shocks.results.schemas import SCHEMAS, WELFARE_PARTS
from gtrade.shocks.results.sentences import firms_jobs, horizon_name, horizon_notes, prices_and_jobs
from gtrade.shocks.results.welfare_parts import welfare_parts
from gtrade.shocks.results.winners import all_firms, winners_and_losers
from gtrade.shocks.scenarios.scenario import markets_kept
from gtrade.shocks.solver.equilibrium import warm_up
from gtrade.storage.artefact import Artefact
from gtrade.storage.parquet import release_memory
from gtrade.storage.source import Source
from gtrade.tariffs.product_trade import ProductTrade
from gtrade.world.countries import country_name
from gtrade.world.table import World

PARTS, BY_COUNTRY = ["gdp", "mean", "granular", "uncovered"], ["gdp", "welfare", "real_wage", "cpi"]
UNITS = policy_tables.UNITS
CELLS = [
    Cells("decomposition", PARTS, drawn=False),
    Cells("sectors", ["weight", "growth"], totals=[[]], drawn=False),
    Cells("countries", [*BY_COUNTRY, "value_added"], drawn=False),
]
HEADLINE = ["gdp_market", "consumer_prices", "employment", "first_round_prices", "first_round_direct"]
_BIAS = "Deflators have base weights, so they overstate GDP where buyers switch suppliers. Welfare is exact."


def counterfactual(
    calibration: Artefact,
    model: str,
    gdp_weights: GdpWeights,
    profits: Profits = "fixed",
    shock: str = "world-tfp",
    size: float = 0.1,
    scenario: Path | None = None,
    conventions: Conventions | None = None,
    schedules: Sequence[Path] = (),
    concordance: Source | None = None,
    split_welfare: bool = True,
    horizon: HorizonSettings | None = None,
    product_trade: Artefact | None = None,
    world: Artefact | None = None,
) -> Output:
    """The response to a `scenario` file, which names the `schedules`, or else to the named `shock`."""
    later = conventions.model_dump(include=set(AFTER_CALIBRATION)) if conventions else {}
    economy = base_economy(calibration, model, **later | {"gdp_weights": gdp_weights, "profits": profits})
    if horizon:
        economy = api.at_horizon(economy, **dict(horizon))
    warm_up(economy)
    if scenario is None:
        listed, what, about = None, f"{shock} of {100 * size:+g}%", []
        response = api.counterfactual(economy, shock, size)
    else:
        listed, what = read_scenario(scenario), f"the scenario {scenario.stem}"
        trade = ProductTrade.from_frames(product_trade.read) if product_trade else None
        table = World.from_frames(world.read) if world else None
        response = api.counterfactual(
            economy, listed, concordance=concordance, source=scenario.name, product_trade=trade, world=table
        )
        about = [f"{listed.description.rstrip('.')}."] if listed.description else []
        if kept := markets_kept(economy, listed, economy.records.firm_ids):
            about.append(f"Exiting firms stay in the {kept} export markets that no other firm serves.")
    output = _any_shock(response, calibration, model, what, about)
    if listed and listed.has_policy:
        output = _with_policy(output, response, calibration, what, about, split_welfare)
    short = economy.horizon.horizon == "short"
    if (listed or short) and model == "baseline":
        output = _with_groups(output, response, shown=short or bool(listed and listed.has_policy))
    output = replace(output, data={**output.data, **taxed_firms(response)})
    return replace(output, summary={**output.summary, **in_use(economy)}, cells=counterfactual_cells(output, response))


def base_economy(calibration: Artefact, model: str, **later: Any) -> Economy:
    """The calibrated economy, under any conventions that need no new calibration."""
    economy = economy_from(calibration.read).under(**later)
    release_memory()
    return homogeneous(economy) if model == "homogeneous" else economy


def in_use(economy: Economy) -> dict[str, Any]:
    """The entries of --json that say what was assumed."""
    return named(economy.conventions) | {
        "parameters": economy.parameters.as_json(economy.table.sector_codes),
        "horizon": economy.horizon.horizon,
        "adjustment": economy.horizon.assumed | {"eta": economy.parameters.eta, "phi": economy.parameters.phi},
        "currency_areas": economy.currencies.shared(economy.table.countries),
    }


def _any_shock(response: Response, calibration: Artefact, model: str, what: str, about: list[str]) -> Output:
    equilibrium, fit = response.equilibrium, calibration.summary
    economy, n_firms = equilibrium.economy, fit["n_firms"]
    home, conventions = economy.table.countries[economy.home], economy.conventions
    countries, everyone = response.by_country(), support(response.weight)
    data = {
        "decomposition": response_tables.decompositions(response).assign(**everyone),
        "sectors": response_tables.sectors(response),
        "countries": countries.assign(**everyone),
        "country_sectors": response.by_country_sector(),
        "consumption_prices": response.by_consumption(),
    }
    if model == "baseline":
        data["firms"] = response.by_firm(exposures=False)
    notes = [
        *about,
        f"{n_firms:,} {'sectors' if model == 'sectoral' else 'firms'}, {model} model.",
        *horizon_notes(equilibrium),
        economy.describe(),
        f"Removing the wedge took home's sales from {fit['home_sales_before']:,.0f} to {fit['home_sales_after']:,.0f}; "
        "`gtrade run calibrate` has the details.",
    ]
    own, when = countries.iloc[economy.home], "" if economy.horizon == LONG_RUN else f"in {horizon_name(economy)} "
    answer = (
        f"After {what}, {when}real GDP of {country_name(home, in_sentence=True)} {moves(response.gdp)}, "
        f"{prices_and_jobs(economy, own)}. Of the change in GDP, {response.mean:+z.2f} points are from the mean "
        f"{'sector' if model == 'sectoral' else 'firm'} and {response.granular:+z.2f} from the granular residual."
    )
    standard = conventions.describe().startswith("standard")
    return Output(
        data=data,
        schemas=SCHEMAS,
        summary={
            "gdp": response.gdp,
            "mean": response.mean,
            "granular": response.granular,
            "gdp_cpi": response.gdp_cpi,
            "uncovered": response.firm_level.uncovered,
            "welfare": countries["welfare"][economy.home],
            "gdp_deflator": response.gdp_deflator,
            "cpi": response.cpi,
            "by_sector": asdict(response.sector_level),
            "n_firms": n_firms,
            "sweeps": equilibrium.sweeps,
            "residual": equilibrium.residual,
            "solve_seconds": equilibrium.seconds,
            "slack": response.slack,
            "countries": countries.set_index("country")[["gdp", "welfare", *HEADLINE]].to_dict("index"),
            **own[HEADLINE].to_dict(),
            "quotas": response.quotas,
        },
        tables=[
            response_tables.decomposition_table(
                response, f"Real GDP of {home} after {what}, {model} model", " ".join(notes)
            ),
            response_tables.sector_table(response),
            response_tables.country_table(countries),
        ],
        answer=answer + slack_sentence(response.slack),
        details=f"Converged in {equilibrium.sweeps} sweeps to a residual of {equilibrium.residual:.1e}.",
        charts=response.charts(),
        main=main_figures(response),
        caption="For the conventions that come closest to the paper's tables, add --preset paper." if standard else "",
    )


def _with_policy(
    output: Output, response: Response, calibration: Artefact, what: str, about: list[str], split_welfare: bool
) -> Output:
    """GDP at market prices leads, and trade and revenue are added."""
    economy, countries, flows = response.equilibrium.economy, output.data["countries"], response.by_flow()
    equilibrium, shock = response.equilibrium, response.equilibrium.shock
    home, trade = economy.table.countries[economy.home], policy_tables.bilateral(flows)
    assert response.policy is not None
    data = {"policy": response.policy, "flows": flows, "sectoral_trade": policy_tables.sectoral_trade(flows)}
    data["bilateral"] = trade.assign(**support(response.weight))
    if shock.export_tax is not None or shock.embargo is not None:
        countries = countries.drop(columns=countries.filter(like="cp_"))  # Their measure is for tariffs.
    if split_welfare:
        countries, data["welfare_by_flow"] = countries.assign(**split(equilibrium)), welfare_parts(response).by_flow
    else:
        countries = countries.drop(columns=list(WELFARE_PARTS), errors="ignore")
    if response.reliant_firms:
        about = [*about, f"{response.reliant_firms:,} firms would lose every source of an input."]
    base, notes = policy_tables.base_facts(calibration.summary)
    own, title = countries.iloc[economy.home], f"Real GDP of {home}, at basic prices"
    answer = (
        f"Under {what}, in {horizon_name(economy)}, real GDP of {country_name(home, in_sentence=True)} "
        f"{moves(own['gdp_market'])}, {prices_and_jobs(economy, own)}. Welfare {moves(own['welfare'])}, and the "
        f"volume of exports {moves(own['export_volume'])}."
    )
    notes, chained = f"{notes} {economy.describe()}", economy.closure.gdp_index == "chained"
    return replace(
        output,
        data={**output.data, **data, "countries": countries},
        summary={
            # Sweeps and comparisons show the first few.
            **own[["gdp_market", "welfare", "consumer_prices", "employment"]].to_dict(),
            **output.summary,
            **base,
            "policy": policy_rows(response.policy),
            "reliant_firms": response.reliant_firms,
            "countries": policy_tables.by_code(countries),
        },
        tables=[
            policy_table(response.policy),
            policy_tables.main_table(
                countries, f"GDP, prices and jobs under {what}", " ".join([*about, *horizon_notes(equilibrium)])
            ),
            policy_tables.outcome_table(countries, "Welfare, trade and revenue", notes),
            *([policy_tables.welfare_table(countries)] if split_welfare else []),
            policy_tables.partner_table(trade, home),
            policy_tables.job_sector_table(output.data["sectors"], home),
            *([response_tables.decomposition_table(response, title, _BIAS * (not chained))] * ("firms" in output.data)),
        ],
        answer=answer + slack_sentence(response.slack),
        charts=[policy_tables.welfare_chart(countries), policy_tables.sector_chart(output.data["sectors"], home)],
        caption="",
    )


def _with_groups(output: Output, response: Response, *, shown: bool) -> Output:
    firms = with_exposures(output.data["firms"], response)
    groups = winners_and_losers(firms)
    data = {**output.data, "firms": firms, "firm_groups": groups}
    losers = 100 * firms["loses"][firms["weight"] > 0].mean()
    everyone = all_firms(firms)
    jobs = everyone.filter(["job_losers", "jobs_gained", "jobs_lost", "people", "people_gained", "people_lost"])
    output = replace(output, data=data, summary={**output.summary, "losers": losers, **jobs.to_dict()})
    if not shown:
        return output
    return replace(
        output,
        tables=[*output.tables, firm_groups.group_table(groups, ["size", "trade_status"])],
        charts=[*output.charts, firm_groups.group_chart(groups)],
        answer=f"{output.answer} {firms_jobs(everyone)}",
    )
