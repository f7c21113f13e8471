"""Tables in archives, folders and memory."""

import zipfile
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from gtrade import InputError, read_world
from gtrade.world.files import table_year
from gtrade.world.table import World
from tests.conftest import build
from tests.world.layouts import WRITERS, assert_same, in_edition, pymrio_system, small_world, write_exiobase

pytestmark = pytest.mark.filterwarnings("error::gtrade.checks.GtradeWarning")


def written(path, layout, seed=0):
    world = in_edition(small_world(seed), edition := layout.partition(".")[0])
    WRITERS[layout](path, world, edition)
    return world


def pack(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.write(file, name)
        archive.writestr("ReadMe_ICIO_small.xlsx", "notes")
    return path


@pytest.mark.parametrize(
    ("layout", "name"),
    [
        ("icio2025.csv", "{}_SML.csv"),
        ("icio2021.csv", "tables/ICIO2021_{}.CSV"),
        ("wiod2016.RData", "WIOT{}_October16_ROW.RData"),
        ("wiod2016.dta", "WIOT{}_October16_ROW.dta"),
        ("wiod2013.xlsx", "wiot{}_row_apr12.xlsx"),
    ],
)
def test_a_year_is_taken_from_an_archive_of_many(tmp_path, layout, name):
    world, _ = written(tmp_path / "a", layout), written(tmp_path / "b", layout, seed=1)
    archive = pack(tmp_path / "all.zip", {name.format(2004): tmp_path / "b", name.format(2005): tmp_path / "a"})
    assert_same(read_world(archive, 2005), world)
    for year in (None, 1999):
        with pytest.raises(InputError, match=r"all\.zip: it holds 2004 to 2005.*world\.year"):
            read_world(archive, year)


def test_archives_within_an_archive_in_a_folder_through_the_pipeline(tmp_path):
    world, _ = written(tmp_path / "a", "icio2023.csv"), written(tmp_path / "b", "icio2023.csv", seed=1)
    inner = {
        f"{y}_SML.zip": pack(tmp_path / f"{y}", {f"{y}_SML.csv": tmp_path / f}) for y, f in ((2019, "a"), (2020, "b"))
    }
    (folder := tmp_path / "icio").mkdir()
    pack(folder / "2016-2020_SML.zip", inner)
    (folder / "2011-2015_SML.zip").write_text("never opened", "utf-8")
    stored = build(tmp_path / "out", ["ingest_world"], {"world.file": folder, "world.year": 2019})["ingest_world"]
    assert_same(World.from_frames(stored.read), world)
    assert (stored.summary["year"], stored.summary["layout"]) == (2019, "OECD ICIO")


def test_a_file_of_another_year_is_not_relabelled(tmp_path):
    written(tmp_path / "2022_SML.csv", "icio2025.csv")
    with pytest.raises(InputError, match="is for 2022, not 2019"):
        read_world(tmp_path / "2022_SML.csv", 2019)


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("wiot95_row_apr12.xlsx", 1995),
        ("ADB-MRIO-2000_Mar2022-3.xlsx", 2000),
        ("ADB-MRIO72-2022_July 2025.xlsx", 2022),
        ("ICIO2021_2018.csv", 2018),
        ("ICIO_2018.csv", None),
        ("matrix_eu-ic-io_ind-by-ind_24ed_2019.csv", 2019),
        ("2016-2022_SML.zip", None),
    ],
)
def test_years_in_names(name, year):
    assert table_year(Path(name)) == year


@pytest.mark.parametrize(
    ("layout", "file"), [("exiobase3.zip", "IOT_2005_ixi/Z.txt"), ("eora26.zip", "Eora26_2005_bp_T.txt")]
)
def test_a_table_of_several_files_by_its_folder_or_by_one_of_them(tmp_path, layout, file):
    world = written(tmp_path / layout, layout)
    zipfile.ZipFile(tmp_path / layout).extractall(tmp_path / "x")
    for path in (tmp_path / "x" / file, (tmp_path / "x" / file).parent):
        assert_same(found := read_world(path), world)
        assert found.year == 2005


def test_exiobase_from_coefficients_and_its_five_rests(tmp_path):
    write_exiobase(tmp_path / "e.zip", world := in_edition(small_world(), "exiobase3"), "exiobase3", parts="AYx")
    found = World.from_frames(read_world(tmp_path / "e.zip").frames().get)
    assert found.intermediate.sum() == pytest.approx(world.intermediate.sum(), rel=1e-12)
    assert [found.countries[found.find_country(name)] for name in ("WF", "Kenya")] == ["ROW-Africa"] * 2


def test_a_pymrio_system():
    system = pymrio_system(world := in_edition(small_world(), "exiobase3"))
    assert_same(read_world(system), world)
    system.Z = system.x = None
    np.testing.assert_allclose(read_world(system).sales.sum(axis=(1, 2)), world.sales.sum(axis=(1, 2)))
    system.Y = system.Y.iloc[1:]
    with pytest.raises(InputError, match="same producers"):
        read_world(system)


def test_frames_tidy_and_wide(tmp_path):
    assert_same(read_world(small_world().flows()), small_world())
    world = written(tmp_path / "w.csv", "icio2025.csv")
    assert_same(read_world(pd.read_csv(tmp_path / "w.csv", index_col=0)), world)
    with pytest.raises(InputError, match="path or a pandas DataFrame"):
        read_world(7)


def test_the_fast_and_the_careful_way_read_the_same_numbers(tmp_path):
    world = written(tmp_path / "w.csv", "figaro.csv")
    frame = pd.read_csv(tmp_path / "w.csv", index_col=0) / 8
    for options in ({"sep": "\t"}, {"sep": ";", "decimal": ","}, {"encoding": "utf-16"}, {"quoting": 1}):
        frame.to_csv(tmp_path / "w.csv", lineterminator="\r\n", **options)
        assert read_world(tmp_path / "w.csv").intermediate.sum() == world.intermediate.sum() / 8
    frame.astype(object).mask(frame == frame.iloc[2, 3], "oops").to_csv(tmp_path / "w.csv")
    with pytest.raises(InputError, match=r"rows? .*3.*not a number|rows? .*4.*not a number"):
        read_world(tmp_path / "w.csv")


def test_a_table_shows_itself_briefly():
    world = read_world(small_world().flows().assign(year=2005))
    assert repr(world) == "<World: tidy, 2005, 4 regions by 4 sectors>"
    assert f"{world.sales[0].sum():,.0f}" in world._repr_html_()


def test_a_tidy_table_may_have_any_name_and_come_in_parts(tmp_path):
    flows = small_world().flows().assign(year=2005)
    for name, part in (("a.txt", flows), ("part_2005.csv", flows.iloc[:99]), ("part_rest.csv", flows.iloc[99:])):
        part.to_csv(tmp_path / name, index=False)
    for name in ("a.txt", "part_*.csv"):
        assert_same(read_world(tmp_path / name), small_world())


def test_a_tidy_workbook_is_parsed_once_and_its_faults_cite_the_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", opener := Mock(wraps=CalamineWorkbook))
    flows = small_world().flows().astype({"value": object})
    flows.to_excel(tmp_path / "sound.xlsx", index=False, startrow=2)
    assert_same(read_world(tmp_path / "sound.xlsx"), small_world())
    assert opener.from_filelike.call_count == 1

    flows.loc[flows.index[0], "value"] = "many"
    flows.to_excel(tmp_path / "faulty.xlsx", index=False, startrow=2)
    with pytest.raises(InputError, match=r"faulty\.xlsx, column 'value', row 4: this is not a number"):
        read_world(tmp_path / "faulty.xlsx")
