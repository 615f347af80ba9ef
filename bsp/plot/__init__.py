"""Pictures of plans. Matplotlib is loaded only when one is drawn."""

from ._files import save
from ._gantt import gantt

__all__ = ["gantt", "save"]
