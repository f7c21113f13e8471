import numpy as np
import pandas as pd
import pytest

from gtrade import InputError, read_world
from gtrade.world.aggregate import merge_countries, merge_sectors
from gtrade.world.table import World
from tests.conftest import build

TABLES = {
    "sectors": "code,tradable\ngoods,1\nservices,0\n",
    "trade": "origin,destination,sector,value\nMEX,USA,goods,20\nUnited States,MX,goods,30\n",
    "production": "country,sector,output,value_added_share\n"
    "USA,goods,200,0.5\nUSA,services,300,1\nMEX,goods,50,0.4\nMEX,services,60,0.5\n",
    "input_shares": "country,input,sector,share\n"
    "USA,goods,goods,0.3\nUSA,services,goods,0.1\nMEX,goods,goods,1\nMEX,services,goods,-0.1\nMEX,goods,services,0.5\n"
    "MEX,services,services,0.5\n",
}


def write(folder, table="", old="", new=""):
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text.replace(old, new) if name == table else text, "utf-8")
    return folder


def test_the_flows_worked_by_hand(tmp_path):
    world = read_world(write(tmp_path))
    assert world.countries == ("MEX", "USA")
    np.testing.assert_allclose(world.sales[:, 0], [[30, 20], [30, 170]])
    # Mexico spends 60 on goods, half of it abroad: 30 to make goods, 15 to make services and 15 for final use.
    np.testing.assert_allclose(world.intermediate[1, 0, 0], [15, 7.5])
    np.testing.assert_allclose(world.national.labor_share, [[0.4, 0.5], [0.5, 1]])
    # A 50% tariff makes that 75, of which 45 abroad, and final use takes the 15 more.
    duty = np.ones((2, 2, 2))
    duty[1, 0, 0] = 1.5
    assert world.national.split(duty)[1][1, 0, 0] == pytest.approx(30 * 0.6 / 1.5)


def test_the_accounts_pass_through_the_pipeline_and_merges(tmp_path):
    stored = build(tmp_path / "out", ["ingest_world"], {"world.file": write(tmp_path)})["ingest_world"]
    world = World.from_frames(stored.read)
    merged = merge_sectors(merge_countries(world, {"MEX": "South"}), {"*": "all"})
    np.testing.assert_allclose(merged.national.value_added, [[50], [400]])


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("trade", "MEX,USA", "MEX,World", "lacks World"),
        ("trade", ",20", ",20000", "larger than output"),
        ("trade", "20\n", "20\nMEX,US,goods,20\n", "earlier row"),
        ("production", "0.4", "40", "between 0 and 1"),
        ("production", "300,1", "300,0.5", "no shares"),
        ("production", "300,", "300000,", "less than 0.1%"),
    ],
)
def test_tables_that_disagree(tmp_path, table, old, new, message):
    with pytest.raises(InputError, match=message):
        read_world(write(tmp_path, table, old, new))


@pytest.mark.filterwarnings("error")
def test_caliendo_and_parro(real_data):
    world = read_world(real_data / "policy" / "cp2015")
    given = pd.read_csv(real_data / "policy" / "cp2015" / "production.csv").set_index(["country", "sector"])
    assert (len(world.countries), len(world.sectors), world.tradable.sum()) == (31, 40, 20)
    assert np.count_nonzero(np.einsum("nin->ni", world.national.sales) == 0) == 26
    shares = given["value_added_share"].unstack().loc[list(world.countries)]
    np.testing.assert_allclose(world.national.labor_share, shares, rtol=1e-12)


def test_a_cell_that_may_not_be_empty_is_not_advised_to_be(tmp_path):
    with pytest.raises(InputError, match=r"row 2: this is not a number\. Correct the cell\.$"):
        read_world(write(tmp_path, "trade", "goods,20", "goods,twenty"))
