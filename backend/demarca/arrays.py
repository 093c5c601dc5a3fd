"""Array types shared by every package."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# A plan: each unit's district, from 0. Files, pages and the API count districts from 1.
Labels = Ints
UNASSIGNED = -1
