"""The three kinds of business in the synthetic book. Amounts are at 2015 prices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class LineProfile:
    """How one line's claims arise, cost and settle."""

    name: str
    basket: Mapping[str, float]
    """Weights of the price series that its payments follow."""
    policies: float
    """Policy-years in 2015, in a book of scale 1."""
    frequency: float
    premium_per_policy: float
    median_cost: float
    cost_sigma: float
    """Of the lognormal body, which stops at `large_from`."""
    large_from: float
    large_share: float
    tail_index: float
    """Of the Pareto tail that starts at `large_from`."""
    policy_limit: float
    mean_report_days: float
    mean_settlement_years: float
    """For a claim of median cost. Dearer claims take longer."""
    mean_part_payments: float
    """Before the last payment, for a claim of median cost."""
    case_error: float
    """Standard deviation of the log of a first case reserve over the true cost."""
    nil_share: float
    reopened_share: float
    recovery_share: float
    """Share of the paid claims on which something is recovered."""


MOTOR_LIABILITY = LineProfile(
    name="motor_liability",
    basket={"medical_care": 0.5, "vehicle_repair": 0.5},
    policies=60_000,
    frequency=0.012,
    premium_per_policy=385.0,
    median_cost=9_000.0,
    cost_sigma=1.15,
    large_from=150_000.0,
    large_share=0.025,
    tail_index=2.2,
    policy_limit=10_000_000.0,
    mean_report_days=55.0,
    mean_settlement_years=2.4,
    mean_part_payments=2.6,
    case_error=0.45,
    nil_share=0.12,
    reopened_share=0.04,
    recovery_share=0.04,
)

MOTOR_DAMAGE = LineProfile(
    name="motor_damage",
    basket={"vehicle_repair": 1.0},
    policies=14_000,
    frequency=0.08,
    premium_per_policy=285.0,
    median_cost=1_800.0,
    cost_sigma=0.85,
    large_from=15_000.0,
    large_share=0.012,
    tail_index=3.5,
    policy_limit=150_000.0,
    mean_report_days=7.0,
    mean_settlement_years=0.25,
    mean_part_payments=0.25,
    case_error=0.25,
    nil_share=0.08,
    reopened_share=0.015,
    recovery_share=0.18,
)

WORK_ACCIDENTS = LineProfile(
    name="work_accidents",
    basket={"wages": 0.7, "medical_care": 0.3},
    policies=12_000,
    frequency=0.03,
    premium_per_policy=440.0,
    median_cost=5_500.0,
    cost_sigma=0.95,
    large_from=60_000.0,
    large_share=0.015,
    tail_index=3.0,
    policy_limit=2_000_000.0,
    mean_report_days=20.0,
    mean_settlement_years=1.9,
    mean_part_payments=2.8,
    case_error=0.35,
    nil_share=0.10,
    reopened_share=0.06,
    recovery_share=0.03,
)

_KINDS = (MOTOR_LIABILITY, MOTOR_DAMAGE, WORK_ACCIDENTS)


def line_profiles(count: int) -> dict[str, LineProfile]:
    """The three kinds in turn; from the fourth on they are `motor_liability_2` and so on."""
    profiles = {}
    for position in range(count):
        series, kind = divmod(position, len(_KINDS))
        name = _KINDS[kind].name + (f"_{series + 1}" if series else "")
        profiles[name] = replace(_KINDS[kind], name=name)
    return profiles
