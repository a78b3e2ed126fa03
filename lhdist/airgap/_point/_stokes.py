"""First-order diffraction plus the second-order incident wave, by Kac and Siegert's method."""

import attrs
import numpy as np

from lhdist._lib import Floats, Numbers, RangeWarning, warn, whole_number
from lhdist.airgap._hull._transfer import Complexes, TransferFunction
from lhdist.airgap._point._prediction import HermitePrediction, gaussian_maximum, hermite_peak
from lhdist.airgap._point._response import LinearResponse
from lhdist.airgap._point._saddlepoint import saddlepoint_level
from lhdist.distributions import hermite
from lhdist.waves import GRAVITY, SeaState, check_cutoff, warn_if_breaking

_LOWEST_FREQUENCY = 0.5  # in peak frequencies; 2e-9 of the variance lies below
_FEWEST_FREQUENCIES = 50  # to resolve the spectral peak
_SIGMA_TOLERANCE = 0.03
_HERMITE_TOLERANCE = 0.05


@attrs.frozen(eq=False, kw_only=True)
class StokesSecondOrder(HermitePrediction):
    """The result of `stokes_second_order`."""

    first_order_sigma: Numbers
    saddlepoint_maximum: Numbers
    eigenvalues: Floats = attrs.field(repr=False)


def stokes_second_order(
    sea: SeaState,
    transfer: TransferFunction | None = None,
    duration: float = 10800.0,
    *,
    n_waves: Numbers | None = None,
    cutoff: float = 3.0,
    n_frequencies: int = 200,
) -> StokesSecondOrder:
    r"""Predict the maximum of the diffracted first-order wave plus the undisturbed second order.

    Parameters
    ----------
    sea : SeaState
        The incident sea.
    transfer : TransferFunction, optional
        With its phase relative to the incident wave at each point. Without it, the result is
        for the undisturbed wave.
    duration : float
        Length of the storm in seconds.
    n_waves : array_like, optional
        Replaces the number of first-order waves that `duration` gives.
    cutoff : float
        The spectrum is cut at this multiple of its peak frequency and scaled to Hs. The result
        depends on it: the second-order variance grows without bound as the cut rises.
    n_frequencies : int
        Number of wave components.

    Returns
    -------
    Prediction
        With `mean`, `sigma` (of both orders together), `first_order_sigma`, `skewness`,
        `kurtosis`, `c3`, `c4`, `kappa`, `saddlepoint_maximum` and `eigenvalues`.

    Warns
    -----
    RangeWarning
        If the result is more than 5% from `saddlepoint_maximum`, the components miss the
        first-order standard deviation by more than 3%, or the water is not deep.

    See Also
    --------
    statistical_correction : A method that needs no phase.
    relative_transfer : The transfer function relative to a moving deck.

    Notes
    -----
    In independent standard Gaussian variables :math:`z`, the elevation ([1]_, eqs. 18 to 21) is

    .. math:: \sum_j b_j z_j + e_j z_j^2

    where :math:`e` are the eigenvalues of the deep-water Stokes kernels, and :math:`b` is the
    transfer function projected on their eigenvectors. Its first four moments follow exactly, and
    a Hermite cubic with those moments gives the maximum. All points share one decomposition.

    Four moments can misjudge the tail where the first-order wave is weak. As a check,
    `saddlepoint_maximum` takes the same fractile from the whole distribution of the sum.

    References
    ----------
    .. [1] Sweetman, "Practical airgap prediction for offshore structures".

    Examples
    --------
    >>> result = stokes_second_order(SeaState(hs=14, tp=13.5, gamma=3))
    >>> print(f"{result.skewness:.3f} {result.kurtosis:.3f} {result.expected_maximum:.2f}")
    0.229 3.081 15.66
    """
    omega, scales = _components(sea, cutoff, n_frequencies)
    warn_if_breaking(sea)
    if transfer is None:
        linear = LinearResponse(sea.sigma, sea.n_waves(duration))
        forcing = scales.astype(complex)
    else:
        _warn_if_shallow(sea, transfer.depth)
        linear = LinearResponse.from_transfer(sea, transfer, duration)
        forcing = scales * transfer(omega)
    if n_waves is not None:
        linear = LinearResponse(linear.sigma, n_waves)

    eigenvalues, loadings = _decompose(omega, scales, forcing)
    # The cumulant of order n is the sum of (n-1)! 2^(n-1) e^n + n! 2^(n-3) b^2 e^(n-2).
    squares = loadings**2
    first_order_variance = squares.sum(axis=-1)
    variance = first_order_variance + 2 * np.sum(eigenvalues**2)
    skewness = (6 * (squares @ eigenvalues) + 8 * np.sum(eigenvalues**3)) / variance**1.5
    kurtosis = 3 + 48 * (squares @ eigenvalues**2 + np.sum(eigenvalues**4)) / variance**2
    first_order_sigma, sigma = np.sqrt(first_order_variance), np.sqrt(variance)
    _warn_if_unresolved(first_order_sigma / linear.sigma, cutoff, n_frequencies)

    c3, c4 = hermite.shapes_from_moments(skewness, kurtosis, method="exact")
    u = gaussian_maximum(linear.n_waves)
    maximum = sigma * hermite_peak(u, c3, c4)
    check = saddlepoint_level(eigenvalues, squares, u)
    _warn_if_tail_is_misjudged(maximum / check)
    return StokesSecondOrder(
        expected_maximum=maximum,
        n_waves=linear.n_waves,
        u=u,
        duration=duration if n_waves is None else None,
        hs=sea.hs,
        mean=linear.mean,  # zero: the eigenvalues sum to the set-down, and deep water has none
        sigma=sigma,
        skewness=skewness,
        kurtosis=kurtosis,
        c3=c3,
        c4=c4,
        kappa=hermite.kappa(c3, c4),
        first_order_sigma=first_order_sigma,
        saddlepoint_maximum=check,
        eigenvalues=eigenvalues,
    )


