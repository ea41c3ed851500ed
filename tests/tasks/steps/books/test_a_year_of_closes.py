"""Twelve closes in a row. March is restated, one line appears in July and leaves in October."""

import csv
from itertools import pairwise
from types import SimpleNamespace

import polars as pl
import pytest
from pytest import approx

from runoff.errors import RunoffError
from runoff.months import Month
from tasks.audit.sign_off import approve
from tasks.audit.verification import verify
from tasks.closing.tie import Tables
from tasks.closing.ties import check_ties
from tasks.common.configuration import find_workspace
from tasks.common.plan import fingerprint
from tasks.report.journal_csv import as_text, write_csv
from tasks.report.pack import pack_of
from tests.support.books import ALL_RETURNS, HEADER, QUICK, cells, claim_rows, closed, notes, total
from tests.support.closing import plan_for, write_claims, write_workspace
from tests.support.documents import pack_rows, with_close_settings
from tests.support.position import quota_share

HOSTILE = "=1+1;é"
SETTINGS = f"""{QUICK}{ALL_RETURNS}{quota_share("auto", 0.3)}
[curves.discount]
path = "curves.csv"
[handling]
loading = 0.05
[recoveries]
expected = true
[capital]
segment = "other_motor"
[lines.auto]
accounts.handling = 3325
"""
ROWS = claim_rows("auto", "2019-01")
FORGOTTEN = ("late", "auto", "2022-06-01", "2023-03-15", 123.45, 0, 77.77)
MONTHS = [Month(2022, 12).plus(n) for n in range(12)]


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    folder = write_workspace(tmp_path_factory.mktemp("year"), ROWS, SETTINGS, header=HEADER)
    curves = [
        f"{month.last_day},{maturity},{0.03 + n % 3 / 200}\n"
        for n, month in enumerate(MONTHS)
        for maturity in (1, 30)
    ]
    (folder / "curves.csv").write_text("date,maturity,rate\n" + "".join(curves))
    official, found = {}, SimpleNamespace(folder=folder)
    for month in map(str, MONTHS):
        if month == "2023-07":
            write_claims(folder / "claims/new.csv", claim_rows(HOSTILE, "2020-01"), header=HEADER)
        if month == "2023-10":
            text = (folder / "runoff.toml").read_text(encoding="utf-8")
            text = text.replace("[claims]", '[claims]\nexclude = ["claims/new.csv"]')
            (folder / "runoff.toml").write_text(text, encoding="utf-8")
        official[month] = closed(folder, month, checked=month == "2023-05")
        if month == "2023-04":
            write_claims(folder / "claims/late.csv", [FORGOTTEN], header=HEADER)
            found.first_march, found.first_april = official["2023-03"], official[month]
            official["2023-03"] = closed(folder, "2023-03")
            found.too_soon = closed(folder, "2023-05", publish=False)
            official[month] = closed(folder, month)
    found.closes, found.last = official, official["2023-11"]
    return found


def cents(amounts):
    return int((100 * amounts).round().sum())


def test_the_journals_add_up_to_the_last_balances(year):
    journals = pl.concat(close.tables["journal"] for close in year.closes.values())

    def posted(account, line="auto"):
        rows = journals.filter(account=account, line=line)
        return (cents(rows["debit"]) - cents(rows["credit"])) / 100

    reserve = total(year.last, "booked", "reserve")
    assert posted("332") == -round(reserve, 2)
    assert posted("3325") == -round(0.05 * reserve, 2)
    assert posted("393") == -posted("6192") == round(0.3 * reserve, 2)
    assert posted("333") == round(total(year.last, "provisions", "expected_recoveries"), 2) > 0
    assert journals.filter(line=HOSTILE).height
    assert [posted(account, HOSTILE) for account in ("332", "333", "6120")] == [0, 0, 0]
    for close in year.closes.values():
        for _, entry in close.tables["journal"].group_by("entry"):
            assert cents(entry["debit"]) == cents(entry["credit"]) > 0


def test_only_the_first_close_posts_whole_balances_and_says_so(year):
    first, second = year.closes["2022-12"], year.closes["2023-01"]
    assert "whole balances" in notes(first, "info")
    assert first.tables["journal"]["label"].str.contains("whole balance").all()
    assert second.tables["journal"]["label"].str.contains("since 2022-12").all()
    case = total(first, "positions", "case_reserve")
    assert first.tables["journal"].select("account", "debit", "credit").rows()[:2] == [
        ("6120", approx(case), 0),
        ("332", 0, approx(case)),
    ]


def test_a_restated_month_replaces_its_journal_and_later_ones_are_asked_for(year):
    before, after = (
        total(close, "balances", "movement", item="case_reserve")
        for close in (year.first_march, year.closes["2023-03"])
    )
    assert after - before == approx(77.77)
    assert "Close 2023-04 and each later month again" in notes(year.too_soon, "warning")
    assert total(year.too_soon, "boni_mali", "restated_paid", period="month") == approx(123.45)
    assert notes(year.closes["2023-05"], "warning") == ""


