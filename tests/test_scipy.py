"""lhdist among scipy's families and tools, and beside its peers."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from lmoments3 import distr
from numpy.testing import assert_allclose
from scipy import stats

import lhdist
from lhdist import LH, MLE, LMoments, hermite, quadratic_weibull, rayleigh_stokes, weibull3
from tests.oracles import ideal_sample

pytestmark = pytest.mark.filterwarnings("ignore:.*upper bound:lhdist.FitWarning")

THEIRS = {
    "genextreme": ((-0.1,), distr.gev),
    "genpareto": ((0.1,), distr.gpa),
    "gumbel_r": ((), distr.gum),
    "logistic": ((), None),
    "lognorm": ((0.4,), distr.gno),
    "gamma": ((3.0,), distr.pe3),
    "pearson3": ((-0.5,), distr.pe3),
    "kappa4": ((0.3, 0.1), distr.kap),
}
OURS = [
    (weibull3, (1.8,)),
    (rayleigh_stokes, (0.1,)),
    (quadratic_weibull, (0.1, 1.6)),
    (hermite, (0.1, 0.05)),
]
our_families = pytest.mark.parametrize(("dist", "shapes"), OURS, ids=[d.name for d, _ in OURS])

# Lmo patches scipy when it is imported, so it gets a process of its own.
TRIMMED_MOMENTS = """
import json, sys, lmo, numpy
from scipy import stats
print(json.dumps([
    [lmo.l_moment(numpy.array(x), [1, 2, 3, 4], trim=trim).tolist(),
     getattr(stats, name)(*params).l_moment([1, 2, 3, 4], trim=trim).tolist()]
    for name, x, params, trim in ((*case[:3], tuple(case[3])) for case in json.load(sys.stdin))
]))
"""


def sample_of(name):
    return getattr(stats, name).rvs(*THEIRS[name][0], 5, 2, size=800, random_state=2)


def python(code, text=""):
    return subprocess.run(
        [sys.executable, "-c", code], input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


@pytest.mark.parametrize("name", THEIRS)
def test_level_zero_agrees_with_lmoments3(name):
    x, peer, p = sample_of(name), THEIRS[name][1], [0.05, 0.5, 0.99, 0.999]
    fit = lhdist.fit(getattr(stats, name), x, method=LMoments())
    if peer is None:  # its generalised logistic, made symmetric
        params = distr.glo.lmom_fit(lmom_ratios=[*stats.lmoment(x, [1, 2]), 0.0])
        assert_allclose(fit, [params["loc"], params["scale"]], rtol=1e-9)
    else:  # lmoments3 solves by rational approximations, good to about 1e-5
        assert_allclose(fit.ppf(p), peer.ppf(p, **peer.lmom_fit(x)), rtol=3e-5)


def test_higher_levels_agree_with_lmos_trimmed_moments():
    cases = []
    for name in THEIRS:
        for trim in ((3, 0), (10, 0), (4, 2)):
            fit = lhdist.fit(getattr(stats, name), sample_of(name), method=LH(*trim))
            cases.append((name, sample_of(name).tolist(), list(fit), trim))
    results = json.loads(python(TRIMMED_MOMENTS, json.dumps(cases)))
    for (name, x, params, trim), (sample, model) in zip(cases, results, strict=True):
        assert_allclose(lhdist.lh_moments(x, trim[0], trim_top=trim[1]), sample, rtol=1e-8)
        assert_allclose(
            model[: len(params)], sample[: len(params)], rtol=1e-6, err_msg=f"{name} {trim}"
        )


def test_importing_lhdist_changes_nothing_in_scipy_and_loads_no_extra():
    code = """
import sys
from scipy import stats
from scipy.stats import distributions as d
def state():
    return [dict(vars(o)) for o in (stats, d.rv_continuous, d.rv_continuous.__base__, d.rv_frozen,
                                    stats.gumbel_r, type(stats.gumbel_r))]
