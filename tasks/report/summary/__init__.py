"""The reserving committee's paper: the close in a few pages, with a place to sign."""

from collections.abc import Iterator

from runoff.phrases import listed, phrase
from runoff.version import __version__
from schemas.tables.reserving import BOOKED
from tasks.render.blocks import Block, Section
from tasks.render.paper import Cover, Signatures, paper_pdf
from tasks.report.content import CloseContent
from tasks.report.failures import failure, guarded_blocks
from tasks.report.heading import day_in_words, style_of, title
from tasks.report.overview.lines import total
from tasks.report.summary import assurance, booked, change, judgments, ranges
from tasks.report.summary.first_page import first_page
from tasks.report.wording import money

_SECTIONS = (
    ("booked", phrase("What is booked"), booked.booked),
    ("change", phrase("What changed, and why"), change.change),
    ("boni-mali", phrase("Boni-mali"), change.boni_mali),
    ("judgments", phrase("Judgments"), judgments.judgments),
    ("range", phrase("Range and margins"), ranges.ranges),
    ("doubts", phrase("Main doubts"), assurance.main_doubts),
    ("reinsurance", phrase("Reinsurance"), assurance.reinsurance),
    ("checks", phrase("Data checks"), assurance.checks),
)


def summary_of(close: CloseContent) -> bytes:
    cover, signatures, style = _cover(close), _signatures(close), style_of(close)
    blocks = list(_blocks(close))
    try:
        return paper_pdf(cover, blocks, signatures, style)
    except Exception as error:
        return paper_pdf(cover, [failure(error)], signatures, style)


def _blocks(close: CloseContent) -> Iterator[Block]:
    yield from guarded_blocks(first_page, close)
    for anchor, heading, build in _SECTIONS:
        yield Section(heading, guarded_blocks(build, close), anchor=anchor)


def _cover(close: CloseContent) -> Cover:
    manifest, settings = close.manifest, close.settings.close
    facts = [
        phrase("Version {name}", name=manifest.name),
        phrase("Computed on {day}", day=day_in_words(manifest.created_at)),
        phrase("Amounts in {unit}", unit=settings.currency) if settings.currency else "",
    ]
    kind = phrase("Paper for the reserving committee")
    return Cover(
        issuer=settings.company or "",
        kind=kind,
        title=title(close),
        subtitle=listed(filter(None, facts), " · "),
        created=manifest.created_at,
        footer=listed([kind, manifest.name, f"runoff {__version__}"], " · "),
        synthetic=settings.synthetic,
    )


def _signatures(close: CloseContent) -> Signatures:
    manifest = close.manifest
    return Signatures(
        phrase("Decision"),
        phrase(
            "The close {name}, with a gross reserve of {amount}, is:",
            name=manifest.name,
            amount=money(close, total(close.rows(BOOKED)["reserve"])),
        ),
        [
            phrase("approved", "close"),
            phrase("approved, with remarks in the minutes"),
            phrase("sent back"),
        ],
        [phrase("Prepared by"), phrase("Reviewed by"), phrase("For the committee")],
        phrase(
            "The fingerprint of this close starts with `{digest}`. `runoff approve` records the "
            "approval, and `runoff verify {name}` computes the close again. The detail is in "
            "report.html and close.xlsx, beside this paper. Amounts are rounded one by one, so a "
            "total may differ from their sum.",
            digest=manifest.fingerprint[:16],
            name=manifest.name,
        ),
    )
