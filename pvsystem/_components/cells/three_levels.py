"""`IntermediateBandCell` and `ElectronicUpConverter`: three levels, three transitions."""

from collections.abc import Mapping

import numpy as np

from pvsystem._components.fields import Temperature
from pvsystem._contract import (
    Array,
    Component,
    InputError,
    Modes,
    Numbers,
    Quantity,
    Transition,
    component,
    parameter,
    photon_energy,
)


@component
class _ThreeLevels(Component):
    """Two steps in a row, and the jump across both. A photon takes the widest it can pay for."""

    bandgap: Quantity = photon_energy()
    level: Quantity = photon_energy()
    relaxation: Quantity = parameter("eV", default="0 eV", at_least=0, kw_only=True)

    def validate(self) -> None:
        if np.any(self.level.m >= self.bandgap.m) or np.any(self._second_step >= self.bandgap.m):
            raise InputError(
                f"{self!r}: both steps must be smaller than the bandgap, so the level must lie "
                "within the gap, and above any relaxation"
            )

    @property
    def _second_step(self) -> Numbers:
        return self.bandgap.m - self.level.m + self.relaxation.m

    def edges(self) -> list[Numbers]:
        return [*super().edges(), self._second_step]

    def _bands(self, modes: Modes) -> tuple[Array, Array, Array]:
        """The shares of the first step, the second step and the jump. Equal steps share alike."""
        across = 1.0 * (modes.energy >= self.bandgap.m)
        first, second = (modes.energy >= step for step in (self.level.m, self._second_step))
        first_wins = (1 + np.sign(np.round(self.level.m - self._second_step, 9))) / 2
        first_share = np.where(second, first_wins, 1) * first * (1 - across)
        return first_share, (first | second) * (1 - across) - first_share, across

    def _faces(self, modes: Modes) -> tuple[str, ...]:
        return tuple(port for port in self.ports if port == "front" or modes.wired(port))

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        faces = self._faces(modes)
        mirrors = {(port, port): 1.0 for port in self.ports if port not in faces}
        return {(faces[0], faces[-1]): 1 - sum(self._bands(modes)), **mirrors}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        (first, second, across), faces = self._bands(modes), self._faces(modes)
        return {
            "first step": Transition(dict.fromkeys(faces, first), {"lower": 1}),
            "second step": Transition(dict.fromkeys(faces, second), {"upper": 1}),
            "interband": Transition(dict.fromkeys(faces, across), {"lower": 1, "upper": 1}),
        }


@component
class IntermediateBandCell(_ThreeLevels):
    r"""A cell in which a band within the gap lets two small photons make one pair.

    The three absorption bands do not overlap, and no current is drawn from the intermediate one.
    With :math:`R` the photons that a transition absorbs less those that it emits,

    .. math::

        J/q = R_{cv}(\mu_1 + \mu_2) + R_1(\mu_1), \qquad R_1(\mu_1) = R_2(\mu_2), \qquad
        qV = \mu_1 + \mu_2.

    A photon takes the widest step that it can pay for, so the narrower of two nearly equal steps
    is starved. Steps that are exactly equal share their photons, and the efficiency jumps there.

    Its ports are ``front`` and ``back``, which is a mirror unless wired.

    Parameters
    ----------
    bandgap
        The full gap.
    level
        The intermediate band's height above the valence band.
    temperature
        By default the ambient one. ``"free"`` lets its balance of energy decide.
    relaxation
        The step of a photon ratchet: carriers fall this far from the intermediate band, to one
        that cannot emit to the valence band. The second step has to make it up.

    References
    ----------
    Luque and Martí 1997; for the ratchet, Yoshida et al. 2012.

    Examples
    --------
    >>> cell = pv.IntermediateBandCell("1.95 eV", "0.71 eV")
    >>> result = pv.Device(pv.Sun("6000 K") >> pv.Concentrator("max") >> cell).solve()
    >>> print(f"{result.efficiency:.1%}")
    63.2%
    """

    temperature: Temperature = parameter("K", default=None, above=0, words=("free",))

    terminal = ("lower", "upper")


@component
class ElectronicUpConverter(_ThreeLevels):
    r"""A three-level up-converter on a mirror, to go behind a cell: ``cell >> up_converter``.

    It is an `IntermediateBandCell` with no terminal, so every pair that its two steps make leaves
    as light. With :math:`R` the photons that a transition absorbs less those that it emits,

    .. math:: R_1(\mu_1) = R_2(\mu_2) = -R_{cv}(\mu_1 + \mu_2).

    Its one port is ``front``.

    Parameters
    ----------
    bandgap
        The lower edge of its up-converted emission.
    level
        The threshold of the first step.
    relaxation
        The energy lost in the intermediate level, which the second step has to make up.

    References
    ----------
    Trupke, Green and Würfel 2002b.

    Examples
    --------
    >>> cell = pv.Cell("2 eV", back_index=3.6)
    >>> layer = pv.ElectronicUpConverter("2 eV", "0.94 eV", relaxation="0.33 eV")
    >>> print(f"{pv.Device(pv.Sun('6000 K') >> cell >> layer).solve().efficiency:.1%}")
    47.6%
    """

    relaxation: Quantity = parameter("eV", default="0 eV", at_least=0)

    ports = ("front",)
