"""The answer to a counterfactual, as numbers and as labelled frames."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, ratio
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table
from gtrade.shocks.results.countries import country_accounts
from gtrade.shocks.results.exposure import firm_ids
from gtrade.shocks.results.firms import with_exposures
from gtrade.shocks.results.prices import first_round
from gtrade.shocks.results.schemas import FIRMS, FLOWS, SECTORS
from gtrade.shocks.results.sectors import consumption_prices, country_sectors
from gtrade.shocks.solver.equilibrium import Equilibrium

BARS = 12


@dataclass(frozen=True)
class Decomposition:
    """Equation (3), in percent: gdp = mean + granular + uncovered."""

    gdp: float
    mean: float
    granular: float
    uncovered: float = 0.0
    """What sectors without firm data add, beyond growing like the firms."""


@dataclass(frozen=True, eq=False)
class Response(Result):
    """How the home economy responds. Changes are net percentages, which makes equation (3) exact."""

    firm_level: Decomposition
    """Deflated by the GDP deflator."""
    firm_level_cpi: Decomposition
    sector_level: Decomposition
    """Equation (14)."""
    sector_level_cpi: Decomposition
    gdp_deflator: float
    cpi: float
    growth: Floats
    """Real value added; NaN for a producer that sells nothing. (producer,)"""
    weight: Floats
    """Share of GDP before the shock. (producer,)"""
    sector_growth: Floats
    sector_weight: Floats
    equilibrium: Equilibrium
    reliant_firms: int = 0
    """How many firms an embargo would leave no source of an input. Their losses rest on `embargo_fallback`."""
    policy: pd.DataFrame | None = None
    """A scenario's trade policy as it was read: the table `policy` of docs/outputs.md."""

    @property
    def gdp(self) -> float:
        return self.firm_level.gdp

    @property
    def mean(self) -> float:
        return self.firm_level.mean

    @property
    def granular(self) -> float:
        return self.firm_level.granular

    @property
    def gdp_cpi(self) -> float:
        return self.firm_level_cpi.gdp

    @property
    def slack(self) -> float:
        """By how much every country's labour demand exceeds its supply, in percent. 0 where markets clear."""
        return 100 * self.equilibrium.slack

    @property
    def quotas(self) -> list[dict[str, Any]]:
        """Each quota's `name` and ad valorem `wedge` in percent, which is 0 if it does not bind."""
        return [{"name": quota.name, "wedge": 100 * wedge} for quota, wedge in self.equilibrium.quotas]

    @cached_property
    def employment(self) -> Floats:
        """The change in each producer's wage bill over the wage; NaN for one that employs nobody. (producer,)"""
        found, economy = self.equilibrium, self.equilibrium.economy
        jobs = found.firms.wages / np.exp(found.state.implied.wage[economy.home])
        return 100 * (ratio(jobs, economy.producer_wages, empty=np.nan) - 1)

    @property
    def firm_ids(self) -> pd.Series:
        """Indexed by their places in `growth` and `weight`."""
        return firm_ids(self.equilibrium.economy)

    def by_firm(self, exposures: bool = True) -> pd.DataFrame:
        """A row for each of home's firms.

        Args:
            exposures: Whether to add each firm's direct exposure and its classes of size and trade.

        Returns:
            The table `firms` of docs/outputs.md. `growth` is NaN for a firm that sells nothing.
        """
        economy, ids = self.equilibrium.economy, self.firm_ids
        rows = ids.index.to_numpy()
        columns = {
            "firm_id": ids.array.copy(),
            "sector": pd.Categorical.from_codes(economy.producers.sector[rows], economy.table.sector_codes),
            "weight": self.weight[rows],
            "growth": self.growth[rows],
            "cost_change": 100 * np.expm1(self.equilibrium.firms.cost[rows]),
            "employment_weight": economy.producer_wages[rows] / economy.wage_bill[economy.home],
            "employment": self.employment[rows],
        }
        if (employees := economy.records.employees) is not None:
            columns |= {
                "employees": employees.to_numpy(copy=True),
                "people": employees.to_numpy() * self.employment[rows] / 100,
            }
        firms = pd.DataFrame(columns, copy=False)
        return FIRMS.labelled(with_exposures(firms, self) if exposures else firms)

    def by_sector(self) -> pd.DataFrame:
        """A row for each of home's sectors.

        Returns:
            The table `sectors` of docs/outputs.md.
        """
        table, cells = self.equilibrium.economy.table, self._country_sectors
        own = cells[cells["country"] == table.countries[self.equilibrium.economy.home]].reset_index(drop=True)
        sectors = own[["sector", "name"]].assign(weight=self.sector_weight, growth=self.sector_growth)
        return SECTORS.labelled(sectors.join(own[["employment_weight", "employment", "output", "export_volume"]]))

    def by_country(self) -> pd.DataFrame:
        """A row for each country, with its GDP, prices, jobs, welfare and trade: the table `countries`."""
        return self._countries.copy()

    def by_country_sector(self) -> pd.DataFrame:
        """A row for each country and sector, with its jobs, output and exports: the table `country_sectors`."""
        return self._country_sectors.copy()

    def by_consumption(self) -> pd.DataFrame:
        """First-round prices for each country and sector of consumption: the table `consumption_prices`."""
        return consumption_prices(self.equilibrium.economy, first_round(self.equilibrium))

    @cached_property
    def _countries(self) -> pd.DataFrame:
        return country_accounts(self)

    @cached_property
    def _country_sectors(self) -> pd.DataFrame:
        return country_sectors(self.equilibrium)

    def by_flow(self) -> pd.DataFrame:
        """A row for each flow that there was before the shock, domestic ones included.

        Returns:
            The table `flows` of docs/outputs.md.
        """
        economy, state = self.equilibrium.economy, self.equilibrium.state
        table, cells = economy.table, np.nonzero(economy.sales)
        labels = {"origin": table.countries, "sector": table.sector_codes, "destination": table.countries}
        names = {k: pd.Categorical.from_codes(at, list(v)) for (k, v), at in zip(labels.items(), cells, strict=True)}
        dispersion = self.equilibrium.shock.dispersion
        flows = pd.DataFrame(names).assign(
            before=economy.sales[cells],
            after=state.sales[cells],
            tariff_before=economy.world.tariff[cells],
            tariff_after=state.markets.tariff[cells],
        )
        equivalent = (1 + flows["tariff_after"]) * (1 if dispersion is None else np.exp(dispersion[cells])) - 1
        return FLOWS.labelled(flows.assign(tariff_equivalent=equivalent))

    def overview(self) -> Table:
        economy = self.equilibrium.economy
        own = self.by_country().iloc[economy.home]
        rows = {
            "Real GDP": self.gdp,
            "Real GDP at market prices": own["gdp_market"],
            "Consumer prices": own["consumer_prices"],
            "Employment": own["employment"],
            "Mean of firms" if economy.producers.observed_value_added.any() else "Mean of sectors": self.mean,
            "Granular residual": self.granular,
            "Sectors without firms": self.firm_level.uncovered,
            "GDP deflated by the CPI": self.gdp_cpi,
            "Welfare": own["welfare"],
            "Slack in labour markets": self.slack,
        }
        optional = ("Sectors without firms", "Slack in labour markets")
        shown = [(name, value) for name, value in rows.items() if name not in optional or abs(value) > 1e-9]
        title = f"Response of {economy.table.countries[economy.home]}"
        notes = f"{economy.describe()} See by_firm(), by_sector() and by_country()."
        return Table(title, pd.DataFrame(shown, columns=["", "Change, %"]), notes, 3)

    def charts(self) -> list[Chart]:
        sectors = self.by_sector().nlargest(BARS, "weight").set_index("name")["growth"]
        welfare = self.by_country().set_index("country")["welfare"]
        charts = [
            Chart("Real value added of the largest sectors", sectors.sort_values(ascending=False), unit="%"),
            Chart(
                "Welfare, where it moves most",
                welfare[welfare.abs().nlargest(BARS).index].sort_values(ascending=False),
                unit="%",
            ),
        ]
        if (ids := self.equilibrium.economy.records.firm_ids) is not None:
            growth = self.growth[ids.index]
            counts, edges = np.histogram(growth, 40, tuple(np.nanpercentile(growth, [0.5, 99.5])))
            middles = pd.Index((edges[1:] + edges[:-1]) / 2, name="Growth of real value added, %")
            charts.append(Chart("Firms' growth", pd.Series(counts, middles), "histogram", "firms"))
        return charts
