"""Names as people write them, which are the same whatever their case and spaces."""

import unicodedata
from collections.abc import Sequence


def as_name(value: object) -> str:
    """A cell as a name. A spreadsheet makes 101.0 of 101."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else " ".join(unicodedata.normalize("NFC", str(value)).split())


def name_key(value: object) -> str:
    return as_name(value).casefold()


def some(items: Sequence[object], separator: str = ", ", most: int = 20) -> str:
    return separator.join(map(str, items[:most])) + f" and {len(items) - most:,} more" * (len(items) > most)
