from .paths import Paths

class Columns(Paths):
    elementary: bool
    too_hard: bool
    count: int
    def list_columns(self, most: int) -> bool: ...
