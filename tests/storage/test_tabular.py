import bz2
import gzip
import itertools
import lzma
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import rdata
from hypothesis import given
from hypothesis import strategies as st

from gtrade.errors import InputError
from gtrade.settings.base import TableFormat
from gtrade.storage import binary, delimited, limits
from gtrade.storage.identifiers import positions
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import find_table, source_at
from gtrade.storage.tabular import read_table

COLUMNS = [
    Column("firm_id", Kind.IDENTIFIER),
    Column("country", Kind.TEXT),
    Column("value", Kind.NUMBER),
    Column("year", Kind.YEAR, optional=True),
]
CLEAN = pd.DataFrame(
    {"firm_id": ["0012", "0345", "6789"], "country": ["NA", "DEU", "Côte"], "value": [1234.5, 0.25, 7.0], "year": 2005}
)
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
EUROPEAN = CLEAN.to_csv(index=False, sep=";", decimal=",", lineterminator="\n")
HEADER, *RECORDS = TEXT.splitlines()


def read(path, **format):
    return read_table(source_at(path, TableFormat(**format)), COLUMNS)


def written(tmp_path, content, name="table.csv"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_clean(frame):
    assert positions(frame["firm_id"], CLEAN["firm_id"]).tolist() == [0, 1, 2]
    for name in ("country", "value", "year"):
        assert frame[name].tolist() == CLEAN[name].tolist()


SPELLINGS = {
    "plain": TEXT,
    "latin-1": TEXT.encode("latin-1"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "windows lines": TEXT.replace("\n", "\r\n"),
    "old mac lines": TEXT.replace("\n", "\r"),
    "no last newline": TEXT.rstrip(),
    "decimal commas": EUROPEAN,
    "grouped": EUROPEAN.replace("1234,5", "1\xa0234,50 €").encode("cp1252"),
    "quoted thousands": TEXT.replace("1234.5", '"1,234.5"'),
    "tabs": TEXT.replace(",", "\t"),
    "bars": TEXT.replace(",", "|"),
    "aligned": TEXT.replace(",", "   "),
    "padded": TEXT.replace(",", " , "),
    "padded quotes": "\n".join(", ".join(f'"{c}"' for c in line.split(",")) for line in TEXT.splitlines()),
    "titles": "Customs, 2005\n\nsep=,\n" + TEXT,
    "blank rows": TEXT.replace("\n", "\n\n,,,\n"),
    "header case": TEXT.replace(HEADER, " Firm ID ,COUNTRY,Value,YEAR"),
    "closing note": TEXT + "\nSource: customs\n",
    "closing total": TEXT + "Total,,1241.75,\n",
    "comment": TEXT.replace("0345", "# checked, twice\n0345"),
    "repeated header": TEXT.replace("0345", HEADER + "\n0345"),
    "trailing separators": "\n".join([HEADER, *(line + "," for line in RECORDS)]),
    "row names": "\n".join([HEADER, *(f'"{n}",{line}' for n, line in enumerate(RECORDS, 1))]),
    "cell on two lines": "\n".join([HEADER + ",name", *(line + ',"a\nb"' for line in RECORDS)]),
    "lost zeros": TEXT.replace("0012", "12").replace("0345", "345"),
    "float identifiers": TEXT.replace("0012", "12.00").replace("0345", "345.0"),
    "guarded identifiers": TEXT.replace("0012", '="0012"').replace("0345", "'0345"),
    "short years": TEXT.replace("2005", "05"),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode("utf-16")),
    "zstandard": pa.compress(TEXT.encode(), "zstd", asbytes=True),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_ordinary_text_file_gives_the_clean_table(tmp_path, spelling):
    assert_clean(read(written(tmp_path, SPELLINGS[spelling], "misnamed.xls")))


NUMERIC = CLEAN.assign(firm_id=[12.0, 345.0, 6789.0])
WRITERS = {
    "t.parquet": lambda frame, path: frame.to_parquet(path),
    "old.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=114),
    "new.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=118),
    "encoded.dta": lambda frame, path: frame.astype({"country": "category"}).to_stata(path, version=118),
    "t.xpt": lambda frame, path: pyreadstat.write_xport(frame, path),
    "t.xlsx": lambda frame, path: frame.to_excel(path, startrow=2, startcol=1, index=False),
    "t.rds": lambda frame, path: rdata.write_rds(path, frame.astype({"country": object}).astype({"year": float})),
    "t.RData": lambda frame, path: rdata.write_rda(
        path, {"customs": frame.astype({"country": "category", "year": float})}
    ),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("frame", [CLEAN.astype({"firm_id": object}), NUMERIC], ids=["text", "numeric"])
def test_every_binary_format_gives_the_clean_table_zipped_or_not(tmp_path, name, frame):
    WRITERS[name](frame, tmp_path / name)
    assert_clean(read(tmp_path / name))
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(tmp_path / name, name)
    assert_clean(read(tmp_path / "t.zip"))


def test_files_read_in_pieces_lose_no_row(tmp_path, monkeypatch):
    monkeypatch.setattr(binary, "CHUNK_ROWS", 2)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 40)
    for name in ("new.dta", "t.xpt"):
        WRITERS[name](CLEAN, tmp_path / name)
        assert_clean(read(tmp_path / name))
    assert_clean(read(written(tmp_path, TEXT)))


def test_stata_labels_may_repeat(tmp_path):
    frame = NUMERIC.assign(country=[1, 2, 3])
    labels = {"country": {1: "ROU", 2: "ROU", 3: "DEU"}, "firm_id": {12: "Martin", 345: "Martin"}}
    pyreadstat.write_dta(frame, tmp_path / "t.dta", variable_value_labels=labels)
    found = read(tmp_path / "t.dta")
    assert found["country"].tolist() == ["ROU", "ROU", "DEU"]
    assert found["firm_id"].tolist() == ["12", "345", "6789"]


def test_yearly_files_stack_and_their_identifiers_agree(tmp_path):
    CLEAN.drop(columns="year").to_csv(tmp_path / "Exports_2004.csv", index=False)
    NUMERIC.drop(columns="year").to_stata(tmp_path / "exports2005.dta", version=118)
    found = read_table(find_table(tmp_path, "exports"), COLUMNS)
    assert found["firm_id"].tolist() == 2 * CLEAN["firm_id"].tolist()
    assert found["year"].tolist() == [2004] * 3 + [2005] * 3


def test_settings_map_names_and_override_detection(tmp_path):
    path = written(tmp_path, "siren;pays;value\n1;Łódź;1.234\n".encode("cp1250"))
    found = read(path, columns={"firm_id": "SIREN", "country": "pays"}, encoding="cp1250", decimal=",")
    assert (found["country"][0], found["value"][0]) == ("Łódź", 1234)


def test_identifiers_that_differ_only_in_zeros_need_a_decision(tmp_path):
    path = written(tmp_path, TEXT.replace("0345", "12"))
    with pytest.raises(InputError, match="leading_zeros"):
        read(path)
    assert read(path, leading_zeros="keep")["firm_id"].nunique() == 3
    assert read(path, leading_zeros="ignore")["firm_id"].nunique() == 2


def test_whole_codes_saved_as_floats_lose_their_point_and_dotted_codes_keep_it(tmp_path):
    for cells, expected in ((["111.0", "2.91E+03"], ["111", "2910"]), (["12.00", "29.10"], ["12.00", "29.10"])):
        text = "firm_id,country,value\n" + "".join(f"1,{cell},1\n" for cell in cells)
        assert read(written(tmp_path, text))["country"].tolist() == expected


def test_a_round_identifier_from_r_is_written_out(tmp_path):
    assert read(written(tmp_path, TEXT.replace("0012", "1e+05")))["firm_id"][0] == "100000"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace("0.25", "secret"), r"table.csv, column 'value', row 3: this is not a number"),
        (TEXT.replace("0.25", "inf"), "row 3: this is not a number"),
        ("Title\n\n" + TEXT.replace("0.25", ""), "row 5: the cell is empty"),
        (TEXT.replace("0012", "1.23457E+11"), "scientific notation"),
        ("firm_id;country;value\n1;DEU;1,234\n", "decimal mark or a thousands separator"),
        (EUROPEAN.replace("0,25", "0.25"), "decimal mark here"),
        (TEXT.replace("0.25", "0,25"), "row 3: there are more cells"),
        (TEXT.replace("value", "values"), "{value: values}"),
        (TEXT.replace("year", "value"), "two columns"),
        (TEXT.replace("2005\n0345", '"2005\n0345'), "quote is never closed"),
        (TEXT + "secret", "row 5: the cell is empty"),
        (TEXT.replace("Côte", "Россия").encode("cp1251"), "row 4: .* `encoding` setting"),
        ("", "empty"),
        (gzip.compress(TEXT.encode())[:-9], "cut short"),
        (b"PAR1secret", "damaged"),
    ],
    ids=itertools.count(),
)
def test_bad_files_get_a_message_with_rows_but_no_values(tmp_path, content, message):
    with pytest.raises(InputError, match=message) as error:
        read(written(tmp_path, content))
    assert "secret" not in str(error.value)


