"""An exhaustive search from a planner's orders, by the manual's rules, and small plants to try it on."""

import itertools
import math
import random
from dataclasses import dataclass, field

import numpy as np

import bsp

_MOST_LOTS = 4


@dataclass
class Lot:
    owner: object
    quantity: float
    takers: list = field(default_factory=list)


def lots_for(plant, orders):
    """Unit by unit: the stock first, and then the lots in turn."""
    lots = []
    for product in plant.products.values():
        supply = [None] * int(product.stock)
        for order in sorted((each for each in orders if each.product == product.name), key=date_of):
            if (lacking := int(order.quantity) - len(supply)) > 0:
                size = int(product.lot_size) or 1
                lots.append(Lot(order, size * math.ceil(lacking / size)))
                supply += [len(lots) - 1] * lots[-1].quantity
            for k in set(supply[: int(order.quantity)]) - {None}:
                lots[k].takers.append(order)
            del supply[: int(order.quantity)]
    return lots


def date_of(order):
    return next(date for date in (order.due, order.deadline, math.inf) if date is not None)


def cost_of_lots(plant, lots, kept=None, until=0):
    """The least. A unit takes a unit of time. `kept` has the lines and ends of lots that are fixed."""
    if not lots:
        return 0.0
    dates = [date for lot in lots for date in (lot.owner.release, lot.owner.due, lot.owner.deadline) if date]
    stops = {time for each in plant.downtime for time in range(int(each.start), int(each.end))}
    last = int(max([until, *dates, *stops]) + 1 + sum(lot.quantity + 1 for lot in lots))
    moments = np.array([time for time in range(last) if time not in stops])
    costs, starts, ends = 0.0, [], []
    for k, lot in enumerate(lots):  # each lot has an axis, of its starts in working time
        start = np.arange(len(moments) - lot.quantity + 1)
        end, fits = moments[start + lot.quantity - 1] + 1, moments[start] >= (lot.owner.release or 0)
        for order in lot.takers:
            fits &= end <= (math.inf if order.deadline is None else order.deadline)
        fits &= end == kept[lot.owner.name][1] if lot.owner.name in (kept or ()) else moments[start] >= until
        shape = [-1 if axis == k else 1 for axis in range(len(lots))]
        starts.append(start[fits].reshape(shape))
        ends.append(end[fits].reshape(shape))
        if date_of(lot.owner) < math.inf:
            rate = plant.products[lot.owner.product].holding_cost * lot.quantity
            costs = costs + rate * np.maximum(date_of(lot.owner) - ends[k], 0)
    for order in plant.orders.values():
        complete = [end for lot, end in zip(lots, ends, strict=True) if order in lot.takers]
        if complete and order.late_cost:
            costs = costs + order.late_cost * np.maximum(np.maximum(complete[0], complete[-1]) - order.due, 0)
    costs = np.broadcast_to(costs, [each.size for each in starts])
    best, lines = math.inf, list(plant.lines)
    for turn in itertools.permutations(range(len(lots))):
        for cut in range(len(lots) + 1) if lines[1:] else [len(lots)]:
            fits, setups = np.array(True), 0
            for line, made in zip(lines, (turn[:cut], turn[cut:]), strict=False):
                free, product = 0, "P"
                for k in made:
                    changes, product = product != lots[k].owner.product, lots[k].owner.product
                    fits = fits & (starts[k] >= free + changes)
                    fits = fits & ((kept or {}).get(lots[k].owner.name, [line])[0] == line)
                    fits = fits & (line in lots[k].owner.lines or not lots[k].owner.lines)
                    free, setups = starts[k] + lots[k].quantity, setups + 3 * changes
            best = min(best, setups + costs.min(where=fits, initial=math.inf))
    return best


def optimum(plant):
    """Over every set of orders to skip. The others are netted by date."""
    orders = list(plant.orders.values())
    optional, best = [order for order in orders if order.skip_cost is not None], math.inf
    for size in range(len(optional) + 1):
        for skipped in itertools.combinations(optional, size):
            if (cost := sum(order.skip_cost for order in skipped)) < best:
                lots = lots_for(plant, [order for order in orders if order not in skipped])
                best = min(best, cost + cost_of_lots(plant, lots))
    return best


def random_plant(seed, optional=0.0):
    """A changeover takes 1 and costs 3."""
    draw = random.Random(seed)
    while True:
        plant = bsp.Plant(initial_product="P", family_order="free")
        lines = ["East", "West"][: draw.choice([1, 1, 2])]
        for line in lines:
            plant.add_line(line)
        for name, lot_size in (("P", draw.choice([0, 3, 3, 4])), ("Q", draw.choice([0, 0, 2]))):
            stock, holding_cost = draw.choice([0, 0, 1, 3]), draw.choice([0, 0, 0.25, 1])
            plant.add_product(name, rate=1, lot_size=lot_size, stock=stock, holding_cost=holding_cost)
        plant.add_changeover("P", "Q", 1, 3)
        plant.add_changeover("Q", "P", 1, 3)
        if draw.random() < 0.3:
            plant.add_downtime(start := draw.randint(1, 6), start + 2)
        for k in range(draw.randint(3, 6)):
            due = draw.randint(-1, 9) if draw.random() < 0.85 else None
            plant.add_order(
                str(k),
                draw.choice("PPPQ"),
                draw.randint(1, 3),
                due=due,
                late_cost=None if due is None else draw.choice([0, 0.5, 1, 4, 20]),
                deadline=max(due or 0, 0) + draw.randint(1, 7) if draw.random() < 0.25 else None,
                release=draw.choice([None, None, None, 2, 5]),
                skip_cost=draw.choice([1, 6, 40]) if draw.random() < optional else None,
                lines=draw.choice([(), (), draw.choice(lines)]),
            )
        if len(lots_for(plant, plant.orders.values())) <= _MOST_LOTS:
            return plant
