import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lhdist
from lhdist import LH, FitWarning, LMoments, MoM, compare, monte_carlo, rayleigh_stokes, weibull3
from tests.oracles import ideal_sample


def test_the_normal_mean_and_variance_have_their_textbook_errors():
    study = monte_carlo(
        stats.norm(1, 2), [10, 40], [MoM(), LMoments()], lambda f: f[0], n_samples=20_000, rng=1
    )
    assert_allclose(study.rmse, [[2 / np.sqrt(10)] * 2, [2 / np.sqrt(40)] * 2], rtol=0.02)
    assert_allclose(study.bias[:, 0], study.bias[:, 1], atol=1e-12)  # the same samples
    variance = study.error(lambda f: f.params["scale"] ** 2)
    assert_allclose(variance.bias[:, 0], 0, atol=0.04)
    assert_allclose(variance.variance[:, 0], [32 / 9, 32 / 39], rtol=0.05)
    assert pd.DataFrame(study.to_dict())["size"].tolist() == [10, 10, 40, 40]
    assert len(repr(study).splitlines()) == study._repr_html_().count("<tr>") == 5


def test_another_family_may_be_fitted_with_fixed_parameters():
    study = monte_carlo(
        rayleigh_stokes(0.0),
        1000,
        LH(0),
        lambda f: f.params["c"],
        family=weibull3,
        true_value=2,
        floc=0,
        rng=1,
    )
    assert abs(study.bias.item()) < 0.01
    assert (study.fits[0][0].params["loc"] == 0).all()


def test_the_checked_errors_of_the_weibull_on_linear_crests():
    study = monte_carlo(
        stats.rayleigh(),
        1000,
        [LH(0), LH(10)],
        lambda f: f.isf(0.001),
        family=weibull3,
        n_samples=4000,
        rng=1,
    )
    assert_allclose(study.rmse / study.true_value, [[0.030, 0.047]], atol=0.002)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"truth": weibull3}, TypeError, "frozen"),
        ({"truth": weibull3(-1)}, ValueError, "valid value"),
        ({"sizes": 5}, ValueError, "lower eta to 1"),
        ({"estimators": ["MLE"]}, TypeError, "estimators must be"),
        ({"n_samples": 0}, ValueError, "n_samples"),
        ({"statistic": lambda f: np.nan}, ValueError, "NaN"),
        ({"seed": 1}, TypeError, "unknown argument seed"),
    ],
)
def test_bad_input_is_explained_before_the_work(change, error, message):
    arguments = {
        "truth": weibull3(2),
        "sizes": 50,
        "estimators": LH(5),
        "statistic": lambda f: f[0],
    }
    with pytest.raises(error, match=message):
        monte_carlo(**arguments | change)


def test_a_comparison_tabulates_the_single_fits_and_tells_the_families_apart():
    x = ideal_sample(weibull3(1.5), 1000)
    table = compare(
        x, [weibull3, stats.logistic], [LMoments(), MoM()], n_waves=50, n_resamples=99, rng=1
    )
    frame, single = pd.DataFrame(table.to_dict()), lhdist.fit(stats.logistic, x, method=MoM())
    assert table.fits[3] == single
    assert frame.loc[3, "tail_rmse"] == single.diagnostics.tail_rmse
    assert frame.loc[3, "expected_maximum"] == single.expected_maximum(50)
    assert (frame["pvalue"] > 0.05).tolist() == [True, True, False, False]


def test_a_comparison_keeps_a_failed_fit_as_a_row():
    x = ideal_sample(weibull3(1.5), 20)
    with pytest.warns(FitWarning, match="1 of 2 fits"):
        table = compare(x, weibull3, [LH(0), LH(30)], n_resamples=0)
    assert "Row 2: LH(eta=30) needs at least 34 values" in repr(table)
    with pytest.raises(ValueError, match="constant"):
        compare(np.ones(50))


def test_a_statistic_may_depend_on_the_size():
    study = monte_carlo(weibull3(2), [200, 500], LH(0), lambda f: f.return_level(f.n + 1), rng=1)
    assert_allclose(study.true_value, np.sqrt(np.log([[201], [501]])))
    assert_allclose(study.bias, 0, atol=0.02)


def test_a_fit_over_a_threshold_may_be_the_truth_of_a_named_family():
    truth = weibull3.fit(ideal_sample(weibull3(2), 2000), method=lhdist.POT(0.3)).dist
    assert_allclose(truth.stats(), weibull3.stats(2), rtol=0.01)
    with pytest.raises(ValueError, match="family="):
        monte_carlo(truth, 500, LH(5), lambda f: f.isf(0.01))
    assert (
        abs(monte_carlo(truth, 500, LH(5), lambda f: f.isf(0.01), family=weibull3, rng=1).bias)
        < 0.03
    )
