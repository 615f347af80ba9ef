"""Seeded random problems of the classes that the papers test on."""

from ._furnaces import furnaces
from ._lot_sizing import sdsc, sdstsc, sistsc
from ._sequencing import sequencing

__all__ = ["furnaces", "sdsc", "sdstsc", "sequencing", "sistsc"]
