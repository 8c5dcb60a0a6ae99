"""Frozen classes whose fields declare their unit and range, and may hold arrays."""

import copy
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, dataclass_transform

import attrs
import numpy as np
import pint

from pvsystem._bose import Array
from pvsystem._errors import InputError, choices
from pvsystem._units import describe, in_units_of, magnitude, photon_edge, quantity, registry

T = TypeVar("T")
Taken = TypeVar("Taken")
Held = TypeVar("Held")
_SCALARS = frozenset({float, str, bool, type(None)})


class Field(Generic[Taken, Held]):
    """The annotation of a field whose argument is of one type, and its attribute of another.

    ``area: Field[QuantityLike | None, Quantity | None]`` takes a string and holds a quantity, or
    None. A field annotated `Quantity`, `Floats` or `Profile` needs no such thing: type checkers
    know that it takes a `QuantityLike`, a `FloatsLike` or a `ProfileLike`.
    """

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: object = None) -> Held: ...
        def __set__(self, instance: object, value: Taken) -> None: ...


def field(
    convert: Callable[[Any, str], Any],
    default: Any = attrs.NOTHING,
    *,
    alias: str | None = None,
    kw_only: bool = False,
    **metadata: Any,
) -> Any:
    """A field that stores `convert(value, name)`, in which arrays are batch axes.

    None passes unconverted where it is the default.
    """

    defaults: dict[object, Any] = {}  # a default is converted once, or once for each registry

    def store(instance: Any, attribute: Any, value: Any) -> None:
        # A validator, not a converter, because only validators learn the class and the field.
        if value is None and default is None:
            return
        if value is default and None in defaults:
            held = defaults[None]
        elif value is default and (known := defaults.get(registry())) is not None:
            held = _own(known)
        else:
            held = convert(value, f"{type(instance).__name__} {attribute.alias}")
            if value is default and type(getattr(held, "magnitude", held)) in _SCALARS:
                defaults[None if type(held) in _SCALARS else registry()] = _own(held)
        object.__setattr__(instance, attribute.name, held)

    return attrs.field(
        default=default,
        validator=store,
        alias=alias,
        kw_only=kw_only,
        metadata={"batch": True, **metadata},
    )


def _own(value: Any) -> Any:
    """A plain value, or a copy of a scalar quantity, which its holder could change in place."""
    return value if type(value) in _SCALARS else in_units_of(value, value.magnitude)


def parameter(
    unit: str = "",
    *,
    default: Any = attrs.NOTHING,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    whole: bool = False,
    keyed: bool = False,
    words: tuple[str, ...] = (),
    kw_only: bool = False,
    alias: str | None = None,
) -> Any:
    """Declare a numeric field of a component.

    The field takes a quantity, a string or an array, and refuses a wrong dimension, NaN and
    values out of range. It holds a quantity in `unit`, so ``self.field.m`` is the number in that
    unit. With no unit it holds a plain float or array. A field in ``"deg"`` is taken for the
    half-angle of a cone at the component's first port.

    Parameters
    ----------
    unit
        The unit that the component's physics is written in.
    default
        Written as a user would write it. None makes the field optional.
    above, at_least, at_most
        The valid range, in `unit`.
    whole
        Whether it takes whole numbers only.
    keyed
        Whether it also takes a mapping from whole numbers to such values.
    words
        Strings that it also takes, and holds as they are.
    kw_only
        Whether the argument must be given by name.
    alias
        The name of the constructor's argument, where that differs from the field's.
    """

    others = "".join(f' (or "{word}")' for word in words)

    def convert(value: Any, name: str) -> Any:
        if isinstance(value, str) and value in words:
            return value
        if keyed and isinstance(value, Mapping):
            keys = (int(k) if isinstance(k, str) and k.isdecimal() else k for k in value)
            return {
                k: convert(v, f"{name}[{k}]") for k, v in zip(keys, value.values(), strict=True)
            }
        called = name + others
        numbers = magnitude(value, unit, called, above=above, at_least=at_least, at_most=at_most)
        if whole and np.count_nonzero(numbers % 1):
            raise InputError(f"{name} must be a whole number, but is {value!r}")
        return quantity(numbers, unit) if unit else numbers

    return field(convert, default, alias=alias, kw_only=kw_only, cone=unit == "deg")


def photon_energy(*, default: Any = attrs.NOTHING, kw_only: bool = False) -> Any:
    """Declare a field that holds a photon energy in eV, at which the optics may change.

    Users may give a wavelength, a frequency or a wavenumber in its place. A value below 5 meV or
    above 100 eV gets a `DataWarning`, as a likely slip of unit.
    """

    def convert(value: Any, name: str) -> Any:
        return quantity(photon_edge(value, name, above=0), "eV")

    return field(convert, default, kw_only=kw_only, edge=True)


def option(*valid: Any, default: Any = attrs.NOTHING, kw_only: bool = False) -> Any:
    """Declare a field that holds one of a few `valid` values, such as words or True and False."""

    def convert(value: Any, name: str) -> Any:
        if not isinstance(value, str | bool | np.bool_) or value not in valid:
            raise InputError(f"{name} cannot be {value!r}; {choices(value, map(str, valid))}")
        return valid[valid.index(value)]

    return field(convert, default, kw_only=kw_only)


