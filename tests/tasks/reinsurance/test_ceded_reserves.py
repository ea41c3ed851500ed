import pytest

from schemas.tables.reinsurance import CEDED_RESERVES, NET_RESERVES
from tasks.large_claims.step import Study
from tasks.reinsurance.step import price_reinsurance
from tests.support.large_claims import five_claims, notes, with_settings


def ceded(treaties):
    job = five_claims()
    return price_reinsurance(with_settings(job, f"treaties = [{treaties}]"), Study(job.claims))


def test_each_claim_falls_under_the_treaty_of_its_own_year():
    output = ceded("""
        { name = "Old", priority = 100, limit = 100, last_year = 2022 },
        { name = "New", priority = 30, limit = 45, first_year = 2023, placed = 0.8 },
    """)
    assert output.table(CEDED_RESERVES).drop("line").rows() == [
        ("2021", "Old", 50 + 100, 50 + 100, 0),
        ("2022", "Old", 10, 30, 20),
        ("2023", "New", 0.8 * 10, 0.8 * (10 + 45), 0.8 * 45),
    ]
    assert output.table(NET_RESERVES).drop("line", "origin").rows() == [
        (0, 0, 0),
        (20, 20, 0),
        (80, 36, 44),
    ]


def test_the_index_clause_follows_the_dates_of_payment():
    output = ceded('{ name = "Indexed", priority = 100, index_clause = "rising" }')
    # A is paid before the index rises; B wholly after; C pays 10 before, and 120 after.
    factor = 130 / (10 + 120 / 1.2)
    expected = [(150 - 100) + (220 - 120), 130 - 100 * factor, 0]
    assert output.table(CEDED_RESERVES)["ceded_incurred"].to_list() == pytest.approx(expected)


def test_a_stop_loss_without_premium_is_refused_by_name():
    output = ceded('{ name = "Stop", kind = "stop_loss", priority = 1 }')
    assert "The stop loss Stop needs the premium of 2021" in notes(output, "refused")
