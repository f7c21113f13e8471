"""The model without differences between firms."""

from dataclasses import replace

import numpy as np

from gtrade.firms.records import Firms
from gtrade.shocks.economy import Economy
from gtrade.shocks.producers import Producers
from gtrade.shocks.rescaling import rescale
from gtrade.world.harmonise import HarmonisedWorld


def sector_producers(world: HarmonisedWorld) -> Producers:
    """One producer for each of home's sectors, with the table's own shares."""
    producers, _ = rescale(world, Firms.none())
    return replace(producers, firms=np.ones(len(producers), np.int64))


def homogeneous(baseline: Economy) -> Economy:
    """The same flows and number of firms, but each sector's firms are equal, so one producer stands for them."""
    firms, selling = baseline.producers, baseline.producer_sales > 0
    producers = replace(
        sector_producers(baseline.world),
        firms=firms.by_sector(firms.firms * selling),
        observed_value_added=firms.by_sector(firms.observed_value_added * selling),
    )
    return replace(baseline, producers=producers)
