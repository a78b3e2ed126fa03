"""The sentences and the table of a deck check, which its text and its page share.

A case is a return period in years, or None for the worst single sea.
"""

from typing import Any

import numpy as np

from lhdist._lib import counted
from lhdist.airgap import Calibration, DeckCheck
from lhdist.climate import YEAR, Climate
from lhdist.plot import percent

DISCLAIMER = "This is an estimate from linear theory. It claims compliance with no standard."
_LONG_WAVE_CHECK = {
    True: "passed",
    False: "FAILED",
    None: "found no fault, but could not be completed",
}


def facts(
    check: DeckCheck, paths: dict[str, tuple[str, ...]], *, simulated: bool
) -> list[tuple[str, str]]:
    """The inputs, each with a label."""
    settings, files = check.settings, {role: _files(each) for role, each in paths.items()}
    motions = "none; the platform is fixed"
    if settings["moving"]:
        source = "a simulated platform" if simulated else files.get("motions", "as given")
        checked = _LONG_WAVE_CHECK[settings["follows_long_waves"]]
        motions = f"{source}; the long-wave check {checked}"
    low, high = check.asymmetry.min(), check.asymmetry.max()
    surface = [
        "the undisturbed wave" if settings["surface"] == "undisturbed" else "computed",
        "deep water" if settings["depth"] is None else f"depth {settings['depth']:g} m",
        f"asymmetry factor {low:.4g}" + (f" to {high:.4g}" if high > low else ""),
    ]
    if "surface" in files:
        surface[0] += f", from {files['surface']}"
    count = settings["n_seas"]
    seas = [
        f"{count:,} sea state{'s' * (count > 1)} of {settings['duration'] / 3600:.3g} h"
        + (f" from {files['seas']}" if "seas" in files else ""),
        f"cos^{settings['spreading']:g} spreading" if settings["spreading"] else "long-crested",
    ]
    if (share := settings["total_share"]) is not None:
        seas.append(f"{100 * share:.4g}% of all time")
    found = {
        "Motions": motions,
        "Surface": "; ".join(surface),
        "Seas": "; ".join(seas),
        "Read as": settings.get("description"),
        "Storms": _storms(check),
        "Tests": files.get("tests"),
        "Headings": _headings(check),
        "Tilt": "; ".join(
            f"{kind} {_tilt(angles)}"
            for kind in ("mean", "slow")
            if np.any(angles := settings[f"{kind}_inclination"])
        ),
    }
    return [(label, text) for label, text in found.items() if text]


def _files(paths: tuple[str, ...]) -> str:
    return ", ".join(paths) if len(paths) < 4 else f"{len(paths)} files, {paths[0]} to {paths[-1]}"


def hindcast_numbers(check: DeckCheck) -> dict[str, Any]:
    names = {"years_of_data": "years", "n_storms": "n_storms", "threshold": "threshold"}
    return {column: getattr(check.storms, name, None) for column, name in names.items()}


def _storms(check: DeckCheck) -> str:
    if check.storms is None:
        return ""
    return (
        "{n_storms} in {years:.1f} years of data, above the threshold Hs {threshold:.3g} m; "
        "fitted with {family} by {method}"
    ).format(**check.storms.to_dict())


def _headings(check: DeckCheck) -> str:
    settings = check.settings
    if not (headings := settings["headings"]):
        return ""
    text = ", ".join(f"{heading:g}" for heading in headings) + " degrees"
    if len(headings) > 8:
        text = f"{len(headings)}, from {min(headings):g} to {max(headings):g} degrees"
    if turned := round(settings.get("headings_rounded_by", 0), 1):
        return f"{text}; each sea takes the one nearest to its own, at most {turned:g} degrees away"
    if settings["headings_by_sea"]:
        return f"{text}; each sea has its own"
    if len(headings) > 1 and check.storms is not None:
        return f"{text}; each storm keeps one, and no direction is taken as more likely"
    if len(headings) > 1 and check.shares is not None:
        return f"{text}; no direction is taken as more likely"
    return text


def _tilt(angles: float | list[float]) -> str:
    if isinstance(angles, list):
        return "roll {:g} and pitch {:g} degrees".format(*angles)
    return f"{angles:g} degrees in the worst direction"


