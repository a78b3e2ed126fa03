import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import lhdist
from lhdist import LH, FitWarning, LMoments, MoM, quadratic_weibull, rayleigh_stokes
from tests.oracles import ideal_sample, sample_with

R1 = {"alpha": 1.915, "beta": -0.161, "gamma": -0.105, "kappa": 1.469}


def papers_l_moments(alpha, beta, kappa):
    """Lambda 2 to 4 by the four-parameter paper's eq. 16."""
    sums = np.array([[1, -1, 0, 0], [1, -3, 2, 0], [1, -6, 10, -5]])
    return sum(
        factor
        * 2 ** (m / 2)
        * special.gamma(1 + m / kappa)
        * sums
        @ np.arange(1, 5) ** (-m / kappa)
        for m, factor in ((1, alpha), (2, beta))
    )


def brute_force(moments):
    """Over a fine scan of kappa: those with alpha > 0, and the error of lambda 4 at each."""
    kappas, errors = [], []
    for kappa in np.geomspace(0.5, 12, 700):
        basis = np.transpose([papers_l_moments(1, 0, kappa), papers_l_moments(0, 1, kappa)])
        alpha, beta = np.linalg.solve(basis[:2], moments[1:3])
        if alpha > 0:
            kappas.append(kappa)
            errors.append(basis[2] @ (alpha, beta) - moments[3])
    return np.array(kappas), np.array(errors)


def test_the_linear_far_tail_is_rayleighs():
    assert rayleigh_stokes.sf(9, 0) == pytest.approx(2.6e-18, rel=0.01, abs=0)
    for b in (0, 1e-300, -1e-17):
        assert_allclose(rayleigh_stokes.logsf([1, 9, 50], b), stats.rayleigh.logsf([1, 9, 50]))


@pytest.mark.parametrize("x", [-40, -1, 1e-9, 0.5, 1.2, 1.2499999])
def test_the_folded_law_is_the_papers_eq_7(x):
    b, c = mp.mpf(-0.2), mp.mpf(1.5)

    def cdf(x):
        chi = mp.sqrt(1 + 4 * b * x)
        rising = 1 - mp.exp(-(((chi - 1) / (2 * b * mp.sqrt(2))) ** c)) if x >= 0 else 0
        return rising + mp.exp(-(((-chi - 1) / (2 * b * mp.sqrt(2))) ** c))

    with mp.workdps(50):
        exact = [float(v) for v in (cdf(mp.mpf(x)), 1 - cdf(mp.mpf(x)), mp.diff(cdf, mp.mpf(x)))]
    found = [
        f(x, -0.2, 1.5)
        for f in (quadratic_weibull.cdf, quadratic_weibull.sf, quadratic_weibull.pdf)
    ]
    assert_allclose(found, exact, rtol=1e-8)


@given(st.floats(-3, 3), st.floats(0.5, 6), st.floats(1e-3, 1 - 1e-3))
def test_ppf_inverts_cdf_however_much_is_folded(b, c, p):
    assert quadratic_weibull.cdf(quadratic_weibull.ppf(p, b, c), b, c) == pytest.approx(p, rel=1e-7)


def test_the_moments_are_the_rayleigh_stokes_papers_eq_11():
    alpha, beta, g = 1.3, -0.1, np.sqrt(np.pi) / 2
    variance = 4 * beta**2 + alpha * beta * 2**1.5 * g + 2 * alpha**2 * (1 - np.pi / 4)
    third = 16 * beta**3 + 9 * np.sqrt(2) * alpha * beta**2 * g + 12 * alpha**2 * beta * (1 - g**2)
    third += alpha**3 * 2**1.5 * (2 * g**3 - 1.5 * g)
    found = rayleigh_stokes.from_coefficients(alpha=alpha, beta=beta).stats("vs")
    assert_allclose(found, [variance, third / variance**1.5], rtol=1e-9)


def test_rayleigh_stokes_by_l_moments_is_the_papers_eq_19(rng):
    x = rayleigh_stokes.rvs(0.05, size=500, random_state=rng)
    l1, l2, l3 = stats.lmoment(x, [1, 2, 3], standardize=False)
    alpha, g = 4.1394 * (l2 - 3 * l3), np.sqrt(np.pi) / 2
    beta = l2 - (np.sqrt(2) - 1) * alpha * g
    expected = {"alpha": alpha, "beta": beta, "gamma": l1 - 2 * beta - alpha * np.sqrt(2) * g}
    assert rayleigh_stokes.fit(x, method=LMoments()).coefficients == pytest.approx(
        expected, abs=1e-4
    )