def test_identifiers_rounded_by_float32_are_refused(tmp_path):
    NUMERIC.assign(firm_id=np.float32([12, 552_100_554, 345])).to_stata(tmp_path / "t.dta", version=118)
    with pytest.raises(InputError, match=r"row 2: .* float32"):
        read(tmp_path / "t.dta")


def test_all_problems_are_listed_at_once(tmp_path):
    with pytest.raises(InputError) as error:
        read(written(tmp_path, TEXT.replace("country", "x").replace("0.25", "?").replace("7.0,2005", "7,20055")))
    assert [problem.column for problem in error.value.problems] == ["country", "value", "year"]


def test_input_past_a_limit_is_refused(tmp_path, monkeypatch):
    CLEAN.to_parquet(tmp_path / "t.parquet")
    monkeypatch.setattr(limits, "ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read(tmp_path / "t.parquet")
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="past the limit"):
        read(written(tmp_path, TEXT))


@given(edits=st.lists(st.tuples(st.integers(0, len(TEXT)), st.binary(max_size=3), st.integers(0, 3)), max_size=4))
def test_a_mangled_file_is_read_or_refused_but_never_crashes(tmp_path, edits):
    content = TEXT.encode()
    for at, inserted, removed in edits:
        content = content[:at] + inserted + content[at + removed :]
    try:
        found = read(written(tmp_path, content))
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert np.isfinite(found["value"]).all()
