"""Why a problem has no plan: a few jobs that cannot all be met, and the time by which they fall short."""

from .explanation import explain, prove_overload
from .neighbourhoods import prove_no_plan

__all__ = ["explain", "prove_no_plan", "prove_overload"]
