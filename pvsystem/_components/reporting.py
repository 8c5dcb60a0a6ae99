"""The sums that the `report` of several components is made of."""

import numpy as np

from pvsystem._contract import Array, Numbers


def total(values: Array) -> Array:
    """The sum over all modes, for each point."""
    return values.sum(axis=(0, 1))


def ratio(part: Numbers, whole: Numbers) -> Array:
    """`part` over `whole`, or zero where there is no whole, as in the dark."""
    return part / np.where(whole == 0, np.inf, whole)
