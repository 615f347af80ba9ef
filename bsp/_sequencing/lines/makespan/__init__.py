"""The makespan on lines that never wait, where each job has setups of its own. Start at `driver.py`."""
