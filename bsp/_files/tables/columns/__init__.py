"""Columns that no header of `headers.py` names, judged by their values and by the other tables.

`lines`, `by_line` and `products` find those that can be used, and `doubts` refuses those that may matter.
"""
