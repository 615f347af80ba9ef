"""The local search: simulated annealing that moves and swaps runs of jobs, within and between lines.

Start at `driver.py`, with docs/methods/local-search.md. `construction` makes the first plan and each job's
neighbours. `annealing` is the loop: it draws from `proposals.pxd` and prices with `splices.pxd`, on the timed
plan of `schedule.pxd`. Most of its work goes to the larger steps of `ruin_recreate`. `workers` runs it on
threads, which share a large plan in `parts`, or keep a `population` of small ones.
"""
