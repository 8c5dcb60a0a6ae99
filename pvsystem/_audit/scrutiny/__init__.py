"""What `solve` does not take on trust from a component: its spelling, reciprocity and grid.

Each check gives *doubts*, which `solve` turns into warnings and `check_component` into failures.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pvsystem._audit.scrutiny.cones import undeclared_cone
from pvsystem._audit.scrutiny.edges import Ruler, spacing_for, undeclared_edge
from pvsystem._audit.scrutiny.probes import Probe, sample
from pvsystem._audit.scrutiny.reciprocity import one_way
from pvsystem._audit.scrutiny.spelling import slips
from pvsystem._errors import ComponentWarning, warn
from pvsystem._solver.wiring.netlist import Netlist

if TYPE_CHECKING:
    from pvsystem._audit.ledger import Ledger

Doubts: TypeAlias = Mapping[tuple[str, str], str]
"""What is wrong, by the name of the part and of the check."""

SPELLING, RECIPROCITY, EDGES, CONES = "spelling", "reciprocity", "edges", "cones"


def misspellings(netlist: Netlist) -> Doubts:
    """The doubts that need no solution. Parts of one class share theirs."""
    found: dict[str, str] = {}
    for name, part in zip(netlist.names, netlist.parts, strict=True):
        if words := slips(part):
            found.setdefault(words, name)
    return {(name, SPELLING): words for words, name in found.items()}


def scrutinised(ledger: "Ledger") -> Doubts:
    """The doubts about the optics of a solved device."""
    graph, points = ledger.graph, sample(ledger.graph.size)
    doubts: dict[tuple[str, str], str] = {}
    rulers: dict[float, Ruler] = {}
    with np.errstate(all="ignore"):
        spaced = Ruler.across(ledger.light.edges.take(points, axis=1))
        for index, optics in ledger.transport.optics.items():
            found = {RECIPROCITY: one_way(optics) if graph.parts[index].reciprocal else None}
            if optics.graded:
                if (spacing := spacing_for(optics)) not in rulers:
                    rulers[spacing] = spaced(spacing)
                probe = Probe(ledger, index, points)
                found[EDGES] = undeclared_edge(probe, rulers[spacing])
                found[CONES] = undeclared_cone(probe)  # by what the search for edges noted
            doubts |= {(graph.netlist.names[index], k): text for k, text in found.items() if text}
    return doubts


def voice(doubts: Doubts) -> None:
    """Warn of each doubt, at the user's line."""
    for (name, _), words in doubts.items():
        warn(f"{name}: {words}", ComponentWarning)
