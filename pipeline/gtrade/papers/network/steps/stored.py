"""The economy in an ingested network's artefact."""

from gtrade.network.economy import ACCOUNTS, Economy
from gtrade.storage.artefact import Artefact


def read_economy(network: Artefact) -> Economy:
    return Economy.from_tables(network.read("firms", ["sector", *ACCOUNTS]), network.read("links"))
