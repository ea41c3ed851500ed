import re

import polars as pl
import pytest

from tasks.common import helpers
from tasks.render import markup
from tasks.render.blocks import Paragraph
from tasks.render.page import write_page
from tasks.report import html, outline
from tasks.report.html import SectionWarning, write_report
from tasks.report.sections.reserving_triangles import triangles
from tests.support.documents import AWKWARD_NAMES, as_number, table_rows, texts, with_tables


@pytest.fixture(scope="module")
def report(awkward_folder):
    return (awkward_folder / "report.html").read_text(encoding="utf-8")


def written(close, tmp_path):
    write_report(close, tmp_path / "report.html")
    return (tmp_path / "report.html").read_text(encoding="utf-8")


def chapters(report):
    return re.split(r'<section id="line-\d+">', report)[1:]


def test_the_summary_equals_the_parquet_tables(report, awkward_folder):
    head, *rows = table_rows(report)[: len(AWKWARD_NAMES) + 2]
    summary = {row[0]: dict(zip(head, row, strict=True)) for row in rows}

    def stored(table, **keys):
        return pl.read_parquet(awkward_folder / f"{table}.parquet").filter(True, **keys)

    for heading, table, column in (
        ("Booked reserve", stored("booked"), "reserve"),
        ("Chain ladder", stored("reserves", method="chain_ladder"), "reserve"),
        ("Paid to date", stored("positions"), "paid"),
        ("Reserve SCR", stored("provision_risk"), "scr"),
    ):
        assert as_number(summary["Total"][heading]) == round(table[column].sum())
        for line in AWKWARD_NAMES:
            assert as_number(summary[line][heading]) == round(table.filter(line=line)[column].sum())


def test_users_text_stays_text(report):
    assert set(AWKWARD_NAMES) <= set(texts(report))
    assert not re.search("<[biu]>|<script", report)


def test_a_name_in_the_printed_header_cannot_end_its_style(tmp_path):
    write_page(tmp_path / "page.html", "Title", [], subtitle='A"} </style>\\')
    header = re.search('@top-left { content: "(.*?)";', (tmp_path / "page.html").read_text("utf-8"))
    assert header[1].endswith(r"A\22 \7d \20 \3c \2f style\3e \5c ")


def test_every_note_and_input_is_shown(report, awkward_close):
    shown = "".join(texts(report)).replace(" ", "")
    for message in awkward_close.tables["notes"]["message"]:
        assert re.sub("[` ]", "", message) in shown.replace("`", "")
    assert all(load.sha256 in shown for load in awkward_close.manifest.inputs)


def test_every_link_has_one_target(report):
    targets = re.findall(r' id="([^"]+)"', report)
    assert len(set(targets)) == len(targets)
    assert set(re.findall(r'href="#([^"]+)"', report)) <= {"top", *targets}


def test_a_report_over_its_size_keeps_the_largest_lines_whole(
    report, awkward_close, tmp_path, monkeypatch
):
    limit = len(report.encode()) - 2 * len(chapters(report)[0].encode())
    monkeypatch.setattr(html, "MOST_BYTES", limit)
    short = written(awkward_close, tmp_path)
    assert len(short[short.index("<main>") :].encode()) <= limit + 100
    reserves = awkward_close.tables["booked"].group_by("line").agg(pl.sum("reserve")).sort("line")
    is_whole = ["To keep the report under 5 MB" not in chapter for chapter in chapters(short)]
    ranked = reserves.with_columns(is_whole=pl.Series(is_whole)).sort("reserve")["is_whole"]
    assert ranked.is_sorted() and ranked.any() and not ranked.all()
    assert all("<table" in chapter for chapter in chapters(short))


def test_a_report_is_the_same_whoever_draws_its_chapters(
    report, awkward_close, tmp_path, monkeypatch
):
    monkeypatch.setattr(
        html, "MOST_BYTES", len(report.encode()) - len(chapters(report)[0].encode())
    )
    monkeypatch.setattr(helpers, "cores", lambda: 2)
    with helpers.helped(2) as started:
        started.prepare(html.__name__)
        write_report(awkward_close, tmp_path / "shared.html", lent=slice(0, None, 2))
    assert (tmp_path / "shared.html").read_text(encoding="utf-8") == written(
        awkward_close, tmp_path
    )


def test_nothing_is_drawn_twice_and_at_most_one_line_in_vain(
    report, awkward_close, tmp_path, monkeypatch
):
    drawn, draw = [], markup._exhibit
    monkeypatch.setattr(markup, "_exhibit", lambda x, style: drawn.append(x) or draw(x, style))
    chapter = len(chapters(report)[0].encode())
    monkeypatch.setattr(html, "MOST_BYTES", len(report.encode()) - 2 * chapter)
    short = written(awkward_close, tmp_path)
    assert len(set(drawn)) == len(drawn)
    whole = sum("To keep the report" not in chapter for chapter in chapters(short))
    assert sum(block.title == "Ultimate by origin" for block in drawn) == whole + 1 < 4


def test_a_folded_section_shows_its_finding_and_its_warnings(awkward_close, tmp_path, monkeypatch):
    blocks = [Paragraph("Finding"), Paragraph("Detail"), Paragraph("Careful", "warning")]
    entry = outline.line_section(outline.Rank.METHODS, "Title")(lambda close, line: blocks)
    monkeypatch.setattr(html, "entries", lambda: [entry])
    summary, body = chapters(written(awkward_close, tmp_path))[0].split("</summary>")
    assert texts(summary + "<")[-2:] == ["Finding", "Careful"] and texts(body) == ["Detail"]


def test_ages_after_the_last_movement_are_cut_however_small_it_is(awkward_close):
    line, age = AWKWARD_NAMES[0], pl.col("age_months")
    step = pl.when(age <= 24).then(1e6).when(age == 36).then(0.01).otherwise(0.0)
    cells = awkward_close.tables["triangles"].with_columns(
        incremental=step, cumulative=step.cum_sum().over("line", "measure", "origin")
    )
    amounts, ratios, _ = triangles.build(with_tables(awkward_close, triangles=cells), line)
    assert (amounts.cells["age_months"].max(), ratios.cells["age_months"].max()) == (36, 24)
    assert "Nothing moves after 36 months" in amounts.reading


def test_a_section_that_fails_says_so_and_the_rest_is_written(awkward_close, tmp_path, monkeypatch):
    def failing(close):
        raise KeyError("column")

    entry = outline.close_section(outline.Rank.CAPITAL, "Capital")(failing)
    monkeypatch.setattr(html, "entries", lambda: [entry])
    with pytest.warns(SectionWarning, match="KeyError"):
        report = written(awkward_close, tmp_path)
    assert "could not be drawn (KeyError" in report
    assert "What is booked?" in report


def test_a_close_with_nothing_but_positions_still_has_a_report(awkward_close, tmp_path):
    emptied = {name: rows.clear() for name, rows in awkward_close.tables.items()}
    del emptied["positions"]
    assert "Not computed" in texts(written(with_tables(awkward_close, **emptied), tmp_path))
