"""Units' growth rates after trimming, and Appendix A's intensive and extensive margins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.firms.panel.records import Panel, starts_run
from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.numerics.sorting import renumber
from gtrade.report.notebook import Brief
from gtrade.volatility.kernels import changes, continuing_rows


@dataclass(frozen=True, eq=False)
class Growth(Brief):
    """The growth rates that are kept, in the panel's order. Arrays are (rates,) unless they say otherwise."""

    row: Ints
    """The panel's row for t - 1. That for t is the next."""
    firm: Ints
    sector: Ints
    destination: Ints
    time: Ints
    """t, as a position in `years`."""
    rate: Floats
    """γ, the log difference of sales."""
    weight: Floats
    """w, sales in t - 1 as a share of all that are kept in t."""
    periods: Ints
    """The panel's periods that have any growth rate. (T,)"""
    years: Ints
    """Their first years. (T,)"""
    margins: pd.DataFrame
    """(A.1) in each of these: `total` is `intensive`, γ_A, plus `extensive`, which is -g_π."""
    trimmed: int
    """How many growth rates were dropped."""
    coverage: float = 1.0
    """The kept units' share of all sales in t - 1, averaged over the years."""


def growth_rates(panel: Panel, chosen: Bools, trim: float | None) -> Growth:
    """Growth of the `chosen` rows' units between adjacent periods, unless sales move by more than the factor `trim`.

    A unit that is trimmed, or that skips a year, belongs to the extensive margin.
    """
    new_unit = starts_run(panel.firm, panel.destination)
    row, trimmed, (total, before, after) = continuing_rows(
        new_unit, chosen, panel.period, panel.sales, panel.years, panel.span, float(trim or np.inf)
    )
    periods, time = renumber(panel.period[1:][row])
    if len(periods) < 2:
        raise InputError(_too_short(len(periods), panel.span, trimmed > len(row)))
    change, weight = np.empty(len(row)), np.empty(len(row))
    changes(row, panel.period, panel.sales, before, change, weight)
    before, after, total_before, total_after = before[periods], after[periods], total[periods - 1], total[periods]
    margins = {
        "total": np.log(total_after / total_before),
        "intensive": np.log(after / before),
        "extensive": -np.log((after / total_after) / (before / total_before)),
    }
    firm = panel.firm[row]
    return Growth(
        row=row,
        firm=firm,
        sector=panel.firm_sector[firm],
        destination=panel.destination[row],
        time=time,
        rate=np.log(change, out=change),
        weight=weight,
        periods=periods,
        years=panel.years[periods],
        margins=pd.DataFrame({"year": panel.years[periods], **margins}),
        trimmed=trimmed,
        coverage=float((before / total_before).mean()),
    )


def _too_short(found: int, span: int, trimmed: bool) -> str:
    periods = "years" if span == 1 else f"periods of {span} years"
    remedies = [f"Give at least {3 * span} consecutive years of the same firms"]
    remedies += ["lower volatility.period_years"] * (span > 1) + ["raise volatility.trim"] * trimmed
    return (
        f"The panel is too short: a variance needs growth rates in at least 2 {periods}, and there are some in "
        f"{found}. {', or '.join(remedies)}."
    )
