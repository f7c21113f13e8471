"""Damaged world tables and growth series do not pass in silence."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gtrade import InputError, read_world
from gtrade.checks import collecting
from gtrade.firms.destinations import read_value_added
from gtrade.world.growth import for_regions, read_pwt, read_wdi
from gtrade.world.trade_shares import read_trade_shares
from tests.world.layouts import WRITERS, assert_same, in_edition, small_world

EXAMPLES = Path(__file__).parents[2] / "data_synthetic" / "examples"
FLOWS = pd.read_csv(EXAMPLES / "world.csv")


def notices(read, *arguments):
    with collecting() as found:
        read(*arguments)
    return [(notice.code, notice.stops) for notice in found]


def summed(side, name, parts=None):
    rows = FLOWS[FLOWS[side].isin(parts)] if parts else FLOWS
    return rows.assign(**{side: name}).groupby([*FLOWS.columns.drop("value")], as_index=False).sum()


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        (FLOWS, []),
        (pd.concat([FLOWS, FLOWS.query("use == 'final'").eval("value = value / 3")]), []),
        (FLOWS.head(400), [("world-missing-block", True)]),
        (FLOWS.query("origin != 'DEU'"), [("world-missing-block", True)]),
        (FLOWS.query("destination != 'DEU' or use != 'final'"), [("world-missing-block", True)]),
        (FLOWS.query("destination != 'DEU' or use != 'c9'"), [("world-missing-block", False)]),
        (FLOWS.query("origin != 'DEU' or destination != 'FRA' or use == 'final'"), [("world-missing-block", False)]),
        (pd.concat([FLOWS, FLOWS]), [("world-repeated", True)]),
        (pd.concat([FLOWS, FLOWS.query("origin == 'FRA' and destination == 'DEU'")]), [("world-repeated", True)]),
        (pd.concat([FLOWS, FLOWS.query("origin == 'FRA' and use == 'final'")]), [("world-repeated", True)]),
        (pd.concat([FLOWS, FLOWS.query("origin == 'FRA'").assign(origin="France")]), [("world-repeated", True)]),
        (pd.concat([FLOWS, FLOWS.eval("value = value * 1.1")]), [("world-repeated", False)]),
        (FLOWS.assign(value=FLOWS["value"] * np.where(FLOWS["use"] == "c3", 10, 1)), [("world-unbalanced", False)]),
        (
            pd.concat([FLOWS, summed("destination", "EU", ["FRA", "DEU"]).eval("value = value * 2")]),
            [("world-totals", True)],
        ),
    ],
)
def test_damaged_tidy_tables(flows, expected):
    assert notices(read_world, flows)[:1] == expected


@pytest.mark.parametrize(
    "total", [summed("destination", "World"), summed("origin", "Z9"), summed("origin", "EU", ["FRA", "DEU"])]
)
def test_a_total_beside_its_parts_is_left_out(total):
    with pytest.warns(UserWarning, match="world-totals"):
        assert_same(read_world(pd.concat([FLOWS, total])), read_world(FLOWS))


def test_a_total_of_sectors_stops():
    own = pd.DataFrame({"code": [*FLOWS["sector"].unique(), "all"], "tradable": 1})
    assert ("world-totals", True) in notices(read_world, pd.concat([FLOWS, summed("sector", "all")]), None, own)


@pytest.mark.parametrize(
    ("layout", "stops"),
    [
        ("icio2025.csv", True),
        ("icio2016.csv", False),
        ("figaro.csv", False),
        ("figaro.flat.csv", False),
        ("wiod_long_run.csv", True),
    ],
)
def test_lost_decimal_points_show_against_the_published_totals(tmp_path, layout, stops):
    world = in_edition(small_world(), edition := layout.partition(".")[0])
    world.intermediate[1, 0, 2, 1] = 1234.567
    WRITERS[layout](path := tmp_path / layout, world, edition)
    path.write_text(path.read_text("utf-8").replace("1234.567", "1234567"), "utf-8")
    assert notices(read_world, path, 2005)[0] == ("world-unbalanced", stops)


def test_damage_to_a_small_country_shows_too(tmp_path):
    world = in_edition(small_world(), "icio2025")
    for flows in (world.intermediate, world.final):
        flows[2] /= 1000
        flows[:, :, 2] /= 1000
    WRITERS["icio2025.csv"](tmp_path / "w.csv", world, "icio2025")
    frame = pd.read_csv(tmp_path / "w.csv", index_col=0)
    frame.loc["ROU_A01", "FRA_HFCE"] += 30
    with pytest.warns(UserWarning, match="published totals, most of all in ROU"):
        read_world(frame)


@pytest.mark.parametrize("year", [1995, 2011])
def test_wiod_is_quiet(real_data, year):
    assert notices(read_world, real_data / "wiod", year) == []


def test_totals_among_destinations_and_trade_shares_are_left_out():
    shares = pd.DataFrame([[0.9, 0.1, 1], [0.2, 0.8, 1]], ["276", "842"], ["276", "842", "Total"])
    with pytest.warns(UserWarning, match="country-totals"):
        assert read_trade_shares(shares).loc["USA"].to_dict() == {"DEU": 0.2, "USA": 0.8}
    added = pd.DataFrame({"destination": ["Allemagne", "EU27", "ASEAN"], "value_added_share": 0.3})
    with pytest.warns(UserWarning, match="left out: EU27"):
        assert read_value_added(added).index.tolist() == ["ASEAN", "DEU"]


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ([2.1, -0.4, 1.1, 3.0], []),
        ([9.9, 8.4, 10.1, 11.4], []),
        ([22000, 24000, 29000, 33000], [("levels-as-growth", True)]),
        ([100, 102, 103, 105], [("levels-as-growth", True)]),
        ([10.01, 10.03, 10.06, 10.05], [("levels-as-growth", True)]),
        ([1.021, 0.996, 1.011, 1.03], [("growth-units", True)]),
        ([0.021, -0.004, 0.011, 0.03], [("growth-units", True)]),
    ],
)
def test_growth_must_be_in_percent(figures, expected):
    series = pd.DataFrame([["DEU", *figures]], columns=["Country Code", *(f"{y} [YR{y}]" for y in range(2001, 2005))])
    assert notices(read_wdi, series) == expected


def test_growth_given_as_levels_and_series_that_lack_most_countries():
    table = pd.DataFrame({"countrycode": "DEU", "year": [2001, 2002, 2003], "rtfpna": [0.5, 2.0, 0.9]})
    assert notices(read_pwt, table) == [("growth-as-levels", True)]
    series = read_pwt(table.assign(rtfpna=[1, 1.01, 1.03]))
    assert notices(for_regions, series, read_world(FLOWS), "FRA", "pwt") == [("growth-missing", False)]


def test_both_databank_layouts(real_data):
    file = real_data / "growth" / "databank_years_in_rows.xlsx"
    sheet = pd.read_excel(file, engine="calamine").dropna(subset="Time Code").set_index(["Country Code", "Time Code"])
    growth = read_wdi(file).set_index(["country", "year"])["growth"]
    assert growth["FRA", 2017] == sheet.loc[("FRA", "YR2017"), "GDP growth (annual %) [NY.GDP.MKTP.KD.ZG]"] / 100
    with pytest.raises(InputError, match="holds levels"):
        read_wdi(real_data / "growth" / "databank_gdp_per_capita_no_series_column.xlsx")
