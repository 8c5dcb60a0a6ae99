"""The arguments that a spectrum, a curve or a material keeps, to be made again or saved."""

import copy
from typing import Any

import numpy as np

from pvsystem._errors import UnitError
from pvsystem._units import quantity, split


def kept(**arguments: Any) -> dict[str, Any]:
    """Copies of the arguments that are not None."""
    return {name: _owned(value) for name, value in arguments.items() if value is not None}


def unmasked(x: Any, y: Any) -> tuple[Any, Any]:
    """Copies of `x` and `y` that a device file can hold, without the rows that either masks."""
    masks = [mask for mask in map(mask_of, (x, y)) if mask is not None]
    flat = hasattr(x, "__len__") and hasattr(y, "__len__") and getattr(y, "ndim", 1) == 1
    if masks and flat and len(x) == len(y):
        rows = np.flatnonzero(~np.any(masks, axis=0))
        x, y = _taken(x, rows), _taken(y, rows)
    return _owned(x), _owned(y)


def mask_of(column: Any) -> Any:
    """Which entries NumPy, astropy or a nullable pandas type masks; None if it masks none.

    NaN is no mask: it may as well be a failed calculation.
    """
    numbers = getattr(column, "magnitude", column)
    mask: Any
    if str(getattr(getattr(numbers, "dtype", None), "na_value", None)) == "<NA>":
        mask = np.asarray(numbers.isna())
    else:
        mask = getattr(numbers, "mask", None)
    return mask if isinstance(mask, np.ndarray) and mask.ndim == 1 and mask.any() else None


def _taken(column: Any, rows: Any) -> Any:
    if isinstance(column, list | tuple | range):
        return [column[row] for row in rows]
    column = getattr(column, "iloc", column)[rows]
    return getattr(column, "unmasked", column)


def _owned(column: Any) -> Any:
    """A copy of an argument that a device file can hold, whichever library it came from."""
    if isinstance(column, str):
        return column
    if isinstance(column, list | tuple) and all(type(item) in (int, float, str) for item in column):
        return copy.copy(column)
    try:
        numbers, unit = split(column)
    except UnitError:  # which whoever converts it will raise, with its name
        return copy.deepcopy(column)
    return quantity(numbers, unit) if unit else numbers
