import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lhdist
from benchmarks import tails
from lhdist import (
    LH,
    POT,
    Blend,
    Estimator,
    FitWarning,
    MoM,
    hermite,
    quadratic_weibull,
    rayleigh_stokes,
    weibull3,
)
from tests.oracles import ideal_sample

CRESTS = rayleigh_stokes.rvs(0.1, scale=3, size=1000, random_state=3)
DESIGN = [1e-3, 1e-4]

lenient = pytest.mark.filterwarnings("ignore::lhdist.FitWarning")


def blended(data, blend=None, **options):
    return weibull3.fit(data, method=blend or Blend(), **options)


def test_the_fit_is_the_weighted_mean_of_what_the_components_say():
    parts = Blend().explain(CRESTS)
    mean = sum(part.weight * part.fit.isf(DESIGN) for part in parts)
    assert_allclose(blended(CRESTS).isf(DESIGN), mean, rtol=1e-10)
    assert sum(part.weight for part in parts) == pytest.approx(1)
    assert blended(CRESTS).isf(0.1) == pytest.approx(np.quantile(CRESTS, 0.9, method="weibull"))


def test_the_components_are_ordinary_fits_with_the_papers_own_among_them():
    parts = Blend().explain(CRESTS)
    for part in parts:
        own = lhdist.fit(part.family, CRESTS, method=part.estimator)
        assert (part.fit, part.eta) == (own, own.eta)
    assert [p.weight for p in parts if (p.family, p.estimator) == (weibull3, LH("kurtosis"))] == [0]


def test_the_weights_follow_the_documented_rule():
    rows = [
        (weibull3, 0, 0.2),
        (rayleigh_stokes, 2, 0.3),
        (weibull3, 8, 0.23),
        (stats.rayleigh, 64, 0.2),
        (rayleigh_stokes, 128, 0.07),
    ]
    x = np.array([lhdist.fit(d, CRESTS, method=LH(eta)).isf([0.1, 0.001]) for d, eta, _ in rows])
    weights = np.array([row[2] for row in rows])
    start, reference = np.average(x[3:], axis=0, weights=weights[3:])
    weights[:3] *= np.exp(-(((x[:3, 1] - reference) / (reference - start)) ** 2) * 1000 / 4.5**2)
    assert_allclose([p.weight for p in Blend().explain(CRESTS)[:5]], weights / weights.sum())


def test_the_level_is_the_one_with_the_most_weight():
    run_up = tails.draw(tails.run_up(1.2, 2.5), (1, 1000), seed=1)[0]
    ideal = ideal_sample(weibull3(2), 1000)
    for x in (ideal, run_up):
        assert blended(x).eta == max(Blend().explain(x), key=lambda part: part.weight).eta
    assert blended(ideal).eta <= 8 < blended(run_up).eta
    shared = Blend([(weibull3, LH(9), 4), (weibull3, LH(3), 3), (rayleigh_stokes, LH(3), 3)])
    assert blended(CRESTS, shared).eta == 3
    assert blended(CRESTS, Blend([(weibull3, MoM(), 1)])).eta is None


@pytest.mark.parametrize("dist", [weibull3, rayleigh_stokes, stats.genextreme, stats.gumbel_r])
def test_a_blend_of_one_fit_is_that_fit(dist):
    alone = lhdist.fit(dist, CRESTS, method=Blend([(dist, LH(10), 5)]))
    assert_allclose(alone, lhdist.fit(dist, CRESTS, method=LH(10)), rtol=1e-5)


@pytest.mark.parametrize(
    ("dist", "fixed"),
    [
        (rayleigh_stokes, {}),
        (stats.genpareto, {}),
        (stats.gamma, {}),
        (stats.gumbel_r, {}),
        (weibull3, {"floc": 0.5}),
        (weibull3, {"fc": 2}),
        (weibull3, {"fscale": 4}),
        (quadratic_weibull, {"fc": 1.8}),
    ],
)
def test_the_design_values_do_not_depend_on_the_family(dist, fixed):
    fit = lhdist.fit(dist, CRESTS, method=Blend(), **fixed)
    assert fit.exact
    assert_allclose(fit.isf(DESIGN), blended(CRESTS).isf(DESIGN), rtol=1e-6)
    assert {key: fit.params[key[1:]] for key in fixed} == fixed


