import numpy as np
import pandas as pd
import pytest

from gtrade import InputError
from gtrade.papers.shocks.exhibits.history import deviations
from gtrade.storage.source import source_at
from gtrade.synthetic.growth import synthetic_growth
from gtrade.world.growth import by_year, for_regions, read_pwt, read_wdi
from tests.shocks.economies import COUNTRIES, WORLD


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "series.csv").write_text(text, encoding="utf-8")
        return source_at(tmp_path / "series.csv")

    return written


def test_tfp_growth_needs_two_years_running(file):
    series = read_pwt(file("countrycode,year,rtfpna\nDEU,2001,1.1\nDEU,2000,1\nDEU,2003,2\nUSA,2000,\nUSA,2001,1\n"))
    assert series.dropna().to_numpy().tolist() == [["DEU", 2001, pytest.approx(0.1)]]


def test_databanks_layout_with_several_indicators(file):
    text = (
        "Series Name,Series Code,Country Name,Country Code,2000 [YR2000],2001 [YR2001]\n"
        "GDP growth,NY.GDP.MKTP.KD.ZG,Namibia,NAM,3.5,..\nPopulation,SP.POP.TOTL,Namibia,NAM,1800000,1900000\n"
        ",,,,,\nData from database: World Development Indicators,,,,,\n"
    )
    assert read_wdi(file(text)).dropna().to_numpy().tolist() == [["NAM", 2000, pytest.approx(0.035)]]


def test_workbooks_with_sheets_of_metadata(tmp_path):
    books = {
        "wdi": {
            "Data": pd.DataFrame({"Country Code": ["DEU"], "Indicator Code": "NY.GDP.MKTP.KD.ZG", 2001: 10.0}),
            "Metadata - Countries": pd.DataFrame({"Country Code": ["DEU"], "Region": "Europe"}),
            "Metadata - Indicators": pd.DataFrame({"INDICATOR_CODE": ["NY.GDP.MKTP.KD.ZG"]}),
        },
        "pwt": {
            "Legend": pd.DataFrame({"Variable name": ["countrycode", "year", "rtfpna"], "Definition": "text"}),
            "Data": pd.DataFrame({"countrycode": "DEU", "year": [2000, 2001], "rtfpna": [1, 1.1]}),
        },
    }
    for name, read in (("wdi", read_wdi), ("pwt", read_pwt)):
        with pd.ExcelWriter(tmp_path / f"{name}.xlsx") as book:
            for sheet, frame in books[name].items():
                frame.to_excel(book, sheet_name=sheet, index=False)
        series = read(source_at(tmp_path / f"{name}.xlsx"))
        assert series.dropna().to_numpy().tolist() == [["DEU", 2001, pytest.approx(0.1)]]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (
            read_pwt,
            "countrycode,year,rtfpna\nDEU,2000,1\nDEU,2000,2\nDEU,2001,0\n",
            "(?s)row 4: the level.*row 3: the country",
        ),
        (read_pwt, "country,year,rtfpna\nGermany,2000,1\n", "'countrycode': there is no such column"),
        (read_wdi, "Country Code,Indicator Code,2000\nDEU,SP.POP.TOTL,8\n", "the indicator NY.GDP.MKTP.KD.ZG"),
        (read_wdi, "Country Code,2000\nDEU,1\nDEU,2\n", "row 3: the country has two rows"),
    ],
)
def test_a_faulty_series_is_refused(file, read, text, message):
    with pytest.raises(InputError, match=message):
        read(file(text))


def test_gaps_take_the_weighted_mean_of_the_other_foreign_countries(file):
    series = read_wdi(file("Country Code,2000,2001,2002\nDEU,1,2,\nUSA,5,,\nFRA,,9,9\nWLD,7,7,7\n"))
    tidy, ledger = for_regions(series, WORLD, "FRA", "series.csv")
    growth, weight = by_year(tidy), tidy.groupby("country")["weight"].first()
    mean = np.average([0.01, 0.05], weights=weight[["DEU", "USA"]])
    assert list(growth.columns) == [*COUNTRIES, "home", "world"]
    expected = [[0.01, np.nan, 0.05, mean, np.nan, mean], [0.02, 0.09, 0.02, 0.02, 0.09, 0.02]]
    assert growth.to_numpy() == pytest.approx(np.array(expected), nan_ok=True)
    assert tidy["filled"].sum() == 3
    assert ledger["rows"].tolist() == [12, 3, 4, 5]


def test_synthetic_series_read_back_like_the_public_files(tmp_path):
    series = {}
    for name, frame in synthetic_growth(COUNTRIES).items():
        frame.to_parquet(tmp_path / f"{name}.parquet")
        read = (read_pwt if name == "tfp" else read_wdi)(source_at(tmp_path / f"{name}.parquet"))
        series[name] = by_year(for_regions(read, WORLD, "FRA", name)[0])
    assert series["tfp"]["DEU"].corr(series["gdp"]["DEU"]) > 0.7
    assert deviations(series["gdp"])["years"].tolist() == [40, 17, 13]


def test_the_public_files_as_distributed(real_data, wiod):
    folder = real_data / "growth"
    gdp, _ = for_regions(read_wdi(source_at(folder / "API_*.csv")), wiod, "FRA", "wdi")
    assert set(gdp.query("filled and year == 2005")["country"]) == {"TWN", "ROW"}
    raw = pd.read_csv(next(folder.glob("API_*.csv")), skiprows=4, index_col="Country Code")
    assert 100 * by_year(gdp)["home"][2005] == pytest.approx(raw["2005"]["FRA"])

    tfp, _ = for_regions(read_pwt(source_at(folder / "pwt9.0.rda")), wiod, "FRA", "pwt")
    assert set(tfp.query("filled and year == 2005")["country"]) == {"ROW"}
    assert tfp.query("filled and year == 1985")["country"].nunique() == 8
