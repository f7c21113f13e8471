import pytest

from gtrade import shocks
from tests.shocks.economies import FIRMS, GENERAL, WORLD


@pytest.fixture(scope="session")
def economy():
    """Four countries, four sectors and 24 firms, with no elasticity equal to 1."""
    return shocks.calibrate(WORLD, FIRMS, elasticities=GENERAL)
