"""Write a world table in each published layout. Sectors take the places of an edition's sectors of the same kind."""

import struct
import zipfile
from dataclasses import replace
from itertools import cycle, product
from types import SimpleNamespace
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pycountry
import rdata

from gtrade.world.aggregate import merge_sectors
from gtrade.world.editions import edition_sectors
from gtrade.world.table import World

FINAL_ITEMS = {"wiod2013": [37, 38, 39, 41, 42], "wiod2016": [57, 58, 59, 60, 61]}
FINAL_SPLIT = [0.5, 0, 0.25, 0.5, -0.25]


def small_world(seed=0):
    rng, sectors = np.random.default_rng(seed), tuple(edition_sectors("wiod2013")[j] for j in (0, 4, 17, 27))
    return World(
        ("FRA", "MEX", "ROU", "ROW"),
        sectors,
        4.0 * rng.integers(0, 300, (4, 4, 4, 4)),
        4.0 * rng.integers(-9, 900, (4, 4, 4)),
    )


def assert_same(found, world):
    order = [found.sector_codes.index(code) for code in world.sector_codes]
    rest = {"EXIOBASE 3": "ROW-Africa", "pymrio": "ROW-Africa", "Eora26": "KEN"}.get(found.layout, "ROW")
    places = [found.countries.index(country.replace("ROW", rest)) for country in world.countries]
    assert len(found.countries) == len(places)
    assert set(found.sectors) == set(world.sectors)
    np.testing.assert_array_equal(found.intermediate[np.ix_(places, order, places, order)], world.intermediate)
    np.testing.assert_array_equal(found.final[np.ix_(places, order, places)], world.final)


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
    values, names = matrix(world), ["row_country", "row_item", "col_country", "col_item", "value"]
    values = np.vstack([values, np.pad(values[:, -1], (0, values.shape[1] - len(values)))])
    frame = long_frame([*rows, ("GO", 69)], [*columns, ("TOT", 100)], values, names)
    frame = frame.astype({"row_item": int, "col_item": int}).assign(year=2005)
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
    recent = edition >= "icio2023"
    uses = (
        "HFCE NPS GGFC GFCF INV" if edition == "icio2016" else f"HFCE NPISH GGFC {'DPABR' if recent else 'P33'} INVNT"
    )
    rows = [f"{'MX1' if c == 'MEX' else c}_{code}" for c in world.countries for code in world.sector_codes]
    finals = [f"{u}_{c}" if edition == "icio2016" else f"{c}_{u}" for c in world.countries for u in uses.split()]
    footer, last = (["TLS", "VA", "OUT"], "OUT") if recent else (["AUS_TAXSUB", "VALU", "OUTPUT"], "TOTAL")
    values = matrix(world)
    values = np.vstack([values, *costs(values, 2), np.pad(values[:, -1], (0, values.shape[1] - len(values)))])
    if edition == "icio2016":
        footer[-1], last, values[:, -1] = "OUT", "DISC", 0
    write_matrix(path, "V1" if recent else "", rows + footer, [*rows, *finals, last], values)


def costs(values, rows):
    """Rows of value added, which balance each column against its row's total."""
    added = values[:, -1] - values[:, : len(values)].sum(axis=0)
    return np.outer([1, *[0] * (rows - 1)], np.pad(added, (0, values.shape[1] - len(values))))


def write_matrix(path, corner, rows, columns, values):
    pyarrow.csv.write_csv(pa.table({corner: rows} | dict(zip(columns, values.T, strict=True))), path)


def two_letters(world, rest):
    return [
        rest if country == "ROW" else pycountry.countries.get(alpha_3=country).alpha_2 for country in world.countries
    ]


def figaro_matrix(world):
    areas, values = two_letters(world, "FIGW1"), matrix(world)
    rows = list(product(areas, world.sector_codes))
    footer = product(["W2"], ["B2A3G", "D21X31", "OP_RES", "OP_NRES", "D1", "D29X39"])
    finals = product(areas, ["P3_S13", "P3_S14", "P3_S15", "P51G", "P5M"])
    return [*rows, *footer], [*rows, *finals], np.vstack([values, costs(values, 6)])[:, :-1]


def write_figaro(path, world, edition):
    rows, columns, values = figaro_matrix(world)
    write_matrix(path, "rowLabels", list(map("_".join, rows)), list(map("_".join, columns)), values)


def long_frame(rows, columns, values, names):
    """The cells that are not zero, with two columns of labels for each side."""
    down, across = np.nonzero(values)
    sides = [(side, at, part) for side, at in ((rows, down), (columns, across)) for part in (0, 1)]
    labels = [pd.Categorical([label[part] for label in side]).take(at) for side, at, part in sides]
    return pd.DataFrame(dict(zip(names, [*labels, values[down, across]], strict=True)))


def write_figaro_flat(path, world, edition):
    frame = long_frame(*figaro_matrix(world), ["refArea", "rowIi", "counterpartArea", "colIi", "obsValue"])
    pyarrow.csv.write_csv(pa.Table.from_pandas(frame), path)


