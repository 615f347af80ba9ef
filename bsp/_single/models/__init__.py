"""The MIP and constraint models of Jordan and Drexl, for general solvers."""
