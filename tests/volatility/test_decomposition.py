import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from gtrade import InputError
from gtrade.firms.panel.read import read_panel
from gtrade.papers.volatility.exhibits import summaries
from gtrade.settings.volatility import Sample
from gtrade.volatility import decompose
from tests.volatility.reference import by_group_by, cleaned, from_paths, link_by_matrix, random_panel, with_shocks

FIVE_FIRMS = from_paths(
    {
        "a": [(100, 110, 99, 120, 126), (50, 45, 54, 60, 57), (20, 25, 24, 18, 27)],
        "b": [(80, 84, 100, 90, 99), (10, 12, 9, 10, 14)],
    }
)
SIGMAS = ["sigma_aggregate", "sigma_sector", "sigma_firm"]
pytestmark = pytest.mark.filterwarnings("ignore::gtrade.checks.GtradeWarning")  # These panels are tiny.
seeds = st.integers(0, 10**6)


def decomposed(frame, **options):
    return decompose(read_panel(frame, sample=Sample(classification="isic3")), **options)


def test_five_firms_with_fixed_weights():
    result = decomposed(FIVE_FIRMS)
    delta = [[0.071031072, 0.012046349, 0.003350112, 0.134320659], [0.115555860, -0.056664343, 0, 0.215891208]]
    assert_allclose(result.shocks.common, delta, atol=1e-9)
    first = result.by_year().iloc[0]
    assert_allclose(first[SIGMAS] ** 2, [4.374701e-4, 6.568448e-3, 3.686842e-3], rtol=3e-7)
    terms = first[["covariance", "direct", "link", "herfindahl"]]
    assert_allclose(terms, [-9.817820e-3, 7.103981e-3, -3.417139e-3, 0.286982249], rtol=0, atol=1e-9)
    assert_allclose(result.link_by_pair(0), [[-1.928056e-3, -4.190343e-4], [-4.190343e-4, -6.510144e-4]], rtol=3e-7)
    assert_allclose([getattr(result, name) for name in SIGMAS], [0.022396992, 0.081440199, 0.060688854], atol=1e-9)
    firm = summaries.components_table(result, summaries.yearly_table(result)).iloc[2]
    assert [firm["relative"], firm["mean_ratio"]] == pytest.approx([2.709688, 2.886336], abs=1e-6)


def test_five_firms_with_moving_weights():
    result = decomposed(FIVE_FIRMS)
    variances = [result.moving(name).value ** 2 for name in ("aggregate", "sector", "firm")]
    assert_allclose(variances, [5.408964e-4, 6.519491e-3, 3.312182e-3], rtol=3e-7)
    assert result.moving_covariance() == pytest.approx(-9.290777e-3, abs=1e-9)
    assert result.series("aggregate")[0, 0] == pytest.approx(0.055585738, abs=1e-9)
    assert result.growth.margins["total"][0] == pytest.approx(0.059719235, abs=1e-9)


@pytest.mark.parametrize(
    ("trim", "intensive", "g_pi"), [(None, 0.117783036, -0.028820439), (2, 0.032789823, -0.113813651)]
)
def test_margins_of_entry_exit_and_trimming(trim, intensive, g_pi):
    paths = [(100, 110, 110), (50, 45, 45), (30, 0, 0), (0, 40, 40), (10, 25, 25)]
    margins = decomposed(from_paths({"a": paths}), trim=trim).growth.margins.iloc[0]
    assert_allclose(margins[summaries.MARGINS], [0.146603474, intensive, -g_pi], atol=1e-9)


def test_trimming_keeps_the_boundary_and_drops_years_not_firms():
    growth = decomposed(from_paths({"a": [(0.1, 0.2, 0.1, 0.20001, 0.1, 0.15)]})).growth
    assert (growth.years.tolist(), growth.trimmed) == ([2001, 2002, 2005], 2)


