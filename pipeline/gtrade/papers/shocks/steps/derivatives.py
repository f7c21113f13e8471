"""Steps that need the model's Jacobian."""

import numpy as np
import pandas as pd

from gtrade.papers.shocks.exhibits.layouts import PARTS
from gtrade.papers.shocks.exhibits.mechanisms import BY_SIZE, RELIEF, by_size, size_group
from gtrade.papers.shocks.exhibits.partners import partner_shocks
from gtrade.report.output import Cells, Output, support
from gtrade.report.tables import Table
from gtrade.shocks.accounts import GdpWeights, gdp_scale
from gtrade.shocks.derivatives import Derivatives
from gtrade.shocks.economy import Economy
from gtrade.shocks.frames import economy_from
from gtrade.storage.artefact import Artefact

COUNTRIES_SHOWN = 10
HEADINGS = {"country": "Country", "gdp": "GDP", "mean": "Mean", "granular": "Granular"}


def firm_influence(calibration: Artefact, gdp_weights: GdpWeights) -> Output:
    economy = economy_from(calibration.read)
    influence = Derivatives(economy, gdp_weights).influence()
    groups = by_size(economy, influence, gdp_weights)
    firms, rows = _firms(calibration, economy, gdp_weights)
    headings = {
        "group": "Firms",
        "n_firms": "Number",
        "weight": "Share of GDP",
        "domar_weight": "Domar weight",
        "influence": "Influence",
    }
    notes = (
        "Influence is the elasticity of real GDP to the productivity of a group's firms; firms.parquet lists all. "
        "Firms are ranked by value added within their sector. The Domar weight is sales over GDP in the model."
    )
    return Output(
        data={"firms": firms.assign(influence=influence[rows], size_group=size_group(firms)), "groups": groups},
        units={"influence": "elasticity", "weight": "share of GDP", "relief": RELIEF, "shared_relief": RELIEF},
        summary={"influence": influence.sum(), "by_size": dict(zip(groups["group"], groups["influence"], strict=True))},
        tables=[Table("Firms' influence on GDP, by size", groups[list(headings)].rename(columns=headings), notes, 3)],
        cells=[
            Cells(
                "groups",
                list(groups.columns.drop(["group", "n_firms", "top_share"])),
                totals=[[]],
                drawn=False,
                sums=[BY_SIZE],
            )
        ],
    )


def firm_elasticities(calibration: Artefact, gdp_weights: GdpWeights) -> Output:
    economy = economy_from(calibration.read)
    exposure, names = Derivatives(economy, gdp_weights).exposure(), list(economy.table.countries)
    firms, rows = _firms(calibration, economy, gdp_weights)
    by_firm = pd.DataFrame({name: exposure.firms[rows, place] for place, name in enumerate(names)}, copy=False)
    weight, mean = firms["weight"], by_firm.mean()
    weighted = by_firm.apply(lambda column: (weight * column).sum()) / weight.sum()
    countries = pd.DataFrame(
        {"gdp": exposure.gdp, "mean": mean, "granular": weighted - mean, "own_gdp": exposure.own_gdp}
    )
    countries = countries.rename_axis("country").drop(names[economy.home]).reset_index().assign(**support(weight))
    notes = "firms.parquet has a column for each country, with the elasticity of every firm's real value added."
    return Output(
        data={"firms": firms.join(by_firm.astype(np.float32)), "countries": countries},
        units=dict.fromkeys([*PARTS, "own_gdp", *names], "elasticity") | {"weight": "share of GDP"},
        summary=countries[list(PARTS)].sum().to_dict(),
        tables=[Table("The largest elasticities to foreign productivity", _largest(countries), notes, 4)],
        cells=[Cells("countries", [*PARTS, "own_gdp"], drawn=False)],
    )


def country_shocks(calibration: Artefact, gdp_weights: GdpWeights) -> Output:
    countries = partner_shocks(economy_from(calibration.read), gdp_weights)
    percent = [*PARTS, "uncovered", "gdp_homogeneous"]
    return Output(
        data={"countries": countries},
        units=dict.fromkeys(percent, "percent") | dict.fromkeys(["importing", "exporting"], "covariance"),
        summary={"gdp": dict(zip(countries["country"], countries["gdp"], strict=True))},
        tables=[Table("The largest responses to a 10% productivity shock, %", _largest(countries), digits=3)],
        cells=[Cells("countries", [*percent, "importing", "exporting"], drawn=False)],
    )


def _firms(calibration: Artefact, economy: Economy, gdp_weights: GdpWeights) -> tuple[pd.DataFrame, np.ndarray]:
    """Each firm's identifier, sector and share of GDP, and its place among the producers."""
    identifiers = calibration.read("firm_ids")
    rows, value_added = (
        identifiers["producer"].to_numpy(),
        gdp_scale(economy, gdp_weights) * economy.producer_value_added,
    )
    sector = pd.Categorical.from_codes(economy.producers.sector[rows], economy.table.sector_codes)
    return identifiers[["firm_id"]].assign(sector=sector, weight=value_added[rows] / value_added.sum()), rows


def _largest(countries: pd.DataFrame) -> pd.DataFrame:
    top = countries.sort_values("gdp", key=abs, ascending=False).head(COUNTRIES_SHOWN)
    return top[list(HEADINGS)].rename(columns=HEADINGS)
