"""A planner's tables, as CSV files, workbooks or data frames.

`sheets` turns a file into rows of cells, `table` finds their header and columns, `columns` judges those
by their values, and `reader` builds the plant from them. Start at `plants.py`.
"""
