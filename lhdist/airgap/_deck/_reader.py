"""A deck from a table."""

import numpy as np

from lhdist._lib import METRES, RecordWarning, warn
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
        For each column or line that is not used.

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
    gaps = table.filled("air_gap", air_gap, "--air-gap")
    if asymmetry is None and "asymmetry" in table:
        blank = np.isnan(table.numbers("asymmetry", empty=True))
        asymmetry = ASYMMETRY if blank.any() else None
    factors = table.filled("asymmetry", asymmetry, "--asymmetry")
    for name, found in (("air_gap", gaps), ("asymmetry", factors)):
        if found and (bad := found[0] <= 0).any():
            row = int(bad.argmax())
            raise table.error(row, f"{name} must be positive, got {table.text(name)[row]}")
    table.warn_of_unused()
    if gaps and (high := gaps[0] > _HIGHEST_DECK).any():
        warn(
            f"{table.source}, {table.where(row := int(high.argmax()))}: an air gap of "
            f"{gaps[0][row]:g} m is unlikely; if it has another unit, state it as in air_gap [mm]",
            RecordWarning,
            "high_deck",
        )
    return Deck(
        points,
        gaps and gaps[1],
        names=_names(table),
        asymmetry=factors[1] if factors else ASYMMETRY,
        stated=~np.isnan(factors[0]) if factors else False,
        source=table.source,
    )


def _names(table: StrictTable) -> list[str] | None:
    if "name" in table:
        cells = table.text("name")
    elif table.labels[0] or all(map(str.isdigit, cells := table.text(0))):
        return None
    return [cell or str(number) for number, cell in enumerate(cells, 1)]
