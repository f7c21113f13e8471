"""Write a world table in each published layout. Sectors take the places of an edition's sectors of the same kind."""

import struct
import zipfile
from dataclasses import replace
from itertools import cycle
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import rdata

from gtrade.world.aggregate import merge_sectors
from gtrade.world.editions import edition_sectors

FINAL_ITEMS = {"wiod2013": [37, 38, 39, 41, 42], "wiod2016": [57, 58, 59, 60, 61]}
FINAL_SPLIT = [0.5, 0, 0.25, 0.5, -0.25]


def in_edition(world, edition):
    """The table with the edition's sectors. Where the edition has too few of a kind, some are merged."""
    if edition == "wiod2013":
        return world
    known = edition_sectors(edition)
    kinds = {(s.tradable, s.dropped) for s in known}
    slots = {kind: cycle([s.code for s in known if (s.tradable, s.dropped) == kind]) for kind in kinds}
    merged = merge_sectors(world, {s.code: next(slots[s.tradable, s.dropped]) for s in world.sectors})
    return replace(merged, sectors=tuple(next(s for s in known if s.code == code) for code in merged.sector_codes))


def matrix(world):
    size = len(world.countries) * len(world.sectors)
    uses = np.hstack([world.intermediate.reshape(size, size), np.kron(world.final.reshape(size, -1), FINAL_SPLIT)])
    return np.column_stack([uses, uses.sum(axis=1)])


def wiod_labels(world, edition):
    number = {sector.code: n for n, sector in enumerate(edition_sectors(edition), start=1)}
    countries = [{"ROU": "ROM", "ROW": "RoW"}.get(c, c) if edition == "wiod2013" else c for c in world.countries]
    rows = [(country, number[sector.code], sector) for country in countries for sector in world.sectors]
    return rows, [row[:2] for row in rows] + [(country, n) for country in countries for n in FINAL_ITEMS[edition]]


def wiod_sheet(world, edition):
    rows, columns = wiod_labels(world, edition)
    values, (letter, total) = matrix(world), ("c", "r60") if edition == "wiod2013" else ("r", "r65")
    isic = [sector.aliases[0] if edition == "wiod2013" else sector.code for *_, sector in rows]
    isic = [float(code) if code.isdigit() else code for code in isic]
    return [
        ["Intercountry Input-Output Table for 2005"],
        ["40 countries, in current prices"],
        ["(industry-by-industry)", "", "", "", *isic],
        ["(millions of US$)", "", "", "", *(sector.name for *_, sector in rows)],
        ["", "", "", "", *(country for country, _ in columns), "TOT"],
        ["", "", "", "", *(f"c{n}" for _, n in columns), "c62"],
        *(
            [code, s.name, c, f"{letter}{n}", *row]
            for code, (c, n, s), row in zip(isic, rows, values.tolist(), strict=True)
        ),
        ["II_fob", "Total intermediate consumption", "TOT", total, *values.sum(axis=0).tolist()],
        ["", "International Transport Margins", "", "", 1.0],
    ]


def write_xlsx(path, rows):
    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    book = '<workbook xmlns:r="r"><sheets><sheet name="WIOT" sheetId="1" r:id="s"/></sheets></workbook>'
    _write_package(path, "xml", book, f"<worksheet><sheetData>{data}</sheetData></worksheet>")


def write_xlsb(path, rows):
    def record(kind, body=b""):
        assert len(body) < 128
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = [record(129), record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1)), record(145)]
    for number, row in enumerate(rows):
        sheet.append(record(0, struct.pack("<I", number) + bytes(13)))
        sheet += [
            record(6, struct.pack("<2I", at, 0) + text(value))
            if isinstance(value, str)
            else b"\x05\x10" + struct.pack("<2Id", at, 0, value)
            for at, value in enumerate(row)
            if value
        ]
    book = record(131) + record(143) + record(156, struct.pack("<2I", 0, 1) + text("s") + text("WIOT"))
    _write_package(path, "bin", book + record(144) + record(132), b"".join([*sheet, record(146), record(130)]))


