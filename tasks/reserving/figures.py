"""The figures that only some methods give, under the names that tables and JSON share."""

from runoff.arrays import FloatArray
from runoff.reserving.projection import Projection
from runoff.reserving.statutory import Statutory

_ERRORS = ("std_error", "process_error", "parameter_error", "one_year_std_error")
_PARAMETERS = (
    "loss_ratio",
    "pivot",
    "correlation",
    "average_cost",
    "complement",
    "dispersion",
    "power",
)


def total_errors(projection: Projection) -> dict[str, float]:
    return _present(projection, _ERRORS)


def origin_errors(projection: Projection) -> dict[str, FloatArray]:
    found = {name: getattr(projection, f"{name}s", None) for name in _ERRORS}
    return {name: values for name, values in found.items() if values is not None}


def parameters(projection: Projection) -> dict[str, float]:
    return _present(projection, _PARAMETERS)


def statutory_steps(result: Statutory) -> dict[str, FloatArray]:
    return {
        "case_reserve": result.case_reserves,
        "late_claims": result.late_claims,
        "late_claims_reserve": result.late_claims * result.average_cost,
        "base": result.base,
        "average_cost_reserve": result.by_average_cost,
        "payment_pattern_reserve": result.by_payment_pattern,
    }


def _present(projection: Projection, names: tuple[str, ...]) -> dict[str, float]:
    found = {name: getattr(projection, name, None) for name in names}
    return {name: float(value) for name, value in found.items() if value is not None}
