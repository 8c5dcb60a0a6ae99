"""Asking a part for its optics at other photon energies and directions than the solver's."""

from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._contract import Aperture, Modes
from pvsystem._fields import flattened

if TYPE_CHECKING:
    from pvsystem._audit.ledger import Ledger

_FIELDS = [(field.alias, field.name) for field in attrs.fields(Modes) if field.init]
_OF_APERTURE = attrgetter(*attrs.fields_dict(Aperture))


class Share(NamedTuple):
    """One of the shares that a part declares."""

    values: Array
    """Over (band, zone, point), where an axis may have the length 1."""
    ports: tuple[str, ...]
    """Those at which the light arrives that it acts on."""
    hook: str
    glows: bool = False
    """Whether it is the emissivity of some carriers."""


@attrs.frozen(eq=False)
class _Noting(Modes):
    """Modes that note what they are asked about direction."""

    _probe: "Probe" = attrs.field(kw_only=True)

    def within(self, half_angle: Numbers, port: str | None = None) -> Array:
        self._probe.cones.append((half_angle, self.aperture(port)))
        return super().within(half_angle, port)

    def sine(self, port: str | None = None) -> Array:
        self._probe.reads_sine = True
        return super().sine(port)


def sample(size: int) -> list[int]:
    """The points that stand for a batch: its ends, and one that lies on no simple fraction."""
    return sorted({0, int(0.618 * size), size - 1})


class Probe:
    """One part of a solved device, at a few points of the batch."""

    def __init__(self, ledger: "Ledger", index: int, points: list[int]) -> None:
        self.ledger, self.index, self.points = ledger, index, points
        self.cones: list[tuple[Numbers, Aperture]] = []
        """The half-angles that the part has asked about so far."""
        self.reads_sine = False
        graph, modes = ledger.graph, ledger.transport.optics[index].modes
        self._part = graph.parts[index]
        self.grid: dict[Any, Any] = {alias: getattr(modes, name) for alias, name in _FIELDS}
        """The arguments of the `Modes` that the part was solved on."""
        if len(points) < graph.size:
            self.grid = _at(self.grid, points)
            part = flattened(graph.netlist.parts[index], graph.shape, graph.points[points])
            self._part = part.at_temperature(ledger.temperature[index, points])

    def at(self, place: int) -> "Probe":
        """The same part at one of its points."""
        return Probe(self.ledger, self.index, [self.points[place]])

    def shares(self, **changes: Array) -> list[Share]:
        """The part's shares that are arrays, on its modes with some `changes`."""
        arguments: Any = self.grid | changes
        part, modes = self._part, _Noting(**arguments, probe=self)
        found: list[tuple[Any, ...]] = []
        try:
            for hook in ("scattering", "diffusion"):
                found += [(v, ends, hook) for ends, v in getattr(part, hook)(modes).items()]
            for transition in part.transitions(modes).values():
                absorbs, counts = transition.absorbs, transition.carriers.values()
                emits = absorbs if transition.emits is None else transition.emits
                found += [(v, (p,), "transitions", bool(counts)) for p, v in emits.items()]
                for port, share in absorbs.items():
                    made = [share * count for count in counts if getattr(count, "ndim", 0) == 3]
                    made += [share] * (emits is not absorbs)
                    found += [(v, (port,), "transitions") for v in made]
        except Exception:  # a part owes an answer only on the solver's modes, and it gave that
            return []
        arrays = (entry for entry in found if getattr(entry[0], "ndim", 0) > 1)
        return [Share(v if v.ndim == 3 else v[None], *rest) for v, *rest in arrays]


def _at(value: Any, points: list[int]) -> Any:
    """`value` with some `points` of each array in it."""
    if isinstance(value, dict):
        return {key: _at(item, points) for key, item in value.items()}
    if isinstance(value, Aperture):
        fields = _OF_APERTURE(value)
        varies = np.ndarray in map(type, fields)
        return Aperture(*(_at(item, points) for item in fields)) if varies else value
    return value.take(points, -1) if getattr(value, "shape", ())[-1:] > (1,) else value
