"""The border between users' quantities and the plain floats inside.

`text` reads units, `foreign` takes the arrays of other libraries, `values` converts and checks,
`photons` warns of an unlikely photon energy, and `types` tells type checkers what goes in and out.
"""

from pvsystem._units.foreign import in_own_registry, native
from pvsystem._units.photons import photon_edge
from pvsystem._units.text import parse_unit, registry
from pvsystem._units.types import Floats, FloatsLike, Quantity, QuantityLike
from pvsystem._units.values import (
    describe,
    in_units_of,
    is_wavelength,
    magnitude,
    quantity,
    single,
    split,
    with_unit,
)

__all__ = [
    "Floats",
    "FloatsLike",
    "Quantity",
    "QuantityLike",
    "describe",
    "in_own_registry",
    "in_units_of",
    "is_wavelength",
    "magnitude",
    "native",
    "parse_unit",
    "photon_edge",
    "quantity",
    "registry",
    "single",
    "split",
    "with_unit",
]
