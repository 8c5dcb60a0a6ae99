"""Quick ways to pick rows of an array."""

from collections.abc import Sequence

import numpy as np

from pvsystem._bose import Array


def run_of(indices: Sequence[int] | Array) -> slice | Array:
    """`indices` as a slice if they are in a row, since that is several times quicker to use."""
    listed = indices.tolist() if isinstance(indices, np.ndarray) else list(indices)
    if listed and listed == list(range(listed[0], listed[-1] + 1)):
        return slice(listed[0], listed[-1] + 1)
    return np.array(listed, int)
