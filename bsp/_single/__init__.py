"""The single machine: Jordan and Drexl's batch sequencing problem."""
