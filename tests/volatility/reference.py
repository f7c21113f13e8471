"""Plain versions of the decomposition, and small panels to try them on."""

import numpy as np
import pandas as pd

UNIT, CELL = ["firm_id", "destination"], ["sector", "destination"]


def cleaned(panel):
    """Positive rows without copies, one for each unit and year, sorted, in the firm's main sector."""
    rows = panel[panel["sales"] > 0].drop_duplicates()
    sold = rows.groupby(["firm_id", "sector"], as_index=False)["sales"].sum()
    main = sold.loc[sold.groupby("firm_id")["sales"].idxmax()].set_index("firm_id")["sector"]
    rows = rows.groupby([*UNIT, "year"], as_index=False)["sales"].sum()
    return rows.assign(sector=rows["firm_id"].map(main))


def with_shocks(rows, trim=2):
    """The kept growth rates of `cleaned` rows, with their weights, δ and ε."""
    units = rows.groupby(UNIT, sort=False)
    lagged = units[["year", "sales"]].shift()
    change = rows["sales"] / lagged["sales"]
    rows = rows.assign(unit=units.ngroup(), lagged=lagged["sales"], growth=np.log(change))
    rows = rows[(rows["year"] == lagged["year"] + 1) & change.between(1 / trim, trim)]
    delta = rows.groupby([*CELL, "year"])["growth"].transform("mean")
    weight = rows["lagged"] / rows.groupby("year")["lagged"].transform("sum")
    return rows.assign(weight=weight, delta=delta, epsilon=rows["growth"] - delta)


def by_group_by(rows):
    """Equation (8), DIRECT and LINK for each τ, by group-bys and a matrix product over units by years."""
    rows = with_shocks(rows)
    units = rows.set_index(["unit", "year"])
    weight, epsilon = (units[name].unstack(fill_value=0.0) for name in ("weight", "epsilon"))
    cells = (
        rows.groupby([*CELL, "year"]).agg(weight=("weight", "sum"), delta=("delta", "first")).unstack(fill_value=0.0)
    )
    firm, sector = weight.T @ epsilon, cells["weight"].T @ cells["delta"]
    direct = (weight**2).T @ epsilon.var(axis=1)
    columns = {
        "sigma_aggregate": (firm + sector).std(axis=1),
        "sigma_sector": sector.std(axis=1),
        "sigma_firm": firm.std(axis=1),
        "direct": direct,
        "link": firm.var(axis=1) - direct,
    }
    return pd.DataFrame(columns).reset_index()


def link_by_matrix(panel, year):
    """LINK_ij from the covariance of every pair of distinct units."""
    rows = with_shocks(cleaned(panel))
    epsilon = rows.pivot(index="unit", columns="year", values="epsilon").fillna(0)
    weight = rows[rows["year"] == year].set_index("unit")["weight"].reindex(epsilon.index, fill_value=0).to_numpy()
    terms = np.outer(weight, weight) * np.cov(epsilon)
    np.fill_diagonal(terms, 0)
    member = pd.get_dummies(rows.groupby("unit")["sector"].first()).to_numpy(float)
    return member.T @ terms @ member


def from_paths(sectors):
    """A panel of one destination from each sector's firms' sales, year by year from 2000."""
    firms = [(sector, path) for sector, paths in sectors.items() for path in paths]
    rows = [(f, 2000 + t, sector, x) for f, (sector, path) in enumerate(firms) for t, x in enumerate(path)]
    return pd.DataFrame(rows, columns=["firm_id", "year", "sector", "sales"])


def random_panel(seed, firms=30, years=7, present=0.8, spread=0.35):
    """Shuffled rows with holes, small cells, and growth that needs trimming."""
    rng = np.random.default_rng(seed)
    index = pd.MultiIndex.from_product([range(firms), ["FRA", "DEU", "USA"], range(2000, 2000 + years)])
    logs = rng.normal(0, 1, (3 * firms, 1)) + rng.normal(0, spread, (3 * firms, years)).cumsum(axis=1)
    panel = index.to_frame(index=False, name=[*UNIT, "year"]).assign(sales=np.exp(logs).ravel())
    panel["sector"] = np.array(["15", "24", "40", "51"])[panel["firm_id"] % 4]
    return panel.sample(frac=present, random_state=seed, ignore_index=True)
