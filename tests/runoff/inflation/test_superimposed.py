import numpy as np

from runoff.inflation.prices import compound
from runoff.inflation.superimposed import derived_extras
from tests.support.triangles import printed


def test_extras_fade_as_general_inflation_returns_to_target():
    general = np.array([0.0293, 0.027, 0.021, 0.019])
    extras = derived_extras(general, target=0.02, latest_specific=0.0677, mean_specific=0.0308)
    assert list(100 * extras) == printed("2.78 0.40 0.00")
    assert list(100 * compound(extras, np.arange(1.0, 5)) - 100) == printed("2.78 3.19 3.19 3.19")


def test_an_extra_never_exceeds_the_latest_gap_and_is_nil_from_the_target():
    rates = {"target": 0.02, "latest_specific": 0.75, "mean_specific": 0.25}
    assert derived_extras(np.array([0.03, 0.09]), **rates).tolist() == [0.5]
    assert derived_extras(np.array([0.02, 0.09]), **rates).tolist() == [0.0]
