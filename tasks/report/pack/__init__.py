"""The Excel pack of a close."""

from tasks.render.style import SYNTHETIC
from tasks.report.content import CloseContent
from tasks.report.heading import style_of, subtitle, title
from tasks.report.pack.sheets import sheets
from tasks.report.pack.workbook import workbook


def pack_of(close: CloseContent) -> bytes:
    style = style_of(close)
    parts = [SYNTHETIC] if close.settings.close.synthetic else []
    banner = " · ".join(map(style.say, [*parts, title(close), subtitle(close)]))
    return workbook(sheets(close), banner, style, close.manifest.created_at)
