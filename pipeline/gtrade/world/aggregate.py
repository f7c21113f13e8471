"""Merge a world table's countries or sectors by a user's map."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gtrade.errors import InputError, suggest
from gtrade.numerics.arrays import Floats
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.world.countries import standard_label
from gtrade.world.sectors import Sector
from gtrade.world.table import World

OTHERS = "*"


def read_map(source: Source) -> dict[str, str]:
    """The `group` of each `code`."""
    records = read_table(source, [Column("code", Kind.TEXT), Column("group", Kind.TEXT)])
    records = records.drop_duplicates(["code", "group"])
    if (twice := records["code"].duplicated()).any():
        raise InputError(*problems_at(records[twice], "code", "the code is in two groups", "Keep one"))
    return dict(zip(records["code"], records["group"], strict=True))


def merge_countries(world: World, groups: Mapping[str, str], keep: str | None = None) -> World:
    """Countries left out of the map stay as they are, unless it has a group for *, which takes all but `keep`."""
    given = {world.country_index(code): group for code, group in groups.items() if code != OTHERS}
    if keep is not None:
        given.setdefault(world.country_index(keep), world.countries[world.country_index(keep)])
    names = [given.get(place, groups.get(OTHERS, country)) for place, country in enumerate(world.countries)]
    names = [standard_label(name) if len(name) == 3 else name for name in names]
    regions, merge = _merger(names)
    if len(regions) < 2:
        raise InputError("The country map leaves one region. Keep the home country apart from the rest.")
    return replace(
        world,
        countries=regions,
        intermediate=np.einsum("am,bn,minj->aibj", merge, merge, world.intermediate, optimize=True, order="C"),
        final=np.einsum("am,bn,min->aib", merge, merge, world.final, optimize=True, order="C"),
        national=world.national and world.national.merged(merge, np.eye(len(world.sectors))),
        members={label.upper(): name for label in world.labels if (name := names[world.country_index(label)]) != label},
    )


def merge_sectors(world: World, groups: Mapping[str, str]) -> World:
    """A group is tradable if any part is, and is a merchant, or dropped, only if every part is."""
    known = {code.upper(): sector.code for sector in world.sectors for code in (*sector.aliases, sector.code)}
    if unknown := [code for code in groups if code != OTHERS and code.upper() not in known]:
        raise InputError(
            *(
                f"The sector map has {code!r}, which the world table lacks. {suggest(code, world.sector_codes)}"
                for code in unknown
            )
        )
    given = {known[code.upper()]: group for code, group in groups.items() if code != OTHERS}
    names = [given.get(code, groups.get(OTHERS, code)) for code in world.sector_codes]
    codes, merge = _merger(names)
    parts = {
        code: [sector for sector, name in zip(world.sectors, names, strict=True) if name == code] for code in codes
    }
    return replace(
        world,
        sectors=tuple(_merged(code, members) for code, members in parts.items()),
        intermediate=np.einsum("ai,bj,minj->manb", merge, merge, world.intermediate, optimize=True, order="C"),
        final=np.einsum("ai,min->man", merge, world.final, order="C"),
        national=world.national and world.national.merged(np.eye(len(world.countries)), merge),
    )


def _merger(names: Sequence[str]) -> tuple[tuple[str, ...], Floats]:
    """The distinct names, and the matrix (name, part) that sums the parts of each."""
    groups = tuple(dict.fromkeys(names))
    return groups, np.equal.outer(groups, names).astype(float)


def _merged(code: str, parts: Sequence[Sector]) -> Sector:
    if [part.code for part in parts] == [code]:
        return parts[0]
    return Sector(
        code=code,
        name=code,
        tradable=any(part.tradable for part in parts),
        merchant=all(part.merchant for part in parts),
        dropped=all(part.dropped for part in parts),
        isic=parts[0].isic,
        divisions=tuple(division for part in parts for division in part.divisions),
        classes=tuple(prefix for part in parts for prefix in part.classes),
        aliases=tuple(alias for part in parts for alias in (part.code, *part.aliases)),
    )
