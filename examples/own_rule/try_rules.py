"""Check each rule against exhaustive search, then measure what a sound one saves."""

from my_rules import LaterAndCheaper, SetupsLeft, WorstSetup

import bsp

for rule in (SetupsLeft(), WorstSetup(), LaterAndCheaper()):
    print(f"{type(rule).__name__}: {bsp.rules.find_counterexample(rule) or 'no counterexample'}")

problem = bsp.generate.sdstsc(families=5, seed=1)
for method in ("sabsp", "beam"):
    for rules in ([], [SetupsLeft()]):
        result = bsp.solve(problem, method, rules=rules)
        nodes = result.stats["nodes" if method == "sabsp" else "states"]
        print(f"{method}, {len(rules)} rules: cost {result.cost:g} after {nodes:,} nodes")
