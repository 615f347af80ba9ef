"""Parallel furnaces with warm and cold setups (Han 2010)."""
