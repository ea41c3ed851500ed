"""`runoff threshold`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from flows import console

if TYPE_CHECKING:
    from tasks.large_claims.loss_file import LossFileStudy


def threshold(
    file: Path,
    *,
    column: str,
    at: float | None = None,
    date_column: str | None = None,
    charts: Path | None = None,
    language: Literal["en", "fr"] = "en",
    sheet: str | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    separator: Literal[",", ";", "\t", "|"] | None = None,
    decimal: Literal[".", ","] | None = None,
    date_order: Literal["day_first", "month_first", "year_first"] | None = None,
    json: console.JsonFlag = False,
) -> None:
    """Propose a large-claim threshold for a list of losses and fit its tail, without a workspace.

    Parameters
    ----------
    file
        One loss per row: CSV, Excel or Parquet.
    column
        Heading of the amounts.
    at
        Fit above this amount instead of the proposed one.
    date_column
        Heading of the dates or years, to fit yearly maxima instead of equal blocks.
    charts
        Folder for the charts; by default the file's name plus `-threshold`, in the current folder.
    language
        Language of the charts.
    sheet
        Sheet of a workbook.
    header_row
        Row of the headings, if it is not found.
    encoding
        Text encoding, if it is not found.
    separator
        Field separator, if it is not found.
    decimal
        Decimal mark, if it is not found.
    date_order
        Order of day and month, if it is not found.
    """
    if at is not None and not 0 <= at < math.inf:
        raise console.UsageError(f"--at must be an amount of 0 or more, not {at:g}.")
    from pydantic import ValidationError

    from schemas.settings.files import FileFormat
    from tasks.large_claims.loss_file import study_loss_file

    try:
        options = FileFormat(
            sheet=sheet,
            header_row=header_row,
            encoding=encoding,
            separator=separator,
            decimal=decimal,
            date_order=date_order,
        )
    except ValidationError as error:
        fault = error.errors()[0]
        flag = str(fault["loc"][0]).replace("_", "-")
        raise console.UsageError(f"--{flag}: {fault['msg']}") from error
    study = study_loss_file(file, options, column=column, date_column=date_column, threshold=at)
    for warning in study.warnings:
        console.warn(warning)
    if json:
        console.print_json(study.summary | {"rules": study.rules, "warnings": study.warnings})
    else:
        _print(study)
    folder = charts or Path(f"{file.stem}-threshold")
    try:
        console.progress(f"Charts: {study.write_charts(folder, language).resolve()}")
    except OSError as error:
        console.warn(
            f"The charts could not be written to {folder}: {error.strerror}. "
            "Name another folder with --charts."
        )


def _print(study: "LossFileStudy") -> None:
    found = study.summary
    names = ("threshold", "exceedances", "shape", "shape_error", "scale", "domain")
    console.print_table(names, [[found[name] for name in names]])
    print(f"\nProposed: {found['proposal']:,.2f}. {found['reason']}\n")
    console.print_table(list(study.rules[0]), [list(rule.values()) for rule in study.rules])
