"""The compiled loops of a sweep match plain NumPy that follows every producer and every row."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gtrade import InputError, shocks
from gtrade.numerics.arrays import ratio
from gtrade.shocks.base import ces, producers
from gtrade.shocks.base import released_kernels as plain
from gtrade.shocks.base.baskets import Baskets, Buyers, common_shares
from gtrade.shocks.base.common_baskets import CommonBaskets, CommonBuyers
from gtrade.shocks.base.shock import LinkShock
from gtrade.shocks.blocks.home import HomeProducers
from gtrade.shocks.kernels.tables import factorise
from tests.shocks.economies import FIRMS, GENERAL, HOME, THETA, WORLD, with_local_firms

EXACT = {"rel": 1e-12, "abs": 1e-15}
ORIGINS = ces.Origins.of(np.array([5.0, 1.0, 1.01, 0.3]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize(("eta", "phi"), [(1, 1), (0.6, 1), (1, 1.4), (2.5, 0.5)])
def test_traders_and_sums_of_local_firms_give_what_every_firm_would(monkeypatch, seed, nested, eta, phi):
    monkeypatch.setattr(producers, "BLOCK_WORK", 30)
    settings = {"preset": "policy", "theta": THETA} if nested else {}
    economy = shocks.calibrate(
        WORLD, with_local_firms(seed), elasticities=replace(GENERAL, eta=eta, phi=phi), **settings
    )
    firms, rng, (n, j) = economy.producers, np.random.default_rng(seed), economy.output.shape
    assert 0 < len(economy.traders) < 0.7 * len(firms) and len(firms.blocks) > 2 * j
    wage, price, demand = rng.normal(0, 0.2, j), rng.normal(0, 0.2, (n, j)), rng.random((j, n))
    ours = HomeProducers(economy)
    ours.set_prices(wage, price)
    spent = ours.meet(demand)

    priced = bought = firms.imports.arrays
    import_term = firms.by_market(ours.source_term)
    if nested:
        nests, origins = economy.nests, economy.input_origins
        within, among = origins.term(price[HOME]), ces.term(price[HOME], eta)
        filled = np.empty(len(nests.own)), np.empty(len(nests.own)), np.empty(len(nests.of_link))
        plain.nest_prices(
            firms.blocks, (*priced[:2], nests.link_share), nests.of_link, nests.inputs.arrays, nests.own, nests.usual,
            0, ours.source_term.ravel(), np.array([within, among, origins.appeal(within), ces.appeal(among, eta)]),
            (origins.elasticity, origins.steep), eta, *filled,
        )  # fmt: skip
        assert ours.importers.extra_term.share == approx(filled[0], **EXACT)
        assert ours.importers.extra_domestic.share == approx(filled[1], **EXACT)
        priced, bought, import_term = (*nests.inputs.arrays[:2], filled[0]), (*priced[:2], filled[2]), np.ones((j, j))
    (cost, input_term, sales), labor_share = np.empty((3, len(firms))), firms.labor_share.copy()
    plain.costs(
        firms.blocks, firms.sector, firms.labor_share, firms.domestic_share, priced, wage, ours.domestic_term,
        import_term, eta, phi, cost, input_term, labor_share,
    )  # fmt: skip
    appeal = np.exp((1 - economy.rho[firms.sector]) * ces.log_price(cost, phi))
    markets = firms.block_sector @ plain.market_appeal(
        firms.blocks, firms.home_share, firms.exports.arrays, appeal, HOME, n
    )
    (labor, domestic), imported = np.empty((2, len(firms.blocks) - 1)), np.zeros((len(firms.blocks) - 1, n * j + 1))
    plain.outlays(
        firms.blocks, firms.sector, firms.home_share, firms.exports.arrays, firms.domestic_share, bought, appeal,
        input_term, labor_share, economy.by_outlet_market(ratio(demand, ours.market_appeal)),
        HOME, eta, sales, labor, domestic, imported,
    )  # fmt: skip
    assert ours.market_appeal[~economy.pooled] == approx(markets[~economy.pooled], **EXACT)
    for name, expected in {
        "input_term": input_term,
        "appeal": appeal,
        "labor_share": labor_share,
        "sales": sales,
    }.items():
        assert getattr(ours, name) == approx(expected, **EXACT), name
    assert spent.labor_by_sector == approx(economy.cost_share * firms.block_sector @ labor, **EXACT)
    imports = (firms.block_sector @ imported).T[:-1].reshape(n, j, j) * economy.input_origins.appeal(ours.source_term)[
        ..., None
    ]
    customs = economy.world.through_customs
    assert spent.inputs[customs] == approx(economy.cost_share * imports[customs], **EXACT)
    assert spent.inputs.sum(axis=(0, 1)) + spent.labor_by_sector == approx(firms.by_sector(ours.costs), **EXACT)


@pytest.mark.parametrize("slope", [0, 1e-9, -1, 1.999, -1.999, 2.001, -30])
def test_the_series_for_local_firms_is_exact_up_to_where_their_own_sum_takes_over(slope):
    economy = shocks.calibrate(WORLD, with_local_firms(0))
    ours, firms = HomeProducers(economy), economy.producers
    ours.set_prices(wage := slope / (1 - economy.rho[0]), np.zeros(economy.output.shape))
    expected = firms.by_sector(firms.home_share * np.exp((1 - economy.rho[0]) * firms.labor_share * wage))
    assert ours.market_appeal[:, HOME] == approx(expected, rel=1e-14, abs=0)


def test_each_firms_results_follow_the_latest_sweep():
    economy = shocks.calibrate(WORLD, with_local_firms(0))
    ours, (n, j) = HomeProducers(economy), economy.output.shape
    for level in (0.1, 0.3):
        ours.set_prices(level, np.full((n, j), level))
        assert ours.cost == approx(level)
        ours.meet(level * economy.sales[HOME])
        assert ours.sales == approx(level * economy.producer_sales)


def test_tariffs_on_a_firms_own_exports_are_refused_with_flexible_markups():
    economy = shocks.calibrate(WORLD, FIRMS, markups="flexible")
    own = LinkShock(*np.full((2, len(economy.producers.exports.share)), 0.1))
    with pytest.raises(InputError, match="markups=flexible"):
        shocks.solve(economy, replace(shocks.Shock.none(economy), exports=own))


def random_buyers(seed, common):
    """Flows with empty rows and nests, a change in each one's price, sellers' prices and budgets."""
    rng, n, j, b = np.random.default_rng(seed), 7, 4, 11
    sold, mix = (rng.random(shape) * (rng.random(shape) < 0.8) for shape in ((n, j, n, 1), (j, n, b)))
    sold[:, 0, 0] = 0
    flows = sold * mix * (1 if common else rng.random((n, j, n, b)))
    return flows, rng.normal(0, 0.2, (n, j, n)), rng.normal(0, 0.2, (2 * n, j)), rng.random((n, b))


@pytest.mark.parametrize("common", [False, True])
@pytest.mark.parametrize(("nested", "eta"), [(True, 1.0), (True, 0.4), (False, 1.0), (False, 3.0)])
def test_baskets_give_the_plain_indices_and_outlays(common, nested, eta):
    (flows, change, price, demand), n = random_buyers(0, common), 7
    rows, origins = Baskets.of(flows), ORIGINS if nested else ces.Origins(np.full(4, eta), np.zeros(4, dtype=bool))
    source = np.where(rows.origin == HOME, n + rows.place, rows.origin) * 4 + rows.sector
    on_rows, appeal, shift = change[rows.origin, rows.sector, rows.place], np.empty(len(source)), np.ones((n, 4, 11))
    assert (rows.nest_share.shape[1] == 1) == common
    assert common_shares(rows.start, rows.share, rows.sector_share, np.empty((len(source), 1))) == common
    share, outlays = rows.nest_share if nested else rows.share, np.zeros((n, n, 4))
    index = plain.basket_prices(
        rows.start, source, *origins[rows.sector].shifted(on_rows), share, rows.sector_share,
        origins.term(price).ravel(), (origins.elasticity, origins.steep), nested, eta, appeal, shift,
    )  # fmt: skip
    cell = rows.origin * 4 + rows.sector
    plain.basket_outlays(
        rows.start, cell, share, rows.sector_share, nested, appeal, shift, demand, outlays.reshape(n, -1)
    )

    kinds = [Buyers(rows, n, origins, eta, nested, source, on_rows)]
    sold, mix, exact = factorise(flows)
    assert sold == approx(flows.sum(axis=3)) and exact.all() == common
    if common and nested:
        baskets = CommonBaskets.of(sold, mix.transpose(1, 0, 2))
        kinds.append(CommonBuyers(baskets, HOME, origins, eta, origins.shifted(change.transpose(2, 0, 1).copy())))
    budgets = demand * ces.appeal(index, eta) * (rows.spending > 0)
    for buyers in kinds:
        assert buyers.index(price) == approx(index, **EXACT)
        assert buyers.outlays(demand) == approx(outlays, **EXACT)
        bought = buyers.purchases(demand)
        assert bought.sum(axis=3) == approx(outlays.transpose(1, 2, 0), **EXACT)
        assert bought.sum(axis=(0, 1)) == approx(budgets, **EXACT)


@pytest.mark.parametrize("change", ["a share", "a tiny purchase where others have none"])
def test_one_buyer_with_slightly_other_origins_is_noticed(change):
    flows = random_buyers(1, common=True)[0]
    if change == "a share":
        m, j, n, b = np.argwhere(flows)[-1]
        flows[m, j, n, b] *= 1 + 1e-11
    else:
        m, j, n, b = np.argwhere((flows == 0) & flows.any(axis=3, keepdims=True))[-1]
        flows[m, j, n, b] = 1e-30
    assert np.flatnonzero(~factorise(flows).exact).tolist() == [n]
