import pandas as pd
import pytest

from gtrade import InputError
from gtrade.firms.activities import activity_sectors
from gtrade.firms.products import product_sectors
from gtrade.storage.source import source_at
from gtrade.world.editions import edition_sectors

WIOD = edition_sectors("wiod2013")


def named(places, sectors=WIOD):
    return [sectors[place].code if place >= 0 else None for place in places]


@pytest.mark.parametrize(
    ("classification", "codes", "expected"),
    [
        ("auto", ["c1", "C3", "15t16", "nonsense"], ["c1", "c3", "c3", None]),
        ("auto", ["9001Z", "90.01Z", "01.11z", "2910Z", "5811Z", "0000Z"], ["c34", "c34", "c1", "c15", "c7", None]),
        ("auto", ["341Z", "01.1A", "74.1J"], ["c15", "c1", "c30"]),
        ("auto", ["3410", "111", "4010"], ["c15", "c1", "c17"]),
        ("nace2", ["1.11", "10.1", "C10.71", "G47"], ["c1", "c3", "c3", "c21"]),
        ("isic3", ["1", "15", "29"], ["c1", "c3", "c13"]),
        ("position", ["1", "15", "36"], ["c1", "c15", None]),
    ],
)
def test_activity_codes(classification, codes, expected):
    assert named(activity_sectors(codes, WIOD, classification)) == expected


def test_codes_that_fit_two_revisions_are_not_guessed():
    with pytest.raises(InputError, match=r"could be isic3 or .*nace2"):
        activity_sectors(["1511", "2910"], WIOD)


def test_a_users_map_comes_first():
    assert named(activity_sectors(["3112", "2910Z"], WIOD, own_map={"3112": "c3"})) == ["c3", "c15"]


@pytest.mark.parametrize(("old", "edition"), [(False, "wiod2013"), (True, "wiod2016")])
def test_the_crosswalk_agrees_with_insee(real_data, old, edition):
    """Each NAF code should reach a sector that INSEE links it to."""
    links = pd.read_excel(
        real_data / "concordances" / "table_NAF1-NAF2.xlsx", engine="calamine", usecols=[1, 3]
    ).dropna()
    rev1, rev2 = (links[column].str.strip().str.removesuffix("p").tolist() for column in links)
    sectors = edition_sectors(edition)
    hit = (
        pd.Series(activity_sectors(rev1, sectors) == activity_sectors(rev2, sectors))
        .groupby(rev1 if old else rev2)
        .any()
    )
    assert len(hit) > 700
    assert hit.mean() > 0.97


@pytest.mark.parametrize("name", ["JobID-33_Concordance_H2_to_I3.CSV", "CN2021_CPA21.csv"])
@pytest.mark.parametrize(
    "codes",
    [
        ["010290", "220421", "270900", "870323", "999999"],
        ["10290", "220421", "270900", "870323", "999999"],
        ["0102.90", "2204.21", "2709", "8703.23", "n/a"],
        ["1022110", "22042111", "27090090", "87032319", "99999999"],
    ],
)
def test_products_through_either_concordance(real_data, name, codes):
    concordance = source_at(real_data / "concordances" / name)
    assert named(product_sectors(codes, concordance, WIOD)) == ["c1", "c3", "c2", "c15", None]
