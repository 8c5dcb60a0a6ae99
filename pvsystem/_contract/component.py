"""`Component`, the base class of everything in a device."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, TypeVar, cast, dataclass_transform, get_args, get_origin

import attrs

from pvsystem._bose import Numbers
from pvsystem._contract.modes import Aperture, Modes
from pvsystem._contract.physics import Beam, Solved, State, Transition
from pvsystem._contract.wiring import Layout, Part
from pvsystem._errors import InputError
from pvsystem._fields import (
    Field,
    batch_shape,
    custom,
    field,
    fields_marked,
    frozen,
    one_line,
    option,
    parameter,
    photon_energy,
)
from pvsystem._light.band import Profile, ProfileLike, profile
from pvsystem._light.spectrum import Spectrum
from pvsystem._units import Floats, FloatsLike, Quantity, QuantityLike

T = TypeVar("T")


# Type checkers are not told that the class is frozen: mypy would then take each inherited field
# to hold whatever its argument may be.
@dataclass_transform(
    eq_default=False,
    field_specifiers=(attrs.field, field, parameter, photon_energy, profile, option, custom),
)
def component(cls: type[T]) -> type[T]:
    """Make a class's declared fields its arguments. It is then frozen, and compares by identity."""
    own_init, made = "__init__" in vars(cls), frozen(cls)
    if not own_init:
        held = made.__init__.__annotations__
        made.__init__.__annotations__ = {name: _taken(kind) for name, kind in held.items()}
    return made


def _taken(annotation: Any) -> Any:
    """The type of a field's argument, as type checkers derive it from the field's annotation."""
    if get_origin(annotation) is Field:
        return get_args(annotation)[0]
    pairs = ((Quantity, QuantityLike), (Floats, FloatsLike), (Profile, ProfileLike))
    return next((taken for held, taken in pairs if annotation is held), annotation)


def _check_name(instance: Any, attribute: Any, name: Any) -> None:
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise InputError(f"{type(instance).__name__} name must be some text, but is {name!r}")


