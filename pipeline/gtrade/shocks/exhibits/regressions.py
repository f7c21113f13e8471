"""Tables 1, A2 and A3."""

import pandas as pd

from gtrade.report.output import Cells
from gtrade.report.tables import Table
from gtrade.shocks.exhibits.responses import Laid
from gtrade.shocks.specifications import EFFECTS, OUTCOMES, TERMS

CELLS = Cells("estimates", ["estimate", "error", "p_value", "adjusted_r2", "observations"])
TITLES = {
    "1": "Table 1: sensitivity to foreign growth by firm size",
    "A2": "Table A2: other outcomes, and multinationals",
    "A3": "Table A3: size and trade status",
}
FOOT = {"observations": "Observations", "years": "Years", "n_firms": "Firms", "adjusted_r2": "Adjusted R2"}
LEVELS = (0.1, 0.05, 0.01)


def regression_table(estimates: pd.DataFrame, name: str) -> Laid:
    """A column for each specification: coefficients over their errors, then the sample and the fit."""
    terms = [term for term in TERMS if term in set(estimates["term"])]
    lines = [line for term in terms for line in (TERMS[term], "")]
    columns = {"Term": ["Growth of", *lines, *FOOT.values(), "Fixed effects"]}
    ours: dict[str, float] = {}
    for number, column in estimates.groupby("column"):
        first, found = column.iloc[0], column.dropna(subset="estimate").set_index("term")
        cells = [OUTCOMES[first["outcome"]]]
        for term in terms:
            if term not in found.index:
                cells += ["", ""]
                continue
            row = found.loc[term]
            stars = "*" * sum(row["p_value"] < level for level in LEVELS)
            cells += [f"{row['estimate']:z.3f}{stars}", f"({row['error']:.3f})"]
            ours |= {f"({number}) {TERMS[term]}": row["estimate"], f"({number}) {TERMS[term]}, error": row["error"]}
        columns[f"({number})"] = [*cells, *first[list(FOOT)], EFFECTS[first["effects"]]]
        ours |= {f"({number}) {heading}": first[key] for key, heading in FOOT.items()}
    notes = (
        "Size is last year's log value added, and the world is all countries but home. Errors are clustered by firm; "
        "*, ** and *** mark significance at 10%, 5% and 1%. A column is blank if the panel lacks its data."
    )
    if name == "1":
        notes += " Columns 5 and 6 are the model's firms after the world productivity and demand shocks."
    return Table(TITLES[name], pd.DataFrame(columns), notes, 3), ours
