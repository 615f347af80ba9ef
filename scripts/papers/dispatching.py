"""Common dispatching rules for a job shop, as a baseline: no machine waits while there is work for it."""

from collections.abc import Callable
from typing import Any

import bsp

# A priority, the lowest first, from a lot, the time now, the operation's length and the lot's work to come.
RULES: dict[str, Callable[[Any, int, int, int], float]] = {
    "First in, first out": lambda lot, now, length, work: lot.arrival,
    "Shortest operation": lambda lot, now, length, work: length,
    "Earliest due date": lambda lot, now, length, work: lot.due,
    "Least slack": lambda lot, now, length, work: lot.due - work,
    "Weighted modified due date": lambda lot, now, length, work: (
        max(work, lot.due - now) / (lot.tardiness_weight or 1e-9)
    ),
}


def dispatch(problem: bsp.ShopProblem, rule: str) -> list[dict[str, Any]]:
    whole = {each.name: each.whole_lot for each in problem.machine_types}
    free = {each.name: [0] * each.count for each in problem.machine_types}
    # For each lot: its next operation, and when its first and last transfer lots are there.
    states = {k: (0, lot.arrival, lot.arrival) for k, lot in enumerate(problem.lots)}
    rows = []

    def length(lot: Any, option: Any) -> int:
        return int(option.time * (1 if whole[option.machine_type] else lot.transfer_lots))

    while states:
        offers = []
        for k, (j, head, tail) in states.items():
            lot = problem.lots[k]
            work = sum(length(lot, each.options[0]) for each in lot.operations[j:])
            for n, option in enumerate(lot.operations[j].options):
                kind = option.machine_type
                now = max((tail if whole[kind] else head) - option.setup, min(free[kind]))
                offers.append((now, RULES[rule](lot, now, length(lot, option), work), k, n))
        now, _, k, n = min(offers)
        lot, (j, _, tail) = problem.lots[k], states.pop(k)
        option, timeout = lot.operations[j].options[n], lot.operations[j].timeout
        kind, start = option.machine_type, now + option.setup
        machine, end = free[kind].index(min(free[kind])), max(start + length(lot, option), tail + option.time)
        free[kind][machine] = end
        rows.append(
            {
                "lot": lot.name,
                "operation": j,
                "machine_type": kind,
                "machine": machine,
                "start": start,
                "end": end,
            }
        )
        if j + 1 < len(lot.operations):
            states[k] = j + 1, start + option.time + timeout, end + timeout
    return rows
