"""The parts that are to be wired, under names that hold in every wiring."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs

from pvsystem._contract import Component, Load
from pvsystem._contract.wiring import HEAT, HEAT_PORTS, Chain, Layout, as_chain, light_ports
from pvsystem._device.evolving import Steps, evolved, settable
from pvsystem._device.remaking import remade
from pvsystem._errors import InputError
from pvsystem._exploring.traits import Swap, traits_of
from pvsystem._fields import arrays
from pvsystem._files.chains import members
from pvsystem._studies.likeness import same

End: TypeAlias = tuple[int, str]
"""A port, as the number of its part in the kit and its own name."""


class Item(NamedTuple):
    """One part of a kit."""

    name: str
    part: Component
    ends: tuple[End, ...]
    """The ports that a wire may go to."""
    swaps: tuple[Swap, ...]
    entries: tuple[str, ...]
    """Its ports of light, but for those that are like an earlier one."""
    kind: int
    """The first part of the kit that it may change places with; often itself."""
    is_cell: bool
    works: bool
    has_temperature: bool
    """Whether it has a temperature of its own, held or free, and not just the ambient one."""

    def is_body(self, port: str) -> bool:
        """Whether a heat `port` is its own body's, and not one side of a path for heat."""
        return port == HEAT and bool(light_ports(self.part))


@attrs.frozen(eq=False)
class Kit:
    """A source, whose parts come first and are in every wiring, and the parts to choose from."""

    source: Chain
    fixed: int
    """The number of parts in the source."""
    items: tuple[Item, ...]
    loads: tuple[int, ...]
    known: Mapping[str, Component]
    """Its parts and those within them, by name."""

    @classmethod
    def of(
        cls,
        source: Chain,
        parts: Mapping[str, Component],
        variants: Sequence[Mapping[Steps, Any]],
        varied: Mapping[Steps, Any],
        interchangeable: bool,
    ) -> "Kit":
        """The kit of what `named` returned.

        `variants` are some of the changes that its parts will go through, and `varied` has the
        bounds of those. Unless `interchangeable`, even equal parts are told apart.
        """
        fixed = len(Layout([source], ()).named_parts())
        wires = [(end.component, end.name) for w in source.wires for end in (w.start, w.end)]
        items: list[Item] = []
        essences: list[Any] = []
        for number, (name, part) in enumerate(parts.items()):
            forms = _forms(name, part, variants)
            swaps, absorbs = traits_of(forms)
            bounds = {steps[1:]: bound for steps, bound in varied.items() if steps[0] == name}
            essences.append((forms[0] if bounds else part, sorted(bounds.items())))
            alike = (n for n in range(fixed, number) if _are_alike(essences[n], essences[-1]))
            inside = members({name: part}).values()
            has_temperature = any(p.adiabatic or p.temperature is not None for p in inside)
            ports = [port for port in part.ports if (part, port) not in wires]
            is_body = light_ports(part) and part._layout() is None and not part.beams()
            if is_body and (absorbs or has_temperature) and HEAT not in part.ports:
                ports.append(HEAT)
            items.append(
                Item(
                    name,
                    part,
                    tuple((number, port) for port in ports),
                    swaps,
                    tuple(dict.fromkeys(first_like(swaps, port)[port] for port in swaps[0])),
                    next(alike, number) if interchangeable else number,
                    any(p.terminal for p in inside),
                    any(p.terminal or p.engine for p in inside),
                    has_temperature,
                )
            )
        if not any(item.works for item in items):
            raise InputError("none of these parts makes work: add a cell or an engine")
        loads = (n for n, item in enumerate(items) if isinstance(item.part, Load))
        return cls(source, fixed, tuple(items), tuple(loads), members(parts))

    def fresh(self, taken: Iterable[int]) -> list[int]:
        """The parts that are not `taken`; of those that are alike, the first."""
        left = sorted(set(range(len(self.items))).difference(taken))
        first: dict[int, int] = {}
        for number in left:
            first.setdefault(self.items[number].kind, number)
        return list(first.values())

    def name_of(self, key: Any) -> str | None:
        """The name of a part, or of one within a part, if `key` is or names one."""
        known = self.known
        if isinstance(key, str):
            return key if key in known else None
        found = [name for name, part in known.items() if part._stands_for(key)]
        if not found and isinstance(key, Component):  # in another process, parts are copies
            originals = {name: vars(part).get("_original", part) for name, part in known.items()}
            found = [name for name, part in originals.items() if same(part, key)]
        if len(found) > 1:
            raise InputError(f"{key!r} may be {' or '.join(found)}: ask for it by name")
        return found[0] if found else None


def is_heat(end: End) -> bool:
    """Whether a port carries heat."""
    return end[1] in HEAT_PORTS


def first_like(swaps: Sequence[Swap], port: str) -> Swap:
    """The swap that takes `port` to the earliest port that is like it."""
    order = list(swaps[0])
    return min(swaps, key=lambda swap: order.index(swap[port]))


def named(source: Any, parts: Any) -> tuple[Chain, dict[str, Component]]:
    """The source, and all parts by name. One whose name would depend on the wiring is given it."""
    chain = as_chain(source)
    if isinstance(parts, str | Mapping | set | frozenset) or not isinstance(parts, Iterable):
        raise InputError(f"parts must be a list of components, but is {parts!r}")
    own = Layout([chain], ())
    listed = [part for _, part in own.named_parts()]
    if not any(part.source for part in members(dict(own.named_parts())).values()):
        raise InputError(f"explore takes a source first, as in pv.Sun(...), but got {source!r}")
    for part in parts:
        if not isinstance(part, Component):
            hint = f": call it, as in {part.__name__}(...)" if isinstance(part, type) else ""
            raise InputError(f"parts must be components, but one is {part!r}{hint}")
        listed.append(part.standing_in() if part in listed else part)
    pairs = Layout(list(map(as_chain, listed)), ()).named_parts()
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InputError(f"two parts are called {name!r}: give each its own name=")
    found = {
        name: part if name == (part.name or part._default_name()) else part.standing_in(name=name)
        for name, part in pairs
    }
    for name, part in members(found).items():
        for path, _ in arrays(part, name):
            raise InputError(f"{path} is an array: give it one value, and its bounds in vary")
    renamed = dict(zip(dict(own.named_parts()), found.values(), strict=False))
    return remade(own, renamed).chains[0], found


def _forms(name: str, part: Component, variants: Sequence[Mapping[Steps, Any]]) -> list[Component]:
    """A part with each of the `variants` that it takes; or just itself, if none concerns it."""
    forms, errors = [], []
    for changes in variants:
        if own := {steps[1:]: value for steps, value in changes.items() if steps[0] == name}:
            try:
                forms.append(evolved(part, own, (name,)))
            except InputError as error:
                errors.append(error)
    if errors and not forms:
        raise errors[0]
    return forms[:8] or [part]


def _are_alike(first: tuple[Component, Any], second: tuple[Component, Any]) -> bool:
    """Whether two parts, each with its bounds, differ in nothing but what is varied."""
    (one, bounds), (other, others) = first, second
    if type(one) is not type(other) or bounds != others:
        return False
    varied = {steps: _value_at(one, steps) for steps, _ in bounds}
    try:
        twin = evolved(other, varied).standing_in(name=one.name)
    except InputError:
        return False
    states = ({k: v for k, v in vars(part).items() if k != "_original"} for part in (one, twin))
    ours, theirs = (sorted(state.items()) for state in states)
    return same(ours, theirs)


def _value_at(value: Any, steps: Steps) -> Any:
    for step in steps:
        value = settable(value)[step]
    return value
