"""The balances of a device, with their first and second derivatives.

There is one row for each variable, as `numbering` lists them, and a last one for the total power.
Because transport is linear, every row is a sum of terms that each depend on one element's
coordinates alone. So a component's physics is differentiated by finite differences in its own few
coordinates, and a faint body's derivatives are never lost in a bright one's rounding.

Arrays here end in two axes: the *trial*, since the search may follow several guesses at once, and
the point of the batch.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._solver.balances.body import Body
from pvsystem._solver.balances.element import Element, Product, net_absorption
from pvsystem._solver.balances.loads import Law
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.indices import run_of
from pvsystem._solver.transport.optics import add
from pvsystem._solver.transport.weights import Transport
from pvsystem._whole import anywhere

FAINTEST = 1e-240
"""Currents and powers below this count as none."""

NO_VOLTAGE = 1e-13
"""In V or eV: more than the rounding of a potential, which is a difference from its ceiling."""

_STEP = 1e-3  # in a coordinate: first derivatives err by 2e-7, second ones by 1e-10 of the term


class Linearisation(NamedTuple):
    """The rows and their derivatives at one value of the variables."""

    value: Array
    jacobian: Array
    curvature: Array
    """The second derivative of each row in each coordinate."""
    scale: Array
    """The sum of the sizes of each row's terms."""
    details: list[tuple[Array, list[Product]]]
    """For each element: the derivatives of its rows and its products' coefficients, and those."""
    laws: list[tuple[Numbers, Numbers]]
    """For each `Law`: the second derivatives of its voltage row and of its power."""
    stalled: dict[int, Array]
    """For the variable of each engine: where it has too little difference of temperature to run."""


