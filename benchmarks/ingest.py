"""Ingesting 20 million customs rows, against a bare pyarrow read and group-by of the same file.

python -m benchmarks.ingest [ROWS]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.timing import measure_command, report
from gtrade.synthetic.world import country_targets

FIRMS, IMPORTERS, PRODUCTS = 417_657, 100_000, 5_000
BARE = """
import sys, pyarrow as pa, pyarrow.csv as csv
types = dict.fromkeys(["firm_id", "origin", "product"], pa.string())
table = csv.read_csv(sys.argv[1], convert_options=csv.ConvertOptions(column_types=types))
"""
GROUP_BY = 'table.group_by(list(types)).aggregate([("value", "sum")])'


def write_inputs(folder: Path, rows: int) -> None:
    """Firms, their imports by product in random order, and a concordance."""
    rng = np.random.default_rng(0)

    def digits(numbers: np.ndarray, width: int) -> pa.Array:
        return pc.utf8_lpad(pa.array(numbers).cast(pa.string()), width, "0")

    def write(name: str, columns: dict) -> None:
        pyarrow.csv.write_csv(pa.table(columns), folder / name, pyarrow.csv.WriteOptions(quoting_style="none"))

    firms, products = digits(np.arange(FIRMS) * 2003, 9), digits(10_100 + np.arange(PRODUCTS) * 190, 6)
    importer, value = (IMPORTERS * rng.random(rows) ** 4).astype(int), rng.lognormal(6, 2, rows).round(2)
    sales = (rng.lognormal(8, 2, FIRMS) + 1 + 4 * np.bincount(importer, value, FIRMS)).round(1)
    sector = [f"c{j}" for j in rng.integers(1, 28, FIRMS)]
    accounts = {"sales": sales, "value_added": sales / 4, "exports": sales / 8}
    write("firms.csv", {"firm_id": firms, "sector": sector, **accounts})
    write(
        "hs.csv", {"HS Code": products, "ISIC Rev 3 Code": digits(1511 + np.arange(PRODUCTS) * 22 // PRODUCTS * 100, 4)}
    )
    imports = {
        "firm_id": firms.take(importer),
        "origin": pa.array(list(country_targets().index)).take(rng.integers(0, 41, rows)),
        "product": products.take(rng.integers(0, PRODUCTS, rows)),
        "value": value,
    }
    write("imports.csv", imports)


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000_000
    with tempfile.TemporaryDirectory() as scratch:
        write_inputs(Path(scratch), count)
        gtrade, out = [sys.executable, "-m", "gtrade_cli", "run"], ["--out", str(Path(scratch, "results"))]
        measure_command([*gtrade, "ingest-world", *out])
        file = str(Path(scratch, "imports.csv"))
        read, bare = (measure_command([sys.executable, "-c", code, file])[0] for code in (BARE, BARE + GROUP_BY))
        inputs = ["--firms", scratch, "--set", f"firms.concordance={Path(scratch, 'hs.csv')}"]
        seconds, peak = measure_command([*gtrade, "ingest-firms", *inputs, *out])
    report("Bare pyarrow read alone", read, "s")
    report("Bare pyarrow read and group-by", bare, "s")
    report(f"`gtrade run ingest-firms` on {count:,} rows, with start-up and checks", seconds, "s")
    report("  over the read and group-by", seconds / bare, "x", at_most=1.5)
    report("  peak memory of all its processes", peak, "GB", at_most=4)