@component
class Component(Part):
    """The base class of all components. Decorate a subclass with `component`.

    A passive optic overrides `scattering`; an active one also `transitions`. Every method has a
    default that does nothing. Inside them numbers carry no units: they are in eV, K, degrees and
    SI, and may be arrays.

    A field called ``temperature``, in K, holds the component at that temperature, and ``"free"``
    lets the solver find it. With neither it is at ambient temperature, unless it is `adiabatic`
    or its heat port is wired to another body or to a conductor.

    Parameters
    ----------
    name
        What results call it. The default is its class in snake case, numbered if repeated.

    Examples
    --------
    A sheet that passes the light above an edge, and reflects the rest:

    >>> @pv.component
    ... class HeatShield(pv.Component):
    ...     edge: pv.Quantity = pv.photon_energy()
    ...
    ...     def scattering(self, modes):
    ...         blue = modes.energy >= self.edge.m
    ...         return {("front", "back"): blue, ("front", "front"): ~blue, ("back", "back"): ~blue}
    >>> shield = HeatShield("1100 nm")
    >>> print(f"{pv.Device(pv.Sun('AM1.5G') >> shield).solve().flow(shield.back).power:.0f~P}")
    805 W
    """

    name: str | None = attrs.field(default=None, kw_only=True, validator=_check_name)

    terminal: ClassVar[tuple[str, ...]] = ()
    """The reservoirs that each lose one carrier for every electron sent through its load."""

    adiabatic: ClassVar[bool] = False
    """Whether the solver finds its temperature from its energy balance, if none is given."""

    source: ClassVar[bool] = False
    """Whether it can drive a device, and so gives apertures their size."""

    heat_source: ClassVar[bool] = False
    """Whether the heat that it draws counts as input in the efficiency, beside sunlight."""

    # A subclass may make these three a field or a property, so they have no annotation.
    temperature = cast(Any, None)
    """As a field: the temperature that it is held at. If None, see `adiabatic`."""

    reciprocal = True
    """Whether it claims to obey Kirchhoff's law, which `testing.check_component` tests."""

    engine = False
    """Whether it turns heat into work: its own, or that of a component wired to it."""

    def __attrs_post_init__(self) -> None:
        batch_shape({type(self).__name__: self})
        for name in ("ports", "terminal"):
            if isinstance(given := getattr(type(self), name), str):
                raise InputError(f"{type(self).__name__} {name} must be a tuple: ({given!r},)")
        self.validate()

    __repr__ = one_line

    def validate(self) -> None:
        """Raise `InputError` if fields that are each valid do not fit together.

        It is called once, when the component is made. Fields may hold arrays, so test with
        ``np.any``. In a subclass of a built-in component, call ``super().validate()`` too.
        """

    def standing_in(self, **values: Any) -> Self:
        """A copy that holds other `values`, unchecked, and that results still know by this one."""
        twin = copy.copy(self)
        vars(twin).update(values, _original=vars(self).get("_original", self))
        return twin

    def at_temperature(self, kelvin: Numbers) -> "Component":
        """For optics that depends on temperature: a copy that has the optics of `kelvin`.

        `standing_in` makes one. If the temperature is free, the solver repeats its work until the
        two agree. By default the component is the same at every temperature.
        """
        return self

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        """The aperture of any later `port`, given that of the first. By default the same.

        A tenfold lens returns ``entrance.replace(area=entrance.area / 10)``.
        """
        return entrance

    def entrance(self) -> Aperture | None:
        """The aperture of the first port, if it has a size of its own and not its neighbour's.

        A lamp of 1 cm² returns ``Aperture(1e-4)``. By default (None) it fits what it is wired to.
        """
        return None

    def edges(self) -> list[Numbers]:
        """The photon energies in eV at which its optics changes.

        Between them, optics is taken as constant. By default they are its `photon_energy` fields
        and the edges of its `profile` fields; add to those with
        ``[*super().edges(), 2 * self.bandgap.m]``. `Device.solve` warns of one that is missing.
        """
        edges = [value.m for value in self._marked("edge")]
        return edges + [edge for value in self._marked("profile") for edge in value.edges()]

    def cones(self, entrance: Aperture) -> list[Numbers]:
        """The étendues in m² sr at which its optics changes, such as ``entrance.cone(5)``.

        By default: the cones of its fields in degrees.
        """
        return [entrance.cone(value.m) for value in self._marked("cone")]

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        """The share of light that goes from port to port and keeps its direction.

        ``{("front", "back"): 0.9}`` holds both ways, unless the reverse is given too. Light in
        modes that the far port is too small for turns back. Whatever no route and no transition
        takes is absorbed as heat, and glows by Kirchhoff's law.
        """
        return {}

    def diffusion(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        """Like `scattering`, for light that leaves evenly in all directions.

        White paint returns ``{("front", "front"): 1}``.
        """
        return {}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        """Its ways of absorbing light into carriers and of glowing, by name.

        An ideal cell returns
        ``{"interband": Transition({"front": modes.energy >= self.bandgap.m}, {"pairs": 1})}``.
        At each port, the shares that they absorb and that its routes take add up to 1 at most.
        """
        return {}

    def losses(self, state: State) -> Mapping[str, Numbers | Mapping[str, Numbers]]:
        """Carriers lost per second without light, by the name of the cause.

        Each rate must vanish at zero chemical potential. With several reservoirs, give for each
        cause a mapping from reservoir to rate; a negative rate is a gain. A rate of
        first order is ``{"decay": rate * np.expm1(state.potential() / state.kT)}``. The audit
        judges each cause as a process of its own, so a step between reservoirs needs its reverse.
        """
        return {}

    def voltage(self, state: State) -> Numbers:
        """The voltage behind its series resistance, in V.

        By default it is the sum of the chemical potentials of its `terminal`. Any more than that
        must be paid for with heat, as in `HotCarrierCell`, or it breaks the second law.
        """
        return sum(state.potential(reservoir) for reservoir in self.terminal)

    def resistance(self, modes: Modes) -> Numbers:
        """The resistance in series with its terminal, in ohms. By default none.

        Divide one in Ω m² by ``modes.aperture().area``.
        """
        return 0.0

    def extracted_energy(self, state: State) -> Numbers | None:
        """The energy in eV that each electron takes out of it, if its contacts select that.

        What its voltage falls short of this is heat at ``state.sink_temperature``. By default
        (None) an electron takes just its work, and the heat stays in the component.
        """
        return None

    def conducted_heat(self, state: State) -> Numbers | None:
        """The heat in W that flows from ``state.temperature`` to ``state.sink_temperature``.

        For a body this is a loss of its own. With ``ports = ("heat", "heat_out")`` it is a path
        for the heat of the body before it, whose `state` it is given. None stands for no path.
        """
        return None

    def conversion(self, state: State) -> Numbers:
        """For an engine: the work it makes per unit of heat drawn from a body in `state`.

        It rejects the rest at ``state.sink_temperature``. An engine never runs backwards: where
        this would make its work negative, it idles. Where this is zero, it passes heat from warm to
        cold for nothing. Carnot's returns ``1 - state.sink_temperature / state.temperature``. It
        counts only if `engine` is true.
        """
        return 0.0

    def beams(self) -> Sequence[Beam]:
        """The light that it sends into the device. A component with beams is outside the audit.

        Each `Beam` leaves by its first port. Set `source` too. By default there is none.
        """
        return ()

    def report(self, solved: Solved) -> Mapping[str, object]:
        """Further results, which become attributes of ``result[component]`` on first use.

        Each is an array with one value for each point, a quantity of one, or a mapping of those.
        `solved` has its state and the light in every mode, as for
        ``{"glow": quantity(solved.emitted("front").power.sum(axis=(0, 1)), "W")}``.
        """
        return {}

    def _layout(self) -> Layout | None:
        """The parts that it is made of, if it is an assembly."""
        return None

    def _marked(self, mark: str) -> list[Any]:
        return [v for name in fields_marked(self, mark) if (v := getattr(self, name)) is not None]


@component
class DiffuseSource(Component):
    """What a bare `Spectrum` is wired as: light from the whole hemisphere."""

    spectrum: Spectrum = field(lambda value, name: value)

    ports = ("output",)
    source = True

    def beams(self) -> Sequence[Beam]:
        return [Beam(self.spectrum)]

    def _default_name(self) -> str:
        return "spectrum"

    def _stands_for(self, key: object) -> bool:
        return key is self or key is self.spectrum


Part._diffuse_source = DiffuseSource
