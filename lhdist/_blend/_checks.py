"""What can be wrong with a blend's fit, and how that is told."""

from collections.abc import Sequence

import attrs
import numpy as np

from lhdist._blend._components import Component
from lhdist._blend._tail import START, quantiles_of
from lhdist._lib import Bools, Floats
from lhdist.estimators import Estimate, Family

#: A fit that misses the start of the blend's tail by this share of its rise is not exact.
_FAR = 0.25

#: So many equal values at the top are no chance, even in a resample.
_TIES = 10


def checked_at_start(family: Family, found: Estimate, start: Floats, rise: Floats) -> Estimate:
    """Marks the fits that miss the tail's start by far, for want of a parameter to meet it."""
    [reached] = quantiles_of(family, found, np.array([START]))
    if not (far := abs(reached - start) > _FAR * rise).any():
        return found
    message = (
        f"{family.name} follows the blend only for the rarest values: at the exceedance "
        f"probability {START:g} it gives {reached[far][0]:.4g}, and the blend {start[far][0]:.4g}; "
        "for a closer fit, use a family with three free parameters"
    )
    return _marked(found, far, "inexact", message)


def checked_for_clipping(found: Estimate, samples: Floats) -> Estimate:
    """Marks the fits of samples with a flat top, which the high levels would take for the truth."""
    if samples.shape[1] <= _TIES or not (flat := samples[:, -_TIES] == samples[:, -1]).any():
        return found
    first = samples[flat.argmax()]
    share = np.mean(first == first[-1])
    message = (
        f"the largest {share:.1%} of the values are equal, as in a record cut off by the deck, "
        "which makes the blend too low; give trim_top, 1 for each percent and at least 2"
    )
    failed = np.isnan(found.params[:, -1])
    failure = message if (flat & failed).any() else found.failure
    return attrs.evolve(_marked(found, flat, "clipped", message), failure=failure)


def with_failures(
    found: Estimate, parts: Sequence[Component], estimates: Sequence[Estimate]
) -> Estimate:
    """Passes on that a component has no fit, or a doubtful one. A nearest fit is no doubt."""
    for part, estimate in zip(parts[::-1], estimates[::-1], strict=True):  # the first is named
        if estimate.exact.all() and not np.isnan(estimate.params).any():
            continue
        name = f"the blend's {part.family.name} by {part.estimator!r}"
        if (failed := np.isnan(estimate.params).any(-1)).any():
            found = attrs.evolve(found, failure=_told(f"{name} has no fit", estimate.failure))
        if (doubtful := ~estimate.exact & ~failed & (estimate.kind != "nearest")).any():
            message = _told(f"{name} is not exact", estimate.message)
            found = _marked(found, doubtful, "inexact", message)
    return found


def _told(fault: str, reason: str) -> str:
    return f"{fault}: {reason}" if reason else fault


def _marked(found: Estimate, flags: Bools, kind: str, message: str) -> Estimate:
    kinds = np.where(flags, kind, found.kind)
    return attrs.evolve(found, exact=found.exact & ~flags, message=message, kind=kinds)
