"""Are the link ratios steady, and is each cumulative proportional to the one before?"""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.phrases import phrase
from runoff.reserving.diagnostics.finding import Finding, Status, tested, untested
from runoff.reserving.link_ratios import Links
from runoff.triangle import Triangle

_STEADY_CV = 0.15
_FEWEST_POINTS = 5
# A link that adds less than this to the cumulatives cannot move the reserve, whatever its shape.
_MATERIAL_GROWTH = 0.01


@dataclass(frozen=True, eq=False)
class LinkSummary:
    """One link's observed ratios. A figure that needs more of them is None."""

    age_months: int
    origins: tuple[str, ...]
    starts: FloatArray
    ends: FloatArray
    mean: float | None
    sd: float | None
    cv: float | None
    intercept: float | None
    """Of the line through `ends` against `starts`, weighted by `1 / starts` as in Mack's model."""
    slope: float | None
    intercept_p_value: float | None


def observed_ratios(triangle: Triangle) -> FloatArray:
    """Origins by links, NaN where there is none. Rounded, so that equal ratios tie."""
    ratios = Links.of(triangle).ratios
    return np.where(triangle.observed[:, 1:], np.round(ratios, 12), np.nan)


def summarise_links(triangle: Triangle) -> tuple[LinkSummary, ...]:
    links, ratios = Links.of(triangle), observed_ratios(triangle)
    summaries = []
    for link, age in enumerate(triangle.age_months[:-1]):
        known = ~np.isnan(ratios[:, link])
        column, starts, ends = ratios[known, link], links.start[known, link], links.end[known, link]
        mean = float(column.mean()) if len(column) else None
        sd = float((column - column[0]).std(ddof=1)) if len(column) > 1 else None
        cv = sd / abs(mean) if mean and sd is not None else None
        origins = tuple(compress(triangle.origins, known))
        summaries.append(
            LinkSummary(int(age), origins, starts, ends, mean, sd, cv, *_line(starts, ends))
        )
    return tuple(summaries)


def ratio_steadiness(links: tuple[LinkSummary, ...]) -> Finding:
    measured = [(link.cv, link.age_months) for link in links if link.cv is not None]
    if not measured:
        return untested("link_ratios")
    cv, age = max(measured, key=lambda pair: pair[0])
    if steady := cv <= _STEADY_CV:
        verdict = phrase(
            "The link ratios are steady: their CV is at most {cv:.1%}, from {age} months.",
            cv=cv,
            age=age,
        )
    else:
        verdict = phrase(
            "The link ratios from {age} months vary widely, with a CV of {cv:.1%}. For the "
            "origins that have yet to pass that age, compare with a method based on premium.",
            cv=cv,
            age=age,
        )
    status: Status = "passed" if steady else "doubtful"
    return Finding(diagnostic="link_ratios", status=status, verdict=verdict, statistic=cv)


def proportionality(links: tuple[LinkSummary, ...]) -> Finding:
    """The smallest p-value of an intercept, times the number of links tested (Bonferroni)."""
    tests = [
        (link.intercept_p_value, link.age_months, link.intercept)
        for link in links
        if link.intercept_p_value is not None
        and link.intercept is not None
        and abs(link.ends.sum() - link.starts.sum()) >= _MATERIAL_GROWTH * abs(link.starts.sum())
    ]
    if not tests:
        return untested("proportionality")
    p_value, age, intercept = min(tests)
    return tested(
        "proportionality",
        intercept,
        min(p_value * len(tests), 1.0),
        passed=phrase(
            "Each cumulative is consistent with a line through zero in the one before, as the "
            "chain ladder assumes (links tested: {count}).",
            count=len(tests),
        ),
        doubtful=phrase(
            "From {age} months, the next cumulative is not proportional to the last: the line "
            "misses zero by {intercept:,.0f}. Compare with the London chain or the additive "
            "method.",
            age=age,
            intercept=intercept,
        ),
    )


def _line(starts: FloatArray, ends: FloatArray) -> tuple[float | None, float | None, float | None]:
    """Intercept, slope and the intercept's p-value."""
    starts, ends = starts[starts > 0], ends[starts > 0]
    if len(starts) < _FEWEST_POINTS or np.ptp(starts) <= 1e-9 * starts.max():
        return None, None, None
    # Dividing by the start turns the weighted line into one of the ratios on `1 / start`.
    inverses, ratios = 1 / starts, ends / starts
    mean_inverse, mean_ratio = (np.average(values, weights=starts) for values in (inverses, ratios))
    centred, excess = inverses - mean_inverse, np.round(ratios - mean_ratio, 12)
    leverage = (starts * centred**2).sum()
    intercept = (starts * centred * excess).sum() / leverage
    freedom = len(starts) - 2
    error = np.sqrt((starts * (excess - intercept * centred) ** 2).sum() / freedom / leverage)
    p_value = (
        2 * scipy.special.stdtr(freedom, -abs(intercept) / error)
        if error
        else float(intercept == 0)
    )
    return float(intercept), float(mean_ratio - intercept * mean_inverse), float(p_value)
