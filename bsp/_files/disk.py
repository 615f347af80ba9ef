"""The one place that reads a user's file, and the one that writes it."""

import os
import stat
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._base.errors import InputError, file_place, located, shown

PathLike = str | os.PathLike[str]
MAX_BYTES = 64_000_000
_WRITE_BITS = 0o222  # a file with none of them is read-only, even for root


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's path, got {shown(path)}")
    return Path(path)


def read_bytes(path: PathLike) -> bytes:
    try:
        with as_path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is beyond the limit of {MAX_BYTES // 10**6} MB")
    return data


def check_target(path: PathLike, others: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is one of `others`."""
    target = as_path(path)
    with located(file_place(path)):
        try:
            if target.is_dir():
                raise InputError("cannot be written: it is a folder")
            if not target.resolve().parent.is_dir():
                raise InputError("cannot be written: its folder does not exist")
            for other in map(Path, others):
                if target.resolve() == other.resolve() or (
                    target.exists() and other.exists() and target.samefile(other)
                ):
                    raise InputError("will not be written: this command already uses that file")
        except (OSError, RuntimeError) as error:
            raise InputError(f"cannot be written: {getattr(error, 'strerror', error)}") from None


@contextmanager
def writing_to(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise file_place(path).error(f"cannot be written: {error.strerror}") from None


@contextmanager
def _draft(target: Path, data: bytes) -> Iterator[Path]:
    """A file beside the target, which is then removed."""
    draft = target.resolve().with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: PathLike, others: Iterable[PathLike] = ()) -> None:
    """`check_target`, and a trial of what `write_atomically` will need. It leaves nothing behind."""
    check_target(path, others)
    target = as_path(path)
    with writing_to(path):
        with suppress(FileNotFoundError):
            mode = target.stat().st_mode
            if not (mode & _WRITE_BITS and os.access(target, os.W_OK)):
                raise file_place(path).error("cannot be written: it is read-only")
            if not stat.S_ISREG(mode):  # to open a pipe would wait for its reader
                return
            os.close(os.open(target, os.O_WRONLY))  # on Windows, a spreadsheet may have locked it
        with _draft(target, b"trial"):
            pass


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write all of `data`, or leave what was there."""
    check_target(path)
    target = as_path(path)
    with writing_to(path):
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            target.write_bytes(data)
            return
        with _draft(target, data) as draft:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target.resolve())


def set_aside(path: PathLike) -> Path:
    """Rename `plan.csv` to the first of `plan.previous.csv`, `plan.previous-2.csv` and so on that is free."""
    old = as_path(path).resolve()
    new, number = old.with_stem(f"{old.stem}.previous"), 1
    while os.path.lexists(new):
        number += 1
        new = old.with_stem(f"{old.stem}.previous-{number}")
    with writing_to(path):
        return old.rename(new)


def write_rescue(data: bytes, suffix: str) -> Path:
    """Write a new file in the working folder, or else in the temporary one, or else at home."""
    name = f"bsp-rescue-{uuid.uuid4().hex[:8]}{suffix}"
    for folder in (os.getcwd, tempfile.gettempdir, Path.home):
        with suppress(OSError, RuntimeError, InputError):
            write_atomically(path := Path(folder(), name), data)
            return path
    raise InputError("no rescue file can be written either")
