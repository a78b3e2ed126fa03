"""From the ways in which programs print RAOs to a table with one row of names.

OrcaFlex writes a block for each heading. AQWA, and most spreadsheets, put each mode's name over
its amplitude and its phase, and give a heading only in the first of its rows.
"""

import re
from collections.abc import Sequence

import attrs

from lhdist._lib import RecordWarning, warn
from lhdist.records import Quantity, Sheet

_MARKER = re.compile(r"(?i)\W*OrcaFlex (.+?) (start|end)\W*")
_DISPLACEMENT = ("displacement rao", "rao")
_HEADING = re.compile(
    r"(?i)[\W_]*(?:wave )?(?:heading|direction)\s*(?:[(\[]deg\w*[)\]])?[\s:=,;]*"
    r"(?<![-+])([-+]?\d+(?:[.,]\d+)?(?:e0)?)\s*(?:deg\w*|°)?[\s,;]*"
)
_DRAUGHT = re.compile(r"(?i)\s*draught\b")
_PART = re.compile(r"(?i)(?:amp|mod|mag|pha|real|imag)[a-z]*\.?(?: ?[(\[].*)?")
_NUMBER = re.compile(r"(?i)[-+]?(?:[.,]?\d[-+\d.,ed]*|inf\w*|nan)")
#: In the title of other results that are printed in the same way.
_OTHER_RESULT = re.compile(r"(?i)\b(?:vel|velocity|acc|acceleration|load|force)s?\W+R\.?A\.?O")


def tidied(sheet: Sheet, known: Sequence[Quantity]) -> Sheet:
    """Each line keeps its number. One that is used up here becomes blank."""
    if sheet.stored:
        return sheet
    sheet = _displacement_blocks(sheet)
    for number, line in enumerate(sheet.lines, 1):
        if (found := _OTHER_RESULT.search(line)) and "displacement" not in line.lower():
            message = f"it speaks of {found[0]!r}; keep only the displacement RAOs in the table"
            raise sheet.error(number, message)
    return _with_headings(_with_one_row_of_names(sheet), known)


def _displacement_blocks(sheet: Sheet) -> Sheet:
    """Of a file with OrcaFlex's markers, only what stands between those of displacement RAOs."""
    blocks = dict.fromkeys(found[1] for line in sheet.lines if (found := _MARKER.fullmatch(line)))
    if not blocks:
        return sheet
    lines, draughts, inside = [], set(), False
    for number, line in enumerate(sheet.lines, 1):
        if marker := _MARKER.fullmatch(line):
            inside = marker[1].lower() in _DISPLACEMENT and marker[2].lower() == "start"
        elif inside and _DRAUGHT.match(line):
            draughts.add(line.strip().lower())
        if len(draughts) > 1:
            raise sheet.error(number, "a second draught begins here; keep the blocks of one")
        lines.append(line if inside and not (marker or _DRAUGHT.match(line)) else "")
    if not any(lines):
        raise sheet.error(1, "it has no block of displacement RAOs; export those")
    if others := [name for name in blocks if name.lower() not in _DISPLACEMENT]:
        message = f"{sheet.source}: only displacement RAOs are read, and not {', '.join(others)}"
        warn(message, RecordWarning, "skipped_lines")
    return attrs.evolve(sheet, lines=lines)


def _with_one_row_of_names(sheet: Sheet) -> Sheet:
    """Join each row such as "amplitude, phase, amplitude, ..." to the row of modes above it."""
    lines, above = list(sheet.lines), (0, list[str]())
    for number, cells in sheet.rows():
        parts = [place for place, cell in enumerate(cells) if _PART.fullmatch(cell)]
        top, names = above
        above = number, cells
        if len(parts) < 2 or parts != list(range(parts[0], parts[-1] + 1)) or len(parts) % 2:
            continue
        first, modes = parts[0], list(filter(None, names[parts[0] :]))
        if sheet.delimiter == " ":  # no cell is blank, so only the count from the end tells
            modes = names[-len(parts) // 2 :]
            names = names[: -len(modes)]
        modes = modes if len(modes) == len(parts) else [mode for mode in modes for _ in "ap"]
        if len(modes) != len(parts) or (sheet.delimiter == " " and first not in (0, len(names))):
            continue
        own = cells[:first] or [""] * len(names)
        labels = [f"{a} {b}".strip() for a, b in zip(names, own, strict=False)]
        labels += [f"{mode} {cells[place]}" for mode, place in zip(modes, parts, strict=True)]
        lines[top - 1], lines[number - 1] = "", _line(sheet, labels + cells[parts[-1] + 1 :])
    return attrs.evolve(sheet, lines=lines)


def _with_headings(sheet: Sheet, known: Sequence[Quantity]) -> Sheet:
    top, names = sheet.header(known)
    heading = next(quantity for quantity in known if quantity.name == "heading")
    if places := [place for place, name in enumerate(names) if heading.match(name)]:
        return _filled_down(sheet, top, len(names), places[0])
    return _from_titles(sheet, top, names) if any(map(_HEADING.fullmatch, sheet.lines)) else sheet


def _filled_down(sheet: Sheet, top: int, width: int, place: int) -> Sheet:
    """Give a row without a heading that of the row above it."""
    lines, current, column = list(sheet.lines), "", 0
    for number, cells in sheet.rows():
        if number <= top + 1 or len(cells) <= place or not _is_row(cells):
            continue
        if sheet.delimiter == " ":
            # A row may be short for another reason, so it must be blank below the last heading.
            line = lines[number - 1]
            if len(cells) == width:
                column = list(re.finditer(r"\S+", line))[place].end()
            elif len(cells) == width - 1 and len(line[:column].split()) == place:
                cells.insert(place, "")
        if cells[place]:
            current = cells[place]
        elif current:
            lines[number - 1] = _line(sheet, [*cells[:place], current, *cells[place + 1 :]])
    return attrs.evolve(sheet, lines=lines)


def _from_titles(sheet: Sheet, top: int, names: list[str]) -> Sheet:
    """Add a first column, from the lines such as "Direction 45" that begin the blocks."""
    lines, current = list(sheet.lines), "-"
    for number, cells in sheet.rows():
        line = lines[number - 1]
        if found := _HEADING.fullmatch(line):
            current, lines[number - 1] = found[1], ""
        elif line == sheet.lines[top]:
            lines[number - 1] = _line(sheet, ["heading", *names])
        elif number > top and sum(map(bool, cells)) > 2:
            lines[number - 1] = _line(sheet, [current if _is_row(cells) else "-", *cells])
    return attrs.evolve(sheet, lines=lines)


def _is_row(cells: list[str]) -> bool:
    return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > sum(map(bool, cells))


def _line(sheet: Sheet, cells: list[str]) -> str:
    return sheet.delimiter.join(f'"{cell}"' if sheet.delimiter in cell else cell for cell in cells)
