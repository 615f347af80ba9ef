"""didppy's complete anytime beam search, on the same backward states as ours.

A later start dominates an earlier one. The bound is the holding cost of the overdue orders, and a
changeover from each item that is still to be made.
"""

import didppy
import numpy as np

from .lots import Lots, Outcome


def solve(lots: Lots, seconds: float, threads: int) -> Outcome:
    model, (items, periods) = didppy.Model(), lots.demand.shape
    due = [np.repeat(np.arange(1, periods + 1), row) for row in lots.demand]
    item, count = model.add_object_type(items + 1), model.add_object_type(periods + 1)
    first = model.add_element_var(item, target=items)
    start = model.add_element_resource_var(count, target=periods, less_is_better=False)
    total = model.add_element_var(count, target=int(lots.demand.sum()))
    changeover = model.add_int_table(np.column_stack([lots.changeover, np.zeros(items, int)]).tolist())
    exits = np.where(np.eye(items), lots.changeover.max(), lots.changeover).min(axis=1)
    bound = didppy.IntExpr(0)
    for i, dates in enumerate(due):
        left = model.add_element_var(count, target=len(dates))
        late = np.zeros((len(dates) + 1, periods + 1), int)  # [left, start]: the holding cost of the last one
        late[1:] = lots.holding[i] * np.maximum(dates[:, None] - np.arange(periods + 1), 0)
        end = didppy.min(start, model.add_element_table([0, *dates.tolist()])[left])
        effects = [(left, left - 1), (start, end - 1), (total, total - 1), (first, i)]
        cost = model.add_int_table(late.tolist())[left, start] + changeover[i, first]
        conditions = [left > 0, end >= total]
        model.add_transition(
            didppy.Transition(str(i), cost + didppy.IntExpr.state_cost(), conditions, effects)
        )
        bound += model.add_int_table(late.cumsum(axis=0).tolist())[left, start]
        bound += ((left > 0) & (first != i) & (first != items)).if_then_else(int(exits[i]), 0)
    model.add_base_case([total == 0])
    model.add_dual_bound(bound)
    found = didppy.CABS(model, time_limit=seconds, threads=threads, quiet=True).search()
    plan, now, waiting = [-1] * periods, periods, [dates.tolist() for dates in due]
    for i in (int(transition.name) for transition in found.transitions):
        now = min(now, waiting[i].pop()) - 1
        plan[now] = i
    return Outcome(found.time, None if found.cost is None else plan, found.best_bound or 0, found.is_optimal)
