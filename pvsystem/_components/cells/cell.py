"""`Cell`: a photovoltaic junction in detailed balance."""

from collections.abc import Mapping
from typing import ClassVar, Literal

import numpy as np

from pvsystem._components.cells.faint import foot_edges, foot_of, within
from pvsystem._components.cells.losses import loss_breakdown
from pvsystem._components.cells.multiplication import (
    MODELS,
    check_levels,
    multiples,
    pairs_per_photon,
)
from pvsystem._components.fields import KeyedFloats, OptionalProfile, OptionalQuantity, Temperature
from pvsystem._contract import (
    Aperture,
    Array,
    Component,
    Floats,
    InputError,
    Modes,
    Numbers,
    Quantity,
    Solved,
    State,
    Transition,
    component,
    option,
    parameter,
    photon_energy,
    profile,
    quantity,
)
from pvsystem._light.band import Band
from pvsystem.constants import CHARGE

_GAP_GIVEN_AT = 300.0  # K
_NAMING_TRANSITIONS = frozenset({"transitions", "losses", "report"})


@component
class Cell(Component):
    r"""A junction that absorbs above its gap and glows at the chemical potential qV.

    ::

        front --[ cell ]-- back (a mirror, unless wired or bifacial)

    Its result also has ``losses``, which with its ``power`` add up to its ``input_power``.

    With the absorptance a, and light of occupation n arriving in the étendue U, its current is

    .. math::

        \frac{I}{q} = \iint a\,g\,(n - n_\mu)\,dE\,dU
            - \left(\frac{1}{\eta_\mathrm{ere}} - 1\right) \pi A \int a\,g\,(n_\mu - n_0)\,dE
            - \frac{\mu A}{q^2 R_\mathrm{sh}},

        g = \frac{2 E^2}{h^3 c^2}, \qquad n_\mu = \frac{1}{e^{(E - \mu)/kT} - 1},
        \qquad qV = \mu - \frac{q I R_\mathrm{s}}{A}.

    A is its area, and each photon is here taken to make one pair. The defaults give the radiative
    limit: a step from a = 0 to 1 at the gap, a perfect mirror behind, and no other loss.

    Parameters
    ----------
    bandgap
        The cell is transparent below it.
    temperature
        By default the ambient one. ``"free"`` lets its balance of energy decide.
    ere
        The external radiative efficiency of the bare cell, emitting into air from its whole
        front. A filter in front does not shrink the non-radiative loss that this implies.
    bifacial
        Whether an unwired back is open.
    back_index
        The refractive index of the medium behind it.
    multiplicity
        The most pairs that one photon can make: m of them from m times the gap upwards.
    multiplication
        The model of emission that goes with that: ``"abrams"``, ``"brendel"`` or ``"werner"``.
        Only Brendel's obeys Kirchhoff's law.
    multiplication_efficiency
        The chance f of each further pair, or a mapping such as ``{2: 0.9, 3: 0.5}``.
    absorptance
        The share that it absorbs above the gap, counting any help from its back mirror. The faint
        foot of a `Curve` is a dilute transition, ``"tail"``, which qV may pass.
    series_resistance, shunt_resistance
        Each times the cell's area, as in ``"0.5 ohm cm^2"``.
    gap_coefficient
        The change of the gap with temperature, as in ``"-0.45 meV/K"``. `bandgap` is then the gap
        at 300 K.
    coupling
        Whether it absorbs and glows at a wired back. If not, the back reflects the share that the
        front absorbs, so that no glow passes between it and the cell behind.

    References
    ----------
    Shockley and Queisser 1961, for the balance, and Würfel 1982, for the glow. The models of
    multiplication are those of Abrams et al. 2012, Brendel, Werner and Queisser 1996, and
    Werner, Kolodinski and Queisser 1994.

    Examples
    --------
    >>> cell = pv.Cell("1.34 eV")
    >>> result = pv.Device(pv.Sun("AM1.5G") >> cell).solve()
    >>> print(f"{result.efficiency:.1%} at {result[cell].voltage:.2f~P}")
    33.7% at 0.99 V

    Each factor of ten in `ere` costs kT ln 10, or 60 mV, at open circuit:

    >>> cells = pv.Cell("1.34 eV", ere=[1, 0.1, 0.01])
    >>> pv.Device(pv.Sun("AM1.5G") >> cells).solve("open")[cells].voltage.m.round(3)
    array([1.082, 1.022, 0.963])
    """

    bandgap: Quantity = photon_energy()
    temperature: Temperature = parameter("K", default=None, above=0, words=("free",))
    ere: Floats = parameter(default=1, above=0, at_most=1)
    bifacial: bool = option(False, True, default=False)
    back_index: Floats = parameter(default=1, at_least=1)
    multiplicity: Floats = parameter(default=1, at_least=1, at_most=1000, whole=True, kw_only=True)
    multiplication: Literal["abrams", "brendel", "werner"] = option(
        *MODELS, default="abrams", kw_only=True
    )
    multiplication_efficiency: KeyedFloats = parameter(
        default=1, at_least=0, at_most=1, keyed=True, kw_only=True
    )
    absorptance: OptionalProfile = profile(
        default=None, kw_only=True, measures=("absorptance", "eqe")
    )
    series_resistance: OptionalQuantity = parameter(
        "ohm m^2", default=None, at_least=0, kw_only=True
    )
    shunt_resistance: OptionalQuantity = parameter("ohm m^2", default=None, above=0, kw_only=True)
    gap_coefficient: OptionalQuantity = parameter("eV/K", default=None, kw_only=True)
    coupling: bool = option(False, True, default=True, kw_only=True)

    terminal = ("pairs",)

    counts_tail: ClassVar[bool] = True
    """Set this in a subclass whose own `transitions`, `losses` or `report` count the transition
    ``"tail"``. Without it, such a subclass has ``"interband"`` alone, dilute if it has a tail."""

    def validate(self) -> None:
        check_levels(
            self.multiplication_efficiency, self.multiplicity, "Cell multiplication_efficiency"
        )

    @property
    def reciprocal(self) -> bool:  # type: ignore[override]
        return self.multiplication == "brendel" or not self._multiplies

    def absorption(self, energy: Array) -> Array:
        """Its absorptance at photon energies in eV. Override this for another absorber.

        Its routes, its glow and its non-radiative loss all follow. List in `edges` the energies
        at which it changes.
        """
        above = energy >= self.bandgap.m
        return above * (1.0 if self.absorptance is None else self.absorptance(energy))

    def at_temperature(self, kelvin: Numbers) -> "Cell":
        if self.gap_coefficient is None:
            return self
        gap = self.bandgap.m + self.gap_coefficient.m * (kelvin - _GAP_GIVEN_AT)
        if np.any(gap <= 0):
            raise InputError(
                f"its gap_coefficient closes the gap at {np.max(kelvin):.0f} K: cool it, or give a "
                "coefficient that holds that far"
            )
        return self.standing_in(bandgap=quantity(gap, "eV"))

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance.replace(index=self.back_index)

    def edges(self) -> list[Numbers]:
        foot = (
            foot_edges(self.absorptance) if self.absorptance is not None and self._is_smooth else []
        )
        return super().edges() + multiples(self.bandgap.m, self.multiplicity) + foot

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        clear = 1 - self.absorption(modes.energy)
        if self._absorbs_behind(modes):
            return {("front", "back"): clear}
        if modes.wired("back"):
            return {("front", "back"): clear, ("back", "back"): 1 - clear}
        return {("front", "front"): clear, ("back", "back"): 1.0}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        transitions = self._transitions(modes)
        if (tail := self._tail(modes)) is None:
            return transitions
        whole = transitions["interband"]
        if not self._keeps_tail_apart:
            return transitions | {"interband": within(whole, 1.0, dilute=True)}
        return transitions | {
            "interband": within(whole, ~tail, dilute=False),
            "tail": within(whole, tail, dilute=True),
        }

    def losses(self, state: State) -> Mapping[str, Numbers]:
        """Pairs lost per second, by cause. Add a cause with ``{**super().losses(state), ...}``."""
        front, losses = state.modes.aperture("front"), {}
        if type(self.ere) is not float or self.ere < 1:
            bare = front.solid_angle * front.area * state.modes.once(self._absorbed)
            radiative = state.luminescence("interband", bare)
            if self._tail(state.modes) is not None and self._keeps_tail_apart:
                radiative = radiative + state.luminescence("tail", bare)
            losses["non-radiative"] = (1 / self.ere - 1) * radiative
        if self.shunt_resistance is not None:
            voltage = state.potential(self.terminal[0])
            losses["resistive"] = voltage * front.area / self.shunt_resistance.m / CHARGE
        return losses

    def resistance(self, modes: Modes) -> Numbers:
        if self.series_resistance is None:
            return 0.0
        return self.series_resistance.m / modes.aperture("front").area

    def report(self, solved: Solved) -> Mapping[str, object]:
        rates = self.losses(solved.state)
        supplied, losses = loss_breakdown(solved, self.bandgap.m, rates, self.terminal)
        return {
            "input_power": quantity(supplied, "W"),
            "losses": {cause: quantity(power, "W") for cause, power in losses.items()},
        }

    @property
    def _multiplies(self) -> bool:
        return self.multiplicity != 1 if type(self.multiplicity) is float else True

    def _absorbs_behind(self, modes: Modes) -> bool:
        return self.coupling if modes.wired("back") else self.bifacial

    def _absorbed(self, modes: Modes) -> Array:
        return self.absorption(modes.energy)

    def _transitions(self, modes: Modes) -> dict[str, Transition]:
        """Its transitions, with any tail still a part of ``"interband"``."""
        faces = ("front", "back") if self._absorbs_behind(modes) else ("front",)
        absorbs = dict.fromkeys(faces, self.absorption(modes.energy))
        if not self._multiplies:
            return {"interband": Transition(absorbs, {"pairs": 1})}
        pairs = pairs_per_photon(
            modes.energy / self.bandgap.m, self.multiplicity, self.multiplication_efficiency
        )
        return MODELS[self.multiplication](absorbs, pairs)

    @property
    def _is_smooth(self) -> bool:
        """Whether its edge may have a faint foot, and is not made of steps."""
        return self.absorptance is not None and not isinstance(self.absorptance, Band)

    @property
    def _keeps_tail_apart(self) -> bool:
        # Physics that was written for one transition would miss the light of a second.
        classes = map(vars, type(self).__mro__)
        return next(c for c in classes if _NAMING_TRANSITIONS & c.keys()).get("counts_tail", False)

    def _tail(self, modes: Modes) -> Array | None:
        """Whether each band belongs to its faint tail; None if it has no such tail."""
        return modes.once(self._find_tail) if self._is_smooth else None

    def _find_tail(self, modes: Modes) -> Array | None:
        absorbed = modes.once(self._absorbed) * (modes.high > modes.low)
        foot = foot_of(absorbed)
        return foot if (absorbed * foot).any() else None
