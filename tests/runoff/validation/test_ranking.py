import numpy as np
from scipy import stats

from runoff.validation.ranking import clearly_behind, ranks


def test_two_forecasters_are_told_apart_as_a_paired_t_test_does():
    random = np.random.default_rng(1)
    found = []
    for _ in range(40):
        losses = random.gamma(4, size=(2, 12)) + np.array([[0.0], [1.5]])
        worse, better = losses[np.argsort(-losses.sum(axis=1))]
        expected = stats.ttest_rel(worse, better, alternative="greater").pvalue < 0.05
        assert clearly_behind(losses, 12).any() == expected
        found.append(expected)
    assert 5 < sum(found) < 35


def test_a_forecaster_as_good_as_any_is_rarely_called_behind():
    random = np.random.default_rng(2)
    trials = [clearly_behind(np.abs(random.normal(size=(20, 10))), 10)[0] for _ in range(1000)]
    assert np.mean(trials) < 0.05


def test_repeating_the_outcomes_adds_no_evidence():
    losses = np.tile([[1.0, 3.0] * 5, [4.0, 1.0] * 5], 12)
    assert not clearly_behind(losses, 10).any()
    assert clearly_behind(losses, 120).tolist() == [False, True]


def test_rounding_does_not_separate_equal_forecasters():
    losses = np.array([[1.0] * 10, [1 + 1e-9] * 10])
    assert ranks(losses).tolist() == [1, 1]
    assert not clearly_behind(losses, 10).any()
