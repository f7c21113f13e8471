import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtrade import InputError, read_world, shocks
from gtrade.world.aggregate import merge_countries, merge_sectors
from gtrade.world.editions import EDITIONS, edition_sectors
from gtrade.world.table import World
from tests.conftest import build
from tests.world.layouts import WRITERS, assert_same, in_edition, small_world, wiod_sheet


def round_trip(folder, world, layout):
    edition = layout.partition(".")[0]
    world = in_edition(world, edition)
    WRITERS[layout](folder / layout, world, edition)
    return read_world(folder / layout, year=2005), world


@pytest.mark.filterwarnings("error::gtrade.checks.GtradeWarning")
@pytest.mark.parametrize("layout", WRITERS)
def test_every_layout_holds_the_same_table(tmp_path, layout):
    assert_same(*round_trip(tmp_path, small_world(), layout))


@pytest.fixture(scope="module")
def twelve_regions(wiod):
    kept = ["CHN", "DEU", "ESP", "FRA", "GBR", "JPN", "MEX", "MLT", "ROU", "TWN", "USA"]
    merged = merge_countries(wiod, {"*": "ROW"} | {country: country for country in kept})
    return replace(merged, members={})


@pytest.mark.filterwarnings("error::gtrade.checks.GtradeWarning")
@pytest.mark.parametrize("layout", WRITERS)
def test_the_real_table_gives_one_answer_in_every_layout(tmp_path, twelve_regions, layout):
    found, written = round_trip(tmp_path, wiod := twelve_regions, layout)
    assert_same(found, written)
    # Some editions have fewer sectors of a kind than WIOD, so theirs is the answer for the merged table.
    reference = wiod if len(written.sectors) == len(wiod.sectors) else written
    gdp = [shocks.counterfactual(shocks.calibrate(world)).gdp for world in (found, reference)]
    assert gdp[0] == pytest.approx(gdp[1], abs=1e-7)


def test_a_sheet_with_all_56_sectors_of_release_2016(tmp_path):
    flows = 4.0 * np.random.default_rng(0).integers(0, 99, (2, 56, 2, 57))
    flows[..., 56] *= 56
    world = World(("FRA", "ROW"), edition_sectors("wiod2016"), flows[..., :56], flows[..., 56])
    WRITERS["wiod2016.xlsb"](tmp_path / "w.xlsb", world, "wiod2016")
    assert_same(read_world(tmp_path / "w.xlsb"), world)


@pytest.mark.filterwarnings("ignore:.*world-unbalanced")  # Their numbers are made up.
@pytest.mark.parametrize(
    ("name", "countries", "last_sector"),
    [("wiot09_row_sep12.xlsx", 6, "c35"), ("ICIO2016_2003.csv", 4, "C24CHM"), ("ICIO2018_2010.CSV", 5, "17T18")],
)
def test_samples_of_the_official_layouts(real_data, name, countries, last_sector):
    world = read_world(real_data / "layouts" / name)
    assert (len(world.countries), len(world.sectors), world.sector_codes[-1]) == (countries, 8, last_sector)
    assert world.final.any(axis=(0, 1)).all()


def test_a_corner_of_the_official_sheet_is_recognised_and_refused(real_data):
    with pytest.raises(InputError, match="incomplete"):
        read_world(real_data / "layouts" / "wiot00_row_apr12_play.csv")


def test_a_tidy_table_with_its_own_sectors_needs_their_list(tmp_path):
    small_world().flows().astype(str).replace({"c1": "farms", "c5": "shoes"}).to_csv(tmp_path / "w.csv", index=False)
    with pytest.raises(InputError, match=r"world\.sectors"):
        read_world(tmp_path / "w.csv")
    (tmp_path / "s.csv").write_text("code,tradable,dropped\nfarms,yes,\nshoes,1,0\nc18,no,\nc28,0,TRUE\n", "utf-8")
    world = read_world(tmp_path / "w.csv", sectors=tmp_path / "s.csv")
    assert [(s.tradable, s.dropped) for s in world.sectors] == [(True, False)] * 2 + [(False, False), (False, True)]
    np.testing.assert_array_equal(world.intermediate, small_world().intermediate)


def test_several_years_need_a_choice(tmp_path):
    WRITERS["wiod2013.dta"](tmp_path / "w.dta", small_world(), "wiod2013")
    with pytest.raises(InputError, match=r"2004 to 2005.*world\.year"):
        read_world(tmp_path / "w.dta")


@pytest.mark.filterwarnings("ignore::gtrade.checks.GtradeWarning")
@given(data=st.data(), layout=st.sampled_from(["wiod", "icio2018.csv", "figaro.csv"]))
def test_a_mangled_sheet_is_read_or_refused_but_never_crashes(tmp_path, data, layout):
    if layout == "wiod":
        rows = wiod_sheet(small_world(), "wiod2013")
    else:
        WRITERS[layout](tmp_path / "w.csv", in_edition(small_world(), layout[:-4]), layout[:-4])
        rows = pd.read_csv(tmp_path / "w.csv", header=None, dtype=str, na_filter=False).to_numpy().tolist()
    for _ in range(data.draw(st.integers(1, 3))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        at = data.draw(st.integers(0, len(row)))
        row[at : at + data.draw(st.sampled_from([0, 1, 99]))] = data.draw(
            st.lists(st.sampled_from(["", "c1", "FRA", "x_y", "7", "\r", "row_item"]), max_size=1)
        )
    with (tmp_path / "w.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    try:
        world = read_world(tmp_path / "w.csv")
    except InputError as error:
        assert "w.csv" in str(error)
    else:
        assert np.isfinite(world.sales).all()


@pytest.mark.parametrize("edition", EDITIONS)
def test_no_division_is_in_two_sectors(edition):
    divisions = [division for sector in edition_sectors(edition) for division in sector.divisions]
    assert len(divisions) == len(set(divisions))


def test_merging_keeps_every_flow_and_remembers_the_parts():
    world = small_world()
    merged = merge_sectors(
        merge_countries(world, {"ROM": "East", "*": "ROW"}, keep="FR"), {"c1": "goods", "19": "goods"}
    )
    merged = World.from_frames(merged.frames().get)
    assert (merged.countries, merged.sector_codes) == (("FRA", "ROW", "East"), ["goods", "c18", "c28"])
    assert merged.intermediate[1, 0, 2, 1] == world.intermediate[[1, 3], :2, 2, 2].sum()
    assert merged.sales.sum() == world.sales.sum()
    assert [merged.find_country(name) for name in ("MX", "Romania")] == [1, 2]
    assert merged.sectors[0].divisions == (1, 2, 3, 4, 5, 19)


@pytest.mark.parametrize("edition", ["icio2025", "figaro", "wiod_long_run", "exiobase3", "eora26"])
def test_synthetic_firms_stand_in_on_every_table(tmp_path, edition):
    sectors, rng = edition_sectors(edition), np.random.default_rng(0)
    flows = rng.uniform(1, 2, (2, len(sectors), 2, len(sectors))) * (1 + 4 * np.eye(2))[:, None, :, None]
    World(("FRA", "ROW"), sectors, flows, flows.sum(axis=3)).flows().to_parquet(tmp_path / "w.parquet")
    built = build(tmp_path, ["ingest_firms"], {"world.file": tmp_path / "w.parquet", "synthetic.firms": 3000})
    firms = built["ingest_firms"].read("firms")
    assert len(firms) == 3000
    assert set(firms["sector"]) == {sector.code for sector in sectors if not sector.dropped}
