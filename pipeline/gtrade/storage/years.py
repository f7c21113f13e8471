"""Take one year from a table that may hold several."""

import pandas as pd

from gtrade.errors import InputError, Problem


def choose_year(
    records: pd.DataFrame, asked: int | None, file: str, setting: str, usual: int | None = None
) -> int | None:
    """The year `asked` for; else the only one; else the `usual` one. None if the table has no years."""
    years = sorted(set(records["year"].unique().tolist()) - {0}) if "year" in records else []
    if not years:
        return asked
    year = asked or (years[0] if len(years) == 1 else usual)
    if year not in years:
        held = f"{years[0]} to {years[-1]}" if len(years) > 1 else f"only {years[0]}"
        cause = f"it holds {held}" + (f", not {year}" if year else "")
        raise InputError(Problem(file, cause, f"Choose a year with --set {setting}={years[-1]}", "year"))
    return year


def one_year(records: pd.DataFrame, asked: int | None, file: str, setting: str) -> tuple[pd.DataFrame, int | None]:
    """The records of one year, and which it is."""
    year = choose_year(records, asked, file, setting)
    if "year" in records and not (kept := records["year"].isin([year, 0])).all():
        return records[kept], year
    return records, year
