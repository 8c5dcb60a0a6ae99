"""`MaterialCell`: a cell of a real material and thickness."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal

import attrs
import numpy as np

from pvsystem._components.cells.cell import Cell
from pvsystem._components.fields import OptionalFloats, OptionalQuantity, Temperature, check_of
from pvsystem._components.materials import doubts, recombination, slab
from pvsystem._components.materials.doubts import GIVEN_AT
from pvsystem._contract import (
    Aperture,
    Array,
    Field,
    Floats,
    InputError,
    Modes,
    Numbers,
    Quantity,
    QuantityLike,
    State,
    Transition,
    component,
    custom,
    option,
    parameter,
    quantity,
)
from pvsystem._errors import DataWarning
from pvsystem._light.materials.material import Material
from pvsystem.constants import BOLTZMANN

_FAINT = 0.01  # an absorptance below the gap that bleaches before it could lase
_LIKE_SILICON = 0.06  # eV between a table's gap and silicon's

_model_or_coefficient = check_of(
    parameter("cm^6/s", at_least=0, words=tuple(recombination.SILICON_MODELS))
)


def _material(value: Any, name: str) -> Material:
    try:
        return value if isinstance(value, Material) else Material.standard(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _auger(value: Any, name: str) -> Any:
    if isinstance(value, bool | np.bool_):
        return None if value else False
    try:
        return _model_or_coefficient(value, name)
    except InputError as error:
        raise type(error)(str(error).replace(name, f"{name} (or False)")) from None


@component
class MaterialCell(Cell):
    r"""A `Cell` that absorbs as a slab of its material does, and glows by Kirchhoff's law.

    ::

        front --[ slab ]-- back (a mirror, unless wired, bifacial or for a single pass)

    Its faces reflect nothing and its carriers move freely, so it gives the limit of the material.
    Its ``losses`` and ``entropy_by_process`` name ``"Auger"``, ``"bulk"`` and ``"surface"``.

    Its current is that of `Cell` with the absorptance a of its `trapping`, less what recombines
    without light in the volume Ad and at the two faces:

    .. math::

        \frac{I}{q} = \frac{I_\mathrm{Cell}}{q}
            - A d \left(R_\mathrm{Auger} + \frac{\Delta n}{\tau}\right) - 2 A S\,\Delta n,
        \qquad n_e n_h = n_i^2\,e^{\mu/kT}.

    Δn is the excess of each kind of carrier. In silicon, the narrowing of the gap raises nᵢ with
    their density.

    Parameters
    ----------
    material
        A `Material`, or the name of a standard one: ``"Si"`` or ``"GaAs"``.
    thickness
        d, of the absorber.
    trapping
        ``"lambertian"``: ideal textures, with a = (1 − t)/(1 − (1 − 1/n²) t) and t = (2E₃(αd))².
        ``"4n2"``: their limit for weak absorption, a = α/(α + 1/(4n²d)). ``"mirror"``: planar, with
        two passes. ``"single pass"``: planar, on a substrate that takes its light and its glow.
    auger
        For silicon, ``"richter"`` (2012) or ``"niewelt"`` (2022). For any material, the C of a
        rate C n³, as in ``"7e-30 cm^6/s"``; or False. By default Niewelt's for silicon, that C
        for GaAs, and none for a table.
    doping, doping_type
        The density of dopants, as in ``"1e15 cm^-3"``, and whether they make it "n" or "p".
    lifetime
        The τ of a further loss Δn/τ in the bulk.
    surface_recombination
        The velocity S of a loss S Δn at each of its two faces.
    gap_coefficient
        How fast the gap, and the whole of α with it, moves from 300 K. By default the standard
        materials follow their own laws.
    back_index
        Of the medium behind it. By default 1, but the material's own for a single pass.
    temperature, ere, bifacial, series_resistance, shunt_resistance, coupling
        As for `Cell`.

    Warns
    -----
    DataWarning
        If its result rests on α where its material's table gives none, or at a temperature at
        which the table does not hold.

    References
    ----------
    Yablonovitch 1982 for the 4n² limit, and Schäfer and Brendel 2018 for the exact one.
    Richter et al. 2012 and Niewelt et al. 2022 for Auger recombination in silicon, of which the
    newer fit is the default. Miller, Yablonovitch and Kurtz 2012 for GaAs.

    Examples
    --------
    >>> wafer = pv.MaterialCell("Si", "110 um", trapping="4n2", auger="richter")
    >>> result = pv.Device(pv.Sun("AM1.5G") >> wafer, ambient="25 degC").solve()
    >>> round(result.efficiency, 3)
    0.295
    """

    material: Field[Material | str, Material] = custom(_material)
    thickness: Quantity = parameter("m", above=0)
    trapping: Literal["lambertian", "4n2", "mirror", "single pass"] = option(
        *slab.KINDS, default="lambertian"
    )
    auger: Field[QuantityLike | bool | None, Any] = custom(_auger, default=None)
    doping: OptionalQuantity = parameter("1/cm^3", default=None, at_least=0, kw_only=True)
    doping_type: Literal["n", "p"] = option("n", "p", default="n", kw_only=True)
    lifetime: OptionalQuantity = parameter("s", default=None, above=0, kw_only=True)
    surface_recombination: OptionalQuantity = parameter(
        "cm/s", default=None, at_least=0, kw_only=True
    )
    # Cell's positional fields are declared again, so that the material comes first.
    bandgap: Quantity = attrs.field(default=None, init=False)
    temperature: Temperature = parameter("K", default=None, above=0, words=("free",), kw_only=True)
    ere: Floats = parameter(default=1, above=0, at_most=1, kw_only=True)
    bifacial: bool = option(False, True, default=False, kw_only=True)
    back_index: OptionalFloats = parameter(default=None, at_least=1, kw_only=True)  # type: ignore[assignment]

    counts_tail = True

    def validate(self) -> None:
        super().validate()
        called = type(self).__name__
        object.__setattr__(self, "bandgap", self.material.bandgap)
        if self._multiplies:
            raise InputError(f"{called} takes no multiplicity: put a DownConverter before it")
        if self.absorptance is not None:
            raise InputError(
                f"{called} takes no absorptance, which follows from its material: for reflection "
                "or shading, put a Filter before it"
            )
        if isinstance(self.auger, str) and not self._is_silicon:
            raise InputError(
                f"{called} auger={self.auger!r} is a fit for silicon, but its material is "
                f'{self.material!r}: give a coefficient, as in auger="7e-30 cm^6/s"'
            )
        if self._has_carriers and not self._is_silicon and self.material.intrinsic_density is None:
            raise InputError(
                f"{called} needs the density of carriers for auger, lifetime and "
                "surface_recombination: give its Material an intrinsic_density, or use ere"
            )
        try:
            self._index(self.bandgap.m)
        except InputError as error:
            raise InputError(f"{called} with trapping={self.trapping!r}: {error}") from None
        if not self.material.name:
            self._warn(doubts.of_table(self.material, self.thickness.m, self._layer), 5)

    def absorption(self, energy: Array) -> Array:
        """Its absorptance at photon energies in eV, with its own mirror or substrate behind it."""
        return slab.absorptance(self.trapping, self._depth(energy), self._index(energy))

    def at_temperature(self, kelvin: Numbers) -> "MaterialCell":
        follows = self.gap_coefficient is not None or self._is_silicon or bool(self.material.name)
        free = isinstance(self.temperature, str)
        self._warn(doubts.of_temperature(self.material, kelvin, free, follows), 2)
        if not follows:
            return self
        change = self._gap_change(kelvin)
        if np.any(self.material.edges()[0] + change <= 0):
            raise InputError(f"its gap closes at {np.max(kelvin):.0f} K: cool it")
        return self.standing_in(bandgap=quantity(self.material.gap() + change, "eV"))

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        beam = None if self.trapping in slab.TEXTURED else entrance.beam
        return entrance.replace(index=self._back_index, beam=beam)

    def edges(self) -> list[Numbers]:
        return [self.material.edges()[:, None] + self._shift]

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return modes.once(self._slab).scattering

    def diffusion(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return modes.once(self._slab).diffusion

    def losses(self, state: State) -> Mapping[str, Numbers]:
        losses = dict(super().losses(state))
        if not self._has_carriers:
            return losses
        c, area = self._carriers(state), 1e4 * state.modes.aperture("front").area  # in cm
        volume = area * 100 * self.thickness.m
        if isinstance(auger := self._auger_model, str):
            losses["Auger"] = volume * recombination.SILICON_MODELS[auger](c)
        elif auger is not None:
            losses["Auger"] = volume * recombination.ambipolar(c, auger)
        if self.lifetime is not None:
            losses["bulk"] = volume * c.excess / self.lifetime.m
        if self.surface_recombination is not None:
            losses["surface"] = 2 * area * self.surface_recombination.m * c.excess
        return losses

    @property
    def _is_silicon(self) -> bool:
        """Whether it is the standard silicon, or a table like it with a model for silicon."""
        if self.material.name or not isinstance(self.auger, str):
            return self.material.name == "Si"
        return abs(self.material.gap() - Material.standard("Si").gap()) < _LIKE_SILICON

    @property
    def _auger_model(self) -> Any:
        """The name of a model, a coefficient in cm⁶/s, or None."""
        if self.auger is None:
            return {"Si": "niewelt", "GaAs": recombination.GAAS_AUGER}.get(self.material.name or "")
        return None if self.auger is False else getattr(self.auger, "m", self.auger)

    @property
    def _has_carriers(self) -> bool:
        causes = (self._auger_model, self.lifetime, self.surface_recombination)
        return any(cause is not None for cause in causes)

    @property
    def _shift(self) -> Numbers:
        """How far its temperature has moved α up in photon energy."""
        return self.bandgap.m - self.material.gap()

    @property
    def _back_index(self) -> Numbers:
        if self.back_index is not None:
            return self.back_index
        own = self.trapping == "single pass"
        return max(float(self.material.index(self.material.gap())), 1.0) if own else 1.0

    def _warn(self, found: list[str], depth: int) -> None:
        for doubt in found:
            called = self.name or type(self).__name__
            warnings.warn(f"{called} of {self.material!r}: {doubt}", DataWarning, stacklevel=depth)

    def _layer(self, energy: Array, thickness: float) -> Array:
        """The absorptance that it would have at 300 K, and at another thickness."""
        depth = self.material.coefficient(energy) * thickness
        return slab.absorptance(self.trapping, depth, self._index(energy))

    def _depth(self, energy: Array) -> Array:
        return self.material.coefficient(energy - self._shift) * self.thickness.m

    def _index(self, energy: Array, before: Numbers = 1.0) -> Numbers:
        if self.trapping not in slab.TEXTURED and np.all(self._back_index * before == 1):
            return 1.0  # which then plays no part
        return np.maximum(self.material.index(energy), 1)

    def _slab(self, modes: Modes) -> slab.Slab:
        before, wired = modes.aperture("front").index, modes.wired("back")
        depth, n = self._depth(modes.energy), self._index(modes.energy, before)
        if self._absorbs_behind(modes) or (self.trapping == "single pass" and not wired):
            opened = slab.opened(self.trapping, depth, n, modes)
            self._warn(doubts.of_texture(opened) if wired else [], 2)
            if self.trapping == "lambertian":
                self._warn(doubts.of_front(opened, before, self._index(self.bandgap.m)), 2)
            return opened
        return slab.closed(self.trapping, depth, n, modes)

    def _transitions(self, modes: Modes) -> dict[str, Transition]:
        return {"interband": Transition(modes.once(self._slab).absorbs, {"pairs": 1})}

    def _tail(self, modes: Modes) -> Array:
        return modes.once(self._find_tail)

    def _find_tail(self, modes: Modes) -> Array:
        return (modes.once(self._slab).absorbs["front"] < _FAINT) & (modes.energy < self.bandgap.m)

    def _gap_change(self, kelvin: Numbers) -> Numbers:
        if self.gap_coefficient is not None:
            return self.gap_coefficient.m * (kelvin - GIVEN_AT)
        law = Material.standard("Si") if self._is_silicon else self.material
        return law.gap(kelvin) - law.gap()

    def _intrinsic(self, modes: Modes) -> tuple[float, float]:
        """The gap, and ln nᵢ in 1/cm³, at 300 K. A table of silicon borrows the standard's."""
        known: Any = self.material
        if known.intrinsic_density is None:
            known = Material.standard("Si")
        return known.gap(), np.log(known.intrinsic_density.m)

    def _carriers(self, state: State) -> recombination.Carriers:
        kelvin, silicon = state.temperature, self._is_silicon
        gap, log_density = state.modes.once(self._intrinsic)
        activation = (gap / GIVEN_AT - (gap + self._gap_change(kelvin)) / kelvin) / (2 * BOLTZMANN)
        states = (recombination.SILICON_STATES if silicon else 1.5) * np.log(kelvin / GIVEN_AT)
        doping = 0.0 if self.doping is None else self.doping.m
        return recombination.carriers(
            log_density + states + activation,
            state.potential() / state.kT,
            doping if self.doping_type == "n" else -doping,
            kelvin if silicon else None,
        )
