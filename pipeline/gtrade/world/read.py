"""Read a world table, whichever layout it is in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gtrade.errors import InputError, Problem
from gtrade.storage.binary import read_r_objects
from gtrade.storage.containers import Format, damage_reported, identify
from gtrade.storage.grid import read_grid
from gtrade.storage.headers import simplify
from gtrade.storage.source import Source, source_at, year_in_name
from gtrade.storage.tabular import column_names
from gtrade.world import folder, icio, tidy, wiod
from gtrade.world.files import FOLDER_TABLES, world_source
from gtrade.world.table import World


def read_world(file: Source | Path | str, year: int | None = None, sectors: Source | Path | str | None = None) -> World:
    """A WIOD, ICIO or tidy table. `year` picks one of several; `sectors` lists a tidy table's own sectors."""
    source = file if isinstance(file, Source) else world_source(file)
    sector_list = source_at(sectors) if isinstance(sectors, Path | str) else sectors
    world = _detect_and_read(source, year, sector_list)
    found = world.year or year_in_name(source.paths[0])
    if year and world.year and year != world.year:
        raise InputError(Problem(source.name, f"the table is for {found}, not {year}", "Correct world.year"))
    return replace(world, year=year or found)


def _detect_and_read(source: Source, year: int | None, sector_list: Source | None) -> World:
    named = {name: [p for p in source.paths if p.name.lower().startswith(name)] for name in FOLDER_TABLES}
    if all(named.values()):
        return folder.from_folder({name: Source(paths=tuple(paths)) for name, paths in named.items()}, year)
    container = identify(source.paths[0])
    if container.format is Format.R:
        with damage_reported(container.path, "R file"):
            for found in read_r_objects(container, source.format).values():
                if isinstance(found, Mapping) and {"inter", "final", "countries", "industries"} <= set(found):
                    return wiod.from_list(source.name, found)

    telling = [source.format.columns.get(name, name) for name in (*tidy.LABELS, *wiod.LONG_COLUMNS, *wiod.WIDE_COLUMNS)]
    header = column_names(source, telling)

    def has_most_of(names: Sequence[str]) -> bool:
        wanted = {simplify(source.format.columns.get(name, name)) for name in names}
        return 2 * len(wanted & set(map(simplify, header))) > len(wanted)

    if has_most_of(tidy.LABELS):
        return tidy.from_tidy(source, year, sector_list)
    if has_most_of(wiod.LONG_COLUMNS):
        return wiod.from_long(source, year)
    if has_most_of(wiod.WIDE_COLUMNS):
        return wiod.from_wide(source, header, year)
    if container.format in (Format.TEXT, Format.WORKBOOK):
        grid = read_grid(source)
        if world := wiod.from_sheet(grid) or icio.from_sheet(grid):
            return world
    remedy = "Give WIOD 2013 or 2016, OECD ICIO, or a table of origin, sector, destination, use and value"
    raise InputError(Problem(source.name, "this is not a world table in a known layout", remedy))
