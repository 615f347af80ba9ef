"""What a sheet says beyond the values that calamine gives. Rows and columns count from 0."""

from dataclasses import dataclass, field
from typing import Any

from ...._base.errors import InputError

Position = tuple[int, int]
MOST_CELLS = 8_000_000  # calamine keeps the blank cells of a sheet's rectangle too


class NoValue(str):
    """An error cell, or a formula that was never calculated. As text, it passes for no blank or number."""

    __slots__ = ()

    @property
    def cause(self) -> str:
        if self.startswith("="):
            return "a formula was never calculated; recalculate and save, so that the formulas have values"
        return "the cell holds the error of a formula; mend it, or write the value"


UNCALCULATED, ERROR = NoValue("=formula"), NoValue("#formula error")


def filled(cell: Any) -> Any:
    """The cell, if it has a value."""
    if cell is None or isinstance(cell, NoValue):
        raise InputError("the cell is empty" if cell is None else cell.cause)
    return cell


class WithUnit(float):
    """A number whose format shows a word after it, as `0 "min"` does."""

    word: str
    scale: float
    """What the format divides it by. `0.0, "t"` shows 2000 as 2.0 t."""

    def __new__(cls, value: float, word: str, scale: float = 1) -> "WithUnit":
        number = super().__new__(cls, value)
        number.word, number.scale = word, scale
        return number


@dataclass
class Layout:
    name: str
    height: int = 0
    width: int = 0
    values: dict[Position, Any] = field(default_factory=dict)
    """These replace calamine's."""
    formats: dict[Position, str] = field(default_factory=dict)
    """The Excel formats of the cells that may show a time of day or a unit."""
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each range."""

    def include(self, row: int, column: int, code: str | None = None) -> None:
        """Take in a filled cell, with its format."""
        if code:
            self.formats[row, column] = code
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MOST_CELLS:
            raise InputError(
                f"sheet {self.name!r}: filled cells reach row {self.height:,} and column {self.width:,},"
                f" beyond the limit of {MOST_CELLS:,} cells; delete any that stray far from the table"
            )