def custom(
    convert: Callable[[Any, str], Any], *, default: Any = attrs.NOTHING, kw_only: bool = False
) -> Any:
    """Declare a field of any other kind, which holds ``convert(value, name)``.

    `name` is what an error should call the field. `convert` must accept what it returns.
    """
    return field(convert, default, kw_only=kw_only)


@dataclass_transform(eq_default=False, field_specifiers=(attrs.field, field, parameter))
def frozen(cls: type[T]) -> type[T]:
    """Turn a class's declared fields into a frozen attrs class that compares by identity."""
    return attrs.frozen(eq=False, repr=False, slots=False)(cls)


def arguments(instance: Any) -> dict[str, Any]:
    """The constructor arguments of `instance` that are not plainly at their defaults."""
    found = {}
    for attribute in attrs.fields(type(instance)):
        value = getattr(instance, attribute.name)
        if attribute.init and not _is_default(instance, attribute, value):
            found[attribute.alias] = value
    return found


def _is_default(instance: Any, attribute: Any, value: Any) -> bool:
    if attribute.default is attrs.NOTHING or not attribute.metadata.get("batch"):
        return value is attribute.default
    blank = copy.copy(instance)
    object.__setattr__(blank, attribute.name, attribute.default)
    attribute.validator(blank, attribute, attribute.default)
    return _same(getattr(blank, attribute.name), value)


def _same(default: Any, value: Any) -> bool:
    if type(default) is not type(value):
        return False
    if attrs.has(type(value)):
        names = (attribute.name for attribute in attrs.fields(type(value)))
        return all(_same(getattr(default, name), getattr(value, name)) for name in names)
    return not arrays(value) and bool(default == value)


def one_line(instance: Any) -> str:
    """A repr that reads like the call that made `instance`."""
    shown = ", ".join(
        f"{key}={describe(value, True)}" for key, value in arguments(instance).items()
    )
    return f"{type(instance).__name__}({shown})"


def fields_marked(instance: Any, mark: str) -> tuple[str, ...]:
    """The names of the fields of `instance` that carry `mark` in their metadata."""
    return _marked(instance.__class__, mark)


@cache
def _marked(cls: Any, mark: str) -> tuple[str, ...]:
    if not attrs.has(cls):
        return ()
    return tuple(a.name for a in attrs.fields(cls) if a.metadata.get(mark))


def _nested(value: Any) -> list[tuple[str, Any]]:
    """The fields of `value` that may hold arrays, by name: not the plain numbers and words."""
    found = []
    for name in _marked(value.__class__, "batch"):
        item = getattr(value, name)
        if type(item) not in _SCALARS and type(getattr(item, "_magnitude", item)) is not float:
            found.append((name, item))
    return found


def arrays(value: Any, path: str = "") -> list[tuple[str, Array]]:
    """Every array parameter within `value`, with its dotted path."""
    found: list[tuple[str, Array]] = []
    _collect(value, path, found)
    return found


def _collect(value: Any, path: str, found: list[tuple[str, Array]]) -> None:
    if _marked(value.__class__, "batch"):
        for name, item in _nested(value):
            _collect(item, f"{path}.{name}", found)
    elif isinstance(value, dict):
        for key, item in value.items():
            _collect(item, f"{path}[{key}]", found)
    elif isinstance(value, pint.Quantity):
        _collect(value.magnitude, path, found)
    elif isinstance(value, np.ndarray):
        found.append((path, value))


def batch_shape(values: Mapping[str, Any]) -> tuple[int, ...]:
    """The shape that all array parameters within the named `values` broadcast to."""
    found: list[tuple[str, Array]] = []
    for name, value in values.items():
        _collect(value, name, found)
    if len(distinct := {array.shape for _, array in found}) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        listed = ", ".join(f"{path} {array.shape}" for path, array in found)
        raise InputError(
            f"these array parameters do not broadcast together: {listed}. For an outer product "
            "give each an axis of its own, as in values[:, None], or use pv.sweep"
        ) from None


def flattened(value: Any, shape: tuple[int, ...], points: Any = slice(None)) -> Any:
    """`value` with its arrays broadcast to `shape`, made flat, and cut to `points`.

    That is a copy if it holds any array, and else `value` itself.
    """
    if isinstance(value, np.ndarray):
        return (value if value.shape == shape else np.broadcast_to(value, shape)).flat[points]
    if isinstance(value, pint.Quantity):
        flat = flattened(value.magnitude, shape, points)
        return value if flat is value.magnitude else in_units_of(cast(Any, value), flat)
    items = value.items() if isinstance(value, dict) else _nested(value)
    changed = {k: flat for k, v in items if (flat := flattened(v, shape, points)) is not v}
    if not changed:
        return value
    if isinstance(value, dict):
        return value | changed
    clone = copy.copy(value)
    for name, flat in changed.items():
        object.__setattr__(clone, name, flat)
    return clone
