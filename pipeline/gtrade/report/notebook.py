"""How the library's objects show themselves, at a prompt and in Jupyter."""

from abc import ABC, abstractmethod
from collections.abc import Sequence, Sized
from dataclasses import fields, is_dataclass
from importlib import import_module
from numbers import Real
from typing import TYPE_CHECKING, Any

from gtrade.report.charts import Chart
from gtrade.report.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Brief:
    """A base for dataclasses that hold arrays: the repr is one line, with shapes in place of contents."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # `dataclass` leaves a class's own repr alone.

    def __repr__(self) -> str:
        shown: list[str] = [field.name for field in fields(self) if field.repr] if is_dataclass(self) else []
        return f"{type(self).__name__}({', '.join(f'{name}={_brief(getattr(self, name))}' for name in shown)})"


class Result(Brief, ABC):
    """A base for results. Each prints as a short table, and can be plotted."""

    @abstractmethod
    def overview(self) -> Table:
        """The main numbers, with their units, in a dozen rows at most."""

    @abstractmethod
    def charts(self) -> Sequence[Chart]:
        """One to three simple figures."""

    def plot(self) -> "Figure":
        """Draw the result's charts side by side.

        Returns:
            A matplotlib figure. Jupyter shows it, and its `savefig` writes it.
        """
        # By name, so that a change in how figures look repeats no solve.
        return import_module("gtrade.report.chart_drawing").draw(self.charts())

    def __repr__(self) -> str:
        return self.overview().printed().text()

    def _repr_html_(self) -> str:
        return self.overview().printed().html()


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, Real | str | None):
        return repr(value)
    if shape := getattr(value, "shape", None):
        return f"<{'×'.join(f'{size:,}' for size in shape)}>"
    return f"<{len(value):,}>" if isinstance(value, Sized) else f"<{type(value).__name__}>"
