"""Campaigns: many methods over many instances."""