@settings(max_examples=10)
@given(seeds)
def test_unbalanced_panels_agree_with_plain_versions(seed):
    frame = random_panel(seed)
    result, plain = decomposed(frame), by_group_by(cleaned(frame))
    assert_allclose(result.by_year()[plain.columns], plain, rtol=1e-9, atol=1e-15)
    assert_allclose(result.link_by_pair(2), link_by_matrix(frame, 2003), atol=1e-15)
    rows = with_shocks(cleaned(frame))
    by_firm = rows.groupby(["year", "firm_id"])["weight"].sum().groupby("year").agg(["size", "max"])
    assert_allclose(summaries.yearly_table(result)[["n_firms", "top_share"]], by_firm)


@settings(max_examples=15)
@given(seeds, st.sampled_from(["common", "heterogeneous"]), st.sampled_from(["all", "manufacturing", "exports"]))
def test_identities(seed, responses, subset):
    result = decomposed(random_panel(seed), responses=responses, subset=subset)
    yearly, growth = result.by_year(), result.growth
    aggregate, sector, firm = (yearly[name] ** 2 for name in SIGMAS)
    assert_allclose(aggregate, sector + firm + yearly["covariance"])
    assert_allclose(firm, yearly["direct"] + [result.link_by_pair(tau).sum() for tau in range(len(yearly))])
    assert result.link_by_pair().sum() == pytest.approx(yearly["link"].mean())
    assert_allclose(result.series("aggregate").diagonal(), np.bincount(growth.time, growth.weight * growth.rate))

    units = summaries.shock_tables(result)[1]
    assert_allclose(units.groupby(["sector", "destination", "year"])["shock"].sum(), 0, atol=1e-10)
    assert_allclose(growth.margins["total"], growth.margins["intensive"] + growth.margins["extensive"])
    table = summaries.margin_volatility(summaries.margins_table(result), 1)
    total, intensive, extensive = table["sigma"] ** 2
    assert total == pytest.approx(intensive + extensive + table["covariance"][0])


def test_heterogeneous_responses_are_least_squares_in_each_cell():
    frame = random_panel(1, firms=26)
    firms = frame.assign(abroad=frame["sales"] * (frame["destination"] != "FRA"), year=frame["year"] + 1)
    firms = firms.groupby(["firm_id", "year"], as_index=False)[["sales", "abroad"]].sum()
    traits = firms[["firm_id", "year"]].assign(
        constant=1.0,
        size=np.log(firms["sales"]),
        age=firms["year"] - firms.groupby("firm_id")["year"].transform("min"),
        openness=firms["abroad"] / firms["sales"],
    )
    ours = summaries.shock_tables(decomposed(frame, responses="heterogeneous"))[1].merge(traits)
    fitted_exactly = []
    for _, cell in ours.groupby(["sector", "destination", "year"]):
        design = cell[["constant", "size", "age", "openness"]].to_numpy()
        fitted_exactly.append(np.linalg.matrix_rank(design) == len(cell))
        design = design[:, :1] if fitted_exactly[-1] else design
        assert_allclose(cell["shock"], cell["growth"] - design @ np.linalg.lstsq(design, cell["growth"])[0], atol=1e-9)
        assert_allclose(design.T @ cell["shock"], 0, atol=1e-9)
    assert set(fitted_exactly) == {True, False}


def test_a_response_that_follows_size_is_no_firm_shock_under_12():
    logs = [np.linspace(0, 3, 20)]
    for shock in (0.05, -0.04, 0.02, -0.06):
        logs.append(logs[-1] + shock * (1 + logs[-1]))
    frame = from_paths({"a": np.exp(logs).T})
    common, own = decomposed(frame), decomposed(frame, responses="heterogeneous")
    assert common.sigma_firm > 0.02
    assert own.sigma_firm == pytest.approx(0, abs=1e-12)
    assert own.sigma_sector == pytest.approx(common.sigma_aggregate)


def test_equal_weights_leave_no_firm_component():
    first = decomposed(from_paths({"a": [(5, 6, 4, 7), (5, 4, 5, 3)], "b": [(9, 8, 12, 9), (9, 14, 9, 10)]})).by_year()
    assert first["sigma_firm"][0] == pytest.approx(0, abs=1e-15)
    assert first["sigma_firm"][1] > 0.01


