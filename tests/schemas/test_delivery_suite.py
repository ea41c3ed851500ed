import math

import pytest

from runoff.errors import RunoffError
from schemas import delivery_suite
from schemas.delivery_suite import Measured, failing


def test_each_value_is_held_to_its_own_limit():
    rows = [("a", 1, 1), ("b", 0.01, 0), ("a", 2, 1), ("a", 2, 3), ("b", math.nan, 5), ("b", 0, 0)]
    assert failing([Measured(*row) for row in rows]) == {1, 2, 4}


def test_an_expectation_that_raises_is_not_a_pass(monkeypatch):
    suite = delivery_suite._suite
    monkeypatch.setattr(delivery_suite, "_suite", lambda checks: suite([*checks, "absent"]))
    with pytest.raises(RunoffError, match=r"could not run the check `absent`.*does not exist"):
        failing([Measured("a", 0, 1)])