def table(check: DeckCheck, cases: list[float | None]) -> list[list[str]]:
    """The header, then the points from the worst in the first case on."""
    columns: list[tuple[str, list[str] | None]] = [
        ("Point", list(check.names)),
        ("x", _cells(check.points[:, 0], "zg")),
        ("y", _cells(check.points[:, 1], "zg")),
        ("Gap", _cells(check.air_gap)),
        ("Factor", _cells(check.asymmetry if tests(check) else None)),
    ]
    for years in cases:
        above, below = (">=", "<=") if _is_bound(check, years) else ("", "")
        columns += [
            (
                "Upwell" if years is None else f"{years:,g} yr",
                _cells(check.upwell_at(years), sign=above),
            ),
            ("Margin", _cells(check.margin_at(years), sign=below)),
        ]
        if ends := _interval(check, years):
            sign = above if check.air_gap is None else below
            pairs = zip(*ends, strict=True)
            spans = [f"{sign}{a:z.1f} to {b:z.1f}" if a <= b else "-" for a, b in pairs]
            columns.append(("95% interval", spans))
        if years is None:
            seas = [check.seas[index] for index in check.sea]
            columns += [
                ("Hs", _cells([sea.hs for sea in seas], ".4g")),
                ("Tp", _cells([sea.tp for sea in seas], ".4g")),
                ("Heading", _cells(check.heading, "zg")),
            ]
    shown = [[title, *cells] for title, cells in columns if cells is not None]
    return [[cells[row] for cells in shown] for row in (0, *1 + check.order_at(cases[0]))]


def _cells(values: Any, form: str = ".2f", sign: str = "") -> list[str] | None:
    return None if values is None else [sign + format(value, form) for value in values]


def _is_bound(check: DeckCheck, years: float | None) -> bool:
    return years is not None and bool(np.any(check.is_lower_bound.get(years)))


def _interval(check: DeckCheck, years: float | None) -> tuple[Any, ...]:
    """Of the margin, or else of the upwell. It is empty, or NaN, where there is none."""
    ends = (years and check.intervals.get(years)) or check.test_intervals.get(years) or ()
    return ends if check.air_gap is None else tuple(check.air_gap - end for end in ends[::-1])


def _may_reach(check: DeckCheck, years: float | None) -> int:
    """How many points the water reaches, or may reach within their intervals."""
    margins = check.margin_at(years)
    return (
        0 if margins is None else int(np.less([margins, *_interval(check, years)], 0).any(0).sum())
    )


def _headline(check: DeckCheck, years: float | None) -> str:
    worst, margins = check.order_at(years)[0], check.margin_at(years)
    kind, is_bound = "" if years is None else f"{years:,g}-year ", _is_bound(check, years)
    upwell = f"{check.upwell_at(years)[worst]:.2f} m"
    text = f"Highest {kind}upwell: {'at least ' * is_bound}{upwell}"
    if margins is not None:
        text = f"Smallest {kind}margin: {'at most ' * is_bound}{margins[worst]:.2f} m"
    text += f" at {point(check, worst)}"
    if margins is not None and is_bound:
        text += f", where the upwell is at least {upwell}"
    if (ends := [end[worst] for end in _interval(check, years)]) and np.isfinite(ends).all():
        cause = "" if years in check.intervals else "from the test alone, "
        of = " for the margin" * (is_bound and margins is not None)
        text += f" ({cause}95% interval {ends[0]:.2f} to {ends[1]:.2f} m{of})"
    return text


def _reached(check: DeckCheck, count: int) -> str:
    return f"{count} of {counted(len(check.names), 'point')}" if count else "no point"


def return_period(check: DeckCheck, years: float) -> str:
    text, margins = f"{_headline(check, years)}.", check.margin_at(years)
    count = 0 if margins is None else int(np.sum(margins < 0))
    if _is_bound(check, years):
        text += f" The water reaches at least {_reached(check, count)}." * bool(count)
        return f"{text} The table of seas is too short for this return period."
    if margins is None:
        return text
    return text + _reach(check, years)


def _reach(check: DeckCheck, years: float | None) -> str:
    assert check.air_gap is not None
    count, possible = int(np.sum(check.upwell_at(years) > check.air_gap)), _may_reach(check, years)
    text = f" The water reaches {_reached(check, count)}."
    if possible > count:
        text *= bool(count)
        text += f" Within the intervals, the water may reach {_reached(check, possible)}."
    return text


def thresholds(check: DeckCheck) -> list[str]:
    """How much each return level of the worst point depends on the storms' threshold."""
    found = []
    for years, by_hs in check.by_threshold.items():
        worst = check.order_at(years)[0]
        heights = [each[worst] for each in by_hs.values()]
        found.append(
            f"Thresholds from Hs {min(by_hs):.3g} to {max(by_hs):.3g} m give a {years:,g}-year "
            f"upwell of {min(heights):.2f} to {max(heights):.2f} m at {point(check, worst)}."
        )
    return found


def worst_sea_title(check: DeckCheck) -> str:
    return "The worst single sea" + (", however rare" if check.storms is None else " of the record")


