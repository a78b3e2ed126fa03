"""Slow, exact and independent answers, straight from the papers' formulas."""

from fractions import Fraction
from math import comb

import mpmath as mp
import numpy as np


def exact_sample_lh_moments(values, eta, trim_top=0, orders=(1, 2, 3, 4)):
    """Xiao eqs. 14 to 17, and their trimmed form, in exact fractions."""
    x, n = [Fraction(v) for v in sorted(values)], len(values)

    def moment(r):
        weights = (
            sum(
                (-1) ** k
                * comb(r - 1, k)
                * comb(i, r + eta - k - 1)
                * comb(n - 1 - i, trim_top + k)
                for k in range(r)
            )
            for i in range(n)
        )
        return sum(w * v for w, v in zip(weights, x, strict=True)) / (
            r * comb(n, r + eta + trim_top)
        )

    return np.array([float(moment(r)) for r in orders])


def exact_weibull_lh_moments(c, eta, loc=0, scale=1):
    """Xiao eqs. 23 to 26, with enough digits for their cancellation."""
    with mp.workdps(40 + eta // 2):
        power = 1 / mp.mpf(c)
        terms = [(-1) ** j * mp.mpf(j + 1) ** -power for j in range(eta + 4)]
        sums = [
            sum(t * comb(eta + 1, j + 1) for j, t in enumerate(terms)),
            sum(t * comb(eta + 1, j) for j, t in enumerate(terms)) * (eta + 2) / 2,
            sum(t * comb(eta + 2, j) * (j + 2) for j, t in enumerate(terms)) * (eta + 3) / 6,
            sum(t * comb(eta + 3, j) * (j + 2) * (j + 3) for j, t in enumerate(terms))
            * (eta + 4)
            / 24,
        ]
        moments = np.array([float(scale * mp.gamma(1 + power) * s) for s in sums])
    return moments + np.array([loc, 0, 0, 0])


def sample_with(moments, start, eta):
    """The sorted sample nearest to `start` whose first LH-moments are `moments`.

    It is bent by a smooth function of the rank, so that it stays sorted.
    """
    orders = range(1, len(moments) + 1)
    start = np.sort(start)
    bends = np.vander(np.linspace(0, 1, len(start)) ** (1 + eta / 4), len(moments)).T + start
    slopes = np.transpose([exact_sample_lh_moments(bend, eta, orders=orders) for bend in bends])
    here = exact_sample_lh_moments(start, eta, orders=orders)
    sample = start + np.linalg.solve(slopes - here[:, None], moments - here) @ (bends - start)
    assert (np.diff(sample) > 0).all()
    return sample


def ideal_sample(frozen, n=400):
    return frozen.ppf((np.arange(n) + 0.5) / n)
