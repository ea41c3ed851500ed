"""The rows that a GLM adds to a close, beyond those of any method."""

from dataclasses import asdict
from typing import Any

from runoff.reserving.glm.result import Glm
from schemas.tables.uncertainty import GLM_COEFFICIENTS, GLM_FITS
from tasks.output import Output


def add_glm(output: Output[Any], fit: Glm) -> None:
    figures = {name: getattr(fit, name) for name in GLM_FITS.columns if name != "line"}
    output.add(GLM_FITS, [figures])
    coefficients = [asdict(coefficient) for coefficient in fit.coefficients]
    output.add(GLM_COEFFICIENTS, coefficients, method=fit.method)
