"""`DownConverter`: a layer that splits photons."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from pvsystem._components.cells.multiplication import check_levels, level_efficiencies, multiples
from pvsystem._components.fields import KeyedFloats, OptionalFloats, OptionalQuantity
from pvsystem._contract import (
    Aperture,
    Array,
    Component,
    Floats,
    InputError,
    Modes,
    Numbers,
    Quantity,
    Transition,
    component,
    option,
    parameter,
    photon_energy,
)

_RECIPROCAL_LINEWIDTH = 0.01  # eV


@component
class DownConverter(Component):
    r"""A layer that splits a photon above m times `bandgap` into m photons just above it.

    It emits into all directions, in a tail at ambient temperature that is as bright as its balance
    of photons requires. With :math:`\Phi(E)` the photons that reach it above the energy :math:`E`,

    .. math:: \Phi_\text{emitted} - \Phi_\text{absorbed} = \sum_{m \ge 2} f_m\,\Phi(mE_g).

    Its ports are ``front`` and ``back``.

    By default it is the one-way layer of Abrams et al.: it never glows in the bands that it
    absorbs, and light from behind passes untouched. In bright light that breaks the second law.

    Parameters
    ----------
    bandgap
        The lower edge of its emission.
    multiplicity
        The most photons that it makes of one.
    efficiency
        The share f of eligible photons that it splits; the rest pass. A mapping such as
        ``{2: 0.9, 3: 0.5}`` gives each level's fₘ, for a mean yield of 1 + Σ fₘ.
    reciprocal
        Obey Kirchhoff's law: absorb from both sides, absorb in the emission line too, and let
        each pump band glow at its yield times the emission's chemical potential.
    backscatter
        The share of its emission that leaves by the front.
    linewidth
        The width of its emission band. The one-way layer's is unbounded by default. The
        reciprocal layer is opaque in its line, so its default is narrow: 10 meV.
    emission
        The shape of the one-way layer's emission. ``"boltzmann"`` is a tail that does not change
        with brightness, since a layer that does not absorb its own light has no stimulated
        emission. ``"bose"`` crowds towards the edge as it brightens, as a reciprocal one does.
    index
        The refractive index n of the layer and of the medium behind it. It then emits into every
        mode of both faces, so 1/(1 + n²) of its emission leaves by a front in air. Give this or
        `backscatter`.

    References
    ----------
    Abrams et al. 2012; for the reciprocal layer with an index, Trupke, Green and Würfel 2002a.

    Examples
    --------
    >>> layer = pv.DownConverter("1.1 eV", reciprocal=True, index=3.6)
    >>> result = pv.Device(pv.Sun("6000 K") >> layer >> pv.Cell("1.1 eV")).solve()
    >>> print(f"{result.efficiency:.1%}")
    38.2%
    """

    bandgap: Quantity = photon_energy()
    multiplicity: Floats = parameter(default=2, at_least=1, at_most=1000, whole=True)
    efficiency: KeyedFloats = parameter(default=1, at_least=0, at_most=1, keyed=True)
    reciprocal: bool = option(False, True, default=False)
    backscatter: Floats = parameter(default=0, at_least=0, at_most=1)
    linewidth: OptionalQuantity = parameter("eV", default=None, above=0)
    emission: Literal["boltzmann", "bose"] = option(
        "boltzmann", "bose", default="boltzmann", kw_only=True
    )
    index: OptionalFloats = parameter(default=None, at_least=1, kw_only=True)

    def validate(self) -> None:
        check_levels(self.efficiency, self.multiplicity, "DownConverter efficiency")
        if self.index is not None and np.any(self.backscatter):
            raise InputError(
                "DownConverter index decides how much of its emission leaves by the front: give "
                "either index or backscatter"
            )

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance if self.index is None else entrance.replace(index=self.index)

    def edges(self) -> list[Numbers]:
        top = [] if (end := self._line_end()) is None else [end]
        return super().edges() + multiples(self.bandgap.m, self.multiplicity) + top

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        split, _ = self._splitting(modes)
        if not self.reciprocal:
            return {("front", "back"): 1 - split, ("back", "front"): 1.0}
        line = self._line(modes) * (split == 0)
        closed = {(port, port): line * (1 - share) for port, share in self._faces.items()}
        return {("front", "back"): 1 - split - line, **closed}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        split, photons = self._splitting(modes)
        line = self._line(modes) * ((split == 0) if self.reciprocal else 1)
        faces = {port: line * share for port, share in self._faces.items()}
        if self.reciprocal:
            return {
                "pump": Transition({"front": split, "back": split}, {"excitations": photons}),
                "emission": Transition(faces, {"excitations": 1}),
            }
        return {
            "pump": Transition({"front": split}, {"excitations": photons}, emits={}),
            "emission": Transition(
                {}, {"excitations": 1}, faces, dilute=self.emission == "boltzmann"
            ),
        }

    @property
    def _faces(self) -> dict[str, Numbers]:
        """The emissivity of each face within the line."""
        if self.index is not None:
            return {"front": 1.0, "back": 1.0}
        return {"front": self.backscatter, "back": 1 - self.backscatter}

    def _splitting(self, modes: Modes) -> tuple[Array, Array]:
        """The share of photons that it absorbs in each band, and how many it makes of each."""
        gaps = modes.energy / self.bandgap.m
        levels = level_efficiencies(gaps, self.multiplicity, self.efficiency)
        split = np.max(np.broadcast_arrays(0 * gaps, *levels), axis=0)
        return split, 1 + sum(levels) / np.where(split > 0, split, 1)

    def _line_end(self) -> Numbers | None:
        if self.linewidth is not None:
            return self.bandgap.m + self.linewidth.m
        return self.bandgap.m + _RECIPROCAL_LINEWIDTH if self.reciprocal else None

    def _line(self, modes: Modes) -> Array:
        end = self._line_end()
        below_end = True if end is None else modes.energy < end
        return 1.0 * (modes.energy >= self.bandgap.m) * below_end
