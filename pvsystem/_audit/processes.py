"""Entropy generation process by process, and the verdict of the second law on each.

Each term is a flow times the force that drives it, and none is a remainder. That they add up to
the part's total, which comes from its ports and its heat, is therefore a check.
"""

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import ConvergenceError
from pvsystem._solver.wiring.graph import Graph
from pvsystem._whole import anywhere

LIGHT, ELECTRICAL, HEAT = "light", "electrical", "heat"

_QUADRATURE = 2e-6  # of the net entropy flows of a part: ten times the quadrature's error
_OF_AMBIENT = 1e-11  # of the entropy that its ports carry in equilibrium: rounding
_OF_FLOW = 1e-9  # of a flow's gross size, and in eV of a potential: what the search leaves

Terms = dict[tuple[int, str], Array]


class Processes:
    """The terms of all parts in W/K, by part and name, and how far each may be off."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._entries: list[tuple[tuple[int, str], Numbers, Numbers]] = []

    def add(self, index: int, name: str, term: Numbers, size: Numbers = 0.0) -> None:
        """Add to a term a difference of two entropy flows of about that `size`."""
        self._entries.append(((index, name), term, size))

    def add_flow(
        self, index: int, name: str, flow: Array, force: Array, gross: Array, unit_force: Array
    ) -> None:
        """Add a `flow` of carriers times its `force`. The flow is a difference of ones as large
        as `gross`, and the force of ones as large as `unit_force`."""
        self.add(
            index, name, flow * force, np.abs(flow) * unit_force + 1e-3 * gross * np.abs(force)
        )

    def judged(
        self,
        generation: Array,
        carried: Array,
        sizes: Array,
        ambient: Array,
        imbalance: Array,
        allowed: Array,
    ) -> tuple[Terms, Terms]:
        """All terms, and those that are negative beyond their accuracy.

        For each part: its total `generation`; the entropy that its light `carried` off, net; the
        `sizes` of its entropy flows; that of the `ambient` light at its ports; and its `imbalance`
        of energy, and the one `allowed`, over its temperature.
        """
        terms: Terms = {}
        doubts: dict[tuple[int, str], Numbers] = {}
        of_light = _QUADRATURE * sizes + _OF_AMBIENT * ambient + imbalance
        total, nothing = np.zeros(generation.shape), np.zeros(generation.shape[1])
        for key, term, size in self._entries:
            index, doubt = key[0], _OF_FLOW * size
            if key[1] == LIGHT and key not in terms:
                term, doubt = term + carried[index], of_light[index]
            total[index] += term
            terms[key] = terms.get(key, nothing) + term
            doubts[key] = doubts[key] + doubt if key in doubts else doubt
        agree = np.abs(total - generation) <= 10 * allowed + 1e-200
        for index, point in zip(*(~agree).nonzero(), strict=True):
            raise ConvergenceError(
                f"the processes of {self._graph.netlist.names[index]} generate "
                f"{total[index, point]:.6g} W/K{self._graph.where(point)}, but its ports and its "
                f"heat show {generation[index, point]:.6g}. If the component is your own, run "
                "pv.testing.check_component"
            )
        violations = {}
        for (index, name), term in terms.items():
            # One-way optics is a model of the whole part, so only the whole can be held to account.
            whole = name == LIGHT and not self._graph.parts[index].reciprocal
            judged = generation[index] if whole else term
            if anywhere(negative := ~(judged >= -doubts[index, name])):
                violations[index, name] = judged * negative
        return terms, violations