@lenient
@pytest.mark.parametrize("dist", [quadratic_weibull, hermite, stats.kappa4])
def test_two_shapes_keep_the_design_values_and_mostly_meet_the_median(dist):
    x = tails.draw(tails.REFERENCE["second order"], (40, 1000), seed=1)
    fit, chances = lhdist.fit(dist, x, method=Blend(), axis=-1), np.c_[DESIGN]
    assert_allclose(fit.isf(chances), blended(x, axis=-1).isf(chances), rtol=1e-8)
    assert_allclose(fit.isf(0.1), np.quantile(x, 0.9, axis=-1), rtol=0.05)
    assert fit.exact.mean() > 0.3
    assert np.median(abs(fit.isf(0.5) / np.median(x, axis=-1) - 1)[fit.exact]) < 1e-5


def test_a_family_without_a_shape_says_when_it_misses_the_common_values_by_far():
    with pytest.warns(FitWarning, match="uniform follows the blend only for the rarest values"):
        fit = lhdist.fit(stats.uniform, CRESTS, method=Blend())
    assert not fit.exact
    assert_allclose(fit.isf(DESIGN), blended(CRESTS).isf(DESIGN))


@lenient
def test_a_family_whose_quantiles_overflow_at_extreme_shapes_is_fitted():
    fit = lhdist.fit(stats.genlogistic, CRESTS, method=Blend())
    assert_allclose(fit.isf(DESIGN), blended(CRESTS).isf(DESIGN))


def test_a_clipped_top_without_trimming_is_not_taken_for_the_truth():
    with pytest.warns(FitWarning, match=r"largest 15.0% of the values are equal.* give trim_top"):
        assert not blended(np.minimum(CRESTS, np.sort(CRESTS)[-150])).exact
    with pytest.raises(ValueError, match=r"values are equal.* give trim_top"):
        blended(np.minimum(CRESTS, np.sort(CRESTS)[20]))


def test_a_fixed_location_is_that_of_each_call():
    for loc in (0, -2):
        fit = blended(CRESTS, floc=loc, fc=2)
        assert fit.params["loc"] == loc
        assert fit.isf(1e-4) == pytest.approx(blended(CRESTS).isf(1e-4))


def test_a_family_that_cannot_bend_enough_keeps_the_design_values_and_says_so():
    broken = tails.draw(tails.limited(2, 0.1), (1, 1000), seed=1)[0]
    with pytest.warns(FitWarning, match="cannot bend .* keeps the values at 0.0001 and 0.001"):
        fit = blended(broken)
    assert not fit.exact
    mean = sum(part.weight * part.fit.isf(DESIGN) for part in Blend().explain(broken))
    assert_allclose(fit.isf(DESIGN), mean, rtol=1e-7)


@lenient
@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(8, 300), st.floats(-1e4, 1e4), st.floats(1e-2, 1e3))
def test_shifting_and_scaling_the_data_does_the_same_to_the_fit(seed, n, shift, factor):
    x = np.random.default_rng(seed).weibull(1.7, n)
    moved = blended(shift + factor * x).isf(DESIGN)
    assert_allclose((moved - shift) / factor, blended(x).isf(DESIGN), rtol=1e-5)


def test_a_batch_gives_what_its_samples_give_alone():
    rows = np.array([CRESTS, np.ones(1000), 2 * CRESTS[::-1], CRESTS])
    rows[3, 300:] = np.nan
    with pytest.warns(FitWarning, match="constant"):
        batch = blended(rows, axis=-1, nan_policy="omit")
    alone = blended(CRESTS), blended(2 * CRESTS), blended(CRESTS[:300])
    assert_allclose(np.array(batch)[:, [0, 2, 3]], np.transpose(alone), rtol=1e-8)
    assert_array_equal(batch.eta, [alone[0].eta, -1, alone[1].eta, alone[2].eta])


