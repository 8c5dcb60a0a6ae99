"""Fields that take a table over angle and photon energy as well as a `Band` or a `Curve`."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from pvsystem._components.fields import Check, is_profile
from pvsystem._contract import (
    Aperture,
    Component,
    Field,
    InputError,
    Modes,
    Numbers,
    Profile,
    ProfileLike,
    component,
)
from pvsystem._light.angular import AngularCurve
from pvsystem._light.band import as_profile

DirectionalShare: TypeAlias = Field[ProfileLike | AngularCurve, Profile | AngularCurve]
OptionalDirectional: TypeAlias = Field[
    ProfileLike | AngularCurve | None, Profile | AngularCurve | None
]


def directional(*measures: str) -> Check:
    """The check of a `custom` field that is like a `profile`, and also takes an `AngularCurve`."""

    def convert(value: Any, name: str) -> Any:
        if not isinstance(value, AngularCurve):
            return as_profile(value, name, measures)
        if value.measures not in (None, *measures):
            raise InputError(
                f"{name}: this table measures {value.measures}, not {measures[0]}. Give the "
                "measured one or, if the light goes nowhere else, 1 - table"
            )
        return value

    return convert


def share(field: Any, modes: Modes) -> Numbers:
    """The values of such a field in `modes`."""
    return field.over(modes) if isinstance(field, AngularCurve) else field(modes.energy)


def reflected(stopped: Numbers, reflectance: Any, modes: Modes) -> Numbers:
    """The share of all the light that is reflected, where the share `stopped` does not go on.

    `reflectance` is a share of the light that is stopped, but a measured one of all the light.
    """
    if getattr(reflectance, "measures", None) == "reflectance":
        return np.minimum(share(reflectance, modes), stopped)
    return stopped * share(reflectance, modes)


def sheet(passed: Numbers, reflectance: Any, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
    """The routes of a sheet that is the same from both sides."""
    returned = reflected(1 - passed, reflectance, modes)
    return {("front", "back"): passed, ("front", "front"): returned, ("back", "back"): returned}


@component
class Directional(Component):
    """A component whose `directional` fields choose its edges and cones."""

    def edges(self) -> list[Numbers]:
        shares = [value for value in vars(self).values() if is_profile(value)]
        return super().edges() + [edge for value in shares for edge in value.edges()]

    def cones(self, entrance: Aperture) -> list[Numbers]:
        tables = [value for value in vars(self).values() if isinstance(value, AngularCurve)]
        return super().cones(entrance) + [cone for t in tables for cone in t.cones(entrance)]
