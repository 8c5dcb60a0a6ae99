"""Questions about a whole array. A solve asks many, of arrays so small that NumPy's own
``any``, ``all``, ``min`` and ``max`` take four times as long as these."""

from typing import Any

import numpy as np


def anywhere(mask: Any) -> bool:
    """``mask.any()``."""
    return bool(np.count_nonzero(mask))


def everywhere(mask: Any) -> bool:
    """``mask.all()``."""
    return bool(np.count_nonzero(mask) == mask.size)


def least(values: Any) -> float:
    """``values.min()``, which is NaN if any is, and infinity if there are none."""
    return values.item(values.argmin()) if values.size else np.inf


def most(values: Any) -> float:
    """``values.max()``, which is NaN if any is, and minus infinity if there are none."""
    return values.item(values.argmax()) if values.size else -np.inf
