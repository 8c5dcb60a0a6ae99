"""What a user may have typed, for a quantity that a change of unit has left with long digits."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pvsystem._bose import Array
from pvsystem._errors import InputError
from pvsystem._units import Quantity, magnitude, quantity
from pvsystem._units.text import spelling

_DIGITS = 10  # the most that anybody types
_ROUNDING = 1e-13  # of a number: more than a conversion there and back can change it
_LENGTHS = ("meter", "centimeter", "micrometer", "nanometer", "millimeter")
_PREFIXES = ("", "milli", "kilo", "micro", "nano", "pico", "femto", "mega")
_OTHER_KINDS = {
    "electron_volt": ("nanometer", "micrometer", "1/centimeter", "terahertz"),
    "kelvin": ("degree_Celsius", "degree_Fahrenheit"),
    "meter**3 * mole**-1 * second**-1": ("liter/mole/second",),
    "meter**-3 * mole": ("millimole/liter", "mole/liter"),
    "degree": ("radian", "milliradian", "arcminute"),
}


def short_forms(value: object) -> list[Quantity]:
    """If `value` is a quantity with long digits: the same in each usual unit in which it has few.

    The shortest come first. They are equal only to rounding, so the caller must try them.
    """
    if not isinstance(value, Quantity) or np.asarray(value.magnitude).dtype.kind != "f":
        return []
    if _rounded(np.asarray(value.magnitude), 0.0) is not None:
        return []
    found = []
    for unit in _usual_units(value):
        with suppress(InputError):  # such as the wavelength of 0 eV
            numbers = np.asarray(magnitude(value, unit, "", photon=True))
            if (short := _rounded(numbers, _ROUNDING)) is not None:
                found.append(quantity(short[()], unit))
    return sorted(found, key=_written_length)


def _written_length(form: Quantity) -> int:
    return sum(
        min(len(repr(n).removesuffix(".0")), len(np.format_float_scientific(n, trim="-")))
        for n in np.ravel(form.magnitude).tolist()
    )


def _rounded(numbers: Array, tolerance: float) -> Array | None:
    """`numbers` in few digits, unless that changes one by more than this share."""
    short = []
    for number in numbers.flat:
        short.append(float(f"{number:.{_DIGITS}g}"))
        if not math.isclose(short[-1], number, rel_tol=tolerance):
            return None
    return np.reshape(short, numbers.shape)


def _usual_units(value: Quantity) -> Iterator[str]:
    """Its unit with each usual length in it, and each usual prefix on the first of its others."""
    powers: dict[str, float] = dict(value.unit_items())
    kind = spelling(sorted(powers.items()))
    yield from _OTHER_KINDS.get(kind, ())
    first = next((name for name in powers if name not in _LENGTHS), None)
    for length in _LENGTHS if powers.keys() & _LENGTHS else _LENGTHS[:1]:
        for prefix in _PREFIXES if first else _PREFIXES[:1]:
            names = (length if n in _LENGTHS else prefix * (n == first) + n for n in powers)
            yield spelling(zip(names, powers.values(), strict=True))
