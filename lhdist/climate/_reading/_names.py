"""What people call the columns of a table of sea states."""

import math
import re

from lhdist._lib import DEGREES, METRES
from lhdist.records import SECONDS, Quantity, RecordError

_WAVE = "(?:seasurface)?(?:total(?:sea)?)?(?:waves?)?"
#: Words that archives and contours add to a name, such as the number of a site.
_ADDED = (
    "(?:total|combined|observed|obs|contour)?(?:{})"
    r"(?:total|tot|contour|values?|mid(?:dle)?|cent(?:er|re)|bins?|class|range|\d+)?"
)
#: Not minutes, or "Tp min" would be in those.
_SECONDS = {unit: size for unit, size in SECONDS.items() if size <= 1}
_HOURS = dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1.0)
#: Of a column of shares. A size below 1 is a share of all time; with 1, the sum decides.
_SHARE_UNITS = (
    dict.fromkeys(("%", "percent", "pct"), 0.01)
    | dict.fromkeys(("‰", "per mille", "permille", "ppt"), 0.001)
    | {f"{hours}/{year}": 1 / 8766 for hours in _HOURS for year in ("a", "y", "yr", "year")}
    | {"hours per year": 1 / 8766}
    | _HOURS
)


def _named(name: str, usual: str, others: str, units: dict[str, float]) -> Quantity:
    spellings = (usual, f"{usual}|{others}", _ADDED.format(f"{usual}|{others}"))
    return Quantity(name, spellings, units, is_small=True)


HS = _named(
    "hs",
    "hs|hm0",
    rf"hmo|hsig|hsign|h13|swh|wvht|vhm0|whth|wavehs|waveheightsignificant|{_WAVE}sig(?:n|nificant)?{_WAVE}(?:height|ht)"
    "(?:ofcombinedwindwavesandswell)?|spectralsignificantwaveheight(?:hm0)?",
    METRES,
)
#: By preference.
PERIODS = (
    _named(
        "tp",
        "tp",
        rf"(?:t|period)tp|tpeak|periodpeak|tps|rtp|dpd|pp1d|pwp|vtpk|wavetp|(?:spectral)?{_WAVE}(?:peak|dominant)"
        rf"(?:spectral)?{_WAVE}period|{_WAVE}periodatvariancespectraldensitymaximum",
        _SECONDS,
    ),
    _named(
        "tz",
        "tz|tm02",
        rf"(?:t|period)tz|t02|t2|tm2|apd|mp2|vtm02|wavetz|{_WAVE}(?:mean|average)?zero(?:up|down)?cross(?:ing)?"
        rf"(?:mean)?{_WAVE}period|{_WAVE}meanperiodfrom\w*secondfrequencymoment",
        _SECONDS,
    ),
    _named(
        "te",
        "te",
        rf"(?:t|period)te|tm10|tmm10|t0m1|vtm10|{_WAVE}(?:mean)?energy{_WAVE}period"
        rf"|{_WAVE}meanperiodfrom\w*inversefrequencymoment",
        _SECONDS,
    ),
    _named(
        "tm01", "tm01", rf"t01|t1|tm1|mp1|{_WAVE}meanperiodfrom\w*firstfrequencymoment", _SECONDS
    ),
)
PEAK_FREQUENCY = Quantity(
    "fp",
    (
        f"fp|(?:spectral)?{_WAVE}peak{_WAVE}frequency|{_WAVE}frequencyatvariancespectraldensitymaximum",
    ),
    dict.fromkeys(("hz", "1/s", "s-1", "s^-1"), 1.0) | {"rad/s": 1 / math.tau},
    is_small=True,
)
#: A period that does not say which it is.
ANY_PERIOD = Quantity(
    "period",
    (f"{_WAVE}(?:mean|average)?{_WAVE}period|mwp|tm|tmean|tavg|ta|waveta", "t|per"),
    _SECONDS,
    is_small=True,
)
SHARE = Quantity(
    "share",
    (
        "shares?|shareoftime|probability|prob|fraction|p",
        "(?:time|frequency|freq|occurr?[ea]nces?|probability)?(?:percent(?:age)?|permille)"
        "(?:of)?(?:time|occurr?[ea]nce)?|proportion|relativefrequency|fractionoftime"
        "|jointprobability|(?:probability|frequency)ofoccurr?[ea]nce",
        "occurr?[ea]nces?|occ|counts?|(?:number|no|n)(?:of)?(?:occurr?[ea]nces|obs\\w*|seastates)"
        "|observations|weights?|hours(?:peryear)?",
    ),
    _SHARE_UNITS,
)
#: In the name of a column that holds one edge of a class, as in Hs_lower.
EDGE = re.compile(
    r"(?i)[_ ]*\(?(?<![a-z])(?:(?P<low>lower|low|lo|min|from|left)|upper|high|hi|max|to|right)"
    r"(?:[_ ](?:edge|limit|bound))?(?![a-z])\)?"
)
#: The rank of those names of `SHARE` that may as well be counts.
COUNTS = 2
COLUMNS = (
    Quantity("name", ("name|point|label|id",), None),
    HS,
    *PERIODS,
    PEAK_FREQUENCY,
    ANY_PERIOD,
    Quantity("gamma", ("gamma", "γ|peakenhancement(?:factor)?|jonswapgamma")),  # noqa: RUF001
    Quantity("heading", ("heading",), DEGREES),
    SHARE,
)


def chosen_period(source: str, stated: list[str], period: str | None, subject: str) -> str:
    """The period that the table states, or else the caller. `subject` is what holds it."""
    if period is None and not stated:
        raise RecordError(
            f"{source} does not say which period {subject}; pass period= (--period) as tp for the "
            "peak period, tz for the zero-crossing period or te for the energy period"
        )
    if period is not None and stated and period not in stated:
        raise RecordError(
            f"{source} says that it holds {stated[0].title()}, which contradicts "
            f"period={period!r} (--period {period}); leave that out, or correct the table"
        )
    return period or stated[0]
