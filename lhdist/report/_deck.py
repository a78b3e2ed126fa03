"""The air-gap check of a deck as text, as a table and as a page."""

import os
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from lhdist import plot
from lhdist._lib import printable
from lhdist.airgap import DeckCheck
from lhdist.report import _deck_wording as wording
from lhdist.report._csv import write_table
from lhdist.report._figures import as_uri, new_figure
from lhdist.report._html import check_extras, render
from lhdist.report._writing import Destination, write

_Paths = Destination | Iterable[Destination]


def _named(files: Mapping[str, _Paths]) -> dict[str, tuple[str, ...]]:
    listed = {role: [p] if isinstance(p, str | os.PathLike) else p for role, p in files.items()}
    return {role: tuple(os.fspath(path) for path in paths) for role, paths in listed.items()}


def _messages(warnings: Iterable[Any]) -> tuple[str, ...]:
    return tuple(str(getattr(each, "message", each)) for each in warnings)


def _ends(interval: list[float] | None, prefix: str = "") -> dict[str, Any]:
    low, high = interval or (None, None)
    return {f"{prefix}low": low, f"{prefix}high": high}


def _aligned(table: list[list[str]]) -> list[str]:
    rows = [[printable(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([r[0].ljust(widths[0]), *map(str.rjust, r[1:], widths[1:])]) for r in rows]


@attrs.frozen(eq=False)
class DeckReport:
    """The check of a deck as text, as a table or as a page, just as ``lhdist airgap`` gives it.

    With shares or a hindcast, the margins for the return periods come first.

    Parameters
    ----------
    check : lhdist.airgap.DeckCheck
        The result of `lhdist.airgap.check_deck`.
    files : dict, optional
        The paths of the "motions", "surface", "points", "seas" and "tests". The report names them,
        and never writes over them. It knows those that a `Deck` and a `Climate` were read from.
    warnings : sequence, optional
        Further warnings to show, such as those that `warnings.catch_warnings` recorded while the
        files were read. Those of the check itself are always shown.
    simulated : bool, optional
        Whether to say that the platform is simulated.

    Examples
    --------
    >>> from lhdist import airgap
    >>> from lhdist.waves import SeaState
    >>> check = airgap.check_deck(SeaState(14, 13.5), None, [(0, 0)], air_gap=20)
    >>> print(DeckReport(check).as_text())
    Motions   none; the platform is fixed
    ...
    Smallest margin: 2.00 m at point 1, in Hs 14 m and Tp 13.5 s. The water reaches no point.
    ...
    """

    check: DeckCheck = attrs.field(validator=attrs.validators.instance_of(DeckCheck))
    files: dict[str, tuple[str, ...]] = attrs.field(factory=dict, converter=_named, kw_only=True)
    warnings: tuple[str, ...] = attrs.field(default=(), converter=_messages, kw_only=True)
    simulated: bool = attrs.field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check = self.check
        read: dict[str, tuple[str, ...]] = {
            "points": (check.deck.source,) if check.deck and check.deck.source else (),
            "seas": getattr(check.seas, "sources", ()),
            "tests": tuple({test.source: 0 for _, test in wording.tests(check) if test.source}),
        }
        files = {role: paths for role, paths in (read | self.files).items() if paths}
        object.__setattr__(self, "files", files)
        once = dict.fromkeys([*self.warnings, *check.warnings])
        object.__setattr__(self, "warnings", tuple(once))

    def to_dict(self) -> dict[str, Any]:
        """Give the report as plain numbers, lists and text.

        Returns
        -------
        dict
            What ``lhdist airgap --json`` prints.
        """
        facts = {"files": self._files, "simulated": self.simulated}
        facts["disclaimer"] = wording.DISCLAIMER
        return facts | self.check.to_dict() | {"warnings": list(self.warnings)}

    def as_text(self, width: int = 100) -> str:
        """Give the inputs, the table of points and the findings as plain text.

        Parameters
        ----------
        width : int, optional
            Where the sentences wrap.

        Returns
        -------
        str
            The text, without the `warnings`.
        """

        def wrapped(text: str, label: str = "", indent: int = 0) -> str:
            indents = {"initial_indent": label.ljust(indent), "subsequent_indent": " " * indent}
            return textwrap.fill(printable(text), width, break_on_hyphens=False, **indents)  # type: ignore[arg-type]

        check = self.check
        periods = list(check.return_levels)
        cases: list[float | None] = [*periods] or [None]
        blocks = [
            [wrapped(text, label, 10) for label, text in self._facts],
            _aligned(wording.table(check, cases)),
            [wrapped(wording.return_period(check, years)) for years in periods]
            + [wrapped(text) for text in wording.thresholds(check)],
            [f"{wording.worst_sea_title(check)}:"] * bool(periods)
            + [wrapped(wording.worst_sea(check))],
            _aligned(wording.test_table(check)),
            [wrapped(text) for text in wording.test_key(check)],
            [wrapped(text) for text in (wording.key(check, cases), *wording.limits(check))],
        ]
        return "\n\n".join("\n".join(block) for block in blocks if block)

    def write_csv(self, path: Destination) -> None:
        """Write a table with one row for each point.

        Parameters
        ----------
        path : str or path
            The file to write. If the writing fails, an existing file stays as it was.
        """
        found = self.to_dict()
        shared = {name: found["settings"][name] for name in ("fractile", "duration")}
        shared |= {name: " | ".join(found[name]) for name in ("left_out", "warnings")}
        hindcast = wording.hindcast_numbers(self.check)
        for row in found["points"]:
            further: dict[str, Any] = {}
            tested = _ends(row.pop("test_interval"), "test_")
            tested["test_factors"] = " | ".join(f"{t['asymmetry']:.4g}" for t in row.pop("tests"))
            del row["left_out"]
            for each in row.pop("return_levels"):
                others = [other["level"] for other in each["by_threshold"]]
                spread = np.ptp(others) if others else None
                more = {
                    "is_lower_bound": each["is_lower_bound"],
                    **_ends(each["interval"]),
                    **_ends(each["test_interval"], "test_"),
                    "threshold_spread": spread,
                }
                row |= {f"{key}_{each['years']:g}": each[key] for key in ("level", "margin")}
                further |= {f"{key}_{each['years']:g}": value for key, value in more.items()}
            row |= shared | further | hindcast | tested
        write_table(path, list(found["points"][0]), found["points"], self._inputs)

    def write_html(self, path: Destination) -> None:
        """Write one printable page with plans of the deck. It needs no other file.

        Parameters
        ----------
        path : str or path
            The file to write. If the writing fails, an existing file stays as it was.

        Raises
        ------
        ImportError
            If the "plot" extra is not installed.
        """
        check_extras()
        page = render(
            "deck.html.j2",
            check=self.check,
            warnings=self.warnings,
            facts=self._facts,
            files=self._files,
            wording=wording,
            plan=self._plan,
            storms=self._storms,
        )
        write(path, page.encode(), self._inputs)

    @property
    def _files(self) -> dict[str, str]:
        return {role: ", ".join(paths) for role, paths in self.files.items()}

    @property
    def _inputs(self) -> list[str]:
        return [path for paths in self.files.values() for path in paths]

    @property
    def _facts(self) -> list[tuple[str, str]]:
        return wording.facts(self.check, self.files, simulated=self.simulated)

    def _plan(self, years: float | None) -> str:
        figure = new_figure(5.8, layout="constrained")
        plot.deck_plan(self.check, figure.subplots(), years=years)
        return as_uri(figure)

    def _storms(self, point: int) -> str:
        assert self.check.storms is not None
        figure, gaps = new_figure(4.8, layout="constrained"), self.check.air_gap
        gap = None if gaps is None else gaps[point]
        plot.return_levels(self.check.storms, ax=figure.subplots(), point=point, air_gap=gap)
        return as_uri(figure)
