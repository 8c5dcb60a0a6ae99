"""`Band`, and the kind of field that takes any share that depends on photon energy."""

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import InputError, UnitError
from pvsystem._fields import batch_shape, field, one_line, parameter
from pvsystem._light.share import Share, needed, suited
from pvsystem._units import (
    Floats,
    FloatsLike,
    Quantity,
    QuantityLike,
    is_wavelength,
    magnitude,
    native,
    photon_edge,
    quantity,
)
from pvsystem._whole import anywhere

if TYPE_CHECKING:

    class _Field:
        # On a base that is no protocol, so that a profile need not have it. See `_units.types`.
        def __set__(self, instance: object, value: "ProfileLike") -> None: ...

else:

    class _Field(Protocol): ...


class Profile(_Field, Protocol):  # type: ignore[misc]
    """A share between 0 and 1 that depends on photon energy: a `Band` or a `Curve`."""

    def __call__(self, energy: Numbers) -> Array:
        """The share at photon energies in eV."""

    def edges(self) -> list[Numbers]:
        """The photon energies in eV between which the share may be taken as constant.

        Each item is a float, a batch of floats, or a column of shape (count, 1).
        """


ProfileLike: TypeAlias = Profile | FloatsLike
"""A `Band`, a `Curve`, or a plain share that stands for a flat one."""


def _edge(value: Any, name: str) -> Quantity:
    return quantity(photon_edge(value, name, at_least=0), "eV")


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Band(Share):
    """A step-shaped absorptance, reflectance or transmittance.

    ``1 - band`` is the rest, and it multiplies with numbers, bands, curves and spectra.

    Parameters
    ----------
    low, high
        The edges, as photon energies or wavelengths. One edge alone means all higher photon
        energies. Two wavelengths may come in either order.
    inside, outside
        The share, from 0 to 1, within the band and beyond it.
    """

    low: Quantity = field(_edge)
    high: Quantity | None = field(_edge, None)
    inside: Floats = parameter(default=1, at_least=0, at_most=1)
    outside: Floats = parameter(default=0, at_least=0, at_most=1)

    def __init__(
        self,
        low: QuantityLike,
        high: QuantityLike | None = None,
        inside: FloatsLike = 1,
        outside: FloatsLike = 0,
    ) -> None:
        if low is None:
            raise InputError(
                'Band low is missing: for all lower energies, write Band("0 eV", high)'
            )
        cast(Any, self).__attrs_init__(low, high, inside, outside)
        batch_shape({"Band": self})
        if self.high is None or not anywhere(self.low.m > self.high.m):
            return
        if not (is_wavelength(low) and is_wavelength(high)):
            raise InputError(f"{self!r} has its low edge above its high edge: swap them")
        pair = self.low.m, self.high.m
        object.__setattr__(self, "low", quantity(np.minimum(*pair), "eV"))
        object.__setattr__(self, "high", quantity(np.maximum(*pair), "eV"))

    def __call__(self, energy: Numbers) -> Array:
        """The share at photon energies given as a quantity, or as plain numbers in eV."""
        energy = in_electronvolts(energy)
        within = energy >= self.low.m
        if self.high is not None:
            within = within & (energy < self.high.m)
        return np.asarray(np.where(within, self.inside, self.outside))

    def edges(self) -> list[Numbers]:
        """The band's edges in eV."""
        return [self.low.m] if self.high is None else [self.low.m, self.high.m]

    __repr__ = one_line


def in_electronvolts(energy: Any) -> Numbers:
    """Photon energies in eV. Plain numbers, which components' physics passes, already are."""
    is_numbers = isinstance(energy, np.ndarray | np.number | float | int)
    if is_numbers and not isinstance(native(energy), Quantity):  # astropy's are arrays too
        return energy
    return magnitude(energy, "eV", "energy", photon=True, at_least=0)


def profile(
    *,
    default: Any = attrs.NOTHING,
    alias: str | None = None,
    kw_only: bool = False,
    measures: str | tuple[str, ...] = (),
) -> Any:
    """Declare a field that holds a `Band` or a `Curve`. A plain share stands for a flat one.

    ``self.field(modes.energy)`` gives its values, and its edges join the component's.

    Parameters
    ----------
    default, kw_only
        As for `parameter`.
    alias
        The constructor's argument, where that differs from the field's name.
    measures
        What the component needs: "transmittance", "reflectance", "absorptance" or "eqe", or
        several of them if any will do. A curve that measures something else is converted if that
        takes no assumption, and refused otherwise. Values may exceed 1 only if "eqe" comes first.
        With "alpha" among them, a curve may be an absorption coefficient.
    """
    needs = needed(measures)
    return field(
        lambda value, name: as_profile(value, name, needs),
        default,
        alias=alias,
        kw_only=kw_only,
        profile=True,
    )


def is_profile(value: Any) -> bool:
    """Whether `value` is a `Band`, a `Curve` or something that acts like one."""
    return callable(value) and hasattr(value, "edges")


def as_profile(value: Any, name: str, measures: str | tuple[str, ...] = ()) -> Any:
    """What a `profile` field makes of `value`, for a `custom` field that takes other things too.

    `name` is what an error calls the field, and `measures` is as for `profile`.
    """
    needs = needed(measures)
    if not is_profile(value):
        try:
            return Band("0 eV", inside=magnitude(value, "", name, at_least=0, at_most=1))
        except UnitError:
            raise UnitError(
                f"{name} must be a Band, a Curve or a number from 0 to 1, but is {value!r}"
            ) from None
    try:
        return suited(value, needs)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
