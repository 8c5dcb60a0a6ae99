"""One part's declared optics, checked and completed by Kirchhoff's law."""

from collections.abc import Mapping

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Component, Modes, Transition
from pvsystem._errors import InputError, choices
from pvsystem._whole import everywhere, least, most

THERMAL = "thermal"
ROUNDING = 1e-12
"""Shares that miss their sum by less than this do so by rounding."""


class Optics:
    """Where the light that reaches a part goes. Routes are keyed (from, to)."""

    def __init__(self, part: Component, modes: Modes, ports: list[str], shape: tuple[int, ...]):
        self.modes, self.ports, self._shape = modes, ports, shape
        self.etendue = {port: modes.etendue(port) for port in ports}
        apertures = (modes.aperture(port) for port in ports)
        varying = any(type(a.etendue) is np.ndarray for a in apertures)
        self.points = shape[2] if varying else self.etendue[ports[0]].shape[-1]
        """How many different optics it has in the batch: one, or one for each point."""
        self.graded = False
        """Whether any of its shares is an array over modes."""
        self._left: dict[str, Numbers] = dict.fromkeys(ports, 1.0)
        self.specular = self._specular(self._routes(part.scattering(modes), "scattering"))
        self.diffuse = self._diffuse(self._routes(part.diffusion(modes), "diffusion"))
        declared = _mapping(part.transitions(modes), "transitions", '{"name": Transition(...)}')
        self.transitions = {name: self._transition(name, t) for name, t in declared.items()}
        self.reservoirs = list({r: 0 for t in self.transitions.values() for r in t.carriers})
        """Those that light fills. A part's losses may name more."""
        if absorbed := self._absorbed():
            self.transitions[THERMAL] = Transition(absorbed, emits=absorbed)
        self.emission: dict[str, Array] = {}
        """The étendue that each transition glows into, over (band, point)."""
        self.absorption: dict[str, Array] = {}
        for name, transition in self.transitions.items():
            self.absorption[name] = self.emission[name] = self._etendue_of(transition.absorbs)
            if transition.emits is not transition.absorbs:
                self.emission[name] = self._etendue_of(transition.emits or {})

    def _etendue_of(self, shares: Mapping[str, Numbers]) -> Array:
        total = np.zeros((*self._shape[:2], self.points))
        for port, share in shares.items():
            total += share * self.etendue[port]
        return total.sum(axis=1)

    def _routes(self, declared: object, method: str) -> dict[tuple[str, str], Numbers]:
        routes = {}
        for key, share in _mapping(declared, method, '{("front", "back"): share}').items():
            if not (isinstance(key, tuple) and len(key) == 2):
                raise InputError(f"{method}() must be keyed by pairs of ports, not by {key!r}")
            routes[key] = self.checked(share, f"{method}()[{key}]", key, method == "scattering")
        routes = {(end, start): share for (start, end), share in routes.items()} | routes
        for (start, _), share in routes.items():
            self._left[start] = self._left[start] - share
        return routes

    def _specular(self, routes: dict[tuple[str, str], Numbers]) -> dict[tuple[str, str], Numbers]:
        """`routes`, with the light that does not fit its way out turned back."""
        fitted: dict[tuple[str, str], Numbers] = {}
        for (start, end), share in routes.items():
            if self.modes.aperture(start) is not self.modes.aperture(end):
                fits = self.etendue[start] == self.etendue[end]
                if not everywhere(fits):
                    add(fitted, (start, start), share * ~fits)
                    share = share * fits
            add(fitted, (start, end), share)
        return fitted

    def _diffuse(self, routes: dict[tuple[str, str], Numbers]) -> dict[tuple[str, str], Numbers]:
        """The weight of the mean occupation arriving at one port in each mode leaving another."""
        fitted: dict[tuple[str, str], Numbers] = {}
        for (start, end), share in routes.items():
            here, there = (self.modes.aperture(port).etendue for port in (start, end))
            common = np.minimum(here, there)
            add(fitted, (start, end), share * common / there)
            add(fitted, (start, start), share * (1 - common / here))
        return fitted

    def _transition(self, name: str, declared: Transition) -> Transition:
        if not isinstance(declared, Transition) or name == THERMAL:
            raise InputError(f"transitions() must map names other than {THERMAL!r} to Transitions")

        def shares(values: object, what: str) -> dict[str, Numbers]:
            by_port = _mapping(values, "transitions", f'Transitions with {what}={{"front": share}}')
            return {p: self.checked(s, f"{name!r} {what}[{p!r}]", (p,)) for p, s in by_port.items()}

        absorbs = shares(declared.absorbs, "absorbs")
        emits = absorbs if declared.emits is None else shares(declared.emits, "emits")
        carriers = {
            reservoir: self.checked(count, f"{name!r} carriers[{reservoir!r}]", (), False)
            for reservoir, count in declared.carriers.items()
        }
        for port, share in absorbs.items():
            self._left[port] = self._left[port] - share
        return Transition(absorbs, carriers, emits, declared.gain, bool(declared.dilute))

    def checked(
        self, value: Numbers, what: str, ports: tuple[str, ...] = (), directional: bool = True
    ) -> Numbers:
        """`value` as a float or an array over modes, if it is fit to be a share."""
        for port in ports:
            if port not in self.etendue:
                raise InputError(f"{what} names no port of its own; {choices(port, self.ports)}")
        if type(value) in (int, float) and value >= 0:
            return float(value)
        if not isinstance(value, np.ndarray | np.generic | float | int):
            raise InputError(f"{what} must be a plain number or array (take .m of a quantity)")
        share = np.asarray(value, dtype=float)
        allowed = self._shape if directional else (self._shape[0], 1, self._shape[2])
        sizes = zip(share.shape[::-1], allowed[::-1], strict=False)
        if share.ndim > 3 or any(size not in (1, full) for size, full in sizes):
            raise InputError(
                f"{what} has the shape {share.shape}, which does not broadcast to (band, zone, "
                f"point) = {allowed}: compute it from modes.energy without reshaping"
                + ("" if directional else ", and the same for all directions")
            )
        if not least(share) >= -ROUNDING:
            hint = (
                "" if ports else ". For a step between two levels, give it a reservoir of its own"
            )
            raise InputError(f"{what} must not be negative or NaN, but is {share.min():g}{hint}")
        if share.ndim:
            self.points = max(self.points, share.shape[-1])
            self.graded |= share.ndim > 1
        return share

    def _absorbed(self) -> dict[str, Numbers]:
        """What no route or transition takes at each port, where there is any."""
        absorbed = {}
        for port, left in self._left.items():
            low, high = (left, left) if type(left) is float else (least(left), most(left))
            if low < -ROUNDING:
                raise InputError(
                    f"it passes on or absorbs {1 - low:g} times the light that reaches {port!r}: "
                    "for a passive component the shares of each port add up to 1 at most"
                )
            if high > ROUNDING:
                absorbed[port] = left * (left > ROUNDING)
        return absorbed


def add(totals: dict, key: object, value: Numbers) -> None:  # type: ignore[type-arg]
    """Add `value` to an entry that may not exist yet, changing no array in place."""
    totals[key] = totals[key] + value if key in totals else value


def _mapping(value: object, method: str, example: str) -> Mapping:  # type: ignore[type-arg]
    if not isinstance(value, Mapping):
        raise InputError(f"{method}() must return {example}, but has a {type(value).__name__}")
    return value
