"""The terms of the equations that depend on one body, or on one junction of heat paths."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import State
from pvsystem._solver.balances.body import Body, Sample, no_glow, plain
from pvsystem._solver.balances.conversion import conversion_of, may_run
from pvsystem._solver.balances.unknowns import Unknowns
from pvsystem._solver.indices import run_of
from pvsystem._solver.transport.optics import add
from pvsystem._solver.transport.weights import Transport

_ROUNDING = 1e-14  # of a sum of shares


class Product(NamedTuple):
    """A term that is differentiated by itself, so that its rounding does not drown the rest of its
    row: a coefficient times a power of a current or a heat flow, or (power 0) a conducted heat."""

    row: int
    coefficient: Numbers
    power: int = 0
    variable: int = 0


class Element:
    """A body with the links that it feeds, or a link that no body feeds directly.

    Its terms depend on a few coordinates only: its own carriers', and the temperatures at its ends.
    """

    def __init__(self, transport: Transport, unknowns: Unknowns, index: int) -> None:
        graph, heat = transport.graph, transport.graph.netlist.heat
        self.index, self.body = index, unknowns.bodies.get(index)
        self._graph, self._unknowns, self._heat = graph, unknowns, heat
        if self.body is None:
            self.node, self.parts = heat.source_of[index], [index]
        else:
            self.node = heat.node_of[index]
            fed = (i for i in heat.links if heat.before[i] == index != i)
            self.parts = [index, *(i for i in fed if heat.source_of[i] == self.node)]
        self._modes = transport.optics[heat.before[index] if self.body is None else index].modes
        self._carriers = unknowns.carriers.get(index, range(0))
        ends = dict.fromkeys([self.node, *(heat.sink_of.get(part) for part in self.parts)])
        free = [node for node in ends if node in unknowns.temperature]
        self._place = {node: number for number, node in enumerate(free, len(self._carriers))}
        own = [*self._carriers, *(unknowns.temperature[node] for node in free)]
        self.count = len(own)
        self.own = run_of(own)
        """Its coordinates."""
        self.couplings: list[tuple[int, slice | Array, Array]] = []
        """For photons (0) and power (1): rows, and what its lines add to them per unit radiance."""
        self._voltage_rows: list[tuple[int, Numbers]] = []
        self.current: int | None = None
        """The variable that is its current, once multiplied by its `strips`."""
        self.strips: Numbers = 1.0
        self.resistance: Numbers = 0.0
        if self.body is not None and self.body.part.terminal:
            self._connect(self.body)

    def states(self, coordinates: Array, power: bool) -> tuple[Sample | None, dict[int, State]]:
        """Its body at `coordinates`, (coordinate, sample, point), and the state of each part."""
        sample, temperature = None, self._temperature(self.node, coordinates)
        sinks = [self._temperature(self._heat.sink_of.get(i), coordinates) for i in self.parts]
        if self.body is None:
            state = State(self._modes, temperature, {}, no_glow, sinks[0])
        else:
            carriers = coordinates[: len(self._carriers)]
            sample = self.body.sample(carriers, temperature, sinks[0], power)
            state = sample.state
        others = (attrs.evolve(state, sink=sink) for sink in sinks[1:])
        return sample, dict(zip(self.parts, [state, *others], strict=True))

    def terms(
        self, coordinates: Array, heats: Mapping[int, Array], running: Mapping[int, Array]
    ) -> tuple[Array, list[Product], dict[int, Numbers]]:
        """Its terms in each row, (row, sample, point); those that are kept apart; and for the heat
        of each of its engines, where that engine stalls.

        An engine on a node of fixed temperature is `running` as given, or else where it makes
        work of the heat that it is offered, which is in `heats`.
        """
        unknowns = self._unknowns
        sample, states = self.states(coordinates, bool(unknowns.energy))
        terms = np.zeros((unknowns.size + 1, *coordinates.shape[1:]))
        products: list[Product] = []
        stalled: dict[int, Numbers] = {}
        if self.body is not None and sample is not None:
            with self._graph.blaming(self.index):
                self._add_carriers(self.body, sample, coordinates, terms)
                if self.current is not None:
                    products += self._electrical(self.body, sample.state, self.current, terms)
        for index, state in states.items():
            part, (here, there) = self._graph.parts[index], self._energy_rows(index)
            with self._graph.blaming(index):
                if (flow := part.conducted_heat(state)) is not None:
                    ends = ((here, -plain(flow, "conducted_heat")), (there, flow))
                    if index in unknowns.conducted:
                        ends = ((None, 0.0), (unknowns.conducted[index], flow))
                    products += (Product(row, heat) for row, heat in ends if row is not None)
                if not part.engine:
                    continue
                conversion = conversion_of(part, state)
            drawn, runs = unknowns.heat[index], running.get(index, True)
            if index in unknowns.switched and index not in running:
                runs = may_run(conversion, heats[index], state)
            share, stalled[drawn] = conversion
            products.append(Product(unknowns.size, share * runs, 1, drawn))
            if there is not None:
                products.append(Product(there, (1 - share) * runs, 1, drawn))
        return terms, products, stalled

    def _temperature(self, node: int | None, coordinates: Array) -> Numbers:
        if node in self._place:
            return self._unknowns.kelvin(coordinates[self._place[node]])
        return None if node is None else self._graph.temperatures[node]

    def _energy_rows(self, index: int) -> tuple[int | None, int | None]:
        """The balances of energy on either side of one of its parts, where there are any."""
        energy = self._unknowns.energy
        return energy.get(self.node), energy.get(self._heat.sink_of.get(index, -1))

    def _add_carriers(self, body: Body, sample: Sample, coordinates: Array, terms: Array) -> None:
        for moment, rows, coupling in self.couplings:
            terms[rows] = np.einsum("rln,lsn->rsn", coupling, sample.radiance[moment])
        for _, reservoir, drain in body.losses(sample.state):
            terms[self._carriers[reservoir]] -= drain
        if body.glow.joints:
            ties = body.glow.ties(coordinates[: len(self._carriers)], sample.state.kT)
            terms[self._carriers[len(body.reservoirs)] : self._carriers.stop] = ties

    def _electrical(
        self, body: Body, state: State, current: int, terms: Array
    ) -> Iterator[Product]:
        voltage = plain(body.part.voltage(state), "voltage")
        for row, weight in self._voltage_rows:
            terms[row] += weight * voltage
        # Where the terminal's work goes to, and where it comes from.
        here, there = self._energy_rows(self.index)
        takers = [(self._unknowns.size, 1.0), (here, -1.0)]
        if (extracted := body.part.extracted_energy(state)) is not None:
            takers[1] = (there, -1.0)
            carried = self.strips * plain(extracted, "extracted_energy")
            ends = ((here, -carried), (there, carried))
            yield from (Product(row, value, 1, current) for row, value in ends if row is not None)
        resists = type(self.resistance) is not float or self.resistance
        for taker, sign in takers:
            if taker is not None:
                yield Product(taker, (sign * self.strips) * voltage, 1, current)
                if resists:
                    yield Product(taker, -sign * self.resistance * self.strips**2, 2, current)
        for row, weight in self._voltage_rows if resists else ():
            yield Product(row, -weight * self.resistance * self.strips, 1, current)

    def _connect(self, body: Body) -> None:
        circuits = zip(self._graph.netlist.circuits, self._unknowns.currents, strict=True)
        circuit, first = next(pair for pair in circuits if self.index in pair[0].branch_of)
        self.current = first + circuit.branch_of[self.index]
        self.strips = self._graph.flat(circuit.strips[self.index])
        for branch, path in {0: circuit.path, **circuit.loops}.items():
            if self.index in path:
                self._voltage_rows.append((first + branch, self._graph.flat(path[self.index])))
        with self._graph.blaming(self.index):
            self.resistance = plain(body.part.resistance(body.optics.modes), "resistance")


def net_absorption(transport: Transport, body: Body, reservoir: str | None) -> Array:
    """The étendue with which each emitter's light fills a reservoir, or (None) heats the body.

    That is absorption less emission, over (emitter, band, point).
    """
    counts = {
        name: 1.0 if reservoir is None else transition.carriers[reservoir]
        for name, transition in body.optics.transitions.items()
        if reservoir is None or reservoir in transition.carriers
    }
    shares: dict[str, Numbers] = {}
    for name, count in counts.items():
        for port, share in body.optics.transitions[name].absorbs.items():
            add(shares, port, count * share)
    net = transport.collect(body.index, shares)
    for name, count in counts.items():
        emitted = (count * body.optics.emission[name][:, None])[:, 0]
        own = net[transport.emitter[body.index, name]]
        own -= emitted
        own *= np.abs(own) > _ROUNDING * emitted  # light that all comes back cancels exactly
    return net