before, modules = state(), set(sys.modules)
import lhdist
lhdist.fit(stats.gumbel_r, [1, 2, 4, 8], method=lhdist.LH(0)).maxima(10).mean()
added = {m.split(".")[0] for m in set(sys.modules) - modules} - sys.stdlib_module_names
print(state() == before, added - {"attr", "attrs", "scipy", "numpy"})
"""
    assert python(code).strip() == "True {'lhdist'}"


@our_families
def test_kstest_and_probplot(dist, shapes):
    x = ideal_sample(dist(*shapes, 1, 2), 1000)
    assert stats.kstest(x, dist.cdf, args=(*shapes, 1, 2)).statistic == pytest.approx(0.0005)
    _, (slope, intercept, _) = stats.probplot(x, shapes, dist=dist)
    assert_allclose([intercept, slope], [1, 2], atol=0.02)


@our_families
def test_scipys_goodness_of_fit(rng, dist, shapes):
    x = dist.rvs(*shapes, size=60, random_state=rng)
    known = dict(zip(dist.shapes.split(", "), shapes, strict=True))
    result = stats.goodness_of_fit(dist, x, known_params=known, n_mc_samples=9, rng=rng)
    assert_allclose(result.fit_result.params, (*shapes, 0, 1), atol=0.3)
    assert result.pvalue >= 0.1


@our_families
def test_scipys_fit(rng, dist, shapes):
    x = dist.rvs(*shapes, size=100, random_state=rng)
    bounds = [(0.5 * shapes[0], 2 * shapes[0]), *((s, s) for s in shapes[1:]), (0, 0), (0.5, 2)]
    found = stats.fit(dist, x, bounds).params
    assert dist.nnlf(found, x) <= dist.nnlf((*shapes, 0, 1), x)


@our_families
def test_make_distribution(dist, shapes):
    variable = stats.make_distribution(dist)(
        **dict(zip(dist.shapes.split(", "), shapes, strict=True))
    )
    found = (
        variable.cdf(1.0),
        variable.iccdf(0.01),
        variable.pdf(1.0),
        variable.mean(),
        variable.variance(),
    )
    frozen = dist(*shapes)
    assert_allclose(
        found, [frozen.cdf(1), frozen.isf(0.01), frozen.pdf(1), frozen.mean(), frozen.var()]
    )
    assert stats.kstest(variable.sample(500, rng=1), frozen.cdf).pvalue > 0.001


@our_families
def test_censored_data_by_maximum_likelihood(rng, dist, shapes):
    x, deck = dist.rvs(*shapes, size=1000, random_state=rng), dist.isf(0.05, *shapes)
    censored = stats.CensoredData.right_censored(np.minimum(x, deck), x > deck)
    fit = dist.fit(censored)

    def log_likelihood(*params):
        return dist.logpdf(x[x <= deck], *params).sum() + np.sum(x > deck) * dist.logsf(
            deck, *params
        )

    assert 0 < log_likelihood(*fit) - log_likelihood(*shapes) < 10
    assert fit.n == 1000


def test_censored_data_matches_scipy_and_refuses_what_needs_plain_values(rng):
    x = rng.weibull(2, 300)
    censored = stats.CensoredData.right_censored(np.minimum(x, 1.5), x > 1.5)
    fit = weibull3.fit(censored, method=MLE(), floc=0)
    assert_allclose(fit, stats.weibull_min.fit(censored, floc=0), rtol=1e-3)
    with pytest.raises(ValueError, match="censored"):
        fit.bootstrap()
    with pytest.raises(ValueError, match="trim_top"):
        weibull3.fit(censored, method=LH(1))


@our_families
@pytest.mark.filterwarnings("ignore:.*is not recommended to be used")  # it prefers the GEV
def test_pyextremes(rng, monkeypatch, dist, shapes):
    monkeypatch.setattr(dist, "badvalue", np.nan)  # restored afterwards, as pyextremes changes it
    pyextremes = pytest.importorskip("pyextremes")
    peaks = pd.Series(
        dist.rvs(*shapes, 5, 1, size=150, random_state=rng),
        pd.date_range("1870", periods=150, freq="YS"),
    )
    model = pyextremes.EVA.from_extremes(peaks, "BM", block_size="365.2425D")
    model.fit_model(distribution=dist)
    assert model.get_return_value(50)[0] == pytest.approx(dist.fit(peaks).return_level(50))


def test_a_quantile_function_that_fails_far_out_is_not_believed():
    class Brittle(stats.rv_continuous):  # as scipy's inverse Gaussian is
        def _sf(self, x, c):
            return np.exp(-(x**c))

        def _cdf(self, x, c):
            return -np.expm1(-(x**c))

        def _ppf(self, p, c):
            if np.any(p < 1e-15):
                raise OverflowError
            return (-np.log1p(-p)) ** (1 / c)

        def _isf(self, q, c):
            return np.where(q < 1e-15, 1e158, (-np.log(q)) ** (1 / c))

    x = ideal_sample(weibull3(1.5))
    assert_allclose(
        lhdist.fit(Brittle(a=0), x, method=LH(3)), weibull3.fit(x, method=LH(3)), atol=1e-6
    )


def test_a_badvalue_left_by_pyextremes_does_not_pass_for_a_result(monkeypatch):
    monkeypatch.setattr(stats.genextreme, "badvalue", -np.inf)
    fit = lhdist.fit(stats.genextreme, [np.nan] * 9, method=LH(1), nan_policy="propagate")
    assert np.isnan([fit.sf(1), fit.expected_maximum(10)]).all()


@our_families
@pytest.mark.filterwarnings("ignore::lhdist.FitWarning")
def test_xarray_with_dask_chunks(rng, dist, shapes):
    x = dist.rvs(*shapes, size=(4, 300, 3), random_state=rng)
    crests = xr.DataArray(x, dims=("probe", "wave", "run")).chunk(probe=2, run=1)
    found = xr.apply_ufunc(
        lambda block: dist.fit(block, method=LH(3), axis=-1).expected_maximum(1000),
        crests,
        input_core_dims=[["wave"]],
        dask="parallelized",
    )
    assert_allclose(
        found.compute(), dist.fit(x, method=LH(3), axis=1).expected_maximum(1000), rtol=1e-6
    )


@pytest.mark.parametrize(
    "frozen",
    [stats.beta(2, 5), stats.truncnorm(-1, 2)],
    ids=lambda f: f.dist.name,
)
def test_families_with_awkward_corners_are_fitted(frozen):
    fit = lhdist.fit(frozen.dist, ideal_sample(frozen, 3000), method=LMoments())
    assert_allclose(fit.ppf([0.1, 0.99]), frozen.ppf([0.1, 0.99]), rtol=0.01)


WITHOUT_PRIVATE_NAMES = """
import numpy as np
from scipy import stats
from scipy.stats import _distn_infrastructure as private

del private._ShapeInfo
del type(stats.gamma)._shape_info
frozen = private.rv_continuous_frozen
del private.rv_continuous_frozen
stats.rv_continuous.freeze = lambda self, *args, **named: frozen(self, *args, **named)
del stats.CensoredData._uncensor
import lhdist

x = stats.rayleigh.isf((np.arange(500) + 0.5) / 500)
for method in (lhdist.Blend(), lhdist.MLE()):
    print(lhdist.weibull3.fit(x, method=method).dist.isf(0.1))
print(lhdist.fit(stats.gamma, x, method=lhdist.LH(5)).dist.isf(0.1))
"""


def test_fits_need_none_of_scipys_private_names():
    assert_allclose(
        np.array(python(WITHOUT_PRIVATE_NAMES).split(), float),
        [stats.rayleigh.isf(0.1)] * 3,
        rtol=0.02,
    )


@pytest.mark.parametrize(
    ("args", "named"), [((), {}), ((2, 0, 1, 1), {}), ((2,), {"c": 2}), ((2,), {"k": 1})]
)
def test_wrong_parameters_are_refused_as_scipy_refuses_them(args, named):
    for family in (stats.weibull_min, weibull3):
        with pytest.raises(TypeError):
            family(*args, **named)
