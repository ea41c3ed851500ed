"""`runoff reserve`."""

from pathlib import Path
from typing import Literal

from flows import console


def reserve(
    file: Path,
    *,
    cumulative: bool = False,
    incremental: bool = False,
    value: str | None = None,
    method: Literal["mack", "chain_ladder"] = "mack",
    json: console.JsonFlag = False,
) -> None:
    """Reserve one triangle, long or wide, without a workspace."""
    if cumulative == incremental:
        raise console.UsageError(f"Is {file} cumulative or incremental? Add one of the two flags.")
    from tasks.sources.triangle_file import read_triangle

    from runoff.reserving.chain_ladder import chain_ladder
    from runoff.reserving.mack import Mack, mack

    paid = read_triangle(file, cumulative=cumulative, value=value)
    result = mack(paid) if method == "mack" else chain_ladder(paid)
    headings = ("origin", "latest", "ultimate", "reserve")
    rows = list(zip(paid.origins, paid.latest, result.ultimates, result.reserves, strict=True))
    totals = {"reserve": result.reserve}
    if isinstance(result, Mack):
        totals |= {"std_error": result.std_error, "one_year_std_error": result.one_year_std_error}
    for warning in result.warnings:
        console.warn(warning)
    if json:
        origins = [dict(zip(headings, row, strict=True)) for row in rows]
        console.print_json({"method": method, **totals, "origins": origins})
    else:
        console.print_table(headings, rows)
        console.print_table(("total", ""), totals.items())
