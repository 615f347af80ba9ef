"""Pictures of plans. Matplotlib is loaded only when one is drawn."""

from ._files import save
from ._gantt import gantt
from ._time_cost import time_cost

__all__ = ["gantt", "save", "time_cost"]
