"""From numbers, strings and quantities to checked magnitudes, and back."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pint

from pvsystem._bose import Numbers
from pvsystem._errors import InputError, UnitError
from pvsystem._units.foreign import in_own_registry, native
from pvsystem._units.text import number_and_unit, registry, spelling, unit_in
from pvsystem._units.types import FloatsLike, Quantity

_ONE_UNIT = (str, float, int, pint.Quantity)


def quantity(value: FloatsLike, unit: str) -> Quantity:
    """A quantity of pint's application registry: ``pv.quantity(np.linspace(1, 2), "eV")``.

    Plain numbers are given the `unit`. Whatever has a unit already is converted to it: a string,
    a quantity of pint, astropy or unyt, or a Series or DataArray that holds one or has a ``units``
    attribute. An energy converts to and from the wavelength, frequency or wavenumber of its photon.
    """
    if type(value) is not float:
        value = native(value)
        if isinstance(value, str | pint.Quantity) or _holds_units(value):
            value = _converted(value, unit)
    return with_unit(value, unit_in(registry(), unit))


def with_unit(numbers: Any, unit: Any) -> Quantity:
    """`numbers` in a `unit` of any pint registry."""
    one = _one(unit._REGISTRY, *unit._units.unit_items())
    if type(numbers) in (float, np.ndarray) and type(one.magnitude) is float:
        return in_units_of(one, numbers)
    return unit._REGISTRY.Quantity(numbers, unit)


def in_units_of(model: Quantity, numbers: Numbers) -> Quantity:
    """`numbers` in the unit of `model`. pint's constructor would take a fiftieth of a solve."""
    made = object.__new__(type(model))
    vars(made).update(vars(model), _magnitude=numbers)
    return made


@lru_cache(maxsize=512)
def _one(units: Any, *powers: tuple[str, float]) -> Quantity:
    return units.Quantity(1.0, units.UnitsContainer(dict(powers)))


def _converted(value: Any, unit: str) -> Numbers:
    """The magnitude of `value` in `unit`, with any mask that it has."""
    if isinstance(value, pint.Quantity) and np.ma.is_masked(numbers := value.magnitude):
        filled = type(value)(numbers.filled(1), value.units)
        return np.ma.MaskedArray(_converted(filled, unit), numbers.mask.copy())
    return magnitude(value, unit, "quantity", photon=True)


def split(value: Any) -> tuple[Numbers, str]:
    """A number, string or quantity as its magnitude and its unit, which is "" if it has none."""
    if isinstance(value, str):
        return number_and_unit(value)
    if type(value) in (int, float):
        try:
            return float(value), ""
        except OverflowError:
            raise UnitError("the whole number is too large to compute with") from None
    value, unit = native(value), ""
    if isinstance(value, pint.Quantity):
        value = in_own_registry(value)
        value, unit = value.magnitude, spelling(value.unit_items())
    elif _holds_units(value):
        unit = split(value[0])[1]
        return _convert(value, unit, False), unit
    if type(value) is float:
        return value, unit
    if np.ma.is_masked(value):
        raise UnitError(
            "the array has masked entries: leave them out with .compressed(), or use .filled(...)"
        )
    try:
        numbers = np.array(value)
    except ValueError:
        numbers = np.array(None)
    if numbers.dtype.kind not in "iuf":
        raise UnitError(f"{value!r:.200} is not a real number or an array of them")
    if numbers.size == 0:
        raise UnitError("the array is empty")
    return (numbers.astype(float) if numbers.ndim else float(numbers)), unit


@lru_cache(maxsize=512)
def _conversion(units: Any, given: str, wanted: str, photon: bool) -> Callable[[Numbers], Numbers]:
    """The function that takes magnitudes from one unit to the other."""
    source, target = unit_in(units, given), unit_in(units, wanted)
    if source == target:
        return lambda value: value
    try:
        if (convert := _between(units, source, target, photon)) is not None:
            return convert
    except (pint.PintError, ArithmeticError):  # such as a product with decibels in it
        raise UnitError(f"a value in {given} cannot be converted") from None
    photon = photon and target.is_compatible_with("eV")
    also = ", or a wavelength, frequency or wavenumber" if photon else ""
    expected = f"a value in {wanted} or the like{also}" if wanted else "a plain number"
    hint = f' (write "deg{given}" for degrees)' if given in ("C", "F") else ""
    raise UnitError(f"expected {expected}, but got a value in {given}{hint}")


