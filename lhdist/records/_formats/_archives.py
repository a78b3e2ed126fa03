"""zip, gzip, bzip2 and xz around a file of any format."""

import fnmatch
import importlib
import re
import shutil
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO

from lhdist.records._errors import RecordError, check_size
from lhdist.records._options import Options, chosen, flag, numbered

ZIP = b"PK\x03\x04"
_MODULES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma"} | {
    b"BZh%d1AY" % level: "bz2" for level in range(1, 10)
}
ARCHIVE_SIGNATURES = (ZIP, b"PK\x05\x06", *_MODULES)

_CHUNK = 1 << 20
#: A stream declares no size that can be trusted. Beyond this, it is measured before it is stored.
_STORED_UNMEASURED = 64 * _CHUNK
_SYSTEM_FILE = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)|\.tdms_index$")


def members(path: Path, head: bytes) -> list[str]:
    """The files in a zip archive, without those that an operating system adds; else nothing."""
    if not head.startswith(ZIP) or not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
    return [name for name in names if not _SYSTEM_FILE.search(name)]


def unpack(path: Path, head: bytes, folder: Path, options: Options) -> Path:
    """Write the file within into `folder`, under a name of our own with the file's suffix."""
    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            member = archive.getinfo(_choose_member(members(path, head), options.member))
            if member.flag_bits & 1:
                raise RecordError("it is a zip archive with a password; unpack it")
            try:
                stream = archive.open(member)
            except NotImplementedError:
                raise RecordError("it is a zip archive of a rare kind; unpack it") from None
            target = _target(folder, member.filename)
            with stream, target.open("wb") as file:
                check_size(member.file_size / _bytes_per_value(stream))
                shutil.copyfileobj(stream, file, _CHUNK)
        return target
    (module,) = (name for signature, name in _MODULES.items() if head.startswith(signature))
    target = _target(folder, path.stem)
    with importlib.import_module(module).open(path, "rb") as stream:
        _store_stream(stream, target)
    return target


def _choose_member(names: list[str], key: str | int | None) -> str:
    if not names:
        raise RecordError("it is a zip archive with no file in it; check that the export finished")
    if key is None and len(names) > 1:
        raise RecordError(
            f"it is a zip archive of several files ({numbered(names)}); choose one by name or "
            f"number with member= (--member). To analyse all, pass {flag('member', '*')}, "
            "with --pool if they are runs in one sea"
        )
    if key is None:
        return names[0]
    found = fitting(names, key) or [name for name in names if name.endswith(f"/{key}")]
    if len(found) > 1 and key not in names:
        raise RecordError(
            f"{flag('member', key)} fits {len(found)} files, and only one can be read here; "
            f"the members are {numbered(names)}"
        )
    return found[0] if found and key not in names else chosen("member", key, names)


def fitting(names: list[str], key: str | int | None) -> list[str]:
    """The names that a pattern with * or ? fits, with or without their folders; else none."""
    if not isinstance(key, str) or key in names or not {"*", "?"} & set(key):
        return []
    pattern = key.casefold().replace("[", "[[]")
    return [
        name
        for name in names
        if any(fnmatch.fnmatchcase(name.casefold(), start + pattern) for start in ("", "*/"))
    ]


def _bytes_per_value(stream: IO[bytes]) -> float:
    """Judged from the start: 8 for a binary file, and what the numbers take in a text."""
    start = stream.read(_CHUNK // 8)
    stream.seek(0)
    numbers = len(re.findall(rb"[^\s,;|]+", start))
    return 8.0 if b"\0" in start or numbers < 1000 else len(start) / numbers


def _store_stream(stream: IO[bytes], path: Path) -> None:
    per_value = _bytes_per_value(stream)
    with path.open("wb") as file:
        while file.tell() < _STORED_UNMEASURED and (chunk := stream.read(_CHUNK)):
            file.write(chunk)
        while stream.read(_CHUNK):
            check_size(stream.tell() / per_value)
        stream.seek(file.tell())
        shutil.copyfileobj(stream, file, _CHUNK)


def _target(folder: Path, name: str) -> Path:
    return folder / ("unpacked" + re.sub(r"[^\w.]", "", PurePosixPath(name).suffix)[:16])
