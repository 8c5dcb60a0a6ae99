"""What the y of a curve measures, in which unit, and the table that follows from the two."""

from typing import Any, NamedTuple

import numpy as np

from pvsystem._bose import Array
from pvsystem._errors import InputError, UnitError, choices
from pvsystem._light.reading import labels
from pvsystem._units import QuantityLike, magnitude, quantity, single
from pvsystem.constants import HC

LN10 = float(np.log(10))
HIGHEST_EQE = 10.0  # more pairs for a photon than any cell has made, so a slip in the unit

# Each measure, and the units that it comes in. "" is a bare number that is no share.
MEASURES: dict[str | None, tuple[str, ...]] = {
    None: ("fraction",),
    "eqe": ("fraction",),
    "iqe": ("fraction",),
    "transmittance": ("fraction",),
    "reflectance": ("fraction",),
    "absorbance": ("absorbance",),
    "absorptance": ("fraction", "absorbance"),
    "responsivity": ("A/W",),
    "alpha": ("1/m",),
    "molar extinction": ("m^2/mol",),
    "k": ("",),
    "n": ("",),
}
_WORDS = {
    "fraction": (1.0, "fraction"),
    "percent": (0.01, "fraction"),
    "absorbance": (1.0, "absorbance"),
}
_DIMENSIONS = ("A/W", "1/m", "m^2/mol")
_EXAMPLES = {"A/W": '"A/W" or "mA/W"', "1/m": '"1/cm" or "1/m"', "m^2/mol": '"1/M/cm"'}
_ANY_UNIT = (
    'y_unit="fraction", "percent", "absorbance", "1/cm", "A/W" or "1/M/cm"; or measures="k", or '
    'measures="eqe" for a fraction that may exceed 1'
)


def checked(measures: Any) -> str | None:
    """The name in `MEASURES` that an argument stands for."""
    if measures is None or (isinstance(measures, str) and measures.lower() in MEASURES):
        return measures and measures.lower()
    valid = choices(measures, filter(None, MEASURES))
    raise InputError(f"measures cannot be {measures!r}; {valid}")


def unit_hint(measures: str | None) -> str:
    """The arguments to offer for a y that has no unit: only those that `measures` comes in."""
    units = _EXAMPLES.get(MEASURES[measures][0])
    return f"y_unit={units}" if units else _ANY_UNIT


class Scale(NamedTuple):
    """y times `factor` is in `unit`, which is one of those that `measures` comes in."""

    factor: float
    unit: str
    measures: str | None

    @classmethod
    def of(cls, y_unit: str | None, measures: str | None, named: str | None = None) -> "Scale":
        """The scale that the arguments state. A header's `named` measure yields to them."""
        if y_unit is None:
            measures = measures or named
            if MEASURES[measures][0] in _DIMENSIONS:
                raise UnitError(f"{measures} needs its unit: give {unit_hint(measures)}")
            return cls(1.0, MEASURES[measures][0], measures)
        factor, unit = _standard(y_unit)
        likely = [*filter(None, [labels.measure(y_unit), named]), *MEASURES]
        for candidate in [measures] if measures else likely:
            if unit in MEASURES[candidate]:
                return cls(factor, unit, candidate)
        raise UnitError(f"{measures} cannot be in {y_unit!r}: correct y_unit, or measures")

    @property
    def most(self) -> float | None:
        """The largest y that makes sense."""
        if self.unit != "fraction":
            return None
        return (HIGHEST_EQE if self.measures in ("eqe", "iqe") else 1) / self.factor

    def table(
        self, energy: Array, y: Array, concentration: QuantityLike | None
    ) -> tuple[str, Array]:
        """The kind of table that `y` at photon energies in eV makes, and its numbers."""
        y = self.factor * y
        if (concentration is None) == (self.measures == "molar extinction"):
            raise UnitError(
                "y is a molar extinction, by its name or y_unit, so it needs the concentration of "
                'the dye, as in concentration="1 mM"'
                if concentration is None
                else 'concentration goes only with a molar extinction, as in y_unit="1/M/cm"'
            )
        match self.measures:
            case "molar extinction":
                moles = single(concentration, "mol/m^3", "concentration", above=0)
                return "coefficient", LN10 * y * moles
            case "k":
                return "coefficient", 4 * np.pi * y * energy / HC
            case "alpha":
                return "coefficient", y
            case "n":
                return "index", y
            case "responsivity":
                name = "the EQE that this responsivity stands for"
                return "share", magnitude(y * energy, "", name, at_most=HIGHEST_EQE)
        return ("share", y) if self.unit == "fraction" else ("depth", LN10 * y)


def _standard(y_unit: str) -> tuple[float, str]:
    """The factor from `y_unit` to one of the units in `MEASURES`, and that unit."""
    hint = choices(y_unit, [*_WORDS, "1/cm", "A/W", "1/M/cm"])
    factor, spelled = labels.argument(y_unit, "y_unit", labels.curve_unit, hint)
    if spelled in _WORDS:
        return factor * _WORDS[spelled][0], _WORDS[spelled][1]
    given = quantity(factor, spelled)
    for unit in _DIMENSIONS:
        if given.is_compatible_with(quantity(1.0, unit)):
            return magnitude(given, unit, "y_unit"), unit
    raise UnitError(f"a Curve cannot be in {y_unit!r}: give plain numbers, and {_ANY_UNIT}")