def _between(
    units: Any, source: Any, target: Any, photon: bool
) -> Callable[[Numbers], Numbers] | None:
    ones = [units.Quantity(1.0, unit) for unit in (source, target)]
    if len({"radian" in dict(one.to_root_units().unit_items()) for one in ones}) > 1:
        return None
    if source.dimensionality == target.dimensionality:
        ones[0].to(target)  # what pint refuses, it refuses now
        return lambda value: units.convert(value, source, target)
    has_energy = any(one.check("[energy]") for one in ones)
    if not (photon and has_energy and ones[0].is_compatible_with(target, "spectroscopy")):
        return None
    factor = ones[0].to(target, "spectroscopy").magnitude
    if any(one.check("[length]") for one in ones):
        return lambda value: factor / np.where(value == 0, np.nan, value)[()]
    return lambda value: factor * value


def magnitude(
    value: Any,
    unit: str,
    name: str,
    *,
    photon: bool = False,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Numbers:
    """`value` in `unit`, as a float or a read-only copy of its array, checked against its range.

    `name` is what errors call the value. With `photon`, a wavelength, frequency or wavenumber
    stands for the energy of its photon.
    """
    try:
        numbers = _convert(value, unit, photon)
    except UnitError as error:
        raise UnitError(f"{name}: {error}") from None
    if isinstance(numbers, np.ndarray):
        numbers.flags.writeable = False
        least, most = float(numbers.min()), float(numbers.max())
    else:
        least = most = numbers = float(numbers)
    suffix = f" {unit}" if unit else ""
    if not -np.inf < least <= most < np.inf:
        raise InputError(f"{name} must be finite, not NaN or infinite, but is {value!r:.200}")
    if above is not None and least <= above:
        raise InputError(f"{name} must be above {above:g}{suffix}, but is {least:g}{suffix}")
    too_low = at_least is not None and least < at_least
    if too_low or (at_most is not None and most > at_most):
        bounds = f"at least {at_least:g}" if at_least is not None else ""
        if at_most is not None:
            bounds = f"between {at_least:g} and" if bounds else "at most"
            bounds += f" {at_most:g}"
        worst = least if too_low else most
        raise InputError(f"{name} must be {bounds}{suffix}, but is {worst:g}{suffix}")
    return numbers


def single(value: Any, unit: str, name: str, **checks: Any) -> float:
    """The `magnitude` of an argument that takes no array."""
    if np.ndim(number := magnitude(value, unit, name, **checks)):
        raise InputError(f"{name} must be a single value: for several, use pv.sweep")
    return number


def _convert(value: Any, unit: str, photon: bool) -> Numbers:
    if not isinstance(value, _ONE_UNIT) and _holds_units(value := native(value)):
        rows = [_convert(item, unit, photon) for item in value]
        if len({np.shape(row) for row in rows}) > 1:
            raise UnitError("the rows of the array differ in length")
        return np.array(rows)
    numbers, given = split(value)
    if given:
        return _conversion(registry(), given, unit, photon)(numbers)
    if unit:
        if np.ndim(numbers):
            raise UnitError(f'the array needs a unit: write pv.quantity(values, "{unit}")')
        raise UnitError(
            f'{numbers:g} needs a unit: write "{numbers:g} {unit}", with the unit meant'
        )
    return numbers


def _holds_units(value: Any) -> bool:
    """Whether `value` is a sequence whose items bring their own units, or their own masks."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0 and value.size > 0 and value.dtype.kind in "UO"
    if isinstance(value, str | bytes | range) or not isinstance(value, Sequence):
        return False
    items = (native(item) for item in value if type(item) is not float)
    return any(
        isinstance(item, str | pint.Quantity) or np.ma.is_masked(item) or _holds_units(item)
        for item in items
    )


def is_wavelength(value: Any) -> bool:
    """Whether `value`, a valid photon energy, was given as a length."""
    while _holds_units(value := native(value)):
        value = value[0]
    return bool(quantity(1.0, split(value)[1]).check("[length]"))


def describe(value: Any, quoted: bool = False) -> str:
    """A short form of a value for one-line reprs; `quoted` as it would stand in a call."""
    if isinstance(value, pint.Quantity):
        text = f"{describe(value.magnitude)} {value.units:~P}"
        return repr(text) if quoted and not np.ndim(value.magnitude) else text
    if isinstance(value, np.ndarray):
        return f"<{'×'.join(map(str, value.shape))} values>"
    return f"{value:g}" if isinstance(value, float) else repr(value)
