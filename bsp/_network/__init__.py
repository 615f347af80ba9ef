"""The parts of the Lagrangian network in `_bound.pyx`: its setups, cuts, prices and survey."""