@lenient
def test_the_blend_beats_the_level_rule_on_the_held_out_tails():
    ratios, p = [], tails.top_of(1000)
    for seed, tail in enumerate(tails.HELD_OUT.values()):
        x, truth = tails.draw(tail, (150, 1000), seed), tails.quantile(tail, p)
        blend, auto = (blended(x, m, axis=-1).isf(p) - truth for m in (Blend(), LH("auto")))
        ratios.append(np.linalg.norm(blend) / np.linalg.norm(auto))
    assert stats.gmean(ratios) < 0.9
    assert max(ratios) < 1.35


@lenient
def test_trimming_sees_through_a_clipped_top():
    tail = tails.REFERENCE["second order"]
    x = np.minimum(tails.draw(tail, (200, 1000), seed=1), tails.quantile(tail, 0.03))
    plain, trimmed = (blended(x, Blend(trim_top=t), axis=-1).isf(0.001).mean() for t in (0, 3))
    assert plain < 0.85 * tails.quantile(tail, 0.001)
    assert trimmed == pytest.approx(tails.quantile(tail, 0.001), rel=0.05)
    own = Blend([(weibull3, LH(5), 1)], trim_top=3)
    assert_allclose(blended(x[0], own), weibull3.fit(x[0], method=LH(5, 3)), rtol=1e-5)


@lenient
@pytest.mark.parametrize("trim_top", [0, 3])
def test_short_samples_get_lower_levels_and_then_a_clear_error(trim_top):
    blend, least = Blend(trim_top=trim_top), 8 + trim_top
    for n in (least, least + 1, 16, 33):
        assert blended(CRESTS[:n], blend).success
        assert all(part.eta <= n / 2 for part in blend.explain(CRESTS[:n]) if part.weight)
    with pytest.raises(ValueError, match=f"at least {least} values, got {least - 1}"):
        blended(CRESTS[: least - 1], blend)
    with pytest.raises(ValueError, match=r"in the blend, LH\(eta=30.* lower eta"):
        blended(CRESTS[:20], Blend([(weibull3, LH(30), 1)], trim_top=trim_top))


class Fixed(Estimator):
    def __init__(self, scale):
        self.scale = scale

    def estimate(self, family, samples):
        return 0, self.scale


@lenient
def test_a_users_estimator_is_a_component_and_its_failure_is_named():
    def mean_of(*components):
        blend = Blend([(stats.expon, Fixed(scale), *rest) for scale, *rest in components])
        return lhdist.fit(stats.expon, CRESTS, method=blend).params["scale"]

    assert mean_of((1, 1), (3, 3)) == pytest.approx(2.5)
    # Against a scale of 1, one of 3 has a gap of 2 log(1000) / log(100), which is 3.
    assert mean_of((1, 1), (3, 1, 3)) == pytest.approx((1 + 3 / math.e) / (1 + 1 / math.e))
    with pytest.raises(ValueError, match=r"the blend's expon by Fixed\(scale=-1\) has no fit"):
        mean_of((1, 1), (-1, 1))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"components": 3}, TypeError, "must be a list"),
        ({"components": [LH(3)]}, TypeError, "family, estimator, weight"),
        ({"components": [(weibull3(2), LH(3), 1)]}, TypeError, "family, estimator, weight"),
        ({"components": []}, ValueError, "needs a component"),
        ({"components": [(weibull3, LH(3), 1, 0.1)]}, ValueError, "no tolerance"),
        ({"components": [(weibull3, LH(3), -1)]}, ValueError, "a weight must"),
        ({"components": [(weibull3, LH(3), np.nan)]}, ValueError, "a weight must"),
        ({"components": [(weibull3, LH(3), 1, 0)]}, ValueError, "a tolerance must"),
        ({"components": [(weibull3, MoM(), 1)], "trim_top": 2}, ValueError, "cannot be passed"),
        ({"components": [(weibull3, LH(3, 1), 1)], "trim_top": 2}, ValueError, "cannot be passed"),
        ({"components": [(weibull3, POT(0.2), 1)]}, ValueError, "only the peaks"),
        ({"trim_top": -1}, ValueError, "trim_top must"),
    ],
)
def test_bad_settings_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        blended(CRESTS, Blend(**arguments))


