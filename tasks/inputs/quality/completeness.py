"""Months and lines that should be in the ledger and are not, or the reverse."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median, median_high

import polars as pl

from runoff.months import Month
from runoff.phrases import phrase
from tasks.inputs.quality.evidence import Evidence, Measurement, months_text
from warehouse import quality

_USUAL_PERIODS, _FEWEST_PERIODS = 12, 4
_ROWS_TO_EXPECT_SOME, _ROWS_TO_BE_SURE = 10, 20
_ROWS_TO_MISS, _LONG_WEEKEND = 7, 3


def completeness(evidence: Evidence) -> Iterator[Measurement]:
    if not evidence.periods:
        return
    totals = evidence.activity.group_by("month").agg(pl.sum("rows")).sort("month")
    whole: dict[int, int] = dict(totals.iter_rows())
    yield from _gaps(evidence, None, whole, whole)
    if len(evidence.periods) > 1:
        for line, periods in evidence.periods.items():
            yield from _gaps(evidence, line, {p["month"]: p["rows"] for p in periods}, whole)
    yield _ledger_end(evidence, Month.from_ordinal(max(whole)))
    yield from _cut_months(evidence)
    yield from _new_lines(evidence)


def _gaps(
    evidence: Evidence, line: str | None, rows: Mapping[int, int], whole: Mapping[int, int]
) -> Iterator[Measurement]:
    """The empty periods of one line or, if `line` is None, of the whole ledger."""
    check = "missing_month" if line is None else "missing_line"
    months, was_examined = list(rows), False
    for position in range(_FEWEST_PERIODS - 1, len(months)):
        history = months[max(position + 1 - _USUAL_PERIODS, 0) : position + 1]
        counts = [rows[month] for month in history]
        if median(counts) < _ROWS_TO_EXPECT_SOME:
            continue
        was_examined = True
        # A ledger may be dated by quarter or by year, so its own rhythm says what is due.
        step = median_high(later - earlier for earlier, later in pairwise(history))
        is_last = position == len(months) - 1
        last_due = evidence.valuation.ordinal if is_last else months[position + 1] - step
        empty = [
            month
            for month in range(history[-1] + step, last_due + 1, step)
            if month >= evidence.first_unpublished and (line is None or month in whole)
        ]
        if empty:
            message = phrase(
                "No movement for {months}, where a period usually has {usual:,.0f}.",
                months=months_text(empty[0], empty[-1]),
                usual=median(counts),
            )
            is_sure = min(counts) >= _ROWS_TO_BE_SURE and evidence.is_recent(empty[-1])
            yield Measurement(check, line, len(empty) * step, message, is_doubtful=not is_sure)
    if was_examined:
        yield Measurement(check, line, 0, phrase("No period is empty."))


def _ledger_end(evidence: Evidence, last: Month) -> Measurement:
    message = phrase(
        "The ledger’s last movement by {valuation} was booked in {last}.",
        valuation=evidence.valuation,
        last=last,
    )
    return Measurement("ledger_end", None, evidence.valuation.since(last), message)


def _cut_months(evidence: Evidence) -> Iterator[Measurement]:
    """A month, last of the ledger or of a file, that stops earlier than those before it do."""
    ends = {
        load.formats.get("last_booked", "")[:7] for load in evidence.loads if load.kind == "claims"
    }
    months = {Month.parse(end).ordinal for end in ends if end} | {evidence.valuation.ordinal}
    months = set(filter(evidence.is_recent, months))
    first = Month.from_ordinal(min(months, default=evidence.valuation.ordinal) - _USUAL_PERIODS)
    days = quality.daily_rows(evidence.workspace, evidence.loads, first, evidence.valuation)
    days = days.with_columns(left=pl.col("booked").dt.days_in_month() - pl.col("booked").dt.day())
    for month in sorted(months.intersection(days["month"])):
        before = days.filter(pl.col("month").is_between(month - _USUAL_PERIODS, month - 1))
        usual = before.group_by("month").agg(pl.min("left"))["left"].to_list()
        last, left = days.filter(month=month).sort("booked").select("booked", "left").row(-1)
        if len(usual) < _FEWEST_PERIODS or left <= max(median(usual), _LONG_WEEKEND):
            continue
        expected = before.filter(pl.col("left") < left)["rows"].sum() / len(usual)
        if expected >= _ROWS_TO_MISS:
            message = phrase(
                "The movements of {month} stop on {day}, though the days left usually have "
                "{expected:,.0f} rows: the file may be cut short.",
                month=Month.from_ordinal(month),
                day=last,
                expected=expected,
            )
            yield Measurement("ledger_end", None, left / (left + last.day), message)


def _new_lines(evidence: Evidence) -> Iterator[Measurement]:
    if evidence.previous is None:
        return
    yield Measurement("new_line", None, 0, phrase("No new line."))
    for line, periods in evidence.periods.items():
        if periods[0]["month"] >= evidence.first_unpublished:
            rows = sum(period["rows"] for period in periods)
            message = phrase(
                "This line was not in the close {close}. Rows in {source} and since: {rows:,}.",
                close=evidence.previous.name,
                source=evidence.source(periods[0]["load_id"]),
                rows=rows,
            )
            yield Measurement("new_line", line, rows, message)
