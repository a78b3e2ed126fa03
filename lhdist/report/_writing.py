"""Writing a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

Destination: TypeAlias = str | os.PathLike[str]


def check_destination(path: Destination, inputs: Iterable[str]) -> None:
    """Raise now what `write` would raise after the work is done."""
    with _draft(path, inputs):
        pass


def write(path: Destination, content: bytes, inputs: Iterable[str]) -> None:
    """Replace `path` in one step, so that a failure leaves an existing file as it was."""
    with _draft(path, inputs) as (draft, target):
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def same_file(one: Destination, other: Destination) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


@contextlib.contextmanager
def _draft(path: Destination, inputs: Iterable[str]) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, which is what a link points to, and that target."""
    name, target = os.fspath(path), Path(os.path.realpath(path))
    if Path(name).exists() and not Path(name).is_file():
        raise ValueError(f"{name!r} is a folder, a pipe or a device; name a file")
    # An input may be named as archive.zip/member.
    if any(
        same_file(target, p) for source in inputs for p in (Path(source), *Path(source).parents)
    ):
        raise ValueError(f"{name} is an input, and would be overwritten; choose another name")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(f"{name} is write-protected; choose another name")
    draft = target.with_name(f".lhdist-{secrets.token_hex(6)}.tmp")
    try:
        draft.touch(exist_ok=False)
        yield draft, target
    except OSError as error:
        raise type(error)(
            f"{name} cannot be written ({error.strerror or error}); check the folder, "
            "and close the file if it is open"
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