def test_a_blend_is_a_value_that_can_be_shown_and_pickled():
    own = Blend([(weibull3, LH(10), 2), [rayleigh_stokes, LH(0), 1, 0.2]], trim_top=2)
    assert repr(own) == (
        "Blend([(weibull3, LH(eta=10), 2), (rayleigh_stokes, LH(eta=0), 1, 0.2)], trim_top=2)"
    )
    assert blended(CRESTS, pickle.loads(pickle.dumps(own))) == blended(CRESTS, own)
    assert {Blend(), Blend()} == {Blend(trim_top=0)}


@lenient
def test_the_truth_passes_each_margin_in_a_few_samples_of_any_size():
    unseen = tails.random_tails(36, seed=7).values()
    truths = np.c_[[tails.quantile(tail, 1e-4) for tail in unseen]]
    values = np.array([tails.draw(tail, (1, 40_000), k) for k, tail in enumerate(unseen)])
    for n, count, trim_top in ((100, 40, 0), (250, 40, 0), (4000, 10, 0), (1000, 20, 3)):
        x, blend = values[..., : n * count].reshape(-1, count, n), Blend(trim_top=trim_top)
        low, high = (
            blended(x, margin(1.96), axis=-1).isf(1e-4)
            for margin in (blend.optimistic, blend.cautious)
        )
        for missed in (np.mean(low > truths), np.mean(high < truths)):
            assert 0.005 < missed < (0.1 if trim_top else 0.06)


@lenient
def test_the_margin_of_a_trimmed_blend_does_not_see_the_clipping():
    x = tails.draw(tails.REFERENCE["second order"], (30, 1000), seed=1)
    clipped, margin = np.minimum(x, np.sort(x)[:, [-20]]), Blend(trim_top=20).cautious(1.96)
    assert_allclose(*(blended(y, margin, axis=-1).isf(1e-4) for y in (x, clipped)), rtol=1e-9)


@lenient
@pytest.mark.parametrize("trim_top", [0, 3])
def test_the_blend_does_not_jump_as_the_sample_grows(trim_top):
    tail = tails.HELD_OUT["strong run-up"]
    for last in (32, 128, 181, 362, 512, 724, 2048):
        sizes = (last - 1, last, last + 1)
        samples = (tail(-np.log1p(-(np.arange(n) + 0.5) / n)) for n in sizes)
        found = [blended(x, Blend(trim_top=trim_top)).isf(1e-4) for x in samples]
        assert np.ptp(np.log(found)) < 3 / last


def test_intervals_reach_the_margin_and_grow_with_the_confidence():
    resampled = blended(CRESTS).bootstrap(1000, rng=1)
    ends = np.array([resampled.interval(lambda f: f.isf(1e-4), c) for c in (0.5, 0.9, 0.95, 0.99)])
    assert (np.diff(ends, axis=0) * [-1, 1] > 0).all()
    assert ends[2, 0] <= blended(CRESTS, Blend().optimistic(1.959)).isf(1e-4)
    assert ends[2, 1] >= blended(CRESTS, Blend().cautious(1.959)).isf(1e-4)
    gap = resampled.interval(lambda f: 20 - f.isf(1e-4))
    assert_allclose(20 - np.array(gap[::-1]), ends[2], rtol=1e-9)


@lenient
def test_intervals_are_seldom_too_low_when_the_family_is_wrong():
    tail, p = tails.HELD_OUT["quadratic run-up"], tails.top_of(1000)
    resampled = blended(tails.draw(tail, (50, 1000), seed=1), axis=-1).bootstrap(79, rng=1)
    truth, plain = tails.quantile(tail, p), np.quantile(resampled.replicates.isf(p), 0.975, axis=0)
    assert np.mean(resampled.interval(lambda f: f.isf(p)).high < truth) <= 0.1
    assert np.mean(plain < truth) > 0.3


@lenient
def test_intervals_are_seldom_too_high_for_a_tail_that_flattens():
    tail, p = tails.HELD_OUT["run-up, then breaking"], tails.top_of(1000)
    resampled = blended(tails.draw(tail, (40, 250), seed=1), axis=-1).bootstrap(79, rng=1)
    truth, plain = tails.quantile(tail, p), np.quantile(resampled.replicates.isf(p), 0.025, axis=0)
    assert np.mean(resampled.interval(lambda f: f.isf(p)).low > truth) <= 0.1
    assert np.mean(plain > truth) > 0.2
