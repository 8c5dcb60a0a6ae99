"""Apertures, and the modes of light on which a component states its optics."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import UnknownPortError, choices

T = TypeVar("T")


@attrs.frozen(eq=False)
class Aperture:
    """The opening of a port.

    Parameters
    ----------
    area
        In m².
    index
        The refractive index of the medium that the port faces.
    solid_angle
        The projected solid angle that it sees: π for a flat face, 4π for a sphere.
    beam
        The étendue of the direct sunlight that reaches it, in m² sr, or None.
    beam_offset
        The étendue between its axis and that sunlight, which is zero at normal incidence.
    """

    area: Numbers
    index: Numbers = 1.0
    solid_angle: Numbers = np.pi
    beam: Numbers | None = None
    beam_offset: Numbers = 0.0

    @property
    def etendue(self) -> Numbers:
        """The étendue of all its modes, in m² sr."""
        return self.solid_angle * self.area * self.index**2

    def cone(self, half_angle: Numbers) -> Numbers:
        """The étendue π n² A sin²θ within `half_angle` degrees of its axis."""
        sine = math.sin if type(half_angle) is float else np.sin
        return np.pi * self.area * self.index**2 * sine(half_angle * (np.pi / 180)) ** 2

    def ring(self, half_angle: Numbers, incidence: Numbers) -> tuple[Numbers, Numbers]:
        """The étendues, counted from its axis, between which a cone at `incidence` degrees lies.

        Zones do not tell azimuths apart, so an oblique cone is a ring about the axis. That has the
        cone's étendue times the cosine, and so its light is as bright as the cone's.
        """
        width = self.cone(half_angle)
        if not (incidence if type(incidence) is float else np.any(incidence)):
            return 0.0, width
        angle = np.radians(incidence)
        width = width * np.cos(angle)
        inner = (self.cone(90.0) - width) * np.sin(angle) ** 2
        return inner, inner + width

    def replace(self, **changes: Numbers) -> "Aperture":
        """A copy with some attributes changed."""
        return type(self)(**{name: getattr(self, name) for name in self.__match_args__} | changes)


@attrs.frozen(eq=False)
class Modes:
    """The modes of light in a device, in bands of photon energy and zones of direction.

    Arrays over modes have the axes (band, zone, point), where the points are those of the batch
    that array parameters make. Whatever is computed from `energy`, `within`, `sine` and a
    component's own fields broadcasts to that shape by itself. An axis along which nothing changes
    may have the length 1.
    """

    energy: Array
    """The photon energy in the middle of each band, in eV."""
    low: Array
    """The lower edge of each band, in eV."""
    high: Array
    """The upper edge of each band, in eV. A very large number stands for infinity."""
    ambient: Numbers
    """The temperature of the surroundings, in K."""
    _middle: Array
    _width: Array
    _apertures: Mapping[str, Aperture]
    _wired: frozenset[str]
    _known: dict[Any, Any] = attrs.field(factory=dict, init=False, repr=False)

    def once(self, method: "Callable[[Modes], T]") -> T:
        """``method(modes)``, which is called the first time only, and kept for this solve.

        The solver asks for `Component.losses` at every step. Work that depends on the modes
        alone goes in a method of its own, to be fetched with ``state.modes.once(self._method)``.
        """
        if method not in self._known:
            self._known[method] = method(self)
        return self._known[method]

    def aperture(self, port: str | None = None) -> Aperture:
        """The aperture of `port`, by default the component's first."""
        if port is None:
            return next(iter(self._apertures.values()))
        if port not in self._apertures:
            raise UnknownPortError(f"there is no port {port!r}; {choices(port, self._apertures)}")
        return self._apertures[port]

    def wired(self, port: str) -> bool:
        """Whether a wire ends at `port`. If none does, it faces the surroundings."""
        self.aperture(port)
        return port in self._wired

    def within(self, half_angle: Numbers, port: str | None = None) -> Array:
        """Whether each zone lies within `half_angle` degrees of the axis of `port`."""
        return self._middle < self.aperture(port).cone(half_angle)

    def sine(self, port: str | None = None) -> Array:
        """The sine of the angle from the axis of `port`, in the middle of each zone."""
        return np.sqrt(np.minimum(self._middle / self.aperture(port).cone(90.0), 1))

    def etendue(self, port: str | None = None) -> Array:
        """The étendue of each zone in m² sr; zero for the zones that `port` is too small for."""
        return self._width * (self._middle < self.aperture(port).etendue)