def test_rayleigh_stokes_cannot_pass_a_skewness_of_a_third(rng):
    with pytest.warns(FitWarning, match=r"LH-skewness at eta=3 is 0\.4.*no higher than 0\.3333"):
        fit = rayleigh_stokes.fit(rng.weibull(0.6, 2000), method=LH(3))
    assert not fit.exact
    assert_allclose(fit.diagnostics.model_moments[:2], fit.diagnostics.sample_moments[:2])


def test_of_two_roots_the_weakly_non_linear_one_is_taken():
    other = quadratic_weibull.from_coefficients(alpha=0.45, beta=0.46, kappa=3.09)
    moments = np.array([1.5, *papers_l_moments(1, 0.05, 2)])
    assert_allclose(papers_l_moments(0.45, 0.46, 3.09), moments[1:], rtol=0.02)
    fit = quadratic_weibull.fit(sample_with(moments, ideal_sample(other), 0), method=LMoments())
    assert_allclose([fit.coefficients[k] for k in ("alpha", "beta", "kappa")], [1, 0.05, 2], 1e-7)


def test_each_sample_gets_its_lowest_root_or_its_least_misfit(rng):
    x = quadratic_weibull.rvs(0.05, 2, size=(25, 1000), random_state=rng)
    with pytest.warns(FitWarning, match="LH-kurtosis at eta=0 is .* no higher than"):
        fit = quadratic_weibull.fit(x, method=LMoments(), axis=-1)
    assert 0 < fit.exact.sum() < 25
    for moments, kappa, exact in zip(
        lhdist.lh_moments(x, axis=-1).T, fit[1], fit.exact, strict=True
    ):
        kappas, errors = brute_force(moments)
        roots = kappas[np.flatnonzero(np.diff(np.sign(errors)))]
        assert exact == bool(roots.size)
        assert kappa == pytest.approx(
            roots[0] if exact else kappas[np.abs(errors).argmin()], rel=0.01
        )
    assert_allclose(
        fit.diagnostics.model_moments[:3], fit.diagnostics.sample_moments[:3], rtol=1e-9
    )


def test_two_roots_closer_than_the_scan_are_still_found():
    def kurtosis(kappa):
        basis = np.transpose([papers_l_moments(1, 0, kappa), papers_l_moments(0, 1, kappa)])
        return basis[2] @ np.linalg.solve(basis[:2], [0.4, 0.055])

    peak = optimize.minimize_scalar(lambda k: -kurtosis(k), bounds=(1.5, 4)).x
    moments = np.array([1.3, 0.4, 0.055, kurtosis(peak - 0.01)])
    x = sample_with(moments, ideal_sample(rayleigh_stokes(0.05)), 0)
    fit = quadratic_weibull.fit(x, method=LMoments())
    assert fit.exact
    assert fit.params["c"] == pytest.approx(peak - 0.01, abs=1e-5)


@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_the_share_without_a_root_is_the_checked_one(rng):
    def share(member):
        x = member.rvs((2000, 1000), random_state=rng)
        return 1 - quadratic_weibull.fit(x, method=LMoments(), axis=-1).exact.mean()

    assert share(quadratic_weibull(0.05, 2)) == pytest.approx(0.38, abs=0.03)
    assert share(quadratic_weibull.from_coefficients(**R1)) == 0


@pytest.mark.parametrize("method", [MoM(), LMoments(), LH(10)])
def test_a_breaking_run_up_is_recovered_and_not_a_folded_twin(method):
    x = ideal_sample(quadratic_weibull.from_coefficients(**R1), 100_000)
    with pytest.warns(FitWarning, match="upper bound") if method == MoM() else np.errstate():
        fit = quadratic_weibull.fit(x, method=method)
    assert fit.coefficients == pytest.approx(R1, abs=0.01)


def test_a_large_fold_and_a_low_bound_are_warned_of(rng):
    x = np.append(rayleigh_stokes.rvs(-0.17, size=1000, random_state=rng), 1.7)
    with pytest.warns(
        FitWarning, match=r"folds back on .* upper bound .* below the observed 1\.7"
    ) as caught:
        fit = rayleigh_stokes.fit(x, method=LMoments())
    assert len(caught) == 1
    assert fit.message == str(caught[0].message)
