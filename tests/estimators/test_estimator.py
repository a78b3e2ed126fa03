"""Estimators that users write."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lhdist
from lhdist import LH, MLE, POT, Estimator, FitWarning, MoM, weibull3
from tests.oracles import ideal_sample

CRESTS = ideal_sample(weibull3(2, scale=3))


class Regression(Estimator):
    """A straight line on Weibull paper."""

    def estimate(self, family, samples):
        n, loc = samples.shape[-1], family.fixed.get("loc", 0.0)
        paper = np.log(-np.log1p(-(np.arange(n) + 0.5) / n))
        slope, intercept = np.polyfit(paper, np.log(samples - loc).T, 1)
        return 1 / slope, loc, np.exp(intercept)


class Returns(Estimator):
    def __init__(self, answer):
        self.answer = answer

    def estimate(self, family, samples):
        return self.answer


def test_ten_lines_work_everywhere():
    fit = pickle.loads(pickle.dumps(weibull3.fit(CRESTS, method=Regression(), floc=0)))
    assert_allclose(fit, [2, 0, 3])
    assert repr(fit) == "FitResult(weibull3, Regression(), c=2, loc=0, scale=3, n=400)"
    low, high = fit.bootstrap(200, rng=1, workers=2).interval(lambda f: f.params["c"])
    assert 1.7 < low < 2 < high < 2.3
    assert fit.goodness_of_fit(99, rng=1).pvalue > 0.3
    peaks = weibull3.fit(CRESTS, method=POT(0.5, Regression(), excesses=True))
    assert peaks.isf(0.25) == pytest.approx(fit.isf(0.25), 0.1)
    assert lhdist.compare(CRESTS, weibull3, Regression(), n_resamples=0).to_dict()["rmse"][0] < 0.05
    assert (
        abs(lhdist.monte_carlo(weibull3(2), 300, Regression(), lambda f: f[0], rng=1).bias) < 0.03
    )


def test_a_batch_shields_it_from_bad_rows():
    with pytest.warns(
        FitWarning, match="1 of 3 fits, at 1: .*constant.*1 of 3 fits, at 2: .*no valid"
    ):
        fit = weibull3.fit([CRESTS, 0 * CRESTS, CRESTS], method=Returns(([2, -2], 0, 3)), axis=-1)
    assert fit.success.tolist() == [True, False, False]


class Fussy(Regression):
    def estimate(self, family, samples):
        if samples.min() <= 0:
            raise FloatingPointError("no logarithm")
        return super().estimate(family, samples)


@pytest.mark.parametrize("method", [Regression(), Fussy()], ids=repr)
@pytest.mark.parametrize("length", [400, 300])
def test_a_row_that_it_cannot_fit_spoils_no_other(method, length):
    rows = np.array([CRESTS, 2 * CRESTS, CRESTS - 2, 3 * CRESTS, 4 * CRESTS])
    rows[2, length:] = np.nan
    with pytest.warns(FitWarning, match="1 of 5 fits, at 2"):
        fit = weibull3.fit(rows, method=method, axis=-1, floc=0, nan_policy="omit")
    assert fit.success.tolist() == [True, True, False, True, True]
    assert_allclose(fit.select(3), weibull3.fit(rows[3], method=method, floc=0))


def test_its_exception_is_named_for_a_batch_and_raised_for_one_sample():
    with pytest.warns(FitWarning, match="Fussy.estimate raised FloatingPointError.*no logarithm"):
        weibull3.fit([CRESTS, -CRESTS], method=Fussy(), axis=-1)
    with pytest.raises(FloatingPointError):
        weibull3.fit(-CRESTS, method=Fussy())


def test_a_fixed_parameter_cannot_be_ignored_in_silence():
    with pytest.raises(ValueError, match="did not keep scale fixed at 1"):
        weibull3.fit(CRESTS, method=Regression(), fscale=1)


@pytest.mark.parametrize(
    "answer", [None, (1, 2), ([1, 2], 0, 1), lhdist.Estimate(([2], [0], [1]), True)]
)
def test_an_answer_of_the_wrong_form_is_explained(answer):
    with pytest.raises(TypeError, match=r"must return \(c, loc, scale\)"):
        weibull3.fit(CRESTS, method=Returns(answer))


def test_a_subclass_of_lh_is_not_bypassed():
    class Raised(LH):
        def estimate(self, family, samples):
            return super().estimate(family, 1.1 * samples)

    assert_allclose(
        weibull3.fit(CRESTS, method=Raised(3)), weibull3.fit(1.1 * CRESTS, method=LH(3))
    )


def test_a_subclass_keeps_its_estimate_and_settings_in_intervals():
    class Raised(LH):
        def __init__(self, factor):
            super().__init__("auto")
            vars(self)["factor"] = factor

        def estimate(self, family, samples):
            return super().estimate(family, self.factor * samples)

    class Plain(MLE):
        def __init__(self):
            pass

    settled = POT(0.5, Raised(1.1)).at_level(4)
    assert_allclose(
        weibull3.fit(CRESTS, method=settled), weibull3.fit(1.1 * CRESTS, method=POT(0.5, LH(4)))
    )
    assert weibull3.fit(CRESTS, method=Plain()) == weibull3.fit(CRESTS)


def test_an_estimator_that_changes_its_samples_harms_nothing():
    class Careless(Regression):
        def estimate(self, family, samples):
            answer = super().estimate(family, samples)
            samples *= 100
            return answer

    assert_allclose(weibull3.fit(CRESTS, method=Careless()).data, CRESTS)


@pytest.mark.parametrize("method", [LH(3), LH("auto"), MoM(), MLE(), POT(0.5)], ids=repr)
def test_a_built_in_estimator_needs_nothing_but_the_public_protocol(method):
    class Wrapper(Estimator):
        def estimate(self, family, samples):
            return method.estimate(family, samples)

    wrapped, plain = (weibull3.fit(CRESTS, method=m) for m in (Wrapper(), method))
    assert (wrapped, wrapped.eta, wrapped.isf(0.01)) == (plain, plain.eta, plain.isf(0.01))
    assert wrapped.diagnostics.kurtosis_error == plain.diagnostics.kurtosis_error


@pytest.mark.parametrize("method", [LH(3), LH("auto"), MoM(), MLE(), POT(0.5)], ids=repr)
def test_a_fit_calls_estimate(monkeypatch, method):
    monkeypatch.setattr(type(method), "estimate", lambda *_: (2.5, 0.0, 3.25))
    assert weibull3.fit(CRESTS, method=method) == (2.5, 0, 3.25)


def test_the_one_method_is_required():
    with pytest.raises(TypeError, match="estimate"):
        Estimator()