@pytest.mark.parametrize("responses", ["common", "heterogeneous"])
def test_money_unit_and_row_order_change_nothing(responses):
    frame = random_panel(2)
    other = frame.assign(sales=frame["sales"] * 6.55957e6, firm_id=-frame["firm_id"])[::-1]
    assert_allclose(*(decomposed(each, responses=responses).by_year() for each in (frame, other)), rtol=1e-8)


def test_growth_common_to_a_cell_changes_delta_only():
    frame = random_panel(3)
    hit = (frame["sector"] == "24") & (frame["destination"] == "DEU") & (frame["year"] >= 2003)
    before = decomposed(frame, trim=None).shocks
    after = decomposed(frame.assign(sales=frame["sales"] * np.exp(0.3 * hit)), trim=None).shocks
    assert_allclose(after.idiosyncratic, before.idiosyncratic, atol=1e-12)
    change = after.common - before.common
    assert_allclose(change[np.abs(change) > 1e-12], [0.3])


@pytest.mark.parametrize(
    ("subset", "query"),
    [("manufacturing", "sector < '40'"), ("domestic", "destination == 'FRA'"), ("exports", "destination != 'FRA'")],
)
def test_a_subset_is_the_panel_without_the_other_rows(subset, query):
    frame = random_panel(4)
    ours, alone = decomposed(frame, subset=subset), decomposed(frame.query(query))
    assert_allclose(ours.by_year(), alone.by_year())
    margins, alone = summaries.margins_table(ours), summaries.margins_table(alone)
    assert_allclose(margins[summaries.MARGINS], alone[summaries.MARGINS])
    assert (margins["n_firms"] <= alone["n_firms"]).all()  # The rest of the economy must be safe to export too.


def test_periods_add_up_whole_years():
    frame = random_panel(5, years=14, present=0.95, spread=0.1)
    summed = frame[frame["year"] < 2012].assign(year=lambda rows: 2000 + (rows["year"] - 2000) // 3)
    plain = by_group_by(cleaned(summed))
    ours = decomposed(frame, period_years=3).by_year()
    assert ours["year"].tolist() == [2003, 2006, 2009]
    assert_allclose(ours[SIGMAS], plain[SIGMAS])


def test_no_growth_rate_spans_a_missing_year():
    frame = random_panel(6, years=14, spread=0.1).query("year != 2003")
    result = decomposed(frame)
    assert result.growth.years.tolist() == [2001, 2002, *range(2005, 2014)]
    assert_allclose(result.by_year()[SIGMAS], by_group_by(cleaned(frame))[SIGMAS])
    assert decomposed(frame, period_years=2).growth.years.tolist() == [2006, 2008, 2010, 2012]


def test_one_firms_entry_shows_in_the_support_of_the_margins():
    paths = [(10, 11, 12, 13)] * 4 + [(0, 0, 30, 31)]
    table = summaries.margins_table(decomposed(from_paths({"a": paths})))
    assert table["n_firms"].tolist() == [4, 1, 5]
    assert table["top_share"].tolist() == pytest.approx([0.25, 1, 30 / 78])


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (FIVE_FIRMS.query("year == 2000"), {}, "too short.*some in 0"),
        (FIVE_FIRMS.query("year < 2002"), {}, "too short.*some in 1"),
        (FIVE_FIRMS.query("year % 2 == 0"), {}, "3 consecutive years"),
        (FIVE_FIRMS, {"period_years": 2}, "lower volatility.period_years"),
        (FIVE_FIRMS, {"period_years": 9}, "27 consecutive years"),
        (FIVE_FIRMS, {"trim": 1.001}, "raise volatility.trim"),
        (FIVE_FIRMS, {"subset": "manufacturing"}, "volatility.sample.manufacturing"),
        (FIVE_FIRMS, {"subset": "domestic"}, "one destination"),
        (pd.concat([FIVE_FIRMS.assign(destination=name) for name in "XY"]), {"subset": "exports"}, "home_market"),
    ],
)
def test_what_the_panel_cannot_support_is_an_error(frame, options, message):
    with pytest.raises(InputError, match=message):
        decomposed(frame, **options)
