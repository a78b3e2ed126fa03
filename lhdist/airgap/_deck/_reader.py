"""A deck from a table."""

from collections import Counter

import numpy as np

from lhdist._lib import METRES, Floats, RecordWarning, warn
from lhdist.airgap._deck._deck import ASYMMETRY, Deck
from lhdist.records import Quantity, StrictTable, TableSource, open_sheet

_COLUMNS = (
    Quantity("name", ("name|point|label|id", "(?:deck)?point(?:name|id|no)?|location|tag"), None),
    *(
        Quantity(a, (a, f"(?:pos|coord){a}|{a}(?:pos(?:ition)?|coord(?:inate)?)"), METRES)
        for a in "xy"
    ),
    Quantity(
        "air_gap",
        ("(?:stillwater)?(?:air)?gap", "(?:static|initial|calmwater)airgap|deckclearance"),
        METRES,
    ),
    Quantity("asymmetry", ("asymmetry(?:factor)?", "waveasymmetry(?:factor)?")),
)
#: In metres. No deck stands higher above the water.
_HIGHEST_DECK = 60.0


def read_deck(
    source: TableSource,
    *,
    air_gap: float | None = None,
    asymmetry: float | None = None,
    sheet: str | int | None = None,
) -> Deck:
    """Read the points of a deck from a table.

    Parameters
    ----------
    source : str, path, pandas.DataFrame or dict
        A text file, a workbook or the columns themselves. It needs ``x`` and ``y``, and may have
        ``name``, ``air_gap`` and ``asymmetry``. Lengths are in metres, unless a name states
        another unit, as in ``air_gap [mm]``.
    air_gap : float, optional
        The height of the deck above still water in metres, for the points that give none.
    asymmetry : float, optional
        The factor on the surface, for the points that give none. The default is 1.2.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.

    Returns
    -------
    Deck
        With one point for each row, in the same order.

    Raises
    ------
    lhdist.records.RecordError
        If a column or a cell cannot be read, or `air_gap` or `asymmetry` would have no effect.
        The message names the line and the cell.

    Warns
    -----
    RecordWarning
        For each column or line that is not used, and for points of one name.

    See Also
    --------
    check_deck : Find the margin at each point.
    lhdist.climate.read : Read the seas of a site.

    Examples
    --------
    >>> table = {"name": ["bow", "#2"], "x": [45, -45], "y": [0, 0], "gap [cm]": [1600, 1500]}
    >>> deck = read_deck(table)
    >>> deck.names, deck.air_gap
    (('bow', '#2'), array([16., 15.]))
    """
    table = open_sheet(source, sheet, "--points-sheet").table(_COLUMNS)
    points = np.column_stack([table.numbers("x"), table.numbers("y")])
    gaps, factors = (_positive(table, name) for name in ("air_gap", "asymmetry"))
    if (high := gaps > _HIGHEST_DECK).any():
        warn(
            f"{table.source}, {table.where(row := int(high.argmax()))}: an air gap of "
            f"{gaps[row]:g} m is unlikely; if it has another unit, state it as in air_gap [mm]",
            RecordWarning,
            "high_deck",
        )
    has_gaps, stated = "air_gap" in table or air_gap is not None, ~np.isnan(factors)
    if asymmetry is None and not stated.all():
        asymmetry = ASYMMETRY
    table.warn_of_unused()
    names = _names(table)
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        message = f"several points are named {repeated[0]!r}; rename them to tell them apart"
        warn(f"{table.source}: {message}", RecordWarning, "repeated_names")
    return Deck(
        points,
        table.completed("air_gap", gaps, True, air_gap, "--air-gap") if has_gaps else None,
        names=names,
        asymmetry=table.completed("asymmetry", factors, True, asymmetry, "--asymmetry"),
        stated=stated,
        source=table.source,
    )


def _positive(table: StrictTable, name: str) -> Floats:
    """A column that may be absent, with NaN where it gives nothing."""
    values = table.numbers(name, empty=True) if name in table else np.full(len(table), np.nan)
    if (bad := values <= 0).any():
        row = int(bad.argmax())
        raise table.error(row, f"{name} must be positive, got {table.text(name)[row]}")
    return values


def _names(table: StrictTable) -> list[str] | None:
    if "name" in table:
        cells = table.text("name")
    elif table.labels[0] or all(map(str.isdigit, cells := table.text(0))):
        return None
    names = (cell.replace("\N{NO-BREAK SPACE}", " ").strip("\0") for cell in cells)
    return [name or str(number) for number, name in enumerate(names, 1)]
