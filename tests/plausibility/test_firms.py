"""Firms and customs records that can be read, but do not make sense."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade import GtradeWarning, InputError, accepting, read_firms, read_world, shocks
from gtrade.firms.harmonise import harmonise_firms
from gtrade.plausibility import repeats
from gtrade.report.ledger import ledger_table
from gtrade.settings.base import TableFormat
from gtrade.shipped import shipped
from gtrade.world.harmonise import harmonise_world
from tests.conftest import build
from tests.plausibility.doubts import noticed, table

EXAMPLES = shipped("data_synthetic/examples")
SOUND = {name: pd.read_csv(EXAMPLES / "firms" / f"{name}.csv") for name in ("firms", "exports", "imports")}
FIRMS, EXPORTS, IMPORTS = SOUND.values()
THREE = table("firm_id,sector,sales,value_added A,c3,1000,400 B,c9,2000,700 C,c9,1500,500")
CONCORDANCE = pd.DataFrame({"HS 2002 Product Code": [160100, 300490], "ISIC Revision 3 Product Code": [1511, 2423]})


@pytest.fixture(scope="module")
def world():
    return read_world(EXAMPLES / "world.csv")


def merged(tables, world, home="FRA"):
    return harmonise_firms(read_firms(tables, world), world, harmonise_world(world, home))[0]


def by_partner(trade, world):
    return pd.Series(trade.value).groupby(np.array([*world.countries, "any"])[trade.partner]).sum().to_dict()


def test_frames_give_what_their_files_give_and_sound_ones_are_quiet(world):
    french = {"DEU": "Allemagne", "USA": "États-Unis", "CHN": "Chine"}
    frames = {name: frame.replace(french) for name, frame in SOUND.items()} | {"firms": FIRMS.set_index("firm_id")}
    for tables in (EXAMPLES / "firms", frames):
        economy, notices = noticed(lambda tables=tables: shocks.calibrate(world, read_firms(tables, world)))
        assert not notices
        assert shocks.counterfactual(economy).gdp == approx(1.077, abs=5e-4)


def scaled(frame, factor, column="value"):
    return frame.assign(**{column: frame[column] * factor})


def with_row(frame, **cells):
    return pd.concat([frame, pd.DataFrame([cells])], ignore_index=True)


ESTABLISHMENTS = IMPORTS.assign(firm_id=[f"{firm:09}" + "00012" * (n > 1) for n, firm in enumerate(IMPORTS["firm_id"])])
SUMS = FIRMS[["sales", "value_added"]].sum().to_dict()
SWAPPED = FIRMS.rename(columns={"sales": "value_added", "value_added": "sales"})
MISTAKES = {
    "customs in euros": ({"exports": scaled(EXPORTS, 1000)}, "money-units", True),
    "imports in euros": ({"imports": scaled(IMPORTS, 1000)}, "money-units", True),
    "customs in millions": ({"imports": scaled(IMPORTS, 0.001)}, "money-units", False),
    "value added in millions": ({"firms": scaled(FIRMS, 0.001, "value_added")}, "money-units", False),
    "declared in euros": ({"firms": FIRMS.assign(exports=FIRMS["sales"] * 300)}, "money-units", True),
    "swapped": ({"firms": SWAPPED}, "identity-broken", True),
    "establishments": ({"imports": ESTABLISHMENTS}, "ids-unmatched", True),
    "a firm is missing": ({"firms": FIRMS[1:]}, "ids-unmatched", False),
    "no customs": ({"exports": None, "imports": None}, "no-trade", False),
    "one file for both": ({"exports": IMPORTS.rename(columns={"origin": "destination"})}, "rows-repeated", False),
    "a file twice": ({"imports": pd.concat([IMPORTS, IMPORTS])}, "rows-repeated", True),
    "two spellings": ({"exports": pd.concat([EXPORTS, EXPORTS[:1].assign(destination="DE")])}, "rows-repeated", False),
    "two statements": ({"firms": pd.concat([FIRMS, scaled(FIRMS[:1], 1.1, "value_added")])}, "firms-repeated", True),
    "two identifiers": ({"firms": pd.concat([FIRMS, FIRMS[:1].assign(firm_id=1)])}, "firms-repeated", False),
    "a sum of firms": ({"firms": with_row(FIRMS, firm_id=0, sector="c3", **SUMS)}, "totals-beside-parts", False),
    "losses": ({"firms": FIRMS.assign(value_added=FIRMS["value_added"] - 5000)}, "value-dropped", False),
    "blank sales": ({"firms": FIRMS.assign(sales=FIRMS["sales"].mask(FIRMS.index == 9))}, "values-missing", False),
    "nines": ({"firms": FIRMS.replace({"sales": {231: 99_999_999}})}, "placeholder-amounts", False),
    "unknown country": ({"exports": EXPORTS.replace("USA", "Atlantis")}, "countries-unknown", False),
    "outside the table": ({"exports": EXPORTS.replace("DEU", "PER")}, "trade-rerouted", False),
    "unknown activity": ({"imports": IMPORTS.replace({"c9": "-9"})[:8]}, "codes-unknown", False),
    "home as partner": ({"exports": EXPORTS.replace("DEU", "FRA")}, "trade-with-home", False),
    "too little trade": ({"exports": scaled(EXPORTS, 0.1)}, "trade-unlike-table", False),
    "customs miss much": ({"firms": FIRMS.assign(imports=FIRMS["sales"] / 5)}, "value-clipped", False),
}  # fmt: skip


@pytest.mark.parametrize(("changed", "code", "stop"), MISTAKES.values(), ids=MISTAKES)
def test_each_kind_of_mistake_is_noticed_and_no_firm_is_named(world, changed, code, stop):
    _, notices = noticed(merged, SOUND | changed, world)
    assert notices[code].stops == stop
    assert 0 < notices[code].share <= 1
    assert not any(str(firm) in str(notice) for firm in FIRMS["firm_id"] for notice in notices.values())


def test_a_stop_raises_until_it_is_accepted_and_says_what_differs(world):
    tables = SOUND | {"imports": ESTABLISHMENTS}
    share = IMPORTS["value"][2:].sum() / IMPORTS["value"].sum()
    with pytest.raises(InputError, match=rf"14 characters here and 8 there \({share:.1%} of value\)"):
        read_firms(tables, world)
    with accepting("ids-unmatched"), pytest.warns(GtradeWarning, match="ids-unmatched"):
        assert len(read_firms(tables, world).imports) == 2


def test_rerouted_trade_shows_its_value_and_its_labels(world):
    exports = table("firm_id,destination,value A,DEU,60 A,USA,15 B,DEU,5 A,Atlantis,20")
    firms, notices = noticed(read_firms, {"firms": THREE, "exports": exports}, world)
    shown = ledger_table(firms.ledger).frame.set_index("Reason")["Value, %"]
    assert shown["unknown country code, sent to the rest of the world"] == approx(20)
    assert "'Atlantis' (20.0% of value)" in notices["countries-unknown"].message


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A,World,300 A,Germany,100 A,USA,200 B,World,50 B,USA,50", {"DEU": 100, "USA": 250}),
        ("A,Total,300 A,DEU,100 B,World,40", {"DEU": 100, "any": 240}),
        ("A,World,300 A,EU27,100 A,Extra-EU27,200 A,DEU,100 A,USA,200", {"DEU": 100, "USA": 200}),
        ("A,Total,300 A,DEU,300 X,World,40", {"DEU": 300}),
        ("A,0,300 A,276,100 A,842,200", {"DEU": 100, "USA": 200}),
    ],
)
def test_a_total_of_countries_keeps_only_what_its_parts_leave(world, rows, expected):
    tables = {"firms": THREE, "exports": table(f"firm_id,destination,value {rows}")}
    firms, notices = noticed(read_firms, tables, world)
    assert by_partner(firms.exports, world) == approx(expected)
    assert "totals-beside-parts" in notices


@pytest.mark.parametrize(
    ("rows", "total", "twice"),
    [
        ("A,DE,16,100 A,DE,1601,100 A,DE,160100,100", 100, 2 / 3),
        ("A,DE,TOTAL,150 A,DE,160100,100 A,DE,300490,50 A,World,TOTAL,150", 150, 2 / 3),
        ("A,DE,1601,100 B,DE,160100,70 A,US,160100,30", 200, None),
        ("A,DE,1601,10 A,DE,160100,90", 100, None),
    ],
)
def test_products_at_several_levels_are_one_flow(world, rows, total, twice):
    tables = {"firms": THREE, "imports": table(f"firm_id,origin,product,value {rows}")}
    firms, notices = noticed(read_firms, tables, world, concordance=CONCORDANCE)
    assert firms.imports.value.sum() == firms.products["imports"]["value"].sum() == total
    assert getattr(notices.get("totals-beside-parts"), "share", None) == approx(twice)


def test_products_are_kept_with_their_lost_zeros(world):
    exports = pd.DataFrame({"firm_id": ["B", "A", "X"], "destination": "DE", "product": [10110, 870323, 1], "value": 5})
    kept = noticed(read_firms, {"firms": THREE, "exports": exports}, world)[0].products["exports"]
    assert kept[["firm", "product"]].to_numpy().tolist() == [[1, "010110"], [0, "870323"]]


def test_the_ledger_names_the_schemes_and_a_setting_chooses_one(world):
    tables = {"firms": THREE.assign(sector=[2080, 2834, 7372]), "exports": table("firm_id,destination,value A,400,90")}
    geonom = {"exports": TableFormat(countries="geonom")}
    firms, _ = noticed(read_firms, tables, world, classification="sic", formats=geonom)
    assert by_partner(firms.exports, world) == {"USA": 90}
    assert {"activities read as US SIC", "countries read as Eurostat's Geonomenclature"} < set(firms.ledger["reason"])


def test_copies_are_found_in_a_sample_of_many_rows(monkeypatch):
    monkeypatch.setattr(repeats, "SAMPLED_ROWS", 2000)
    rng = np.random.default_rng(0)
    firm, value = rng.integers(100, size=20_000), rng.uniform(1, 9, 20_000).round(3)
    again = np.r_[:20_000, :5_000]
    assert not noticed(repeats.check_repeated_flows, "t", [firm], value)[1]
    notices = noticed(repeats.check_repeated_flows, "t", [firm[again]], value[again])[1]
    assert notices["rows-repeated"].share == approx(0.2, abs=0.04)


@pytest.mark.parametrize(
    ("renamed", "added", "unread"),
    [
        ("export.csv", "notes.txt", "export.csv"),
        ("douanes.csv", "clean.do", "douanes.csv"),
        ("exports.sav", "README.md", "exports.sav"),
        ("exports.csv", "exports_part2.csv", "exports_part2.csv"),
        ("exports.csv", "deflators.csv", None),
    ],
)
def test_files_that_were_probably_meant_to_be_read(tmp_path, world, renamed, added, unread):
    folder = shutil.copytree(EXAMPLES / "firms", tmp_path / "firms")
    (folder / "exports.csv").rename(folder / renamed)
    (folder / added).touch()
    notice = noticed(read_firms, folder, world)[1].get("files-not-read")
    assert (notice and notice.cause.partition(" in the folder")[0]) == unread


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"firms": THREE, "export": EXPORTS}, "Did you mean 'exports'"),
        ({"exports": EXPORTS}, "'firms' is missing"),
        (THREE, "tables by name"),
        ({"firms": [1, 2]}, "path or a pandas DataFrame"),
        ({"firms": THREE.replace("2000", "much")}, "Frame 'firms', column 'sales', row 1: this is not a number"),
    ],
)
def test_bad_arguments(world, tables, message):
    with pytest.raises(InputError, match=message):
        read_firms(tables, world)


def test_every_example_is_quiet(tmp_path):
    folders = {"firms": "firms", "shocks.panel": "shocks/panel"} | {n: n for n in ("advantage", "network", "matching")}
    files = {"world.file": "world.csv", "volatility.panel": "volatility/totals.csv"}
    files |= {"volatility.customs": "volatility/customs.csv"} | {f"{key}.folder": at for key, at in folders.items()}
    rules = [
        "harmonise",
        *(f"ingest-{name}" for name in ("trade-panel", "panel", "industries", "network", "transactions")),
    ]
    built = build(tmp_path, rules, {key: str(EXAMPLES / path) for key, path in files.items()})
    assert {rule: artefact.warnings for rule, artefact in built.items() if artefact.warnings} == {}


def test_real_tables_and_their_firms_are_quiet(real_data, wiod):
    assert noticed(merged, real_data / "small_firms", wiod)[1] == {}
