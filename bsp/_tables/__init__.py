"""Tables as planners keep them: CSV files, workbooks and rows. Messages name options by their flags."""
