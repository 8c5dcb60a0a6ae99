"""The kinds of field that several components have, and the checks of their `custom` ones."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, Literal, TypeAlias

from pvsystem._contract import (
    Field,
    Floats,
    FloatsLike,
    Profile,
    ProfileLike,
    Quantity,
    QuantityLike,
    component,
    parameter,
)
from pvsystem._errors import UnitError

OptionalQuantity: TypeAlias = Field[QuantityLike | None, Quantity | None]
OptionalFloats: TypeAlias = Field[FloatsLike | None, Floats | None]
OptionalProfile: TypeAlias = Field[ProfileLike | None, Profile | None]
Temperature: TypeAlias = Field[QuantityLike | None, Quantity | Literal["free"] | None]
KeyedFloats: TypeAlias = Field[FloatsLike | Mapping[int, FloatsLike], Any]

Check: TypeAlias = Callable[[Any, str], Any]


def check_of(field: Any) -> Check:
    """The check of a `parameter` or a `photon_energy`, for a field that takes other things too."""

    @cache
    def holder(owner: str, argument: str) -> type:
        # A field is checked within a class, whose name its errors and warnings go by.
        return component(type(owner, (), {argument: field}))

    def check(value: Any, name: str) -> Any:
        owner, argument = name.rsplit(maxsplit=1)
        return getattr(holder(owner, argument)(value), argument)

    return check


def in_either(*units: str, like: str, **bounds: Any) -> Check:
    """The check of a quantity that is held in whichever of some `units` has its dimension."""
    checks = [check_of(parameter(unit, **bounds)) for unit in units]

    def check(value: Any, name: str) -> Any:
        for in_one in checks:
            with suppress(UnitError):
                return in_one(value, name)
        raise UnitError(f"{name} must be like {like}, but is {value!r}")

    return check


def is_profile(value: Any) -> bool:
    """Whether `value` is a `Band`, a `Curve` or something that acts like one."""
    return callable(value) and hasattr(value, "edges")
