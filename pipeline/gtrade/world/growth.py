"""Read countries' growth: TFP from the Penn World Table, and real GDP from the World Development Indicators."""

import re

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.plausibility.growth import check_coverage, check_levels, check_rates
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.headers import simplify
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.tabular import column_names, problems_at, read_table
from gtrade.world.countries import REST_OF_WORLD
from gtrade.world.table import World

GDP_GROWTH = "NY.GDP.MKTP.KD.ZG"
# The Stata and Excel files say countrycode, and the R packages isocode.
PWT_CODES = ("countrycode", "isocode")
WDI_CODE, WDI_SERIES = "Country Code", ("Indicator Code", "Series Code")


def read_pwt(source: TableLike) -> pd.DataFrame:
    """`country`, `year` and the net `growth` of rtfpna, which is blank unless both years have a level."""
    source = as_source(source, "pwt")
    codes = [Column(name, Kind.TEXT, optional=True) for name in PWT_CODES]
    records = read_table(source, [*codes, Column("year", Kind.YEAR), Column("rtfpna", Kind.NUMBER, blanks=True)])
    code = next((name for name in PWT_CODES if name in records), None)
    if code is None:
        remedy = "Add it, or give the file's name for it in the table's `columns` setting"
        raise InputError(Problem(source.name, "there is no such column", remedy, PWT_CODES[0]))
    records = records.assign(country=_codes(records[code])).drop_duplicates(["country", "year", "rtfpna"])
    problems = problems_at(records[records["rtfpna"] <= 0], "rtfpna", "the level is not positive", "Leave it empty")
    twice = records[records.duplicated(["country", "year"])]
    if problems := problems + problems_at(twice, "year", "the country has this year twice", "Keep one row"):
        raise InputError(*problems)
    level = records.set_index(["country", "year"])["rtfpna"]
    before = level.reindex(pd.MultiIndex.from_arrays([records["country"], records["year"] - 1])).to_numpy()
    check_levels(source.name, level / before - 1)
    return (level / before - 1).rename("growth").reset_index()


def read_wdi(source: TableLike) -> pd.DataFrame:
    """`country`, `year` and net `growth`, from percentages in the bulk download or DataBank's, whichever way up."""
    source = as_source(source, "wdi")
    header = column_names(source, [source.format.columns.get(WDI_CODE, WDI_CODE), *WDI_SERIES])
    years = {
        name.removesuffix(".0"): int(name[:4]) for name in header if re.fullmatch(r"\d{4}(\.0| \[YR\d{4}])?", name)
    }
    # With years in rows, a series is a column such as "GDP growth (annual %) [NY.GDP.MKTP.KD.ZG]".
    time = next((name for name in header if simplify(name) in ("time", "year")), None)
    values = list(years) or [name for name in header if GDP_GROWTH in name.upper() or simplify(name) == "value"][:1]
    columns = [Column(name, Kind.TEXT, optional=name != WDI_CODE, blanks=True) for name in (WDI_CODE, *WDI_SERIES)]
    columns += [Column(name, Kind.NUMBER, blanks=True) for name in values]
    dated = [time] if time and values and not years else []
    records = read_table(source, columns + [Column(name, Kind.TEXT, blanks=True) for name in dated])
    records = records[records[WDI_CODE].notna()].assign(country=lambda kept: _codes(kept[WDI_CODE]))
    for name in WDI_SERIES:
        if name in records:
            records = records[records[name].astype(str).str.upper() == GDP_GROWTH]
    if records.empty or not (years or dated):
        cause = f"it holds no yearly figures of real GDP growth, the indicator {GDP_GROWTH}"
        raise InputError(Problem(source.name, cause, "Download that indicator, with the countries' codes"))

    records = records.drop_duplicates(["country", *dated, *values])
    twice, collapsed = records[records.duplicated(["country", *dated])], records[(records[values] <= -100).any(axis=1)]
    problems = problems_at(twice, WDI_CODE, "the country has two rows", "Keep one")
    problems += problems_at(collapsed, None, "growth is -100% or less", "Correct it, or leave it empty")
    for name in dated:
        records[name] = pd.to_numeric(records[name].astype(str).str.removeprefix("YR"), errors="coerce")
        problems += problems_at(records[records[name].isna()], name, "this is not a year", "Write it like 2005")
    if problems:
        raise InputError(*problems)
    if dated:
        wide = records.pivot(index="country", columns=time, values=values[0]).rename(columns=int)
    else:
        wide = records.set_index("country")[values].rename(columns=years)
    check_rates(source.name, wide)
    return (wide / 100).rename_axis(columns="year").stack().rename("growth").reset_index()


def _codes(labels: pd.Series) -> pd.Series:
    return labels.astype(str).str.upper().str.rstrip(".")


def for_regions(series: pd.DataFrame, world: World, home: str, file: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The growth of every region of a table, by `year` and `country`, with `weight` and `filled`; and the ledger.

    A foreign region without a figure in some year takes the mean of those with one, weighted by value added.
    That is always so for a rest of the world. Home's gaps stay blank, and years without foreign figures are left out.
    A merged region takes the plain mean of its members.
    """
    ledger = Ledger("growth", np.ones(len(series)))
    places = {name: world.find_country(name) for name in series["country"].unique()}
    series = series.assign(place=series["country"].map(places))
    for reason, column in (("not a country of the world table", "place"), ("no figure", "growth")):
        ledger.drop(reason, np.ones(series[column].isna().sum()))
        series = series.dropna(subset=column)

    regions = range(len(world.countries))
    wide = series.groupby(["year", "place"])["growth"].mean().unstack().reindex(columns=regions)
    value_added = world.by_country()["value_added"].to_numpy().clip(min=0)
    weight = value_added * (np.array(regions) != world.country_index(home))
    mean = (wide.fillna(0) @ weight / (wide.notna() @ weight)).dropna()
    if mean.empty:
        raise InputError(
            Problem(file, "it has no figure for any foreign country of the world table", "Check its codes")
        )

    named = np.array([not country.startswith(REST_OF_WORLD) for country in world.countries])
    check_coverage(file, pd.Series(weight * named, world.countries), wide.notna().any().to_numpy())

    growth = wide.loc[mean.index].to_numpy()
    filled = np.isnan(growth) & (np.array(regions) != world.country_index(home))
    tidy = pd.MultiIndex.from_product([mean.index, world.countries], names=["year", "country"]).to_frame(index=False)
    tidy = tidy.assign(
        growth=np.where(filled, mean.to_numpy()[:, None], growth).ravel(),
        filled=filled.ravel(),
        home=tidy["country"] == world.countries[world.country_index(home)],
        weight=np.tile(weight / weight.sum(), len(mean)),
    )
    return tidy, ledger.close(np.ones(len(series)))


def by_year(growth: pd.DataFrame) -> pd.DataFrame:
    """From `for_regions` to a row a year: the regions in the table's order, then `home` and `world` outside home."""
    wide = growth.pivot(index="year", columns="country", values="growth")[growth["country"].unique()]
    abroad = (growth["growth"] * growth["weight"]).groupby(growth["year"]).sum()
    return wide.assign(home=growth[growth["home"]].set_index("year")["growth"], world=abroad)
