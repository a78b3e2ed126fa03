"""An analysis for the terminal: each channel, then the summary and the verdict."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence

from lhdist._lib import counted, printable
from lhdist.analysis import Analysis, ChannelResult, Source, some_names
from lhdist.report import _wording as wording

#: A longer name in the summary gets a line of its own.
_LONGEST_NAME = 16

#: More files in a row than this, of which the same is to be said, share their lines.
_MOST_FILES = 6

#: The columns that a narrow summary does without, in this order.
_SPARE_COLUMNS = ("eta", "waves", "observed", "expected", "margin")


def as_text(analysis: Analysis, width: int = 88) -> str:
    """Give the results as the text that ``lhdist analyze`` prints.

    Parameters
    ----------
    analysis : lhdist.analysis.Analysis
        The result of `lhdist.analysis.analyze`.
    width : int, optional
        The number of characters at which sentences wrap.

    Returns
    -------
    str
        Each channel, then the summary and the verdict.

    Examples
    --------
    >>> from lhdist.analysis import analyze, simulated_test
    >>> print(as_text(analyze(simulated_test(), "run-up", air_gap=19, resamples=0)))
    simulated test
    ...
    Verdict: The water reaches the deck.
      run-up: a recorded wave reaches the deck
    """
    blocks = [list(_files(analysis, width))]
    blocks += [list(_channel(analysis.title(c), c, width)) for c in analysis.channels]
    if len(analysis.channels) > 1:
        blocks.append([*_heading("Summary", width), *_summary(analysis, width)])
    if refusals := wording.refusals(analysis):
        lines = [_wrap(f"{names}: {cause}", width, "  ", "    ") for names, cause in refusals]
        blocks.append([*_heading("No result", width), *lines])
    if analysis.channels:
        blocks.append([_wrap(wording.basis(analysis), width)])
    if headline := wording.headline(analysis):
        lines = [_wrap(f"{n}: {why}", width, "  ", "    ") for n, why in wording.grounds(analysis)]
        blocks.append([_wrap(f"Verdict: {headline}", width), *lines])
    return "\n\n".join("\n".join(block) for block in blocks if any(block))


def alerts(analysis: Analysis) -> Iterator[str]:
    """A line for each warning and refusal, for standard error."""
    for channel in analysis.channels:
        title = analysis.title(channel)
        yield from (printable(f"warning: {title}: {message}") for message in channel.warnings)
    for names, cause in wording.refusals(analysis):
        yield printable(f"error: {names}: {cause}")


def _files(analysis: Analysis, width: int) -> Iterator[str]:
    fitted = {file for channel in analysis.channels for file in channel.files}

    def remarks(source: Source) -> list[str]:
        listing = f"{counted(len(source.columns), 'column')}: {some_names(source.columns)}"
        lines = [] if source.file in fitted else [_wrap(listing, width, "  ", "    ")]
        return lines + [_wrap(note, width, "  ", "  ") for note in source.notes]

    for lines, alike in itertools.groupby((s for s in analysis.files if not s.error), remarks):
        names = [printable(source.file) for source in alike]
        if len(names) > _MOST_FILES:
            names = [f"{names[0]} and {len(names) - 2} more files, up to\n{names[-1]}"]
        for name in names:
            yield from (name, *lines)


def _channel(title: str, channel: ChannelResult, width: int) -> Iterator[str]:
    yield from _heading(title, width)
    for label, text in wording.facts(channel):
        yield _wrap(text, width, f"  {label:<15}", " " * 17)
    yield ""
    yield from _table(wording.design_table(channel), "  ")
    if components := wording.components_table(channel):
        yield ""
        yield from _table(components, "  ")
    remarks = wording.remarks(channel)
    if channel.deck and channel.deck.verdict:
        remarks.append((channel.deck.verdict, channel.deck.reason or ""))
    if remarks:
        yield ""
    yield from (_wrap(f"{kind}: {text}", width, "  ", "    ") for kind, text in remarks)


def _summary(analysis: Analysis, width: int) -> list[str]:
    rows = wording.summary(analysis)
    for spare in _SPARE_COLUMNS:
        if len(next(_table(rows, "", names=True))) > width and spare in rows[0]:
            place = rows[0].index(spare)
            rows = [row[:place] + row[place + 1 :] for row in rows]
    return list(_table(rows, "", names=True))


def _heading(title: str, width: int) -> list[str]:
    return [printable(title), "-" * min(len(printable(title)), width)]


def _table(rows: Sequence[wording.Row], indent: str, names: bool = False) -> Iterator[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    first = min(first, _LONGEST_NAME) if names else first
    for label, *rest in cells:
        if len(label) > first:
            yield indent + label
            label = ""
        yield indent + "  ".join([label.ljust(first), *map(str.rjust, rest, widths)]).rstrip()


def _wrap(text: str, width: int, first: str = "", later: str = "") -> str:
    # Options and paths stay whole, so that they can be copied.
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