def _components(sea: SeaState, cutoff: float, count: int) -> tuple[Floats, Floats]:
    """Frequencies, and the standard deviation of the wave at each."""
    check_cutoff(cutoff)
    count = whole_number(count, "n_frequencies", _FEWEST_FREQUENCIES)
    # Cells widen with the frequency, so that a high cut does not starve the peak.
    edges = sea.peak_frequency * np.geomspace(_LOWEST_FREQUENCY, cutoff, count + 1)
    omega = (edges[:-1] + edges[1:]) / 2
    variances = sea.spectrum(omega) * np.diff(edges)
    return omega, sea.sigma * np.sqrt(variances / variances.sum())


def _decompose(omega: Floats, scales: Floats, forcing: Complexes) -> tuple[Floats, Floats]:
    """The eigenvalues e, and the loadings b of each point.

    With amplitudes scales * (x + i y), the second order is x'(D + S)x + y'(D - S)y, where S is
    the sum kernel (k1 + k2) / 4 and D the difference kernel -|k1 - k2| / 4. Both are real, so
    the problem of size 2n splits in two: D + S is min(k1, k2) / 2, and D - S is -max(k1, k2) / 2.
    """
    k = omega**2 / GRAVITY
    kernels = np.array([np.minimum.outer(k, k), -np.maximum.outer(k, k)])
    eigenvalues, (in_phase, quadrature) = np.linalg.eigh(kernels * np.outer(scales, scales / 2))
    # Copies, as older numpy multiplies strided views without BLAS.
    loadings = [forcing.real.copy() @ in_phase, -forcing.imag @ quadrature]
    return eigenvalues.ravel(), np.concatenate(loadings, axis=-1)


def _warn_if_shallow(sea: SeaState, depth: float) -> None:
    if depth < sea.wavelength / 2:
        warn(
            f"the depth, {depth:.4g} m, is under half the peak wavelength of {sea.wavelength:.4g} "
            "m; the second-order corrections are for deep water and may be too low here",
            RangeWarning,
        )


def _warn_if_unresolved(ratio: Numbers, cutoff: float, count: int) -> None:
    """`ratio` is the first-order sigma of the components over that of the whole spectrum."""
    worst = np.ravel(ratio)[np.argmax(abs(ratio - 1))]
    if abs(worst - 1) > _SIGMA_TOLERANCE:
        warn(
            f"{count} components up to {cutoff:g} times the peak frequency give {worst:.0%} of the "
            "first-order standard deviation; raise cutoff if the response lies at higher "
            "frequencies, or n_frequencies if it has a narrow resonance",
            RangeWarning,
        )


def _warn_if_tail_is_misjudged(ratio: Numbers) -> None:
    """`ratio` is the Hermite maximum over the saddlepoint maximum."""
    errors = np.ravel(ratio) - 1
    count = np.sum(abs(errors) > _HERMITE_TOLERANCE)
    if count:
        row = np.argmax(abs(errors))
        where = (
            f" at {count} of {errors.size} points, worst in row {row}" if errors.size > 1 else ""
        )
        warn(
            f"four moments do not describe the upper tail{where}: the Stokes maximum is "
            f"{abs(errors[row]):.0%} {'below' if errors[row] < 0 else 'above'} its "
            "saddlepoint_maximum, and its quantiles are in doubt too; take the higher of the two, "
            "or simulate the point (lhdist.waves.simulate)",
            RangeWarning,
        )
