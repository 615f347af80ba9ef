"""Seeded random problems of the classes that the papers test on."""

from ._lot_sizing import sdsc, sdstsc, sistsc
from ._sequencing import sequencing

__all__ = ["sdsc", "sdstsc", "sequencing", "sistsc"]