def test_each_ifrs_17_closing_is_the_next_opening(year):
    forms = [cells(close, "IFRS17") for close in year.closes.values()]
    assert forms[0]["opening", "total"] is None
    for earlier, later in pairwise(forms):
        for column in ("present_value", "risk_adjustment", "total"):
            assert later["opening", column] == approx(earlier["closing", column], rel=1e-12)
            moves = sum(x for (row, c), x in later.items() if c == column and row != "closing")
            assert moves == approx(later["closing", column])
    paid = sum(r[4] - r[5] for r in ROWS if Month.of(r[3]) == Month(2023, 11))
    assert forms[-1]["paid", "total"] == approx(-paid)


def test_boni_mali_is_what_the_bridge_does_not_put_down_to_time(year):
    causes = dict(year.last.tables["bridge"].select("cause", "reserve").rows())
    month = total(year.last, "boni_mali", "boni_mali", period="month")
    assert month == approx(-causes["experience"] - causes["restated_data"], abs=1e-4)
    history = year.last.tables["ultimate_history"].filter(line="auto", origin="2022")
    expected = [
        total(x, "booked", "ultimate", line="auto", origin="2022") for x in year.closes.values()
    ]
    assert history["ultimate"].to_list() == expected
    to_date = total(year.last, "boni_mali", "boni_mali", period="year", origin="2022")
    assert to_date == approx(expected[0] - expected[-1])


def test_s19_holds_the_ledger_and_the_provision_as_it_stood(year):
    form = cells(year.last, "S.19.01.21")
    rows = [r for r in [*ROWS, FORGOTTEN] if str(r[3]) < "2023-12"]
    paid = sum(r[4] - r[5] for r in rows if (str(r[2])[:4], str(r[3])[:4]) == ("2022", "2023"))
    assert form["R0240", "C0020"] == form["R0240", "C0170"] == approx(paid)
    assert form["R0260", "C0180"] == approx(sum(r[4] - r[5] for r in rows))
    stood = total(year.closes["2022-12"], "provisions", "undiscounted_provision", origin="2022")
    assert form["R0240", "C0200"] == stood
    assert (form["R0230", "C0200"], form["R0200", "C0200"], form["R0100", "C0300"]) == (None, 0, 0)
    assert "`[returns.last_year]`" in notes(year.last, "skipped")


def test_a_close_is_verified_on_the_closes_that_it_read(year):
    workspace, manifest = find_workspace(year.folder), year.closes["2023-05"].manifest
    assert manifest.earlier == ["2022-12/v1", "2023-01/v1", "2023-02/v1", "2023-03/v2"]
    assert fingerprint(manifest.model_copy(update={"earlier": []})) != manifest.fingerprint
    assert plan_for(year.folder, "2023-11").already_published()
    approve(workspace, year.first_march.manifest, by="A", comment="")
    assert not plan_for(year.folder, "2023-11").already_published()
    verified = verify(workspace, manifest)
    assert (verified.differences, verified.identical) == ([], True)


@pytest.mark.parametrize(
    ("table", "column", "tie"),
    [
        ("journal", "debit", "journal.debit-credit"),
        ("balances", "closing", "balances=provisions"),
        ("balances", "opening", "journal=balances"),
        ("provisions", "claims_provision", "provisions.claims_provision"),
        ("boni_mali", "opening", "boni_mali.opening"),
        ("returns", "value", "returns=provisions"),
    ],
)
def test_a_break_in_the_books_stops_the_close(year, table, column, tie):
    tables = dict(year.last.tables)
    tables[table] = tables[table].with_columns(pl.col(column) + 0.02)
    with pytest.raises(RunoffError, match=tie):
        check_ties(Tables(tables, year.closes["2023-10"].tables, year.last.settings))


def test_the_csv_is_french_and_a_hostile_name_stays_text(year, tmp_path):
    close, path = with_close_settings(year.closes["2023-07"], language="fr"), tmp_path / "j.csv"
    write_csv(close, path)
    assert path.read_bytes().startswith(
        b"\xef\xbb\xbfdate;entry;line;account;label;debit;credit\r\n"
    )
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert {row["line"] for row in rows} == {"auto", f"'{HOSTILE}"}
    assert [float(row["debit"].replace(",", ".")) for row in rows] == list(
        close.tables["journal"]["debit"]
    )
    assert rows[0]["date"] == "31/07/2023"
    assert "variation depuis 2023-06" in rows[0]["label"]


@pytest.mark.parametrize("name", ["+1", "-A1", "@SUM(A1)", "\t=1", "007", "1-2", "1E5", "VRAI"])
def test_what_excel_would_change_is_marked_as_text(name):
    assert as_text(name).startswith("'")


def test_the_pack_lays_the_returns_out_under_their_codes(year, tmp_path):
    (tmp_path / "close.xlsx").write_bytes(pack_of(year.last))
    sheets = pack_rows(tmp_path / "close.xlsx")
    for name in ("S.19.01.21 paid", "S.19.01.21 best estimate", "S.17.01.02"):
        form = cells(year.last, name.split()[0])
        shown = {
            (row["Code"], heading[:5]): value
            for row in sheets[name]
            for heading, value in list(row.items())[2:]
        }
        assert shown == approx({cell: form.get(cell) for cell in shown})
        assert any(shown.values())
    assert sheets["Journal"][-1]["Debit"] == approx(total(year.last, "journal", "debit"))
