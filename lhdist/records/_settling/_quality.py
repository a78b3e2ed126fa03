"""Quality flags in ancillary variables, as CF, OceanSITES, QARTOD and CDIP write them."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from lhdist._lib import Bools, Floats
from lhdist.records._contents import Array, Flagged, Place
from lhdist.records._labels import may_be_unit, name_parts
from lhdist.records._options import IGNORE_FLAGS
from lhdist.records._settling._attributes import numbers_of, own_unit, text_of, texts_of
from lhdist.records._settling._packing import UnusableError

_SUFFIXES = ("_qc", "_QC", "_quality_control", "_flag", "_flags")
_FLAG_WORDS = frozenset({"qc", "flag", "flags", "quality", "qartod"})

_BAD = r"(?:bad|fail\w*|missing|invalid|erroneous|wrong|rejected|corrupt\w*)"
_DOUBT = (
    r"(?:susp[ei]c\w*|question\w*|doubt\w*|dubious|uncertain|possibl[ey]|potential\w*|maybe"
    r"|warn\w*|interpolated|replaced|filled)"
)
_GOOD = (
    r"(?:good|(?<!low )(?<!high )(?<!band )pass\w*|ok|valid|usable|correct|accept\w*|nominal"
    r"|normal)"
)
_NOT = r"(?:no|not|non|never|without)"
_TESTED = r"(?:evaluated|tested|checked|applied|performed|run|done)"
#: These name a fault, but also the test for it, so a word that judges goes before them.
_FAULT = r"(?:errors?|spikes?|dropouts?|malfunction\w*)"
_BEYOND = r"(?:out of|outside)"
#: The first pattern that a flag's meaning fits decides. Others are doubtful, and are kept.
_VERDICTS = (
    (rf"\b(?:{_NOT}|un) ?{_GOOD}\b|\bdo not use\b|\bno (?:data|value|signal)$", "bad"),
    (rf"\b{_NOT} (?:\w+ )?(?:{_BAD}|{_FAULT}|{_BEYOND})\b", "good"),
    (r"(?<!not )\b(?:fixed|corrected)$", "good"),
    (rf"\b{_BAD}\b", "bad"),
    (rf"\b{_DOUBT}\b", "doubtful"),
    (rf"\b{_BEYOND}\b", "bad"),
    (rf"\b(?:{_GOOD}|(?:{_NOT}|un) ?{_TESTED}|not (?:found|detected)|free|within)\b", "good"),
    (rf"\b{_FAULT}\b", "bad"),
    (rf"\b(?:{_NOT}|none|raw|un(?:known|specified))\b", "good"),
)
#: For flags that name their convention, but do not spell out its meanings.
_CONVENTIONS = {
    r"qartod|unesco|aggregate_quality_flag": {3: "suspect", 4: "fail", 9: "missing"},
    r"oceansites|argo|imos|seadatanet|copernicus": {3: "probably_bad", 4: "bad", 9: "missing"},
}


def is_flag(array: Array, *, ancillary: bool = False) -> bool:
    """Whether a variable holds flags. For an `ancillary` one, a name that says so is enough."""
    if any(name.startswith("flag_") for name in array.attributes):
        return ancillary or not may_be_unit(own_unit(array).strip("-"))
    if text_of(array.attributes.get("standard_name")).endswith(("status_flag", "quality_flag")):
        return True
    return ancillary and names_flags("".join(array.place[-1:]))


def names_flags(name: str) -> bool:
    return not _FLAG_WORDS.isdisjoint(name_parts(name))


def ancillary_names(array: Array) -> list[str]:
    return " ".join(texts_of(array.attributes.get("ancillary_variables"))).replace(",", " ").split()


def flags_of(array: Array, arrays: Mapping[Place, Array]) -> list[Array]:
    """The variables that flag the samples of `array`."""
    if not array.place:
        return []
    group, name = array.place[:-1], array.place[-1]
    found = [
        other
        for other_name in ancillary_names(array)
        if (other := find(other_name, group, arrays)) and is_flag(other, ancillary=True)
    ]
    named = (arrays.get((*group, name + suffix)) for suffix in _SUFFIXES)
    return found + [other for other in named if other and is_flag(other) and other not in found]


def find(name: str, group: Place, arrays: Mapping[Place, Array]) -> Array | None:
    """The variable that a name in an attribute means: in that group, or the nearest around it."""
    path = tuple(part for part in name.split("/") if part.strip("."))
    places = ((*group[:depth], *path) for depth in range(len(group), -1, -1))
    return next((arrays[place] for place in places if place in arrays), None)


def flagged_samples(array: Array, flags: Array, conventions: str) -> Iterator[Flagged]:
    """The samples of `array` that `flags` call bad, and those that they put in doubt."""
    masks: dict[str, dict[str, Bools]] = {}
    for meaning, hits in _meanings(flags, conventions):
        words = " ".join(name_parts(meaning))
        verdict = next((v for pattern, v in _VERDICTS if re.search(pattern, words)), "doubtful")
        if verdict != "good" and hits.any():
            found = masks.setdefault(verdict, {})
            found[meaning] = found.get(meaning, hits) | hits
    for verdict, found in masks.items():
        samples = _spread(np.logical_or.reduce(list(found.values())), flags, array)
        reason = f"that {flags.place[-1]} flags as {' or '.join(found)}"
        yield Flagged(samples, reason, bad=verdict == "bad")


def _meanings(flags: Array, conventions: str) -> Iterator[tuple[str, Bools]]:
    """Each meaning, with the samples that have it."""
    stated, codes = flags.attributes, _codes(flags)
    text = " ".join(texts_of(stated.get("flag_meanings")))
    values, bits = (
        numbers_of(stated[name]).astype(np.int64) if name in stated else None
        for name in ("flag_values", "flag_masks")
    )
    counts = {len(numbers) for numbers in (values, bits) if numbers is not None}
    for words in (text.replace(",", " ").split(), re.split(r"\s*[,;]\s*", text)):
        if text and counts == {len(words)}:
            for n, word in enumerate(words):
                yield word, _has(codes, *(None if x is None else x[n] for x in (values, bits)))
            return

    about = " ".join(word for value in stated.values() for word in texts_of(value))
    for described in (f"{flags.place[-1]} {about}", conventions):
        for pattern, table in _CONVENTIONS.items():
            if re.search(pattern, described, re.IGNORECASE):
                yield from ((word, codes == code) for code, word in table.items())
                return
    if np.nanmin(codes, initial=np.inf) < np.nanmax(codes, initial=-np.inf):
        raise UnusableError(
            f"the file does not say what its flags in {flags.place[-1]} mean; give that variable "
            f"flag_values and flag_meanings, or use all samples with {IGNORE_FLAGS}"
        )


def _codes(flags: Array) -> Floats:
    """The flags as numbers, with NaN where there is none. Some files write them as digits."""
    stored = flags.values
    if stored.dtype.kind in "SU":
        digits = np.frombuffer(stored.astype("S").tobytes(), np.uint8)
        return np.where((digits >= ord("0")) & (digits <= ord("9")), digits - 48.0, np.nan)
    codes = stored.astype(np.float32 if stored.itemsize <= 2 else float)
    fill = numbers_of(flags.attributes.get("_FillValue"))
    # A fill value may be a flag too, such as 9 for missing.
    if not np.isin(fill, numbers_of(flags.attributes.get("flag_values"))).any():
        codes[np.isin(stored, fill)] = np.nan
    return codes


def _has(codes: Floats, value: int | None, bits: int | None) -> Bools:
    if bits is None:
        return codes == value
    masked = np.nan_to_num(codes).astype(np.int64) & bits
    return ~np.isnan(codes) & (masked != 0 if value is None else masked == value)


def _spread(mask: Bools, flags: Array, array: Array) -> Bools:
    """A flag for a whole burst, or for one time at all probes, holds for each of its samples."""
    own, shape = array.dimensions or (), array.values.shape
    axes = flags.dimensions
    if axes is not None and set(axes) <= set(own) and mask.shape == flags.values.shape:
        order = np.argsort([own.index(name) for name in axes])
        lengths = [n if name in axes else 1 for name, n in zip(own, shape, strict=True)]
        return np.broadcast_to(mask.transpose(order).reshape(lengths), shape)
    if mask.squeeze().shape in (array.values.squeeze().shape, (array.values.size,)):
        return mask.reshape(shape)
    raise UnusableError(
        f"its flags in {flags.place[-1]} have another shape than its samples; correct the file, "
        f"or use all samples with {IGNORE_FLAGS}"
    )
