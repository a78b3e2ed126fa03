"""The spectral moments of the upwell in any number of seas, from a table over their spectra."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from lhdist._lib import Floats, Ints, RangeWarning, warn
from lhdist.airgap._deck._relative import DeckWaves
from lhdist.airgap._hull._headings import spreading_weights
from lhdist.airgap._hull._surface import named
from lhdist.airgap._point._response import products, spectral_weights
from lhdist.climate import Climate
from lhdist.waves import SeaState

#: How many pairs of a sea and a heading, times their points, are in memory at once.
CASES_AT_ONCE = 100_000
#: Up to this many different spectra are each computed. More are interpolated on a grid.
_MOST_SPECTRA = 400
#: Of ln(Tp) and ln(gamma). Cubics on this grid give sigma within 1e-4, also across a resonance.
_PERIOD_STEP, _GAMMA_STEP = 0.02, 0.4
#: Of the estimated error in sigma. Across a resonance, the true one can be several times larger.
_LARGEST_DOUBT = 0.03
#: Of Hs^2, for a point that follows the water exactly.
_LEAST_VARIANCE = 1e-24


class DeckMoments:
    """The variance and the mean frequency of the upwell, by sea, heading and point.

    The moments grow as Hs^2 and are smooth in Tp and gamma. So they are kept only for a few
    spectra of unit height, and each sea is a weighted sum of those.

    `own` gives each sea one of the `headings`, by its index. The axis of the headings then has
    the length 1.
    """

    def __init__(
        self,
        waves: DeckWaves,
        site: Climate,
        headings: Floats,
        asymmetry: Floats,
        spreading: float | None,
        own: Ints | None = None,
    ) -> None:
        self._hs, self._tp = site.hs, site.tp
        self._points, self._headings, self._own = waves.points, headings, own
        spectra, self._weights = _interpolation(site.tp, site.gamma)
        m0, m2, doubt = _spread(spectra, waves, headings, asymmetry, spreading)
        # Where the deck follows the water, a large share of next to nothing is of no concern.
        errors = np.sqrt(1 + doubt / np.maximum(m0, (0.1 / 4) ** 2)) - 1
        self._errors, self._doubtful_points = errors.max(axis=-1), errors.argmax(axis=-1)
        self._table = np.array([m0, m2])
        if own is not None:  # each pair of a spectrum and a heading acts as a spectrum
            weights = self._weights
            columns = weights.indices * headings.size + np.repeat(own, np.diff(weights.indptr))
            shape = (own.size, len(spectra) * headings.size)
            self._weights = sparse.csr_array((weights.data, columns, weights.indptr), shape)
            self._table = self._table.reshape(2, shape[1], 1, -1)

    @property
    def n_headings(self) -> int:
        """At how many headings each sea is tried."""
        return self._table.shape[2]

    @property
    def n_points(self) -> int:
        return len(self._points)

    def at(self, rows: Ints, points: slice) -> tuple[Floats, Floats]:
        """Sigma in metres, and the up-crossings in a second."""
        weights = self._weights[rows]
        m0, m2 = (
            (weights @ table.reshape(len(table), -1)).reshape(-1, *table.shape[1:])
            for table in self._table[..., points]
        )
        np.maximum(m0, _LEAST_VARIANCE, out=m0)
        np.maximum(m2, _LEAST_VARIANCE, out=m2)
        return self._hs[rows, None, None] * np.sqrt(m0), np.sqrt(m2 / m0) / (2 * np.pi)

    def reach(self, duration: float, fractile: float) -> Floats:
        """At each point, a bound on that fractile of the largest upwell over Hs, in any sea."""
        m0, m2 = np.maximum(self._table, _LEAST_VARIANCE)
        n_waves = duration / (2 * np.pi) * np.sqrt(m2 / m0)
        squares = 2 * m0 * np.maximum(np.log(n_waves / -math.log(fractile)), 1)
        return 1.05 * np.sqrt(squares.max(axis=(0, 1)))  # a cubic can rise above its nodes

    def warn_if_sparse(self, rows: Ints) -> None:
        """Warn if the tables' frequencies do not resolve the response to one of these seas."""
        weights = self._weights[rows]
        errors = weights @ self._errors.reshape(weights.shape[1], -1)
        if not (doubtful := self._tp[rows][errors.max(axis=1) > _LARGEST_DOUBT]).size:
            return
        row, heading = np.unravel_index(errors.argmax(), errors.shape)
        point = self._doubtful_points.reshape(weights.shape[1], -1)[
            weights[[row]].argmax(), heading
        ]
        angle = self._headings[heading if self._own is None else self._own[rows[row]]]
        low, high = doubtful.min(), doubtful.max()
        warn(
            "the computed frequencies are too sparse, or stop too soon, for seas with Tp "
            f"{low:.3g}{f' to {high:.3g}' if high > low else ''} s: sigma may be wrong by "
            f"{errors.max():.0%} or more at the point {named(self._points[[point]])}, heading "
            f"{angle:g}, Tp {self._tp[rows[row]]:.3g} s. Compute more periods from "
            f"{0.4 * low:.2g} to {1.5 * high:.2g} s",
            RangeWarning,
            "sparse_frequencies",
        )


