"""From measurements to verdicts: the suite says what fails, the settings say what follows."""

import json
from collections.abc import Container, Sequence
from dataclasses import asdict, dataclass

from runoff.months import Month
from runoff.phrases import discreet, phrase
from schemas.delivery_suite import Measured
from schemas.settings.quality import CHECK_NAMES, ChecksSettings, Waiver
from schemas.settings.root import Settings
from tasks.common.cache import NO_CACHE, Cache
from tasks.common.check_wording import CATALOGUE
from tasks.inputs.quality.evidence import Measurement
from tasks.inputs.quality.suite import failures


@dataclass(frozen=True)
class Verdict:
    check: str
    line: str | None
    status: str
    limit: float
    value: float | None = None
    message: str | None = None
    waiver: Waiver | None = None

    def row(self) -> dict[str, object]:
        row = asdict(self)
        del row["waiver"]
        # Alerts are made from this table.
        row["message"] = self.message and discreet(self.message)
        return row | (self.waiver.model_dump(include={"reason", "author"}) if self.waiver else {})


def judge(
    measurements: Sequence[Measurement], settings: Settings, month: Month, cache: Cache = NO_CACHE
) -> list[Verdict]:
    """In the order of the checks: every failure, and the highest pass of each other line."""
    lines = {measurement.line for measurement in measurements}
    rules = {line: (settings.for_line(line) if line else settings).checks for line in lines}
    measured = [Measured(m.check, m.value, rules[m.line].limit_of(m.check)) for m in measurements]
    failed = failures(measured, month, cache)
    waivers = [waiver for waiver in settings.waivers if waiver.is_in_force(month)]
    verdicts: dict[str, list[Verdict]] = {check: [] for check in CHECK_NAMES}
    for position, found in enumerate(measurements):
        own = rules[found.line]
        verdict = _failure(found, own, waivers) if position in failed else _pass(found, own)
        verdicts[found.check].append(verdict)
    return [
        verdict
        for check, found_for_check in verdicts.items()
        for verdict in _worth_listing(found_for_check)
        or [Verdict(check, None, "skipped", settings.checks.limit_of(check))]
    ]


def how_to_waive(
    check: str, line: str | None, finding: str, month: Month, *, lines_in_data: Container[str]
) -> str:
    keys = {"check": check, "month": str(month)}
    # Settings may only name a line that is in the data.
    if line is not None and line in lines_in_data:
        keys["line"] = line
    waiver = ", ".join(f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in keys.items())
    if line:
        finding = phrase("{line}: {finding}", line=line, finding=finding)
    return phrase(
        "{finding} If the data is right, add [[waivers]] with {waiver} and a reason.",
        finding=finding,
        waiver=waiver,
    )


def _pass(found: Measurement, rules: ChecksSettings) -> Verdict:
    limit = rules.limit_of(found.check)
    return Verdict(found.check, found.line, "passed", limit, found.value, found.message)


def _failure(found: Measurement, rules: ChecksSettings, waivers: Sequence[Waiver]) -> Verdict:
    limit = rules.limit_of(found.check)
    for waiver in waivers:
        if _covers(waiver, found):
            return Verdict(
                found.check, found.line, "waived", limit, found.value, found.message, waiver
            )
    level = rules.level_of(found.check, is_doubtful=found.is_doubtful)
    message = phrase("{found} {advice}", found=found.message, advice=CATALOGUE[found.check].advice)
    return Verdict(found.check, found.line, level, limit, found.value, message)


def _covers(waiver: Waiver, found: Measurement) -> bool:
    return (
        waiver.check == found.check
        and waiver.line in (None, found.line)
        and (waiver.up_to is None or found.value <= waiver.up_to)
    )


def _worth_listing(verdicts: list[Verdict]) -> list[Verdict]:
    failed = [verdict for verdict in verdicts if verdict.status != "passed"]
    # A pass on the whole delivery would contradict a failure on one of its lines.
    contradicted = {None, *(verdict.line for verdict in failed)} if failed else set()
    ascending = sorted(verdicts, key=lambda verdict: verdict.value or 0.0)
    highest = {verdict.line: verdict for verdict in ascending if verdict.line not in contradicted}
    return failed + [highest[line] for line in sorted(highest, key=lambda line: line or "")]
