"""A netlist made ready to solve: a flat batch of points, and an aperture for every port."""

import copy
import math
from collections.abc import Mapping

import numpy as np
from pint import DimensionalityError

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Aperture
from pvsystem._contract.wiring import light_ports
from pvsystem._errors import InputError, UnitError, WiringError
from pvsystem._fields import batch_shape, flattened
from pvsystem._solver.wiring.heat import held_at
from pvsystem._solver.wiring.netlist import End, Netlist


class _Blame:
    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, InputError):
            raise type(error)(f"{self._name}: {error}") from None
        if isinstance(error, DimensionalityError):
            raise UnitError(f"{self._name}: {error}. Its physics needs numbers: take .m of a field")


class Graph:
    """The parts of a device with their array parameters flat, and their apertures."""

    def __init__(self, netlist: Netlist, ambient: Numbers, **more_arrays: Numbers) -> None:
        self.netlist = netlist
        named = dict(zip(netlist.names, netlist.parts, strict=True))
        for circuit in netlist.circuits:
            more_arrays |= {
                f"the strips of {netlist.names[i]}": n for i, n in circuit.strips.items()
            }
        self.shape = batch_shape({**named, "the ambient": ambient, **more_arrays})
        """That of the whole batch, even if this is a piece of it."""
        self.points: Array = np.arange(math.prod(self.shape))
        """Those of the whole batch that it holds."""
        self.light_ports = [list(light_ports(part)) for part in netlist.parts]
        self._ambient, self._blames = ambient, [_Blame(name) for name in netlist.names]
        self._fill()

    def piece(self, points: slice | Array) -> "Graph":
        """The same device at some of its points, which may repeat."""
        piece = copy.copy(self)
        piece.points = self.points[points]
        piece._fill({n: t[points] for n, t in self.following.items() if isinstance(t, np.ndarray)})
        return piece

    def at_temperatures(self, temperatures: Mapping[int, Array]) -> "Graph":
        """The same device with the optics that it has with some free nodes at `temperatures`."""
        warmed = copy.copy(self)
        warmed._fill(temperatures)
        return warmed

    def flat(self, value: Numbers) -> Numbers:
        """`value` with one entry for each point in place of each of its arrays."""
        return flattened(value, self.shape, self.points) if self.shape else value

    def where(self, point: int | np.intp) -> str:
        """Words that locate a point in an error message; none if there is only one."""
        if math.prod(self.shape) == 1:
            return ""
        index = tuple(map(int, np.unravel_index(self.points[point], self.shape)))
        return f" at index {index} of the array parameters"

    def entrance(self, index: int) -> Aperture:
        """The aperture of a part's first light port."""
        return self.apertures[index, self.light_ports[index][0]]

    def blaming(self, index: int) -> "_Blame":
        """A context that puts the part's name before any input error that its methods raise."""
        return self._blames[index]

    def _fill(self, temperatures: Mapping[int, Array] | None = None) -> None:
        heat, self.size = self.netlist.heat, len(self.points)
        self.parts = [self.flat(part) for part in self.netlist.parts]
        self.ambient = self.flat(self._ambient)
        self.temperatures = [
            self.ambient if node.holder is None else held_at(self.parts[node.holder])
            for node in heat.nodes
        ]
        """That of each node; for a free one, the ambient temperature."""
        self.following: dict[int, Numbers] = {}
        """For each free node whose optics follows its temperature, the one that it is taken at."""
        for index, node in heat.node_of.items():
            kelvin = (temperatures or {}).get(node, self.temperatures[node])
            with self.blaming(index):
                warmed = self.parts[index].at_temperature(kelvin)
            if warmed is not self.parts[index] and heat.nodes[node].free:
                self.following[node] = kelvin
            self.parts[index] = warmed
        self.apertures: dict[End, Aperture] = {}
        self.order: list[int] = []
        """The parts that have light ports, outwards from the sources."""
        self._propagate()

    def _propagate(self) -> None:
        waiting = [index for index, ports in enumerate(self.light_ports) if ports]
        own = {index: self.parts[index].entrance() for index in waiting}
        while waiting:
            index, entrance = self._next(waiting, own)
            waiting.remove(index)
            self.order.append(index)
            first, *others = self.light_ports[index]
            self._settle((index, first), entrance)
            for port in others:
                with self.blaming(index):
                    aperture = self.parts[index].aperture(port, entrance)
                self._settle((index, port), aperture)

    def _next(self, waiting: list[int], own: dict[int, Aperture | None]) -> tuple[int, Aperture]:
        """The part to size next, and its entrance. The surer ways to know one come first."""
        for index in waiting:
            if (fixed := own[index]) is not None and self.parts[index].source:
                return index, fixed
        for index in waiting:
            if (known := self.apertures.get((index, self.light_ports[index][0]))) is not None:
                return index, own[index] or known
        for index in waiting:
            for port in self.light_ports[index][1:]:
                if (known := self.apertures.get((index, port))) is not None:
                    return index, own[index] or self._backwards(index, port, known)
        for index, neighbour in self.netlist.heat.neighbours():
            if index in waiting and neighbour in self.order:
                return index, own[index] or Aperture(self.entrance(neighbour).area)
        sources = [index for index in waiting if self.parts[index].source]
        if not sources:
            names = ", ".join(self.netlist.names[index] for index in waiting)
            raise WiringError(
                f"no wire leads from a source to {names}: wire it in, or leave it out"
            )
        # A source with no size of its own gets 1 m²; one that faces an entrance goes first.
        return min(sources, key=lambda i: (not self._faces_an_entrance(i), i)), Aperture(1.0)

    def _faces_an_entrance(self, index: int) -> bool:
        other = self.netlist.partner.get((index, self.light_ports[index][0]))
        return other is not None and other[1] == self.light_ports[other[0]][0]

    def _backwards(self, index: int, port: str, known: Aperture) -> Aperture:
        """The entrance that gives `port` the `known` aperture, if areas are in proportion."""
        part, known = self.parts[index], known.replace(beam=None)
        with self.blaming(index):
            trial, denser = (
                part.aperture(port, known.replace(index=n)) for n in (known.index, known.index + 1)
            )
        inherits_index = np.all(trial.index != denser.index)
        area = known.area**2 / trial.area
        return known.replace(area=area, index=known.index if inherits_index else 1.0)

    def _settle(self, end: End, aperture: Aperture) -> None:
        """Give `aperture` to a port and to the one it faces, unless that already has another."""
        known = self.apertures.setdefault(end, aperture)
        other = self.netlist.partner.get(end)
        if other is None:
            return
        self.apertures[other] = known
        if known is aperture:
            return
        for attribute, unit in (("area", " m²"), ("index", ""), ("solid_angle", " sr")):
            ours, theirs = np.broadcast_arrays(*(getattr(a, attribute) for a in (aperture, known)))
            clash = np.flatnonzero(np.abs(ours - theirs) > 1e-9 * theirs)
            if clash.size:
                raise WiringError(
                    f"the apertures of {self.netlist.label(other)} and {self.netlist.label(end)} "
                    f"clash: their {attribute.replace('_', ' ')} is {theirs.flat[clash[0]]:g}{unit}"
                    f" and {ours.flat[clash[0]]:g}{unit}{self.where(int(clash[0]))}. Wired ports "
                    "must agree, so give both paths the same concentration, area and index"
                )
