"""Sparse linear models: building them, solving them on HiGHS, and writing them to files."""
