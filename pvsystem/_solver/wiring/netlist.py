"""A device's wiring, flattened into numbered parts and checked."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from pvsystem._contract import circuits as written
from pvsystem._contract.component import Component
from pvsystem._contract.wiring import HEAT, HEAT_PORTS, Layout, Port
from pvsystem._errors import UnknownNameError, WiringError, choices
from pvsystem._solver.wiring.circuits import Circuit, Group
from pvsystem._solver.wiring.heat import End, HeatPaths, is_body
from pvsystem._units import describe

__all__ = ["End", "Netlist"]

_MOST_SPELT = 5  # members of a circuit, in its name


class Netlist:
    """The parts of a device with every assembly opened up, and what joins them."""

    def __init__(self, layout: Layout) -> None:
        self.parts: list[Component] = []
        self.names: list[str] = []
        self.members: dict[str, list[int]] = {}
        """The parts that each name stands for: one, or all those of an assembly."""
        self.ports: dict[str, dict[str, End]] = {}
        """For each name, its ports."""
        self.wires: list[tuple[End, End]] = []
        """The wires of light."""
        self.partner: dict[End, End] = {}
        self.circuits: list[Circuit] = []
        """Every cell is in one of them, if only by itself."""
        self.wired_as: dict[str, Group] = {}
        """For each assembly whose cells share one pair of terminals, how they are connected."""
        self._objects: dict[str, Any] = {}
        self._heat_wires: list[tuple[End, End]] = []
        self._written: list[tuple[written.Circuit, Circuit]] = []
        self._add(layout, "")
        if not any(part.source for part in self.parts):
            raise WiringError(
                "the device has no source: wire a Sun, a Spectrum, a HotBody or a Sky into it. A "
                "source of your own needs source = True"
            )
        self.heat = HeatPaths(self.parts, self.names, self._heat_wires)
        connected = {cell for circuit in self.circuits for cell in circuit.cells}
        for index, part in enumerate(self.parts):
            if part.terminal and index not in connected:
                self.circuits.append(Circuit(Group((index,)), self.names[index]))
            elif not part.ports and index not in (circuit.load for circuit in self.circuits):
                raise WiringError(f"{self.names[index]} is in no circuit: Series(cell, load=...)")
        self.circuits.sort(key=lambda circuit: circuit.cells)

    def label(self, end: End) -> str:
        """A port as users write it."""
        return f"{self.names[end[0]]}.{end[1]}"

    def name_of(self, key: Any) -> str:
        """The name of a part or an assembly, given that name or the object itself."""
        if isinstance(key, str):
            if key in self.members:
                return key
            raise UnknownNameError(f"no component is called {key!r}; {choices(key, self.members)}")
        names = [name for name, part in self._objects.items() if part._stands_for(key)]
        if len(names) == 1:
            return names[0]
        problem = "stands more than once" if names else "is not"
        fix = "use a name" if names else "wire it in, or use a name"
        valid = choices("", names or self.members)
        raise UnknownNameError(f"{key!r} {problem} in this device: {fix}; {valid}")

    def circuit_of(self, key: Any) -> int:
        """The number of a circuit, given as written, or by its load, a cell or an assembly."""
        if isinstance(key, written.Circuit):
            found = [n for n, c in enumerate(self.circuits) if (key, c) in self._written]
            if len(found) != 1:
                raise UnknownNameError(f"{key!r} is not one of this device's outermost circuits")
            return found[0]
        name = self.name_of(key)
        members = set(self.members[name])
        found = [n for n, c in enumerate(self.circuits) if members & c.parts]
        if len(found) != 1:
            raise WiringError(f"{name} has {len(found)} electrical loads: name a single cell")
        return found[0]

    def _add(self, layout: Layout, prefix: str) -> dict[str, End]:
        """Add the parts of `layout`, and return the ends that its outer ports stand for."""
        named = layout.named_parts()
        names = {id(part): prefix + name for name, part in named}
        ends = {id(part): self._add_part(part, prefix + name) for name, part in named}

        def resolve(port: Port) -> End:
            own = ends.get(id(port.component))
            if own is not None and port.name == HEAT and HEAT not in own:
                own[HEAT] = self._bond(names[id(port.component)])
            if own is None or port.name not in own:
                raise WiringError(f"{port!r} is not among the ports of the wired parts")
            return own[port.name]

        for wire in layout.wires():
            self._connect(resolve(wire.start), resolve(wire.end))
        if len(self._objects) > len(self.parts):  # there are assemblies
            self._check_not_within(layout, names)
        inner, self.circuits = self.circuits, []
        for circuit in layout.circuits:
            self._add_circuit(circuit, self._group(circuit, names, prefix, inner), names, inner)
        self.circuits += inner
        return {name: resolve(port) for name, port in layout.ports.items()}

    def _add_part(self, part: Component, name: str) -> dict[str, End]:
        if name in self.members:
            raise WiringError(f"two components are called {name!r}: give each its own name=")
        first = len(self.parts)
        self.members[name], self._objects[name] = [], part
        inside = part._layout()
        if inside is None:
            self.parts.append(part)
            self.names.append(name)
            ends = {port: (first, port) for port in (*part.ports, HEAT)}
        else:
            ends = self._add(inside, f"{name}.")
        self.ports[name] = ends
        self.members[name] += range(first, len(self.parts))
        cells = {index for index in self.members[name] if self.parts[index].terminal}
        for circuit in self.circuits:
            if set(circuit.cells) == cells:
                self.wired_as[name] = circuit.group
        return ends

    def _bond(self, assembly: str) -> End:
        """Join all the bodies of an assembly by heat, and return the port that they share."""
        parts = ((index, self.parts[index]) for index in self.members[assembly])
        bodies = [(i, HEAT) for i, part in parts if is_body(part) and not part.beams()]
        if not bodies:
            raise WiringError(f'{assembly} has no body to take heat from: name its port "heat"')
        self._heat_wires += pairwise(bodies)
        return bodies[-1]

    def _check_not_within(self, layout: Layout, names: dict[int, str]) -> None:
        """Refuse a heat wire that would make a second, unlit copy of a part of an assembly."""
        ends = [end for wire in layout.wires() for end in (wire.start, wire.end)]
        lit = {id(end.component) for end in ends if end.name not in HEAT_PORTS}
        for part in filter(is_body, (e.component for e in ends if id(e.component) not in lit)):
            level = names[id(part)].rpartition(".")[0]
            for name, known in self._objects.items():
                whole = name.rpartition(".")[0]
                is_deeper = name not in names.values() and whole.startswith(level)
                if is_deeper and whole in self.members and known._stands_for(part):
                    raise WiringError(
                        f"{name} is inside {whole}, so a wire from outside cannot reach it: wire "
                        f"{whole}.heat, or put the wire inside the assembly"
                    )

    def _connect(self, start: End, end: End) -> None:
        if start == end:
            fix = "" if start[1] in HEAT_PORTS else ": use a Mirror"
            raise WiringError(f"{self.label(start)} is wired to itself{fix}")
        if (start[1] in HEAT_PORTS) != (end[1] in HEAT_PORTS):
            raise WiringError(f"{self.label(start)} and {self.label(end)}: only one carries heat")
        if start[1] in HEAT_PORTS:
            if any(not self.parts[i].ports or self.parts[i].beams() for i, _ in (start, end)):
                raise WiringError(
                    f"{self.label(start)} >> {self.label(end)}: heat goes from a hot body to an "
                    "engine, a conductor or another body, as in sun >> Absorber() >> HeatEngine()"
                )
            self._heat_wires.append((start, end))
            return
        for port, other in ((start, end), (end, start)):
            if port in self.partner:
                ports = ", ".join(self.parts[port[0]].ports)
                raise WiringError(
                    f"{self.label(port)} is wired twice, to {self.label(self.partner[port])} and "
                    f"to {self.label(other)}. A port takes one wire, and its component has only "
                    f"these: {ports}. A SpectralSplitter divides light"
                )
        self.partner[start], self.partner[end] = end, start
        self.wires.append((start, end))

    def _group(
        self, member: Any, names: dict[int, str], prefix: str, inner: list[Circuit]
    ) -> Group | int:
        """A member of a circuit by numbers. An assembly's own circuits leave `inner` to join it."""
        if isinstance(member, written.Circuit):
            members = tuple(self._group(m, names, prefix, inner) for m in member.members)
            strips = member.count if isinstance(member, written.Strips) else None
            return Group(members, isinstance(member, written.Parallel), strips)
        name = prefix + member if isinstance(member, str) else names.get(id(member))
        name = name if name in self.members else self.name_of(member)
        cells = [index for index in self.members[name] if self.parts[index].terminal]
        if not cells:
            raise WiringError(f"{name} is in a circuit, but has no electrical terminal")
        if self._objects[name]._layout() is None:
            return cells[0]
        own = [c for c in inner if c.load is None and set(c.cells) <= set(cells)]
        inner[:] = [circuit for circuit in inner if circuit not in own]
        alone = (cell for cell in cells if not any(cell in circuit.cells for circuit in own))
        return Group((*(circuit.group for circuit in own), *alone))

    def _add_circuit(
        self, given: written.Circuit, group: Any, names: dict[int, str], inner: list[Circuit]
    ) -> None:
        load = None if given.load is None else self.members[names[id(given.load)]][0]
        circuit, others = Circuit(group, self._spelt(group), load), self.circuits + inner
        for index, count in Counter(circuit.cells).items():
            name = self.names[index]
            if count > 1:
                kind = "a parallel circuit" if circuit.forks else "series"
                raise WiringError(
                    f"{kind} lists {name} twice, which would wire it across itself: list it once"
                )
            if self.parts[index].engine and (len(circuit.cells) > 1 or load is not None):
                raise WiringError(
                    f"{name} tunes its contacts to the operating point, so it has no voltage of "
                    "its own to share: give it its own load, or contacts of a given energy"
                )
        for other in others:
            for index in sorted(circuit.parts & other.parts):
                raise WiringError(
                    f"{self.names[index]} is in two circuits, {other.name} and {circuit.name}: "
                    "it has one pair of terminals, so nest the circuits or leave it out of one"
                )
        self.circuits.append(circuit)
        self._written.append((given, circuit))

    def _spelt(self, member: Group | int, within: bool = False) -> str:
        """A circuit in words, such as ``top ∥ 2 × (middle + bottom)``."""
        if not isinstance(member, Group):
            return self.names[member]
        cut = member.strips is not None
        several = len(member.members) > 1
        words = [self._spelt(inner, within or several or cut) for inner in member.members]
        if len(words) > _MOST_SPELT:
            words[2:-1] = ["…"]
        text = (" ∥ " if member.parallel else " + ").join(words)
        text = f"({text})" if several and within else text
        if member.strips is None:
            return text
        return f"{'n' if np.ndim(member.strips) else describe(member.strips)} × {text}"
