import hashlib
import re
from dataclasses import replace

import polars as pl
import pytest

from schemas.tables.change import JUDGMENT_EFFECTS
from schemas.tables.reserving import SELECTIONS
from tasks.render import paper
from tasks.report.failures import SectionWarning
from tasks.report.summary import summary_of
from tests.support.documents import (
    AWKWARD_NAMES,
    pages_of,
    with_close_settings,
    with_lines,
    with_tables,
)

MARKUP = ('#panic("x")', "]*b* _i_ $x$", "@a <b> \\u{41}", "// c /* d", "</text>&amp;")


@pytest.fixture
def pages(tmp_path):
    def written(close):
        (tmp_path / "summary.pdf").write_bytes(summary_of(close))
        return pages_of(tmp_path / "summary.pdf")

    return written


def with_ceded(close, share):
    ceded = pl.col("gross_reserve") * pl.lit(share, pl.Float64)
    rows = close.tables["provisions"].with_columns(
        ceded_reserve=ceded, net_reserve=pl.col("gross_reserve") - ceded
    )
    return with_tables(close, provisions=rows)


def with_judgments(close, amounts, reason="A claim may reopen."):
    line = close.tables["booked"]["line"][0]
    said = {"line": line, "since": "2023-12", "author": "reserving team", "reason": reason}
    rows = [said | {"position": n} for n in range(1, len(amounts) + 1)]
    made = [
        row | {"order": row["position"], "action": "made", "reserve": amount}
        for row, amount in zip(rows, amounts, strict=True)
    ]
    applied = {"kind": "override", "status": "applied", "effect": "Books more."}
    return with_tables(
        close,
        judgment_effects=JUDGMENT_EFFECTS.frame(made),
        selections=SELECTIONS.frame([row | applied for row in rows]),
    )


def test_the_paper_is_published_and_hashed(awkward_close, awkward_folder):
    pdf = (awkward_folder / "summary.pdf").read_bytes()
    assert awkward_close.manifest.documents["summary.pdf"] == hashlib.sha256(pdf).hexdigest()
    pages = pages_of(awkward_folder / "summary.pdf")
    assert len(pages) <= 6
    assert awkward_close.manifest.fingerprint[:16] in pages[-1] and "Signature" in pages[-1]
    assert "Synthetic" not in "".join(pages)


def test_page_one_equals_the_tables(awkward_close, pages):
    close = with_judgments(with_ceded(awkward_close, 0.25), [1500.0, -4000.0])
    first, second, *_ = pages(close)
    gross = close.tables["booked"]["reserve"].sum()
    opening = close.tables["bridge"].filter(cause="opening")["reserve"].sum()
    boni = close.tables["boni_mali"].filter(period="month")["boni_mali"].sum()
    figures = f"{gross:,.0f} {gross / 4:,.0f} {gross * 3 / 4:,.0f} {gross - opening:+,.0f}"
    assert figures.replace("-", "−") in first
    assert f"{'Boni' if boni > 0 else 'Mali'} of {abs(boni):,.0f}" in first
    assert "2 judgments, for −2,500" in first
    assert "Can the data be trusted?" in first and "1 What is booked" in second


def test_an_unknown_cession_is_never_shown_as_nil(awkward_close, pages):
    first = pages(with_ceded(awkward_close, None))[0]
    assert f"{awkward_close.tables['booked']['reserve'].sum():,.0f} – – " in first
    assert first.count("Unknown, not nil") == 2


def test_thirty_lines_and_many_judgments_fit_twelve_french_pages(awkward_close, pages):
    names = [f"branche_{number:02d}" for number in range(30)]
    close = with_lines(with_ceded(awkward_close, 0.25), names)
    close = with_judgments(close, [1000.0 * n for n in range(1, 41)], "Un long motif. " * 60)
    written = pages(with_close_settings(close, language="fr", synthetic=True))
    assert len(written) <= 12
    assert all("Données synthétiques" in page for page in written)
    text = " ".join(written)
    assert all(name in text for name in names)
    assert re.search(r"30 jugements [\w ]*\+465 ?000 .*Total \+820 ?000", text)


def test_a_crowded_first_page_is_still_one_page(awkward_close, pages):
    first, second, *_ = pages(with_close_settings(awkward_close, company="Mutuelle " * 130))
    assert "Can the data be trusted?" in first and "1 What is booked" in second


def test_hostile_names_stay_text(awkward_close, pages):
    close = with_lines(awkward_close, [*MARKUP, "حوادث الشغل", "bell\x07", "日本"])
    close = with_judgments(close, [1.0], reason='#read("runoff.toml")')
    text = " ".join(pages(with_close_settings(close, company="#pagebreak() & Co")))
    for name in (*MARKUP, "#pagebreak() & Co", '#read("runoff.toml")', "bell?"):
        assert name in text
    assert re.search("[\u0600-\u06ff]", text)


def test_a_first_close_of_one_line_says_what_it_cannot_compare(awkward_close, pages):
    close = with_lines(awkward_close, [AWKWARD_NAMES[0]])
    later = ("bridge", "actual_vs_expected", "boni_mali")
    close = with_tables(close, **{name: close.tables[name].clear() for name in later})
    first = pages(replace(close, manifest=close.manifest.model_copy(update={"previous": None})))[0]
    assert "First close" in first and "Not known yet" in first


def test_a_close_without_any_reserve_has_nothing_to_approve(awkward_close, pages):
    emptied = {name: rows.clear() for name, rows in awkward_close.tables.items()}
    del emptied["positions"]
    assert "nothing to approve" in pages(with_tables(awkward_close, **emptied))[0]


def test_a_fault_in_setting_the_paper_does_not_stop_the_close(awkward_close, pages, monkeypatch):
    monkeypatch.setattr(paper, "chart_svg", lambda *_, **__: "not a drawing")
    with pytest.warns(SectionWarning):
        assert "could not be drawn" in pages(awkward_close)[0]
