import numpy as np
import polars as pl
import pytest
from scipy import stats

from runoff import RunoffError, study_threshold
from runoff.severity.extremes import fit_gev
from runoff.severity.gpd import fit_gpd


@pytest.fixture
def losses(public_data):
    def read(name, column="Loss"):
        path = public_data / "claims" / "large-losses" / f"{name}.csv"
        return pl.read_csv(path, infer_schema_length=None)[column].to_numpy()

    return read


def spliced(seed, count=5000, shape=0.5):
    """A lognormal body, whose top tenth is replaced by a Pareto tail."""
    rng = np.random.default_rng(seed)
    amounts, start = rng.lognormal(8, 1, count), np.exp(8 + stats.norm.ppf(0.9))
    return np.where(amounts > start, start * rng.random(count) ** -shape, amounts)


def test_danish_fire_above_10(losses):
    fit = study_threshold(losses("danishuni"), threshold=10).fit
    assert fit.exceedances == 109
    assert fit.shape == pytest.approx(0.49699, abs=5e-6)
    assert fit.scale == pytest.approx(6.9755, abs=5e-5)
    # The 99.9% and 99.99% quantiles, and their shortfalls, as printed by the R package evir.
    for chance, quantile, shortfall in (1e-3, 94.28956, 191.3697), (1e-4, 304.62448, 609.3696):
        in_tail = chance * 2167 / 109
        amount = float(fit.law.exceeded_with(in_tail))
        excess = fit.law.layer_moments(amount, np.inf)[0] / in_tail
        assert (amount, amount + excess) == pytest.approx((quantile, shortfall), rel=2e-3)


def test_secura_hill_estimate_and_lowest_error(losses):
    study = study_threshold(losses("besecura"))
    assert study.hill.estimates[95 - 1] == pytest.approx(0.271087, abs=5e-7)
    assert study.losses[-96] == 2_580_026
    assert 75 <= study.rules["amse"].exceedances <= 150


@pytest.mark.parametrize(
    ("name", "column", "lowest", "highest", "domain"),
    [
        ("besecura", "Loss", 2e6, 3e6, "frechet"),
        ("danishuni", "Loss", 8, 20, "frechet"),
        ("freMTPL2sev", "ClaimAmount", 5_000, 50_000, "frechet"),  # Flat rates lie near 1,200.
        ("frecomfire", "ClaimCost2007", 2_000, 20_000, "frechet"),
        ("itamtplcost", "UltimateCost", 0.7e6, 2e6, "gumbel"),
        ("norfire", "Loss2012", 5_000, 50_000, "frechet"),
    ],
)
def test_each_public_file_has_a_sound_tail(losses, name, column, lowest, highest, domain):
    study = study_threshold(losses(name, column))
    fit = study.fit
    assert lowest < fit.threshold < highest
    assert (study.domain, study.warnings) == (domain, ())
    assert set(study.rules) == {"amse", "mean_excess", "stability", "good_fit"}
    excesses = study.large - fit.threshold
    shape, _, scale = stats.genpareto.fit(excesses, 0.3, floc=0, scale=np.median(excesses))
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=2e-3)
    assert stats.kstest(excesses, stats.genpareto(shape, 0, scale).cdf).pvalue > 0.2


def test_the_proposal_recovers_a_pareto_tail_above_a_lognormal_body():
    fits = [study_threshold(spliced(seed)).fit for seed in range(6)]
    assert all(abs(fit.shape - 0.5) < 3 * fit.shape_error < 0.35 for fit in fits)
    assert np.mean([fit.shape for fit in fits]) == pytest.approx(0.5, abs=0.06)


def test_rounded_amounts_keep_a_usable_threshold_between_two_steps():
    study = study_threshold(np.round(spliced(1), -3))
    assert study.fit.threshold % 1000 == 500
    assert study.fit.fits
    assert study.fit.exceedances > 300
    assert study.fit.shape == pytest.approx(0.5, abs=0.15)


def test_the_proposal_stays_above_a_flat_rate_in_the_tail():
    amounts = np.append(spliced(2), np.full(150, 15_000))
    assert study_threshold(amounts).fit.threshold >= 15_000
    below = " ".join(study_threshold(amounts, threshold=12_000).warnings)
    assert "150 of the large claims cost exactly 15,000" in below
    assert "does not fit" in below


def test_claims_cut_at_a_policy_limit_are_pointed_out():
    study = study_threshold(np.minimum(spliced(3), 60_000))
    assert "largest claims all cost 60,000" in " ".join(study.warnings)


def test_equal_amounts_are_distinct_claims():
    amounts = spliced(4, 500)
    once, twice = (fit_gpd(x, threshold=10_000) for x in (amounts, np.tile(amounts, 2)))
    assert twice.exceedances == 2 * once.exceedances
    assert twice.shape == pytest.approx(once.shape, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_thirty_claims_give_a_warning_and_a_wide_interval(seed):
    study = study_threshold(1e5 * np.random.default_rng(seed).random(30) ** -0.5)
    low, high = study.shape_interval
    assert "the tail is poorly known" in study.warnings[0]
    assert high - low > 0.7


def test_the_interval_of_the_shape_is_that_of_the_profile_likelihood(losses):
    study = study_threshold(losses("danishuni"), threshold=10)
    excesses = study.large - 10
    for shape in study.shape_interval:
        profile = -stats.genpareto.nnlf(stats.genpareto.fit(excesses, fc=shape, floc=0), excesses)
        assert study.fit.log_likelihood - profile == pytest.approx(1.92, abs=0.2)


def test_a_bounded_tail_is_named_with_its_end():
    study = study_threshold(100 * np.random.default_rng(1).beta(1, 3, 3000))
    assert study.domain == "weibull"
    assert "allows no claim above" in " ".join(study.warnings)


def test_a_threshold_above_every_claim_gives_the_largest():
    with pytest.raises(RunoffError, match=r"No claim exceeds .* 500\.00: the largest is 99\.00"):
        study_threshold(np.arange(100), threshold=500)


@pytest.mark.parametrize(
    ("amounts", "cause"),
    [([], "at least one"), ([1, np.nan], "NaN"), (["a"], "numbers"), ([5] * 99, "too few")],
)
def test_unusable_losses_are_refused(amounts, cause):
    with pytest.raises(RunoffError, match=cause):
        study_threshold(amounts)


def test_the_gev_fit_is_scipys():
    maxima = stats.genextreme(-0.3, 50, 10).rvs(80, random_state=1)
    minus_shape, location, scale = stats.genextreme.fit(maxima, -0.3, loc=50, scale=10)
    fit = fit_gev(maxima)
    expected = (-minus_shape, location, scale)
    assert (fit.shape, fit.location, fit.scale) == pytest.approx(expected, rel=1e-3)
