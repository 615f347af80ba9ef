"""The kernels on explicit graphs, against enumeration."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

from bsp._base.limits import Limits
from bsp._sequencing.lines.prove.cut_pool import CutPool
from bsp._sequencing.lines.prove.cuts import CutPricing
from bsp._sequencing.lines.prove.graph import ARC, Paths, union
from bsp._sequencing.lines.prove.grid import Periods
from bsp._sequencing.lines.prove.smoothing import SmoothedGraph
from tests.conftest import SEEDS

ENTRIES = 5


def no_limits():
    return Limits(lambda: False, 1e9)


def random_graph(rng):
    """Each node has an arc from the one before it. No two arcs have the same ends and job."""
    nodes = int(rng.integers(2, 8))
    ends = {(head, head - 1, -1) for head in range(1, nodes)}
    ends |= {(head, rng.integers(head), rng.integers(-1, 3)) for head in rng.integers(1, nodes, size=12)}
    return np.array(
        [(rng.integers(9), tail, head, rng.integers(ENTRIES), job) for head, tail, job in sorted(ends)], ARC
    )


def all_paths(arcs, node=0):
    if node == arcs["head"][-1]:
        return [[]]
    leaving = np.flatnonzero(arcs["tail"] == node)
    return [[k, *rest] for k in leaving for rest in all_paths(arcs, arcs["head"][k])]


def lengths(arcs, paths, charges):
    return np.array([(arcs["cost"] + charges[arcs["entry"]])[path].sum() for path in paths])


def test_the_smoothed_length_and_its_flows():
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        arcs, first, temperature = random_graph(rng), rng.normal(0, 3, ENTRIES), rng.uniform(0.5, 4)
        graph = SmoothedGraph(arcs, first, temperature, int(rng.integers(1, 9)), no_limits())
        paths, charges, flows = all_paths(arcs), first + rng.normal(0, 1, ENTRIES), np.zeros(ENTRIES)
        weights = np.exp(-lengths(arcs, paths, charges) / temperature)
        by_arc = sum(np.bincount(p, minlength=len(arcs)) * w for p, w in zip(paths, weights, strict=True))
        by_arc /= weights.sum()
        assert graph.shortest == pytest.approx(lengths(arcs, paths, first).min()), seed
        assert graph.evaluate(charges, flows, no_limits()) == pytest.approx(
            -temperature * math.log(weights.sum()), abs=1e-4
        )
        assert flows == pytest.approx(np.bincount(arcs["entry"], by_arc, ENTRIES), abs=1e-4), seed
        assert np.array_equal(graph.carrying(0.123), by_arc >= 0.123), seed


def test_splitting_keeps_the_short_paths_that_make_a_job_once():
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        arcs, charges, skip = random_graph(rng), rng.integers(-4, 4, ENTRIES) * 1.0, rng.choice([3, np.inf])
        paths, longest = all_paths(arcs), rng.integers(20)
        whole = Paths(arcs, charges, no_limits())
        assert (
            lengths(arcs, [whole.path()], charges)[0] == whole.shortest == lengths(arcs, paths, charges).min()
        )

        visits = np.array([(arcs["job"][path] == 1).sum() for path in paths])
        expected = lengths(arcs, paths, charges) + np.select(
            [visits == 0, visits > 1], [skip + charges[2], np.inf]
        )
        split = Paths(arcs, charges, no_limits(), 1, skip, 2)
        assert split.shortest == expected.min(), seed
        kept = split.within(longest)
        paths = all_paths(kept) if len(kept) else []
        assert all((kept["job"][path] == 1).sum() == 1 for path in paths), seed
        found = lengths(kept, paths, charges)
        assert sorted(found[found <= longest]) == sorted(expected[expected <= longest]), seed


def test_union():
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        arcs = random_graph(rng)
        first, second, taken = rng.random((3, len(arcs))) < 0.6
        first[-1] = True
        joined = union(arcs[first], arcs[second], taken[second].view(np.uint8))
        assert sorted(joined.tolist()) == sorted(arcs[first | (second & taken)].tolist()), seed
        assert (np.diff(joined["head"]) >= 0).all(), seed


def random_flow(rng, periods):
    """A mixture of four walks on one line. Each is its nodes in turn, and those at which it makes job 0."""
    flows, walks = np.zeros(periods.entries), []
    for _ in range(4):
        group, nodes, made = periods.groups, [], []
        for period in range(periods.count):
            nodes += [period * periods.groups + group] * (group < periods.groups)
            for to in rng.integers(periods.groups, size=rng.integers(4)).tolist():
                periods.of_setups(flows)[period, to, group] += 1 / 4
                group = to
                nodes.append(period * periods.groups + group)
                if group == 0 and rng.random() < 0.7:
                    periods.of_jobs(flows)[period, 0] += 1 / 4
                    made.append(nodes[-1])
        walks.append((nodes, made))
    return flows, walks


def violation(walks, inside):
    entries = sum(
        b in inside and a not in inside for nodes, _ in walks for a, b in itertools.pairwise([-1, *nodes])
    )
    return (sum(node in inside for _, made in walks for node in made) - entries) / len(walks)


def test_the_cut_found_is_the_most_broken_one():
    broken, group = 0, np.arange(3, dtype=np.int32)
    periods = Periods(SimpleNamespace(lines=[None], group=group, groups=3), 3)
    sets = [nodes for size in range(10) for nodes in itertools.combinations(range(9), size)]
    for seed in range(SEEDS):
        rng, pool = np.random.default_rng(seed), CutPool(periods, group)
        flows, walks = random_flow(rng, periods)
        pool.separate(flows.copy(), no_limits())
        most = max(violation(walks, nodes) for nodes in sets)
        assert [violation(walks, nodes) for nodes in pool.sets] == [most] * (most > 0), seed
        broken += most > 0

        pool.job, pool.sets = (
            np.zeros(5, np.int32),
            [np.array(sets[k], np.int32) for k in rng.integers(1, 512, 5)],
        )
        pricing, prices, charges = CutPricing(pool), rng.uniform(0, 5, 8), np.zeros(periods.entries)
        slopes = pricing.gradient(flows)
        assert slopes[3:] == pytest.approx([violation(walks, nodes) for nodes in pool.sets]), seed
        pricing.charge(prices, charges)
        assert charges @ flows + prices[:3].sum() == pytest.approx(slopes @ prices), seed
    assert broken
