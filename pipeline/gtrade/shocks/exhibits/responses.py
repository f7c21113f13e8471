"""Tables 3 and A4 to A8. Each layout comes with its cells by name, for the scorecard."""

import pandas as pd

from gtrade.report.tables import Table

PARTS = {"gdp": "GDP", "mean": "Mean", "granular": "Granular"}
SHOCKS = {"world-tfp": "Productivity", "world-demand": "Demand"}
MODELS = {"baseline": "Baseline", "homogeneous": "Homogeneous"}

Laid = tuple[Table, dict[str, float]]


def decomposition_table(parts: pd.DataFrame, deflator: str, title: str) -> Laid:
    """Tables 3 and A5."""
    found = parts[parts["deflator"] == deflator].set_index(["shock", "model", "across"])
    lines = {
        "Baseline": ("baseline", "Firms"),
        "Homogeneous": ("homogeneous", "Firms"),
        "Baseline, by sector": ("baseline", "Sectors"),
    }
    rows = []
    for shock, name in SHOCKS.items():
        for line, key in lines.items():
            row = found.loc[(shock, *key)]
            shares = {f"{PARTS[part]} share": row[part] / row["gdp"] for part in ("mean", "granular")}
            rows.append({"Shock": name, "Model": line, **{PARTS[part]: row[part] for part in PARTS}, **shares})
    notes = "Percent. GDP is the unweighted mean of growth plus the granular residual, over firms (3) or sectors (14)."
    if found["uncovered"].any():
        notes += " The rest comes from sectors without firm data."
    return _laid(Table(title, pd.DataFrame(rows), notes, {"Mean share": 3, "Granular share": 3}), labels=2)


def robustness_table(parts: pd.DataFrame, title: str) -> Laid:
    """Tables A6 and A7, from one shock's rows."""
    columns = {
        f"{name}: {heading}": parts[parts["model"] == model].set_index("calibration")[part]
        for model, name in MODELS.items()
        for part, heading in PARTS.items()
    }
    return _by_calibration(title, columns, "Each calibration removes its own wedge.")


def attenuation_table(parts: pd.DataFrame) -> Laid:
    """Table A8."""
    columns: dict[str, pd.Series] = {}
    for shock, name in SHOCKS.items():
        gdp = parts[parts["shock"] == shock].pivot_table("gdp", "calibration", "model", sort=False)
        columns |= {f"{name}: {heading}": gdp[model] for model, heading in MODELS.items()}
        columns[f"{name}: Ratio"] = gdp["homogeneous"] / gdp["baseline"]
    notes = "The ratio is homogeneous over baseline. Above 1, differences between firms attenuate the shock."
    return _by_calibration("Table A8: GDP after 10% world shocks, %", columns, notes)


def small_model_table(path: pd.DataFrame) -> Laid:
    """Table A4: the first and last steps of the reassignment."""
    ends = {"Homogeneous": path[path["step"] == 0], "Heterogeneous": path[path["step"] == path["step"].max()]}
    rows = []
    for name, step in ends.items():
        firms = step.set_index(step["sector"] + " " + step["firm"].astype(str))
        lines = {
            "Inputs from home": 1 - firms["import_share"],
            "Inputs from abroad": firms["import_share"],
            "Imports over costs": firms["import_cost_share"],
            "Domar weight": firms["domar_weight"],
            "Influence": firms["influence"],
        }
        rows += [{"Firms": name, "Share": line, **values} for line, values in lines.items()]
    equal, unequal = (step["gdp"].iloc[0] for step in ends.values())
    notes = (
        f"A 10% foreign productivity shock raises GDP by {equal:.2f}% with homogeneous firms, "
        f"and by {unequal:.2f}% with heterogeneous ones."
    )
    return _laid(Table("Table A4: the 2x2x2 model", pd.DataFrame(rows), notes), labels=2)


def _by_calibration(title: str, columns: dict[str, pd.Series], notes: str) -> Laid:
    return _laid(Table(title, pd.DataFrame(columns).rename_axis("Calibration").reset_index(), notes), labels=1)


def _laid(table: Table, labels: int) -> Laid:
    cells = table.frame.set_index(list(table.frame.columns[:labels])).stack()
    return table, {", ".join(key): value for key, value in cells.items()}
