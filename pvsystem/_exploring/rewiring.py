"""Wirings that differ a little from a given one, for a search that cannot try them all."""

from collections.abc import Iterator
from itertools import permutations
from random import Random

from pvsystem._exploring.growing import is_node, random_loops
from pvsystem._exploring.kit import End, Kit, first_like, is_heat
from pvsystem._exploring.traits import Swap
from pvsystem._exploring.wiring import Loop, Tree, Wiring, cells_of


class Draft:
    """A wiring that is being changed, and need not make sense until it is `finished`."""

    def __init__(self, kit: Kit, wiring: Wiring) -> None:
        self.kit, self.loops = kit, wiring.loops
        self.partner = {a: b for wire in wiring.light for a, b in (wire, wire[::-1])}
        self.nodes = [list(node) for node in wiring.nodes]
        self.placed = wiring.parts(kit)

    def ends(self, parts: set[int], heat: bool = False) -> list[End]:
        """The ports of light, or else of heat, of some parts."""
        every = (end for part in sorted(parts) for end in self.kit.items[part].ends)
        return [end for end in every if is_heat(end) == heat]

    def cut(self, end: End) -> End | None:
        """Take the wires off a port. For light, return the port that it faced."""
        self.nodes = [[other for other in node if other != end] for node in self.nodes]
        if (other := self.partner.pop(end, None)) is not None:
            del self.partner[other]
        return other

    def join(self, start: End | None, end: End | None) -> None:
        """Wire two ports, if there are two. Old wires go, except those of heat at `start`."""
        if start is None or end is None or start == end:
            return
        self.cut(end)
        if not is_heat(start):
            self.cut(start)
            self.partner |= {start: end, end: start}
        elif (node := next((node for node in self.nodes if start in node), None)) is not None:
            node.append(end)
        else:
            self.nodes.append([start, end])

    def remove(self, part: int) -> list[End]:
        """Take a part out, and return the ports of light that faced it."""
        self.placed.discard(part)
        faced = (self.cut(end) for end in self.kit.items[part].ends)
        return [end for end in faced if end is not None and end[0] != part]

    def finished(self) -> Wiring | None:
        """What the source still reaches, as `growing` would have written it; None if it is junk."""
        kit = self.kit
        image = {part: (part, kit.items[part].swaps[0]) for part in range(kit.fixed)}
        waiting = [end for item in kit.items[: kit.fixed] for end in item.ends]
        light, nodes = [], []

        def reach(end: End) -> End:
            if (part := end[0]) not in image:
                item = kit.items[part]
                fresh = kit.fresh(new for new, _ in image.values())
                swap: Swap = item.swaps[0] if is_heat(end) else first_like(item.swaps, end[1])
                image[part] = next(n for n in fresh if kit.items[n].kind == item.kind), swap
                back = {new: old for old, new in swap.items()}
                waiting.extend((part, back.get(port, port)) for _, port in item.ends)
            waiting.remove(end)
            return image[part][0], image[part][1].get(end[1], end[1])

        while waiting:
            start = min(waiting, key=is_heat)
            first = reach(start)
            if start in self.partner:
                light.append((first, reach(self.partner[start])))
            elif is_heat(start):
                others = (end for node in self.nodes if start in node for end in sorted(node))
                node = (first, *sorted(reach(end) for end in others if end != start))
                if not is_node(kit, node):
                    return None
                nodes += [node] if len(node) > 1 else []
        if not any(kit.items[part].works for part in image):
            return None
        cells = {old: new for old, (new, _) in image.items() if kit.items[old].is_cell}
        return Wiring(tuple(light), tuple(nodes), _renumbered(self.loops, cells))


def simpler(kit: Kit, wiring: Wiring) -> Iterator[Wiring]:
    """The wirings with one wire or one part less. What faced the part may face each other."""
    drafts = []
    for ends in (*wiring.light, *wiring.nodes):
        for end in ends:
            drafts.append(draft := Draft(kit, wiring))
            draft.cut(end)
    for part in sorted(wiring.parts(kit))[kit.fixed :]:
        for pair in permutations(Draft(kit, wiring).remove(part), 2):
            drafts.append(draft := Draft(kit, wiring))
            draft.remove(part)
            draft.join(*pair)
    return filter(None, (draft.finished() for draft in drafts))


def mutated(kit: Kit, wiring: Wiring, random: Random) -> Wiring | None:
    """`wiring` after one or a few random changes; None if they made junk of it."""
    draft = Draft(kit, wiring)
    while True:
        random.choice(_CHANGES)(draft, random)
        if random.random() < 0.6:
            return draft.finished()


def _insert(draft: Draft, random: Random) -> None:
    """Put a part, which may come from elsewhere in the wiring, in front of a port."""
    kit = draft.kit
    if not (parts := [n for n in range(kit.fixed, len(kit.items)) if kit.items[n].entries]):
        return
    faced = draft.remove(part := random.choice(parts))
    if len(faced) > 1:
        draft.join(*random.sample(faced, 2))
    if ends := draft.ends(draft.placed):
        start, own = random.choice(ends), draft.ends({part})
        random.shuffle(own)
        for outer, inner in zip((start, draft.cut(start)), own, strict=False):
            draft.join(outer, inner)
        draft.placed.add(part)


def _remove(draft: Draft, random: Random) -> None:
    if parts := sorted(draft.placed)[draft.kit.fixed :]:
        faced = draft.remove(random.choice(parts))
        if len(faced) > 1:
            draft.join(*random.sample(faced, 2))


def _rewire(draft: Draft, random: Random) -> None:
    """Wire two ports of light, and perhaps the two that they leave open; or open one."""
    if ends := draft.ends(draft.placed):
        start, end = random.choices(ends, k=2)
        left = draft.cut(start), draft.cut(end)
        draft.join(start, end)
        if random.random() < 0.5:
            draft.join(*left)


def _exchange(draft: Draft, random: Random) -> None:
    """Let two ports of light take each other's wires."""
    if len(ends := draft.ends(draft.placed)) > 1:
        one, other = random.sample(ends, 2)
        first, second = draft.cut(one), draft.cut(other)
        draft.join(first, other)
        draft.join(second, one)


def _reroute_heat(draft: Draft, random: Random) -> None:
    if ends := draft.ends(draft.placed, heat=True):
        end = random.choice(draft.ends(set(range(len(draft.kit.items))), heat=True))
        draft.cut(end)
        draft.join(random.choice(ends), end)
        draft.placed.add(end[0])


def _reconnect(draft: Draft, random: Random) -> None:
    cells = [part for part in sorted(draft.placed) if draft.kit.items[part].is_cell]
    draft.loops = random_loops(draft.kit, cells, random)[0]


_CHANGES = [_insert] * 3 + [_remove] + [_rewire] * 2 + [_exchange, _reroute_heat, _reconnect]


def _renumbered(loops: tuple[Loop, ...], cells: dict[int, int]) -> tuple[Loop, ...]:
    """Circuits for the new numbers of `cells`. One that has lost a cell falls apart."""

    def tree_of(old: Tree) -> Tree:
        if isinstance(old, int):
            return cells[old]
        return tuple(sorted(map(tree_of, old), key=lambda tree: min(cells_of(tree))))

    whole = [loop for loop in loops if cells.keys() >= set(cells_of(loop.tree))]
    alone = cells.keys() - {cell for loop in whole for cell in cells_of(loop.tree)}
    kept = (loop._replace(tree=tree_of(loop.tree)) for loop in (*whole, *map(Loop, alone)))
    return tuple(sorted(kept, key=lambda loop: min(cells_of(loop.tree))))
