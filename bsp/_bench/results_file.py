"""A benchmark's results file: a line a run, written as the run ends."""

import csv
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._base.errors import InputError
from .._files.disk import writing_to
from .._files.tables.writing import csv_text, storable_text, unguarded
from .runs import Record

_SETTINGS = "time_limit", "memory_limit", "threads", "seed"
_NUMBERS = "cost", "bound", "gap", "seconds", *_SETTINGS
COLUMNS = "file", "method", "status", *_NUMBERS, "stopped", "reference", "message", "digest"


class ResultsFile:
    """Opens or begins the file. A line that a kill has cut short is dropped, and its run is done again."""

    def __init__(self, path: Path) -> None:
        self._records = dict[tuple[Any, ...], Record]()
        self._open(path)

    def _open(self, path: Path) -> None:
        with writing_to(path):
            self.path, self._file = path, path.open("a+b", buffering=0)
        try:
            self._lock()
            self._load()
        except InputError:
            self.close()
            raise

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(f"{self.path}: another benchmark is writing to it") from None
            except OSError:  # the file system has no locks
                pass

    def _load(self) -> None:
        self._file.seek(0)
        data, header = self._file.readall(), csv_text([COLUMNS]).encode()
        whole = data[: data.rfind(b"\n") + 1]
        if not header.startswith(data) and whole.splitlines()[:1] != [header.strip()]:
            raise InputError(f"{self.path}: not the results of a benchmark; choose another --out")
        lines = [line.decode(errors="replace") for line in whole.splitlines()[1:]]
        for number, cells in enumerate(csv.reader(lines), 2):
            try:
                if cells:
                    record: Record = dict(zip(COLUMNS, map(unguarded, cells), strict=True))
                    record |= {key: float(record[key]) if record[key] else None for key in _NUMBERS}
                    self._records[self._key(record)] = record
            except ValueError:
                raise InputError(
                    f"{self.path}: line {number} is damaged; delete it to redo its run"
                ) from None
        self._file.truncate(len(whole))
        if not whole:
            self._write(header)

    @staticmethod
    def _key(record: Mapping[str, Any]) -> tuple[Any, ...]:
        file = os.path.realpath(storable_text(record["file"]))
        return file, *(record[key] for key in ("digest", "method", *_SETTINGS))

    def find(self, task: Mapping[str, Any]) -> Record | None:
        return self._records.get(self._key(task))

    def add(self, record: Record) -> None:
        record = self._records[self._key(record)] = dict.fromkeys(COLUMNS) | record
        self._write(csv_text([[record[key] for key in COLUMNS]]).encode())

    def _write(self, data: bytes) -> None:
        with writing_to(self.path):
            while data:
                data = data[self._file.write(data) :]
            if not os.path.samestat(os.fstat(self._file.fileno()), self.path.stat()):
                raise InputError(f"{self.path}: cannot be written: another file has taken its place")

    def content(self) -> bytes:
        """All runs, even one that could not be written."""
        rows = [[record[key] for key in COLUMNS] for record in self._records.values()]
        return csv_text([COLUMNS, *rows]).encode()

    def move_to(self, path: Path) -> None:
        """Go on in a file that has the `content`."""
        self.close()
        self._open(path)

    def close(self) -> None:
        self._file.close()
