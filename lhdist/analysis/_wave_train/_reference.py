"""How far the incident crests differ from Forristall's, which are the correction's reference."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from lhdist._lib import Floats
from lhdist.analysis._design import chance_in
from lhdist.waves import Finding, Severity

#: Forristall's crests differ by up to this share from those of simulated second-order seas.
REFERENCE_ERROR = 0.01
#: Real design crests often stand this much above his, which one record cannot tell from luck.
USUAL_EXCESS = 0.05

#: The mean of the highest share of n crests scatters by these amounts over the root of n, in
#: simulated JONSWAP seas of a given standard deviation.
SCATTER = {0.1: 0.4, 0.01: 1.1}
#: A departure is beyond chance at this many standard errors, or at this probability.
STANDARD_ERRORS, TOO_RARE = 3.0, 0.002


def allowance(crests: Floats, model: Any, height: float, errors: float) -> tuple[float, float]:
    """How far below and above the model's `height` the true one may lie, as logarithms.

    The highest tenth of the crests shows the model's error with little luck in it. That error
    comes from non-linearity, so as a share it grows with the height.
    """
    measured, expected = _highest(crests, model, 0.1)
    growth, excess = height / expected, math.log(measured / expected)
    most = excess + errors * SCATTER[0.1] / math.sqrt(crests.size)
    return max(-growth * excess, 0.0), max(growth * most, math.log1p(USUAL_EXCESS))


def check_crests(crests: Floats, model: Any) -> Iterator[Finding]:
    """Report incident crests that differ from the model's by more than chance."""
    if departure := _departure(crests, model):
        evidence, higher = departure
        effect = "may take away real height" if higher else "may add height that is not real"
        yield Finding(
            "incident_departs",
            Severity.WARNING,
            f"the incident crests differ from Forristall's by more than chance: {evidence}. The "
            f"correction for the wave train {effect}; check --depth, --short-crested and the probe",
        )


def _departure(crests: Floats, model: Any) -> tuple[str, bool] | None:
    n, top = crests.size, crests.max()
    for share, scatter in SCATTER.items():
        ratio = np.divide(*_highest(crests, model, share))
        if abs(math.log(ratio)) > STANDARD_ERRORS * math.hypot(scatter / n**0.5, REFERENCE_ERROR):
            side = "higher" if ratio > 1 else "lower"
            return f"the highest {share:.0%} of them are {abs(ratio - 1):.0%} {side}", ratio > 1
    if (chance := chance_in(n, float(model.sf(top)))) < TOO_RARE:
        return f"the highest, {top:.4g} m, has a chance of only {chance:.1g}", True
    return None


def _highest(crests: Floats, model: Any, share: float) -> tuple[float, float]:
    """The mean of that share of the crests, as measured and by the model."""
    count = math.ceil(share * crests.size)
    expected = model.isf((np.arange(count) + 0.5) / crests.size)
    return float(np.sort(crests)[-count:].mean()), float(expected.mean())