def _write_package(path, suffix, book, sheet):
    link = '<Relationships><Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/></Relationships>'  # noqa: E501
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", link.format("officeDocument", f"xl/workbook.{suffix}"))
        package.writestr(f"xl/workbook.{suffix}", book)
        package.writestr(f"xl/_rels/workbook.{suffix}.rels", link.format("worksheet", f"worksheets/sheet1.{suffix}"))
        package.writestr(f"xl/worksheets/sheet1.{suffix}", sheet)


def write_long(path, world, edition):
    rows, columns = wiod_labels(world, edition)
    values = matrix(world)
    down, across = np.nonzero(values)
    sellers = pd.DataFrame([row[:2] for row in rows], columns=["row_country", "row_item"])
    buyers = pd.DataFrame([*columns, ("TOT", 100)], columns=["col_country", "col_item"])
    sides = [
        side.astype({side.columns[0]: "category"}).iloc[at].reset_index(drop=True)
        for side, at in ((sellers, down), (buyers, across))
    ]
    frame = pd.concat(sides, axis=1).assign(value=values[down, across], year=2005)
    pd.concat([frame, frame.head(3).assign(year=2004)]).to_stata(path, write_index=False)


def wide_frame(world, edition, prefix):
    rows, columns = wiod_labels(world, edition)
    values = matrix(world)
    stubs = [(s.code, s.name, country, float(n), 2005.0) for country, n, s in rows] + [
        ("GO", "Output", "TOT", 73.0, 2005.0)
    ]
    stubs = pd.DataFrame(stubs, columns=["IndustryCode", "IndustryDescription", "Country", "RNr", "Year"])
    names = [f"{prefix}{country}{n}" for country, n in columns]
    numbers = pd.DataFrame(np.vstack([values, values.sum(axis=0)]), columns=[*names, "TOT"])
    return pd.concat([stubs.astype(dict.fromkeys(stubs.columns[:3], object)), numbers], axis=1)


def write_icio(path, world, edition):
    """Mexico's production is split, as in the official tables."""
    uses = {"icio2016": "HFCE NPS GGFC GFCF INV", "icio2023": "HFCE NPISH GGFC DPABR INVNT"}.get(
        edition, "HFCE NPISH GGFC P33 INVNT"
    )
    rows = [f"{'MX1' if c == 'MEX' else c}_{code}" for c in world.countries for code in world.sector_codes]
    finals = [f"{u}_{c}" if edition == "icio2016" else f"{c}_{u}" for c in world.countries for u in uses.split()]
    footer = {"icio2016": ["VA+TAXSUB", "OUT"], "icio2023": ["TLS", "VA", "OUT"]}.get(
        edition, ["AUS_TAXSUB", "VALU", "OUTPUT"]
    )
    values = matrix(world)
    values = np.vstack([values, np.ones((len(footer), values.shape[1]))])
    columns = {"": rows + footer} | dict(
        zip([*rows, *finals, "DISC" if edition == "icio2016" else "TOTAL"], values.T, strict=True)
    )
    pyarrow.csv.write_csv(pa.table(columns), path)


WRITERS = {
    "wiod2013.xlsx": lambda path, world, edition: write_xlsx(path, wiod_sheet(world, edition)),
    "wiod2013.dta": write_long,
    "wiod2013.parquet": lambda path, world, edition: world.flows().to_parquet(path),
    "wiod2016.xlsb": lambda path, world, edition: write_xlsb(path, wiod_sheet(world, edition)),
    "wiod2016.dta": lambda path, world, edition: wide_frame(world, edition, "v").to_stata(path, write_index=False),
    "wiod2016.RData": lambda path, world, edition: rdata.write_rda(
        path, {"wiot": wide_frame(world, edition, "")}, compression=None
    ),
    **{f"icio{year}.csv": write_icio for year in (2016, 2018, 2021, 2023)},
}
