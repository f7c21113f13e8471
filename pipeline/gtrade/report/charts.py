"""A simple figure as data. A solve describes it without drawing; a result's page and its `plot` draw it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd


@dataclass(frozen=True, eq=False)
class Chart:
    """The index of `data` is the x axis, and each column is a series. Keep it to aggregates, and under 100 rows.

    `bars` are horizontal, one group for each label of the index. The others need a numeric index: for a `histogram`,
    the bins' midpoints. `unit` labels the values, and the index's name labels the x axis.
    """

    title: str
    data: pd.DataFrame | pd.Series
    kind: Literal["bars", "lines", "points", "histogram"] = "bars"
    unit: str = ""
    log_x: bool = False
    log_y: bool = False

    def as_json(self) -> dict[str, Any]:
        frame = pd.DataFrame(self.data)
        series = {str(name): values.astype(float).tolist() for name, values in frame.items()}
        return vars(self) | {"data": {"name": frame.index.name, "x": frame.index.tolist(), "series": series}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Chart":
        data = stored["data"]
        frame = pd.DataFrame(data["series"], pd.Index(data["x"], name=data["name"]), dtype=float)
        return cls(**{**stored, "data": frame})
