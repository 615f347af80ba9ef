"""A benchmark's runs, and where they are carried out: in local processes, or on a Dask cluster."""

import hashlib
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from .._api import solve
from .._base.errors import InputError, file_place, located
from .._base.keywords import speaking_of_flags
from .._base.records import fields_of
from .._base.signals import children_deaf_to_hangup
from .._files.disk import read_bytes
from .._files.problems import parse

_NO_INSTANCES = {".csv", ".html", ".md", ".pdf", ".png", ".svg"}
Record = dict[str, Any]


@dataclass(frozen=True)
class Task:
    file: str
    digest: str
    """Of the file's content and of what is asked of it, so that a changed problem is run again."""
    method: str
    time_limit: float
    memory_limit: float
    threads: int
    seed: int
    objective: str = "both"
    family_order: str | None = None


def instances(paths: Sequence[Path]) -> list[Path]:
    """Each file once. A folder gives all that it holds, but for hidden files, notes, tables and pictures."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder")
        for each in sorted(path.rglob("*")) if path.is_dir() else [path]:
            hidden = any(part.startswith(".") for part in each.relative_to(path).parts)
            notes = each.suffix.lower() in _NO_INSTANCES or each.name.upper().startswith(("README", "LICEN"))
            if each == path or (each.is_file() and not hidden and not notes):
                found.setdefault(each.resolve(), each)
    if not found:
        raise InputError(f"{paths[0]}: the folder holds no instances")
    return list(found.values())


def _content(path: str | Path) -> bytes | InputError:
    try:
        with located(file_place(path)):
            return read_bytes(path)
    except InputError as error:
        return error


def digest(path: Path, objective: str, family_order: str | None) -> str:
    """Such as `sha-0123456789ab`. An objective and a family order follow it, as in `+makespan+free`."""
    data = _content(path)
    mark = "sha-" + hashlib.sha256(data).hexdigest()[:12] if isinstance(data, bytes) else "none"
    return "+".join([mark, *(each for each in (objective, family_order) if each and each != "both")])


@speaking_of_flags()
def run_task(task: Task, data: bytes | InputError) -> Record:
    """The worker gets the file's content, so it needs no disk in common with the benchmark."""
    try:
        if isinstance(data, InputError):
            raise data
        limits = task.time_limit, task.threads, task.seed
        result = solve(
            parse(data, task.file),
            task.method,
            *limits,
            objective=task.objective,
            family_order=task.family_order,
            memory_limit=task.memory_limit,
        )
    except Exception as error:  # no one run may end the benchmark
        message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return fields_of(task) | {"status": "error", "message": message}
    found = {key: getattr(result, key) for key in ("status", "cost", "bound", "gap", "seconds", "stopped")}
    return fields_of(task) | found | {"message": result.reason}


def locally(tasks: Iterable[Task], jobs: int) -> Generator[Record, None, None]:
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, delayed

    parallel = Parallel(jobs, return_as="generator_unordered", batch_size=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it regrets the tasks that Ctrl-C cancels
        try:
            with children_deaf_to_hangup():
                records = parallel(delayed(run_task)(task, _content(task.file)) for task in tasks)
            yield from records
        except BrokenExecutor:
            cause = "a worker was killed, perhaps for lack of memory"
            raise InputError(f"{cause}; run the command again to go on, with fewer --jobs") from None


def on_cluster(tasks: Iterable[Task], address: str) -> Generator[Record, None, None]:
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError('--scheduler needs Dask: run  pip install ".[cluster]"  in the clone') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {address}: {error}") from None
    waiting: Iterator[Task] = iter(tasks)
    running, sent = as_completed(loop=client.loop), {}

    def send(count: int) -> None:
        for task in islice(waiting, count):
            future = client.submit(run_task, task, _content(task.file), pure=False)
            sent[future.key] = task
            running.add(future)

    try:
        send(max(4 * sum(client.nthreads().values()), 64))
        for future in running:
            try:
                yield future.result()
            except KilledWorker:
                yield fields_of(sent[future.key]) | {
                    "status": "error",
                    "message": "the run killed its workers",
                }
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                raise InputError(
                    f"--scheduler: the cluster failed ({cause}); each worker needs bsp"
                ) from None
            send(1)
    finally:
        with suppress(OSError):
            client.close()
