"""`gtrade init`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from gtrade.errors import InputError
from gtrade.settings.root import Settings
from gtrade.settings.template import config_text
from gtrade.storage.atomic import write_text
from gtrade_cli.options import Common

NAME = "gtrade.yaml"


def init(
    settings: Settings, common: Common, file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path(NAME)
) -> None:
    """Write a config file with every setting explained, to fill in for your own data."""
    path = (file / NAME if file.is_dir() else file).resolve()
    if path.exists():
        raise InputError(f"{path} exists already, and was left as it is. Name another file.")
    if not common.dry_run:
        write_text(path, config_text(settings))
    if common.as_json:
        print(json.dumps({"config": str(path), "dry_run": common.dry_run}))
    else:
        print(
            f"{'Would write' if common.dry_run else 'Wrote'} {path}. Edit it, then pass it to `gtrade check --config`."
        )
