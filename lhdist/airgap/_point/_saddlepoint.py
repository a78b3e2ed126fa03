"""The upper tail of a sum of b z + e z^2 over independent standard Gaussian variables z."""

import numpy as np

from lhdist._lib import Floats, Numbers

# The eigenvalues fall as the inverse square of their rank, so later terms are as good as Gaussian.
_CURVED_TERMS = 24
_BISECTIONS = 10


def saddlepoint_level(eigenvalues: Floats, squares: Floats, u: Numbers) -> Numbers:
    """The level that the sum exceeds as often as a standard Gaussian variable exceeds `u`.

    `squares` holds b^2, one row per point. With K the cumulant generating function, the level
    K'(t) has the Gaussian score w + ln(t sqrt(K'') / w) / w, where w^2 = 2 (t K' - K). This is
    Barndorff-Nielsen's form of the saddlepoint approximation, which stays accurate far out.
    """
    order = np.argsort(-abs(eigenvalues))
    curved, flat = order[:_CURVED_TERMS], order[_CURVED_TERMS:]
    sigma = np.sqrt(squares.sum(axis=-1) + 2 * np.sum(eigenvalues**2))
    rest = squares[..., flat].sum(axis=-1, keepdims=True) + 2 * np.sum(eigenvalues[flat] ** 2)
    e = np.append(eigenvalues[curved], 0)
    b2 = np.concatenate([squares[..., curved], rest], axis=-1)

    low, high = 0.01 / sigma, np.minimum(1000 / sigma, 1 / (2 * e.max()))  # K has a pole there
    for _ in range(_BISECTIONS):
        t = np.sqrt(low * high)
        level, w, score = _tilt(e, b2, t)
        low, high = np.where(score < u, t, low), np.where(score < u, high, t)
    # One Newton step, as d level / dw = w / t; then the mean of the terms taken as Gaussian.
    return level + (u - score) * w / t + eigenvalues[flat].sum()


def _tilt(e: Floats, b2: Floats, t: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """K'(t), w and the score, for K = sum of (ln d + b^2 t^2 d) / 2 with d = 1 / (1 - 2 e t)."""
    d = 1 / (1 - 2 * np.multiply.outer(t, e))
    b2_d = b2 * d
    k = (np.log(d).sum(axis=-1) + t**2 * b2_d.sum(axis=-1)) / 2
    level = d @ e + t * (b2_d * (1 + d)).sum(axis=-1) / 2
    variance = (d * d * (2 * e**2 + b2_d)).sum(axis=-1)
    w = np.sqrt(2 * (t * level - k))
    return level, w, w + np.log(t * np.sqrt(variance) / w) / w
