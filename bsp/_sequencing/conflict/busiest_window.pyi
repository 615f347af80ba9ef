import numpy as np
from numpy.typing import NDArray

from ..._base.fields import Floats

def busiest_window(
    release: NDArray[np.intp], work: Floats, capacity_to_release: Floats, capacity_to_deadline: Floats
) -> tuple[float, int, int]: ...