def write_long_run(path, world, edition):
    countries, values = [name.replace("ROW", "xROW") for name in world.countries], matrix(world)
    rows = list(product(countries, world.sector_codes))
    finals = product(countries, ["xCONS_h", "xCONS_g", "xCONS_g", "xGFCF", "xINV"])
    rows, columns = [*rows, ("xTOT", "xVA")], [*rows, *finals, ("xTOT", "xGO")]
    names = ["row_country", "row_isic3", "col_country", "col_isic3", "value"]
    frame = long_frame(rows, columns, np.vstack([values, costs(values, 1)]), names).assign(year=2005, row_id=1)
    pyarrow.csv.write_csv(pa.Table.from_pandas(pd.concat([frame, frame.head(3).assign(year=2004)])), path)


def write_adb(path, world, edition):
    own = {"DEU": "GER", "CHN": "PRC", "ESP": "SPA", "GBR": "UKG", "TWN": "TAP", "ROU": "ROM", "ROW": "RoW"}
    countries = [own.get(country, country) for country in world.countries]
    rows = list(product(countries, world.sector_codes))
    columns = [*rows, *product(countries, ["F1", "F2", "F3", "F4", "F5"]), ("ToT", "")]
    headings = [range(1, len(columns) + 1), ["Name"] * len(columns), *zip(*columns, strict=True)]
    body = [["", "Name", *label, *row] for label, row in zip(rows, matrix(world).tolist(), strict=True)]
    titles = [["Multiregional Input-Output Table, 2005"], ["In current prices"], ["Millions of US$"]]
    write_xlsx(path, [*titles, *([""] * 4 + list(row) for row in headings), *body, ["", "Total", "ToT", "r60", 1.0]])


def pymrio_system(world):
    """Named as in EXIOBASE, whose Rest of Africa stands in for the rest of the world."""
    regions, values = two_letters(world, "WF"), matrix(world)
    producers = pd.MultiIndex.from_product([regions, [s.name for s in world.sectors]], names=["region", "sector"])
    uses = pd.MultiIndex.from_product([regions, list("abcde")], names=["region", "category"])
    flows, output = pd.DataFrame(values[:, : len(values)], producers, producers), values[:, -1]
    final = pd.DataFrame(values[:, len(values) : -1], producers, uses)
    final[regions[0], "Exports: Total (fob)"] = 7.0
    shares = flows / np.where(output, output, 1)
    return SimpleNamespace(Z=flows, A=shares, Y=final, x=pd.DataFrame({"indout": output}, producers))


def write_exiobase(path, world, edition, parts="ZYx"):
    system = pymrio_system(world)
    with zipfile.ZipFile(path, "w") as archive:
        for part in parts:
            archive.writestr(f"IOT_2005_ixi/{part}.txt", getattr(system, part).to_csv(sep="\t"))
        archive.writestr("IOT_2005_ixi/satellite/F.txt", "stressor")


def write_eora(path, world, edition):
    """Eora's ROW is a discrepancy, so Kenya stands in for the rest of the world."""
    countries, values = [name.replace("ROW", "KEN") for name in world.countries], matrix(world)
    names = [s.name.replace("Financial", "Finacial").replace("Restaurants", "Restraurants") for s in world.sectors]
    size = len(values)
    matrices = {
        "T": np.pad(values[:, :size], (0, 1), constant_values=0.25),
        "FD": np.pad(values[:, size:-1], (0, 1), constant_values=0.25),
        "VA": np.pad(costs(values, 6)[:, :size], ((0, 0), (0, 1))),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, cells in matrices.items():
            archive.writestr(
                f"Eora26_2005_bp_{name}.txt", pd.DataFrame(cells).to_csv(sep="\t", header=False, index=False)
            )
        for name, items in (("T", names), ("FD", "abcde")):
            labels = [*product(countries, items), ("ROW", "TOTAL")]
            archive.writestr(f"labels_{name}.txt", "".join(f"Name\t{c}\tKind\t{item}\t\n" for c, item in labels))


WRITERS = {
    "wiod2013.xlsx": lambda path, world, edition: write_xlsx(path, wiod_sheet(world, edition)),
    "wiod2013.dta": write_long,
    "wiod2013.parquet": lambda path, world, edition: world.flows().to_parquet(path),
    "wiod2016.xlsb": lambda path, world, edition: write_xlsb(path, wiod_sheet(world, edition)),
    "wiod2016.dta": lambda path, world, edition: wide_frame(world, edition, "v").to_stata(path, write_index=False),
    "wiod2016.RData": lambda path, world, edition: rdata.write_rda(
        path, {"wiot": wide_frame(world, edition, "")}, compression=None
    ),
    **{f"icio{year}.csv": write_icio for year in (2016, 2018, 2021, 2023, 2025)},
    "wiod2016.csv": lambda path, world, edition: wide_frame(world, edition, "").to_csv(path, index=False),
    "figaro.csv": write_figaro,
    "figaro.flat.csv": write_figaro_flat,
    "wiod2013.adb.xlsx": write_adb,
    "wiod_long_run.csv": write_long_run,
    "exiobase3.zip": write_exiobase,
    "eora26.zip": write_eora,
}
