import datetime as dt
import math
import subprocess
import zipfile

import openpyxl
import polars as pl
import pytest

from runoff.phrases import Phrase
from tasks.common.labels import label
from tasks.render.blocks import Field
from tasks.render.style import Style
from tasks.report.pack import pack_of
from tasks.report.pack.sheets import sheets
from tasks.report.pack.workbook import HEADER_ROW, Sheet, workbook
from tests.support.browser import require_program
from tests.support.documents import AWKWARD_NAMES, pack_rows, with_close_settings

SHEETS = (
    *("Summary", "Triangles", "Factors", "Selections", "Reserves"),
    *("Cash flows", "Bridge", "Reinsurance", "Checks"),
)


@pytest.fixture(scope="module")
def pack(awkward_folder):
    return pack_rows(awkward_folder / "close.xlsx")


def exactly(value):
    """To the 15 significant digits that a spreadsheet keeps."""
    if isinstance(value, list):
        return [exactly(each) for each in value]
    if isinstance(value, dict):
        return {key: exactly(each) for key, each in value.items()}
    return pytest.approx(value, rel=1e-13) if isinstance(value, float) else value


def test_every_sheet_has_frozen_headers_and_formatted_numbers(awkward_folder):
    book = openpyxl.load_workbook(awkward_folder / "close.xlsx")
    assert set(SHEETS) <= set(book.sheetnames)
    for sheet in book:
        assert sheet.freeze_panes[1:] == str(HEADER_ROW + 2)
        numbers = [c for row in sheet for c in row if isinstance(c.value, int | float)]
        assert "General" not in {cell.number_format for cell in numbers}


@pytest.mark.parametrize(
    ("sheet", "table", "columns"),
    [
        ("Reserves", "reserves", {"Paid": "paid", "Reserve": "reserve", "Ultimate": "ultimate"}),
        ("Booked", "booked", {"Booked reserve": "reserve", "Model reserve": "model_reserve"}),
        ("Cash flows", "cash_flows", {"Amount": "amount"}),
        ("Factors", "factors", {"Factor": "factor", "Age in months": "age_months"}),
        ("Bridge", "bridge", {"Booked reserve": "reserve"}),
        ("Inflation", "reserve_risk", {"Reserve": "reserve", "Reserve SCR": "scr"}),
        ("Diagnostics", "diagnostics", {"Verdict": "verdict"}),
        ("Checks", "checks", {"Value": "value"}),
    ],
)
def test_figures_equal_the_parquet_tables(pack, awkward_folder, sheet, table, columns):
    stored = pl.read_parquet(awkward_folder / f"{table}.parquet")
    rows = [row for row in pack[sheet] if "Total" not in row.values()]
    assert stored.height
    assert [row["Line"] for row in rows] == stored["line"].to_list()
    for heading, name in columns.items():
        assert [row[heading] for row in rows] == exactly(stored[name].to_list())


def test_triangles_hold_every_observed_cell_and_no_other(pack, awkward_folder):
    cells = {
        (row["Line"], row["Measure"], row["Origin"], int(age)): value
        for row in pack["Triangles"]
        for age, value in row.items()
        if age.isdigit() and value is not None
    }
    stored = pl.read_parquet(awkward_folder / "triangles.parquet").drop_nulls("cumulative")
    assert cells == exactly(
        {
            (row["line"], label(row["measure"]), row["origin"], row["age_months"]): row[
                "cumulative"
            ]
            for row in stored.to_dicts()
        }
    )


def test_totals_tie_within_and_between_sheets(pack):
    def total_of(sheet, heading, **keys):
        rows = [row for row in pack[sheet] if keys.items() <= row.items()]
        *parts, last = (row[heading] for row in rows)
        assert last == pytest.approx(math.fsum(parts), abs=1e-6)
        return last

    *lines, whole = pack["Summary"]
    for line in lines:
        name, booked = line["Line"], pytest.approx(line["Booked reserve"], abs=1e-6)
        assert total_of("Booked", "Booked reserve", Line=name) == booked
        assert total_of("Reserves", "Reserve", Line=name, Method="Booked") == booked
        assert total_of("Cash flows", "Amount", Line=name, Method="Booked") == booked
        assert total_of("Bridge", "Booked reserve", Line=name) == booked
    assert whole["Booked reserve"] == exactly(total_of("Summary", "Booked reserve"))
    assert pack["Booked"][-1]["Booked reserve"] == exactly(whole["Booked reserve"])


def test_every_heading_and_step_has_a_french_name(awkward_close):
    fields = [field for sheet in sheets(awkward_close) for field in sheet.fields]
    codes = {field.name for field in fields if not field.heading}
    codes |= set(awkward_close.tables["notes"]["step"])
    assert [code for code in codes if not isinstance(label(code), Phrase)] == []


def test_names_stay_text_and_reach_no_file_name(pack, awkward_folder):
    assert {row["Line"] for row in pack["Summary"]} == {*AWKWARD_NAMES, "Total"}
    with zipfile.ZipFile(awkward_folder / "close.xlsx") as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())
    assert all(
        path.stem.isidentifier() and len(path.stem) < 40 for path in awkward_folder.iterdir()
    )


def test_text_that_the_writer_could_take_for_something_else_stays_text(tmp_path):
    names = ["<r>x & y</r>", "{=1+1}", "mailto:x", "007", "total"]
    sheet = Sheet("Names", "", [{"line": name} for name in names], [Field("line")])
    (tmp_path / "a.xlsx").write_bytes(workbook([sheet], "", Style("fr"), dt.datetime(2024, 1, 1)))
    assert [row["Branche"] for row in pack_rows(tmp_path / "a.xlsx")["Names"]] == names


def test_a_french_synthetic_pack_says_so_on_every_sheet(awkward_close, tmp_path):
    close = with_close_settings(awkward_close, language="fr", synthetic=True)
    (tmp_path / "close.xlsx").write_bytes(pack_of(close))
    book = openpyxl.load_workbook(tmp_path / "close.xlsx")
    assert book["Synthèse"].cell(HEADER_ROW + 1, 1).value == "Branche"
    assert all("Données synthétiques" in sheet["A1"].value for sheet in book)


def test_libreoffice_reads_the_same_cells(pack, awkward_folder, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [require_program("soffice"), profile, "--headless", "--convert-to", "xlsx"]
    command += ["--outdir", tmp_path, awkward_folder / "close.xlsx"]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    saved = pack_rows(tmp_path / "close.xlsx")
    assert list(saved) == list(pack)
    for name, rows in pack.items():
        assert saved[name] == exactly(rows)
