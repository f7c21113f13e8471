"""Presets: named bundles of the foreign-shocks model's settings."""

from collections.abc import Mapping
from typing import Any, Literal

from gtrade.settings.base import Section

Preset = Literal["standard", "paper", "policy"]

_STANDARD: dict[str, Any] = {
    "final_imports": "domestic",
    "gdp_weights": "observed",
    "labor_markets": "clear",
    "wedge_labor_markets": "clear",
    "wage_bill_share": None,
    "productivity": "output",
    "merchant_labor_share": None,
    "sector_elasticities": False,
}
_PAPER = {
    "final_imports": "direct",
    "gdp_weights": "model",
    "labor_markets": "slack",
    "wedge_labor_markets": "slack",
    "wage_bill_share": 0.9,
    "productivity": "cost",
    "merchant_labor_share": 0.2,
}
_POLICY = {
    "final_imports": "direct",
    "gdp_weights": "model",
    "sector_elasticities": True,
    "profits": "changing",
    "frisch": 0.0,
    "eta": 1.0,
    "phi": 1.0,
}
PRESETS: dict[str, dict[str, Any]] = {
    "standard": _STANDARD,
    "paper": _STANDARD | _PAPER,
    "policy": _STANDARD | _POLICY,
}
"""The settings under `shocks` that each preset decides. It leaves all others alone."""
MEMBERS = tuple(dict.fromkeys(name for bundle in PRESETS.values() for name in bundle))


class Conventions(Section):
    """What a result says of how it was made: a preset, and the values that its settings had."""

    preset: Preset
    values: dict[str, Any]

    def without(self, *names: str) -> "Conventions":
        """For a job that these settings do not affect, and whose key must not hold them."""
        return Conventions(preset=self.preset, values={k: v for k, v in self.values.items() if k not in names})

    @property
    def name(self) -> str:
        """The preset that the values amount to, or else the one that they started from and how they differ."""
        if whole := preset_of(self.values, first=self.preset):
            return whole
        changed = {name: value for name, value in self.values.items() if value != PRESETS[self.preset][name]}
        return f"{self.preset}, but with {spelt(changed)}"

    @property
    def sentence(self) -> str:
        return f"Conventions: {self.name}."

    @property
    def summary(self) -> dict[str, Any]:
        """The entries of --json. A value is text, so that a sweep does not take it for a result."""
        return {"preset": self.name, "conventions": {name: _text(value) for name, value in self.values.items()}}


def preset_of(values: Mapping[str, Any], first: str = "standard") -> str | None:
    """The preset that has all these values, if there is one."""
    return next((name for name in (first, *PRESETS) if values.items() <= PRESETS[name].items()), None)


def spelt(values: Mapping[str, Any]) -> str:
    """The settings as --set takes them."""
    return ", ".join(f"shocks.{name}={_text(value)}" for name, value in values.items())


def _text(value: Any) -> str:
    return "null" if value is None else str(value).lower()
