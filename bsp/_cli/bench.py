"""`bsp bench`."""

import sys
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .._base.errors import InputError
from .._base.fields import choice, number, whole
from .._base.records import fields_of
from .._base.signals import signals_held
from .._base.words import printable
from .._bench.reference import Reference
from .._bench.results_file import ResultsFile
from .._bench.runs import Record, Task, digest, instances, locally, on_cluster
from .._bench.summary import proof_times, summary
from .._files.disk import check_target, write_atomically
from .._kinds import KINDS
from .._sequencing.model.problem import FAMILY_ORDERS, OBJECTIVES
from .._shop.problem import OBJECTIVES as SHOP_OBJECTIVES
from .._solve import available_cores
from ..plot._files import picture_format, render
from .options import FamilyOrder, Objective
from .outputs import Attempts, check_outputs, rescue
from .terminal import print_table, status_line


def bench(
    files: Annotated[list[Path], Argument(metavar="FILES...", help="Instances, or folders of them.")],
    method: Annotated[list[str] | None, Option(metavar="M", help="A method; may be repeated.")] = None,
    out: Annotated[Path, Option(metavar="CSV", help="A row a run. Runs in it are not done again.")] = Path(
        "bench.csv"
    ),
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each run.")] = 60,
    memory_limit: Annotated[float, Option(metavar="GB", help="For each run.")] = 4,
    threads: Annotated[int, Option(metavar="N", help="For each run.")] = 1,
    seed: Annotated[int, Option(metavar="K", help="For methods that draw random numbers.")] = 0,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Runs at once; by default, cores / threads.")
    ] = None,
    reference: Annotated[Path | None, Option(metavar="CSV", help="Known values: file, cost, bound.")] = None,
    plot: Annotated[Path | None, Option(metavar="PICTURE", help="Draw instances proved over time.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    objective: Objective = "both",
    family_order: FamilyOrder = None,
) -> None:
    """Run methods over many instances. Give the same command again to resume.

    Exit status: 0 done, 1 a result contradicts the reference, 2 bad input, 130 interrupted.
    """
    known = dict.fromkeys(["auto", *(name for kind in KINDS for name in kind.methods)])
    methods = [
        choice(name.strip(), "--method", known) for each in method or ["auto"] for name in each.split(",")
    ]
    if time_limit != float("inf"):
        number(time_limit, "--time-limit")
    settings = (
        time_limit,
        number(memory_limit, "--memory-limit"),
        whole(threads, "--threads", 1),
        whole(seed, "--seed"),
        choice(objective, "--objective", dict.fromkeys([*OBJECTIVES, *SHOP_OBJECTIVES])),
        None if family_order is None else choice(family_order, "--family-order", FAMILY_ORDERS),
    )
    jobs = max(available_cores() // threads, 1) if jobs is None else whole(jobs, "--jobs", 1)
    paths, values = instances(files), reference and Reference(reference)
    used = [*paths, *filter(None, [reference])]
    check_target(out, used)
    if out.exists() and not out.is_file():
        raise InputError(f"{out}: the results are read back, so --out must be a file, not a device or a pipe")
    check_outputs([*used, out], (), plot)
    digests = {str(path): digest(path, objective, family_order) for path in paths}
    tasks = [
        Task(file, mark, name, *settings) for file, mark in digests.items() for name in dict.fromkeys(methods)
    ]

    attempts = Attempts()

    def compared(record: Record) -> Record:
        return record | {"reference": values.compare(record) if values else ""}

    with closing(ResultsFile(out)) as results, status_line() as show:
        todo = [task for task in tasks if not results.find(fields_of(task))]
        runs = (
            on_cluster(todo, scheduler) if scheduler and todo else locally(todo, max(min(jobs, len(todo)), 1))
        )
        try:
            with closing(runs):
                show(f"{len(tasks) - len(todo)} of {len(tasks)} runs done")
                for done, record in enumerate(runs, len(tasks) - len(todo) + 1):
                    if record.get("stopped") == "interrupt":
                        raise KeyboardInterrupt
                    _record(results, compared(record), attempts)
                    show(f"{done} of {len(tasks)} runs done; {record['file']}: {record['status']}")
        except KeyboardInterrupt:
            print(
                f"bsp: interrupted; the finished runs are in {results.path}. Run it again to go on.",
                file=sys.stderr,
            )
            raise Exit(130) from None
        records = [compared(found) for task in tasks if (found := results.find(fields_of(task)))]
    with signals_held():
        if plot:
            attempts.succeeds(partial(_draw, records, len(paths), time_limit, plot))
        _report(records, bool(reference))
    raise attempts.exit(int(any(record["reference"] == "conflict" for record in records)))


def _record(results: ResultsFile, record: Record, attempts: Attempts) -> None:
    """If the file fails, the benchmark goes on in another."""
    try:
        results.add(record)
    except InputError as error:
        attempts.report(error)
        results.move_to(rescue("the runs are", results.content(), ".csv"))


def _draw(records: list[Record], instances: int, time_limit: float, picture: Path) -> None:
    from ..plot._proved import proved_over_time

    ax = proved_over_time(proof_times(records), instances, time_limit)
    write_atomically(picture, render(ax.figure, picture_format(picture)))


def _report(records: list[Record], compared: bool) -> None:
    for record in records:
        if record["status"] == "error" or record["reference"] == "conflict":
            message = record["message"] if record["status"] == "error" else "contradicts the reference"
            line = f"{record['file']}, {record['method']}: {message.removeprefix(record['file'] + ': ')}"
            print(printable(line), file=sys.stderr)
    print_table(summary(records, compared))
