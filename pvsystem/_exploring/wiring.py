"""One wiring of a kit as plain data, and as the chains and circuits that a user would write."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from pvsystem._contract import Parallel, Series
from pvsystem._contract.circuits import Circuit
from pvsystem._contract.wiring import HEAT_OUT, Chain, Layout, Port, light_ports
from pvsystem._exploring.kit import End, Kit
from pvsystem._files.chains import write_chains

Tree: TypeAlias = "int | tuple[Tree, ...]"
"""A cell, or a group of members. Groups in series and groups in parallel alternate inwards."""


class Loop(NamedTuple):
    """The cells that share one load."""

    tree: Tree
    parallel: bool = False
    """Whether the outermost group is in parallel."""
    load: int | None = None


class Wiring(NamedTuple):
    """What is joined to what, beyond the source's own wires."""

    light: tuple[tuple[End, End], ...] = ()
    """Pairs of ports, outwards from the source."""
    nodes: tuple[tuple[End, ...], ...] = ()
    """Sets of heat ports that are at one temperature."""
    loops: tuple[Loop, ...] = ()

    def parts(self, kit: Kit) -> set[int]:
        """The parts in it."""
        wired = {part for ends in (*self.light, *self.nodes) for part, _ in ends}
        loads = (loop.load for loop in self.loops if loop.load is not None)
        return wired.union(range(kit.fixed), loads)

    def intricacy(self, kit: Kit) -> tuple[Any, ...]:
        """An order with the simplest first: few parts, few wires, and light entering by fronts."""
        joined = [loop for loop in self.loops if _is_group(loop.tree)]
        wires = len(self.light) + sum(len(node) - 1 for node in self.nodes) + len(joined)
        entries, exits = (
            [kit.items[part].part.ports.index(port) for part, port in ends]
            for ends in ([end for _, end in self.light], [start for start, _ in self.light])
        )
        return len(self.parts(kit)), wires, sum(entries), sum(exits), repr(self)

    def layout(self, kit: Kit) -> Layout:
        """Its chains and circuits."""
        chains = [kit.source]

        def port(end: End) -> Port:
            return Port(kit.items[end[0]].part, end[1])

        left = [(port(start), port(end)) for start, end in self.light]
        while left:
            onward = (wire for wire in left if _goes_on(chains[-1], *wire))
            if (wire := next(onward, None)) is not None:
                chains[-1] = chains[-1] >> wire[1]
            else:
                chains.append((wire := left[0])[0] >> wire[1])
            left.remove(wire)
        for node in self.nodes:
            chains += [port(start) >> port(end) for start, end in _heat_wires(kit, node)]
        loops = (loop for loop in self.loops if loop.load is not None or _is_group(loop.tree))
        return Layout(chains, [_circuit(kit, *loop) for loop in loops])

    def text(self, kit: Kit) -> str:
        """The arguments of `Device` that make it, with each part's name as a variable."""
        layout, names = self.layout(kit), {id(item.part): item.name for item in kit.items}

        def spelt(member: Any) -> str:
            if not isinstance(member, Circuit):
                return names[id(member)]
            load = [] if member.load is None else [f"load={spelt(member.load)}"]
            return f"pv.{type(member).__name__}({', '.join([*map(spelt, member.members), *load])})"

        circuits = f", circuits=[{', '.join(map(spelt, layout.circuits))}]"
        return ", ".join(write_chains(layout, names)) + (circuits if layout.circuits else "")


def cells_of(tree: Tree) -> Iterator[int]:
    """The cells in a tree."""
    if isinstance(tree, int):
        yield tree
    else:
        for member in tree:
            yield from cells_of(member)


def _is_group(tree: Tree) -> bool:
    return not isinstance(tree, int)


def _goes_on(chain: Chain, start: Port, end: Port) -> bool:
    """Whether ``chain >> end`` makes this wire, and leaves no doubt about the port it starts at."""
    last = chain.last.component if isinstance(chain.last, Port) else chain.last
    if len(light_ports(start.component)) > 2 or last is not start.component:
        return False
    return (chain >> end).wires[-1].start.name == start.name


def _heat_wires(kit: Kit, node: tuple[End, ...]) -> list[tuple[End, End]]:
    """Wires that join a node, each in the direction of its heat."""
    bodies = [end for end in node if kit.items[end[0]].is_body(end[1])]
    givers = [end for end in node if end[1] == HEAT_OUT]
    takers = [end for end in node if end not in bodies + givers]
    hub, *others = bodies + takers
    if not bodies:
        return [(giver, hub) for giver in givers] + [(givers[0], other) for other in others]
    return [(hub, other) for other in others] + [(giver, hub) for giver in givers]


def _circuit(kit: Kit, tree: Tree, parallel: bool, load: int | None) -> Circuit:
    members = [
        kit.items[member].part
        if isinstance(member, int)
        else _circuit(kit, member, not parallel, None)
        for member in ((tree,) if isinstance(tree, int) else tree)
    ]
    driven: Any = None if load is None else kit.items[load].part
    return (Parallel if parallel else Series)(*members, load=driven)
