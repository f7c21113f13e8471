"""What plain Snakemake was asked for. Its config files are read again, by gtrade's rules for YAML and for paths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gtrade.settings.root import Settings, read_config


@dataclass(frozen=True)
class Request:
    settings: Settings
    targets: list[str]
    out: Path


def read_request(files: Sequence[Path], assigned: Mapping[str, Any]) -> Request:
    """Each --configfile in turn, then --config. Beside the settings, either may give `target` and `out`."""
    settings, target, out = Settings(), "all", Path("results")
    for path, values in [*((path, read_config(path)) for path in files), (None, dict(assigned))]:
        target = values.pop("target", target)
        if "out" in values:
            out = (path.parent if path else Path()) / Path(str(values.pop("out"))).expanduser()
        settings = settings.configured(values, path) if path else settings.updated(values)
    return Request(settings, [target] if isinstance(target, str) else list(target), out)