def worst_sea(check: DeckCheck) -> str:
    worst = check.order[0]
    sea = check.seas[check.sea[worst]]
    text = f"{_headline(check, None)}, in Hs {sea.hs:.4g} m and Tp {sea.tp:.4g} s"
    text += "." if check.heading is None else f" at heading {check.heading[worst]:zg}."
    # Beside return levels, that a sea misses the deck must not read as the verdict.
    if check.margin is not None and (_may_reach(check, None) or not check.return_levels):
        text += _reach(check, None)
    if check.shares is not None:
        site = check.seas if isinstance(check.seas, Climate) else Climate.from_seas(check.seas)
        years = check.settings["duration"] / check.shares[site.hs >= sea.hs].sum() / YEAR
        if years > 2:
            text += f" So high a sea comes once in about {float(f'{years:.2g}'):,.0f} years."
    return text


def verdict(check: DeckCheck) -> str:
    """The page's style for the headline: "reached", "unverified" or ""."""
    if (gaps := check.air_gap) is None:
        return ""
    if np.any(np.max([*check.return_levels.values()] or [check.quantile], axis=0) > gaps):
        return "reached"
    cases: list[float | None] = [*check.return_levels] or [None]
    is_open = any(_may_reach(check, years) or _is_bound(check, years) for years in cases)
    return "unverified" if is_open else ""


def key(check: DeckCheck, cases: list[float | None]) -> str:
    """What the columns of `table` mean."""
    of = "upwell" if check.air_gap is None else "margin"
    fractile = percent(check.settings["fractile"])
    sentences = {
        "Lengths are in metres. Upwell is how far the water rises towards the deck, with the "
        "deck's motion included.": True,
        "The yr columns give the upwell of that return period.": any(cases),
        f"The intervals are those of the {of}.": any(_interval(check, years) for years in cases),
        "They hold the errors of the storms and of the tests.": bool(check.test_intervals)
        and cases[0] in check.intervals,
        "They hold only the error of the tests.": bool(check.test_intervals)
        and cases[0] not in check.intervals,
        "A value with >= is at least so high, and one with <= at most.": any(
            _is_bound(check, years) for years in cases
        ),
        f"The column Upwell gives its {fractile} maximum in the worst sea and heading.": None
        in cases,
        "Give the air gap to get margins.": check.air_gap is None,
        "A negative margin means that the water reaches the deck.": check.air_gap is not None,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def tests(check: DeckCheck) -> list[tuple[int, Calibration]]:
    """Each test of each point, with the index of the point."""
    by_point = check.deck.tests if check.deck else ()
    return [(index, test) for index, each in enumerate(by_point) for test in each]


def _test_numbers(check: DeckCheck) -> dict[str, int]:
    titles = dict.fromkeys(_test_title(test) for _, test in tests(check))
    return {title: number for number, title in enumerate(titles, 1)}


def _test_title(test: Calibration) -> str:
    sea = test.sea
    return (
        f"{test.record}{f', in {test.source}' * bool(test.source)}; Hs {sea.hs:g} m, Tp {sea.tp:g} "
        f"s, gamma {sea.gamma:g}, heading {test.heading:zg}, "
        f"{f'cos^{test.spreading:g} spreading' if test.spreading else 'long-crested'}; "
        f"{percent(test.fractile)} maximum in {test.duration / 3600:.3g} h, with a "
        f"{percent(test.confidence)} interval"
    )


def test_table(check: DeckCheck) -> list[list[str]]:
    """The header, then a row for each probe in each model test; or nothing without tests."""
    numbers, rows = _test_numbers(check), []
    for index, test in tests(check):
        basis = "corrected" if test.corrected else "plain"
        rows.append(
            [
                check.names[index],
                str(numbers[_test_title(test)]),
                f"{test.maximum:.2f}",
                basis + f" + mean {test.offset:.2f}" * (test.offset >= 0.005),
                f"{test.asymmetry:.2f}",
                "{:.2f} to {:.2f}".format(*test.interval) if test.interval else "-",
                f"{test.untested:.2f}",
                f"{check.asymmetry[index]:.2f}",
            ]
        )
    header = ["Probe", "Test", "Maximum", "Kind", "Factor", "Interval", "Without tests", "Used"]
    return [header, *rows] if rows else []


def test_key(check: DeckCheck) -> list[str]:
    """What each test was, and how its factors are used."""
    found = [f"Test {number}: {title}." for title, number in _test_numbers(check).items()]
    rule = (
        "Each point uses the highest of its factors, at every heading. Neither a test nor "
        "its interval goes below the factor without tests; to allow that, write a lower one in the "
        "deck's table."
    )
    return [*found, rule] if found else []


def limits(check: DeckCheck) -> list[str]:
    return [f"Left out: {'; '.join(check.left_out)}.", DISCLAIMER]


def point(check: DeckCheck, index: Any) -> str:
    name = check.names[index]
    return f"point {name}" if name.isdecimal() else name
