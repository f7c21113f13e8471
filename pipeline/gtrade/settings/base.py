"""What the sections of the settings are made of."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo


class Section(BaseModel):
    """A group of settings. The docstring under a field is its help and its comment in a config file."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
        use_attribute_docstrings=True,
    )


def anchor(path: Path | str, info: ValidationInfo) -> Path:
    """Make a path absolute: relative to the config file that names it, or else to the working directory."""
    return ((info.context or {}).get("folder", Path.cwd()) / Path(path).expanduser()).resolve()


UserPath = Annotated[Path, AfterValidator(anchor)]


class TableFormat(Section):
    """How to read one table. Whatever is left empty is detected."""

    file: str | None = None
    """File name or pattern, such as customs_*.dta, if it differs from the table's name."""
    columns: dict[str, str] = {}
    """The file's own column names, as in {firm_id: siren}."""
    encoding: str | None = None
    """Text encoding, such as latin-1."""
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    """The character between cells."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    sheet: str | None = None
    """The sheet of a workbook, or the object in an R file."""


class Estimation(Section):
    """How the moment estimator searches."""

    weights: Literal["identity", "diagonal", "optimal"] = "diagonal"
    """Weighting of the moments."""
    search_points: int = Field(128, ge=1)
    """Quasi-random points tried before any local search."""
    starts: int = Field(4, ge=1)
    """Local searches, from the best of those points. Each is a job."""
    max_evaluations: int = Field(60, ge=1)
    """Trial steps allowed to a local search."""
    bootstrap: int = Field(0, ge=0)
    """Bootstrap draws, each a job. With 0, standard errors are the sandwich formula's."""
