"""Ports, and the chains of wires that ``>>`` makes of them."""

import inspect
import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

import attrs

from pvsystem._errors import InputError, UnknownPortError, WiringError, choices
from pvsystem._light.spectrum import Spectrum

HEAT, HEAT_OUT = HEAT_PORTS = ("heat", "heat_out")
_BARE_FIELD = type(attrs.field())
_WORD_BOUNDARY = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


class Linkable:
    """Anything that may stand on either side of ``>>``."""

    __slots__ = ()

    def __rshift__(self, other: "Wirable") -> "Chain":
        left, right = as_chain(self), as_chain(other)
        start = _outlet(left.last, _inlet(right.first))
        wire = Wire(start, _inlet(right.first, start))
        last = right.last if right.wires else _way_out(right.last)
        return Chain(left.first, last, (*left.wires, wire, *right.wires))

    def __rrshift__(self, other: Spectrum) -> "Chain":
        return as_chain(other) >> self


Wirable: TypeAlias = Linkable | Spectrum
"""A component, a port, a chain or a bare spectrum."""


class _InitSignature:
    """A class's arguments, for the tools that would otherwise show those of its ``__new__``."""

    def __get__(self, instance: object, owner: type[Any]) -> inspect.Signature:
        _, *arguments = inspect.signature(owner.__init__).parameters.values()
        return inspect.Signature(arguments)


class Part(Linkable):
    """The wiring side of a component."""

    ports: ClassVar[tuple[str, ...]] = ("front", "back")
    """The names of its ports. Light enters by the first and leaves by the second by default."""

    _diffuse_source: ClassVar[Any]  # the class that a bare Spectrum is wired as

    __signature__ = _InitSignature()

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        if "__attrs_attrs__" not in vars(cls) and _BARE_FIELD in map(type, vars(cls).values()):
            raise InputError(f"{cls.__name__} declares fields: put @pv.component above the class")
        return super().__new__(cls)

    def port(self, name: str) -> "Port":
        """The port called `name`, which is also the attribute of that name."""
        if name not in self.ports and name != HEAT:
            raise UnknownPortError(
                f"{type(self).__name__} has no port or attribute {name!r}; "
                + choices(name, self.ports)
            )
        return Port(self, name)

    def __getattr__(self, name: str) -> "Port":
        if name.startswith("_") or name == "ports":
            raise AttributeError(name)
        if hasattr(type(self), name):  # a property failed: let its own error through
            return object.__getattribute__(self, name)
        return self.port(name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.ports, HEAT})

    def _default_name(self) -> str:
        return _snake_case(type(self).__name__)

    def _stands_for(self, key: object) -> bool:
        """Whether `key` is what the user wired to get this part."""
        return key is self or key is vars(self).get("_original", self)


@attrs.frozen(eq=False, repr=False)
class Port(Linkable):
    """One port of one component, such as ``cell.back``."""

    component: Any
    name: str

    def __repr__(self) -> str:
        return f"{self.component!r}.{self.name}"


@attrs.frozen(eq=False)
class Wire:
    """Two ports that face each other. Light passes both ways."""

    start: Port
    end: Port


@attrs.frozen(eq=False, repr=False)
class Chain(Linkable):
    """The wires made by one expression such as ``sun >> lens >> cell``."""

    first: Part | Port
    last: Part | Port
    wires: tuple[Wire, ...] = ()

    if not TYPE_CHECKING:  # which would let a chain be solved

        def __getattr__(self, name: str) -> Any:
            raise AttributeError(
                f"a chain has no {name!r}: wrap it, as in pv.Device(chain).solve()"
            )

    def __repr__(self) -> str:
        ends = (wire.end for wire in self.wires)
        brief = (end.component if end.name == end.component.ports[0] else end for end in ends)
        return " >> ".join(map(repr, (self.first, *brief)))


@attrs.frozen(eq=False)
class Layout:
    """The inside of a device or an assembly."""

    chains: Sequence[Chain]
    circuits: Sequence[Any]
    ports: Mapping[str, Port] = attrs.field(factory=dict)

    @classmethod
    def of(
        cls, chains: Sequence[Any], circuits: Sequence[Any], ports: Mapping[str, Port]
    ) -> "Layout":
        """The layout of what a user passed, checked for its form."""
        return cls(tuple(map(as_chain, chains)), circuits, dict(ports))

    def wires(self) -> list[Wire]:
        """Every wire once, though several chains may have grown from the same one."""
        return list(dict.fromkeys(wire for chain in self.chains for wire in chain.wires))

    def named_parts(self) -> list[tuple[str, Any]]:
        """The parts in order of mention, each with its name or its class's, numbered if shared."""
        mentioned: list[Any] = []
        for chain in self.chains:
            mentioned += [chain.first, *(end for w in chain.wires for end in (w.start, w.end))]
        mentioned += [circuit.load for circuit in self.circuits if circuit.load is not None]
        owners = (item.component if isinstance(item, Port) else item for item in mentioned)
        parts = {id(part): part for part in owners}.values()
        wanted = [part.name or part._default_name() for part in parts]
        named, taken = [], {name: wanted.count(name) for name in wanted}
        for name, part in zip(wanted, parts, strict=True):
            if not part.name and taken[name] > 1:
                name = next(new for n in count(1) if (new := f"{name}_{n}") not in taken)
                taken[name] = 1
            named.append((name, part))
        return named


def light_ports(part: Any) -> tuple[str, ...]:
    """A part's ports, but for those of heat."""
    return _without_heat(tuple(part.ports))


@cache
def _without_heat(ports: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(port for port in ports if port not in HEAT_PORTS)


@cache
def _snake_case(name: str) -> str:
    return _WORD_BOUNDARY.sub("_", name).lower()


def as_chain(item: Any) -> Chain:
    """`item` as a chain, which for a lone component or port has no wires."""
    if isinstance(item, Chain):
        return item
    if isinstance(item, Spectrum):
        item = Part._diffuse_source(item)
    if isinstance(item, Part | Port):
        return Chain(item, item)
    hint = f": call it, as in {item.__name__}(...)" if isinstance(item, type) else ""
    hint = ": pass chains one by one, as in Device(*chains)" if isinstance(item, list) else hint
    hint = ": give it as Device(..., circuits=[...])" if hasattr(item, "load") else hint
    raise WiringError(f"only components, ports and spectra can be wired, not {item!r}{hint}")


def _inlet(end: Part | Port, facing: Port | None = None) -> Port:
    if isinstance(end, Port):
        return end
    return Port(end, HEAT if facing and facing.name in HEAT_PORTS else _ports(end)[0])


def _outlet(end: Part | Port, facing: Port) -> Port:
    if isinstance(end, Port):
        return end
    ports = _ports(end)
    if facing.name in HEAT_PORTS:
        return Port(end, HEAT_OUT if HEAT_OUT in ports else HEAT)
    return Port(end, ports[:2][-1])


def _ports(part: Part) -> tuple[str, ...]:
    if not part.ports:
        raise WiringError(
            f"{part!r} has no ports. A load goes in a circuit: Series(cell, load=...)"
        )
    return part.ports


def _way_out(end: Part | Port) -> Part | Port:
    """Where a chain goes on after entering by `end`."""
    if not isinstance(end, Port):
        return end
    part = end.component
    return Port(part, part.ports[0]) if part.ports[1:2] == (end.name,) else part
