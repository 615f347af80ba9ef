"""The parts of `benchmark.py`. Each prints a table."""
