"""From bytes to text."""

import codecs
import re

from lhdist._lib import require
from lhdist.records._errors import RecordError
from lhdist.records._options import flag
from lhdist.records._record import Note

# UTF-32 comes first, since one of its marks starts as one of UTF-16's does.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_JUDGED = 1 << 20
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])


def decoded(data: bytes, notes: list[Note] | None = None) -> str:
    """A whole file as text, with plain line ends. A guessed code page adds to the `notes`."""
    text = data.decode(detect_encoding(data[:_JUDGED], [] if notes is None else notes), "replace")
    return text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")


def detect_encoding(head: bytes, notes: list[Note]) -> str:
    """The encoding of a file that starts with `head`.

    Digits are the same in every code page, so a wrong guess among those can spoil a name,
    but never a number.
    """
    for marks, encoding in _MARKS.items():
        if head.startswith(marks):
            return encoding
    start = head[:1024].rstrip(b"\0")  # a logger may pad its file with zeros
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) / 3 and start[low::2].count(0) < len(start) / 20:
            return encoding
    if not start or len(start.translate(None, _CONTROLS)) < 0.95 * len(start):
        raise RecordError(
            "it is not text, nor in a binary format that lhdist knows; export it as text, netCDF "
            "or MATLAB, or open it with pandas or xarray and pass the result to read or analyze"
        )
    if head.isascii():
        return "utf-8"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    broken = text.count("\ufffd")
    if 4 * broken <= len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    encoding = _code_page(head)
    notes.append(
        Note(
            "encoding",
            f"The text is not UTF-8 and was read as {encoding}. If names look wrong, "
            f"pass the right code page, such as {flag('encoding', 'cp1250')}.",
        )
    )
    return encoding


def _code_page(head: bytes) -> str:
    """Western text has its accents singly; only other scripts give a detector enough to go by."""
    if not re.search(rb"[\x80-\xff]{4}", head):
        return "cp1252"
    try:
        detector = require("charset_normalizer", "files", "Detecting a code page")
    except ImportError:
        return "cp1252"
    words = b" ".join(word for word in head.split() if not word.isascii())
    best = detector.from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
