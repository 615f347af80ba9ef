import numpy as np
from numpy.typing import NDArray

from .._bound import Network
from .._fields import Floats

def survey(net: Network, nodes: NDArray[np.void]) -> Floats: ...
