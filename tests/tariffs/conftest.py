import numpy as np
import pandas as pd
import pytest

from gtrade.checks import collecting
from gtrade.world.editions import edition_sectors
from gtrade.world.table import World

COUNTRIES = ("CHN", "DEU", "FRA", "MEX", "USA", "ROW")
CHN, DEU, FRA, MEX, USA, ROW = range(6)
FOOD, METALS, CARS = 2, 11, 14


@pytest.fixture(scope="session")
def table():
    """WIOD's sectors, with every flow the same."""
    sectors = edition_sectors("wiod2013")
    n, j = len(COUNTRIES), len(sectors)
    return World(COUNTRIES, sectors, np.ones((n, j, n, j)), np.ones((n, j, n)), year=2005)


@pytest.fixture(scope="session")
def concordance(tmp_path_factory):
    """Two foods, two metals and four vehicles."""
    isic = {"040110": 1520, "040610": 1520, "720810": 2710, "760110": 2720}
    isic |= {"870322": 3410, "870323": 3410, "870410": 3410, "880240": 3530}
    path = tmp_path_factory.mktemp("concordance") / "hs.csv"
    frame = pd.DataFrame(isic.items(), columns=["HS 2002 Product Code", "ISIC Revision 3 Product Code"])
    frame.to_csv(path, index=False)
    return path


@pytest.fixture
def notices():
    with collecting() as collected:
        yield collected


def frame(header, *rows):
    return pd.DataFrame([row.split(",") for row in rows], columns=header.split(","))


def codes(notices):
    return {notice.code for notice in notices}