def _interpolation(tp: Floats, gamma: Floats) -> tuple[Floats, sparse.csr_array]:
    """Rows of (Tp, gamma), and the matrix that takes values in those spectra to the seas."""
    pairs, columns = np.unique(tp + 1j * gamma, return_inverse=True)
    weights = np.ones((tp.size, 1))
    if pairs.size > _MOST_SPECTRA:
        (periods, i, a), (gammas, j, b) = _cubics(tp, _PERIOD_STEP), _cubics(gamma, _GAMMA_STEP)
        weights = (a[:, :, None] * b[:, None]).reshape(tp.size, -1)
        nodes = (i[:, :, None] * gammas.size + j[:, None]).ravel()
        used = np.bincount(nodes, minlength=periods.size * gammas.size) > 0
        pairs, columns = (periods[:, None] + 1j * gammas).ravel()[used], (used.cumsum() - 1)[nodes]
    starts = np.arange(0, weights.size + 1, weights.shape[1])
    matrix = sparse.csr_array((weights.ravel(), columns, starts), (tp.size, pairs.size))
    return np.column_stack([pairs.real, pairs.imag]), matrix


def _cubics(values: Floats, step: float) -> tuple[Floats, Ints, Floats]:
    """A grid that is even in the logarithm, with each value's four nodes and their weights."""
    low, high = values.min(), values.max()
    if low == high:
        return values[:1], np.zeros((values.size, 1), np.intp), np.ones((values.size, 1))
    cells = max(math.ceil(math.log(high / low) / step), 3)
    place = np.log(values / low) * (cells / math.log(high / low))
    first = np.clip(place.astype(np.intp) - 1, 0, cells - 3)
    a, b, c, d = place - first - np.arange(4)[:, None]
    weights = np.column_stack([-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6])
    return np.geomspace(low, high, cells + 1), first[:, None] + np.arange(4), weights


def _spread(
    spectra: Floats, waves: DeckWaves, headings: Floats, asymmetry: Floats, spreading: float | None
) -> Floats:
    for each in headings:
        waves.require(each)
    if spreading is not None and not 0 < spreading < math.inf:
        raise ValueError(f"spreading is the exponent n of cos^n, above 0, or None; got {spreading}")
    if spreading is None or not waves.tables:  # with no table, every heading is alike
        return _long_crested(spectra, waves, headings, asymmetry)
    known = waves.headings
    weights = spreading_weights(known, headings, spreading)
    used = weights.any(axis=0)
    return weights[:, used] @ _long_crested(spectra, waves, known[used], asymmetry)


def _long_crested(spectra: Floats, waves: DeckWaves, headings: Floats, asymmetry: Floats) -> Floats:
    """m0, m2 and the estimated error of m0 for Hs = 1, each by spectrum, heading and point."""
    size = waves.omega.size
    each = [spectral_weights(SeaState(1, *shape), waves.omega)[:2] for shape in spectra]
    weights = np.stack(each, axis=1)
    at_knots = weights[0, :, :size] + np.pad(weights[0, :, size:], [(0, 0), (0, 1)])
    moments = np.empty((3, len(spectra), headings.size, len(waves.points)))
    for index, heading in enumerate(headings):
        values, error = waves.elevation(heading, asymmetry)
        modulus = np.abs(values)
        moments[:2, :, index] = weights @ products(modulus).T
        moments[2, :, index] = at_knots @ (error * (2 * modulus + error)).T
    return moments
