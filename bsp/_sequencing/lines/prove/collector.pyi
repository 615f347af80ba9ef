import numpy as np
from numpy.typing import NDArray

from .network import LineNetwork

def collect(net: LineNetwork, limit: float, out: NDArray[np.void], swaps: bool = False) -> int: ...