class Equations:
    """All the balances of one device."""

    def __init__(self, transport: Transport, premiums: Mapping[int, Array] | None = None) -> None:
        self.transport, self.graph = transport, transport.graph
        self.premiums = premiums or {}
        """For some free nodes, a power that is credited for each unit of their coordinate."""
        self.unknowns = unknowns = Unknowns(transport)
        self.elements = [Element(transport, unknowns, index) for index in unknowns.bodies]
        fed = {part for element in self.elements for part in element.parts}
        bare = (index for index in self.graph.netlist.heat.links if index not in fed)
        self.elements += [Element(transport, unknowns, index) for index in bare]
        circuits = enumerate(self.graph.netlist.circuits)
        self.laws = [Law(transport, unknowns, n) for n, c in circuits if c.load is not None]
        self._forks: list[tuple[int, Array]] = []
        self._linear = self._flows()
        self._couple()

    def credit(self, variables: Array) -> Numbers:
        """The part of the power's row that is only the premiums."""
        rows = self.unknowns.temperature
        return sum(premium * variables[rows[node]] for node, premium in self.premiums.items())

    def linearise(self, variables: Array, running: Mapping[int, Array]) -> Linearisation:
        """Evaluate every row and its derivatives. For `running`, see `Element.terms`."""
        rows, count = self.unknowns.size + 1, self.unknowns.coordinates
        columns = variables.shape[1:]
        value, scale = np.empty((2, rows, *columns))
        value[:], scale[:] = self._constant, self._constant_scale
        jacobian = np.zeros((rows, rows - 1, *columns))
        curvature = np.zeros((rows, count, *columns))
        for row, variable, factor in self._linear:
            value[row] += factor * variables[variable]
            jacobian[row, variable] = factor
        details = []
        stalled: dict[int, Array] = {}
        for element in self.elements:
            k, own = element.count, element.own
            centre, derivatives, products, stalls = self._differentiate(element, variables, running)
            stalled |= stalls
            value += centre[:rows]
            scale += np.abs(centre[:rows])
            jacobian[:, own] += derivatives[:rows, :k]
            curvature[:, own] += derivatives[:rows, k :: k + 1]
            for number, (row, _, power, variable) in enumerate(products, rows):
                if power == 1:
                    jacobian[row, variable] += centre[number]
                elif power == 2:
                    jacobian[row, variable] += 2 * centre[number] * variables[variable]
            details.append((derivatives, products))
        # A loss that vanishes in equilibrium is a difference of terms as large as its slope.
        scale[:count] += np.abs(jacobian[:count, :count].diagonal().transpose(2, 0, 1))
        if self.unknowns.conducted:
            self._scale_conductors(variables, jacobian, scale)
        for row, reservoirs in self._forks:
            scale[row] = scale[reservoirs].sum(axis=0)
        for node, premium in self.premiums.items():
            value[-1] += premium * variables[self.unknowns.temperature[node]]
            jacobian[-1, self.unknowns.temperature[node]] += premium
        laws = [law.enter(variables, value, jacobian, scale) for law in self.laws]
        return Linearisation(value, jacobian, curvature, scale, details, laws, stalled)

    def hessian(self, at: Linearisation, weights: Array) -> Array:
        """The second derivatives of the sum of all rows times their `weights`."""
        rows, columns = len(weights), weights.shape[1:]
        hessian = np.zeros((rows - 1, rows - 1, *columns))
        for element, (derivatives, products) in zip(self.elements, at.details, strict=True):
            k, own = element.count, element.own
            second = np.einsum("r...,rd...->d...", weights, derivatives[:rows, k:])
            block = (own, own) if isinstance(own, slice) else np.ix_(own, own)
            hessian[block] += second.reshape(k, k, *columns)
            for number, (row, coefficient, power, variable) in enumerate(products, rows):
                if power == 2:
                    hessian[variable, variable] += 2 * weights[row] * coefficient
                elif power == 1:
                    hessian[own, variable] += weights[row] * derivatives[number, :k]
                    hessian[variable, own] = hessian[own, variable]
        for law, (voltage, work) in zip(self.laws, at.laws, strict=True):
            hessian[law.row, law.row] += weights[law.row] * voltage + weights[-1] * work
        return hessian

    def _differentiate(
        self, element: Element, variables: Array, running: Mapping[int, Array]
    ) -> tuple[Array, Array, list[Product], dict[int, Array]]:
        """An element's terms, then its products' coefficients; their derivatives; its products;
        and where its engines stall."""
        offsets, differences = _stencil(element.count)
        samples, (trials, points) = offsets.shape[1], variables.shape[1:]
        # Components see one axis of samples, in which the trials are included.
        flat = (samples * trials, points)
        coordinates = (variables[element.own, None] + offsets).reshape(element.count, *flat)
        heats = {i: variables[self.unknowns.heat[i]] for i in self.unknowns.switched}
        if heats:
            heats, running = (
                {i: np.tile(a, (samples, 1)) for i, a in given.items()}
                for given in (heats, running)
            )
        in_rows, products, stalled = element.terms(coordinates, heats, running)
        terms = np.empty((len(in_rows) + len(products), *flat))
        terms[: len(in_rows)] = in_rows
        for number, product in enumerate(products, len(in_rows)):
            terms[number] = product.coefficient
        apart = terms.reshape(len(terms), samples, -1)
        apart[:, 1:] -= apart[:, :1].copy()  # which spares NumPy the check for an overlap
        table = (differences @ apart).reshape(len(terms), -1, trials, points)
        for number, (row, _, power, variable) in enumerate(products, len(in_rows)):
            flow = variables[variable]
            table[row] += table[number] * (flow if power == 1 else flow**power)
        central = {heat: np.broadcast_to(where, flat)[:trials] for heat, where in stalled.items()}
        return table[:, 0], table[:, 1:], products, central

    def _scale_conductors(self, variables: Array, jacobian: Array, scale: Array) -> None:
        """Count the conducted heats that are variables. A node with no body may have no other term,
        and goes by the body that feeds it."""
        unknowns, heat = self.unknowns, self.graph.netlist.heat
        for link, row in unknowns.conducted.items():
            scale[row] += np.abs(jacobian[row, : unknowns.coordinates]).max(axis=0)
            fed = unknowns.energy.get(heat.node_of[heat.before[link]])
            for node in (heat.source_of[link], heat.sink_of[link]):
                scale[unknowns.energy[node]] += np.abs(variables[row])
                if fed is not None and not heat.nodes[node].bodies:
                    scale[unknowns.energy[node]] += scale[fed]

    def _flows(self) -> list[tuple[int, int, Numbers]]:
        """The terms that are a constant times a current or a heat flow: (row, variable, factor)."""
        unknowns, netlist = self.unknowns, self.graph.netlist
        terms: list[tuple[int, int, Numbers]] = [
            (unknowns.energy[netlist.heat.source_of[engine]], variable, -1.0)
            for engine, variable in unknowns.heat.items()
        ]
        for link, variable in unknowns.conducted.items():
            here, there = netlist.heat.source_of[link], netlist.heat.sink_of[link]
            terms += [(row, variable, -1.0) for row in (variable, unknowns.energy[here])]
            terms.append((unknowns.energy[there], variable, 1.0))
        for element in self.elements:
            if element.current is not None:
                drained = unknowns.terminal(element.index)
                counts = {row: drained.count(row) for row in drained}
                terms += [(row, element.current, -n * element.strips) for row, n in counts.items()]
        for circuit, first in zip(netlist.circuits, unknowns.currents, strict=True):
            for stem, branches in circuit.forks:
                row = first + branches[0]
                terms += [(row, first + stem, -1.0), *((row, first + b, 1.0) for b in branches)]
                reservoirs = np.flatnonzero(unknowns.drained[first:][branches].any(axis=0))
                self._forks.append((row, reservoirs))
        return terms

    def _couple(self) -> None:
        """Find what the fixed light adds to each balance, and what each glowing line does."""
        transport, unknowns, fixed = self.transport, self.unknowns, self.transport.fixed
        self._constant = np.zeros((unknowns.size + 1, 1, self.graph.size))
        self._constant_scale = self._constant + FAINTEST
        glows = {index: body.glow for index, body in unknowns.bodies.items()}
        found: dict[tuple[int, int], dict[int, Array]] = {}
        for body, moment, row, reservoir in self._balances():
            net = net_absorption(transport, body, reservoir)
            given = net[: len(fixed)] * fixed[:, moment]
            self._constant[row] += given.sum(axis=(0, 1))
            self._constant_scale[row] += np.abs(given).sum(axis=(0, 1))
            for index, glow in glows.items():
                if anywhere(lines := net[glow.emitters, glow.bands]):
                    add(found.setdefault((index, moment), {}), row, lines)
        elements = {element.index: element for element in self.elements}
        for (index, moment), by_row in found.items():
            coupling = run_of(list(by_row)), np.array(list(by_row.values()))
            elements[index].couplings.append((moment, *coupling))

    def _balances(self) -> Iterator[tuple[Body, int, int, str | None]]:
        """For each balance that a body's light enters: whether by its photons (0) or its power
        (1), the row, and the reservoir."""
        unknowns = self.unknowns
        for index, body in unknowns.bodies.items():
            for row, reservoir in zip(unknowns.carriers[index], body.reservoirs, strict=False):
                yield body, 0, row, reservoir
            if (node := self.graph.netlist.heat.node_of[index]) in unknowns.energy:
                yield body, 1, unknowns.energy[node], None


@cache
def _stencil(count: int) -> tuple[Array, Array]:
    """Offsets (coordinate, sample, 1, 1), and the matrix that takes the central sample and the
    others' changes from it to the value and the derivatives."""
    unit = np.eye(count)
    directions = [*unit, *(unit[i] + unit[j] for i, j in combinations(range(count), 2))]
    offsets = np.array([np.zeros(count), *(s * d for d in directions for s in (1, -1))])
    samples = np.eye(len(offsets))
    first = (samples[1::2] - samples[2::2])[:count] / (2 * _STEP)
    along = (samples[1::2] + samples[2::2]) / _STEP**2
    second = np.zeros((count, count, len(offsets)))
    second[range(count), range(count)] = along[:count]
    for n, (i, j) in enumerate(combinations(range(count), 2), count):
        second[i, j] = second[j, i] = (along[n] - along[i] - along[j]) / 2
    differences = np.concatenate([samples[:1], first, second.reshape(count * count, len(offsets))])
    return _STEP * offsets.T[:, :, None, None], differences
