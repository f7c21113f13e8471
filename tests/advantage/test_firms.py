import shutil

import numpy as np
import pandas as pd
import pytest

from gtrade.advantage import Economy, measure_firms, solve, table_2_moments
from gtrade.advantage.model import FOREIGN, HOME
from gtrade.advantage.moments import RANGES
from gtrade.advantage.simulation import measure
from gtrade.errors import InputError
from gtrade.firms.industries import read_industries
from gtrade.firms.moments import read_moments
from gtrade.papers.advantage.steps.ingest import ingest
from gtrade.papers.advantage.steps.synthetic import generate
from gtrade.settings.base import TableFormat
from gtrade.shipped import shipped
from gtrade.storage.source import source_at
from tests.advantage import reference

EXAMPLES = shipped("data_synthetic/examples/advantage")


@pytest.fixture
def sources(tmp_path):
    """The example tables, with rows added."""

    def add(firms="", imports=""):
        for name, rows in {"firms.csv": firms, "sector_imports.csv": imports}.items():
            shutil.copy(EXAMPLES / name, tmp_path)
            with (tmp_path / name).open("a", encoding="utf-8") as file:
                file.write(rows)
        return source_at(tmp_path / "firms.csv"), source_at(tmp_path / "sector_imports.csv")

    return add


def test_a_simulation_written_as_firms_gives_the_simulations_moments():
    markets = solve(Economy.drawn(reference.small_model())).markets
    counts, flows = markets.entrants[HOME, HOME], markets.sales
    sector = np.repeat(np.arange(40), counts)
    exports = (flows[FOREIGN, HOME] / counts)[sector]
    sales = markets.firm_shares(HOME, HOME) * markets.spending[HOME, sector] + exports
    order = np.random.default_rng(0).permutation(len(sector))
    as_firms = table_2_moments(measure_firms(sector[order], sales[order], exports[order], flows[HOME, FOREIGN]))
    assert as_firms == pytest.approx(table_2_moments(measure(markets)))
    frame = pd.DataFrame({"sector": sector, "sales": sales, "exports": exports})
    assert as_firms == pytest.approx(reference.table_2(frame, flows[HOME, FOREIGN].sum()))


def test_chilean_plants_give_the_moments_of_a_plain_computation(real_data, tmp_path):
    path = real_data / "chile" / "DATA_KL_EXIM5_2023.xls"
    names = {"firm_id": "padron", "sector": "ciiu", "sales": "rY", "exports": "rexport"}
    plants = pd.read_csv(path, sep="\t").query("year == 95 and rY > 0").rename(columns={v: k for k, v in names.items()})
    plants["exports"] = plants["exports"].fillna(0).clip(0, plants["sales"])
    # The survey has no sector imports, so imported materials stand in for them.
    imports = plants.groupby("sector")["rMi"].sum().rename("imports")
    imports.to_csv(tmp_path / "imports.csv")
    found = ingest(source_at(path, TableFormat(columns=names)), source_at(tmp_path / "imports.csv"), 1995)
    assert found.summary["moments"] == pytest.approx(reference.table_2(plants, imports.sum()))


def test_synthetic_firms_are_near_their_targets():
    moments = generate(117, seed=0).data["moments"]
    assert moments["achieved"].to_numpy() == pytest.approx(moments["target"].to_numpy(), abs=0.05)


def test_every_cleaning_rule_is_in_the_ledger(sources):
    rows = "X1,1511,10,1\nX1,1511,10,1\nX1,1711,5,2\n,1511,7,0\nX2,,7,0\nX3,1511,-4,0\nX4,1511,6,9\nX5,1511,6,\n"
    clean = read_industries(*sources())[0]
    found, ledger = read_industries(*sources(rows + "X6,9999,8,0\nX7,0111,3,3\n", "1511,100\n111,50\n"))
    assert found.codes == clean.codes and found.imports[0] == clean.imports[0] + 100
    assert found.sales[found.sector == 0].sum() == pytest.approx(clean.sales[clean.sector == 0].sum() + 15 + 6 + 6)
    assert found.exports.sum() == pytest.approx(clean.exports.sum() + 3 + 6)
    lines = ledger[~ledger["action"].isin(["read", "kept"])]
    assert len(lines) == 11 and (lines["rows_affected"] == 1).all()
    assert "blank or negative exports set to zero" in set(lines["reason"])


def test_faults_of_both_tables_are_reported_together_without_values(sources):
    with pytest.raises(InputError) as raised:
        read_industries(*sources("SECRET,1511,lots,0\n", "1511,-77\n"))
    assert [(problem.file, list(problem.rows)) for problem in raised.value.problems] == [
        ("firms.csv", [67]),
        ("sector_imports.csv", [8]),
    ]
    assert "SECRET" not in str(raised.value) and "77" not in str(raised.value)


def test_tables_with_different_codes_are_refused(sources, tmp_path):
    (tmp_path / "other.csv").write_text("sector,imports\nfood,5\n1511,2\n", encoding="utf-8")
    with pytest.raises(InputError, match="only 1 of its sectors"):
        read_industries(sources()[0], source_at(tmp_path / "other.csv"))


def test_sector_codes_saved_as_decimals_still_match_and_empty_exports_are_refused(sources):
    firms, imports = sources()
    table = pd.read_csv(firms.paths[0], dtype={"sector": float})
    table.to_csv(firms.paths[0], index=False)
    assert len(read_industries(firms, imports)[0].sales) == len(table)
    table.assign(exports=np.nan).to_csv(firms.paths[0], index=False)
    with pytest.raises(InputError, match="no firm exports"):
        read_industries(firms, imports)


def test_moments_are_read_by_name_or_number(tmp_path):
    (tmp_path / "m.csv").write_text("moment,value,standard_error\n12,0.3,\nTop_Share,0.2,0.01\n", encoding="utf-8")
    found = read_moments(source_at(tmp_path / "m.csv"), RANGES)
    assert found["value"].to_dict() == {"top_share": 0.2, "import_share": 0.3}
    assert found["standard_error"].isna().tolist() == [False, True]


def test_every_fault_of_a_moments_file_is_cited(tmp_path):
    text = "moment,value,standard_error\ntop,0.2,1\n4,0.2,1\ntop_share,0.2,1\nimport_share,32,1\n1,5,0\n"
    (tmp_path / "m.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as raised:
        read_moments(source_at(tmp_path / "m.csv"), RANGES)
    assert [problem.rows for problem in raised.value.problems] == [[2], [4], [5], [6]]
