"""Parquet files that carry their units and provenance."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

_KEY = b"gtrade"


def write_parquet(
    path: Path, frame: pd.DataFrame | pa.Table, provenance: Mapping[str, Any], units: Mapping[str, str]
) -> None:
    """Write a tidy table. A frame's index is left out."""
    table = frame if isinstance(frame, pa.Table) else pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)
    own_units = {name: unit for name, unit in units.items() if name in table.column_names}
    metadata = {**(table.schema.metadata or {}), _KEY: json.dumps({**provenance, "units": own_units})}
    # Looking for repeats among measured values is slow and finds none.
    repeating = [field.name for field in table.schema if pa.types.is_dictionary(field.type)]
    pq.write_table(
        table.replace_schema_metadata(metadata),
        path,
        use_dictionary=repeating,
        write_statistics=False,
        row_group_size=2**26,
    )


def read_provenance(path: Path) -> dict[str, Any]:
    """How gtrade made this file; empty for any other file."""
    try:
        return dict(json.loads((pq.read_schema(path).metadata or {})[_KEY]))
    except (KeyError, OSError, pa.ArrowException):
        return {}


def release_memory() -> None:
    """Give back what tables that were read, and are no longer held, took. Arrow would keep it for the next ones."""
    pa.default_memory_pool().release_unused()
