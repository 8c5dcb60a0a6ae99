"""What part each variable plays, as the masks and lists that the search works with."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pvsystem._bose import Array
from pvsystem._solver.balances.numbering import Numbering
from pvsystem._solver.indices import run_of
from pvsystem._solver.transport.weights import Transport


class Unknowns(Numbering):
    """The variables of a device and their roles. Masks end in two axes of length 1."""

    def __init__(self, transport: Transport) -> None:
        super().__init__(transport)
        heat, circuits = self.graph.netlist.heat, self.graph.netlist.circuits
        self._circuits = list(zip(circuits, self.currents, strict=True))
        self.temperatures = np.array(list(self.temperature.values()), int)
        self.temperature_rows = run_of(self.temperatures)
        """`temperatures`, as a slice where that can be."""
        self.ties = [
            k for i, own in self.carriers.items() for k in own[len(self.bodies[i].reservoirs) :]
        ]
        """The coordinates of joint potentials, whose equations are no balances."""
        self.loops = [first + branch for c, first in self._circuits for branch in c.loops]
        """The equations that say that two branches have one voltage."""
        balances = (k for k in range(self.coordinates) if k not in self.ties)
        heats = (*self.conducted.values(), *(self.heat[i] for i in self.switched))
        self.balances = run_of([*balances, *heats])
        self.load_rows = run_of(self.loads)
        """`loads`, as a slice where that can be."""
        self._warming = [
            any(
                heat.node_of[i] in self.temperature and not self.graph.parts[i].engine
                for i in c.cells
            )
            for c in circuits
        ]
        self.plain = not (self.loops or self.ties or any(self._warming))
        """Whether every circuit is a string of simple cells at given temperatures."""
        self.controls = np.zeros((len(self.loads), self.coordinates, 1, 1))
        """`signs` as a matrix."""
        for load, signs in enumerate(self.signs):
            for coordinate, sign in signs.items():
                self.controls[load, coordinate] = sign

    @cached_property
    def is_temperature(self) -> Array:
        """Whether each coordinate is a temperature."""
        mask = np.zeros((self.coordinates, 1, 1), bool)
        mask[self.temperatures] = True
        return mask

    @cached_property
    def is_reservoir(self) -> Array:
        """Whether each coordinate is a reservoir's."""
        mask = ~self.is_temperature
        mask[self.ties] = False
        return mask

    @cached_property
    def warming(self) -> Array:
        """Whether each load is a circuit that has a cell of free temperature."""
        return self._of_circuits(self._warming)

    @cached_property
    def on_line(self) -> Array:
        """Whether each load is a circuit that its brightness alone would hold badly. One cell
        may warm up at any brightness, and parallel ones may trade theirs."""
        return self.warming | self._of_circuits([bool(c.forks) for c, _ in self._circuits])

    @cached_property
    def bending(self) -> Array:
        """`controls`, for the circuits in which no voltage ties coordinates together."""
        if self.plain and not self.first_circuit:
            return self.controls
        joined = (any(self.bodies[i].glow.joints for i in c.cells) for c, _ in self._circuits)
        simple = [
            not (c.forks or tied) for (c, _), tied in zip(self._circuits, joined, strict=True)
        ]
        return self.controls * self._of_circuits(simple)[:, None]

    @cached_property
    def paths(self) -> Array:
        """For each equation that is a voltage, the signs with which coordinates enter it."""
        paths = np.zeros((self.size, self.coordinates, 1, 1))
        for circuit, first in self._circuits:
            for branch, path in {0: circuit.path, **circuit.loops}.items():
                for cell, count in path.items():
                    paths[first + branch, self.terminal(cell)] = np.sign(np.max(count))
        return paths

    @cached_property
    def drained(self) -> Array:
        """For each variable, the reservoirs that it drains if it is a current."""
        drained = np.zeros((self.size, self.coordinates, 1, 1), bool)
        for circuit, first in self._circuits:
            for cell, branch in circuit.branch_of.items():
                for row in self.terminal(cell):
                    drained[first + branch, row] = True
            for stem, branches in circuit.forks[::-1]:
                drained[first + stem] |= drained[first:][branches].any(axis=0)
        return drained

    @property
    def carrying(self) -> set[int]:
        """The nodes that have carriers."""
        node_of = self.graph.netlist.heat.node_of
        return {node_of[body] for body, own in self.carriers.items() if own}

    @property
    def without_carriers(self) -> list[int]:
        """The temperatures of the free nodes that have none."""
        carrying = self.carrying
        return [row for node, row in self.temperature.items() if node not in carrying]

    @property
    def strings(self) -> list[int]:
        """The currents that flow through cells."""
        return [first + n for c, first in self._circuits for n in sorted(set(c.branch_of.values()))]

    @property
    def branches(self) -> list[int]:
        """The currents within forks."""
        return [first + n for c, first in self._circuits for n in range(1, c.branches)]

    def free_bodies(self) -> Iterator[tuple[int, range, int]]:
        """Each body of free temperature, with the rows of its carriers and that of its heat."""
        for body, own in self.carriers.items():
            row = self.temperature.get(self.graph.netlist.heat.node_of[body])
            if row is not None:
                yield body, own, row

    def _of_circuits(self, flags: list[bool]) -> Array:
        return np.array([False] * self.first_circuit + flags, bool)[:, None, None]
